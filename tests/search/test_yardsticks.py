from itertools import count

from bbeda_core import load_instance
from bbeda_core.search.yardsticks import neh_schedule, quick_best_schedule


def test_the_quick_search_beats_neh_and_falls_back_on_it_when_time_runs_out(monkeypatch):
    instance = load_instance("ta001")
    assert neh_schedule(instance).makespan == 1286
    assert quick_best_schedule(instance).makespan < 1286
    monkeypatch.setattr("bbeda_core.search.engine.perf_counter", count(5, 5).__next__)
    assert quick_best_schedule(instance).makespan == 1286
