from itertools import count

from bbeda_core import load_instance
from bbeda_core.algorithms.reference_sequences import neh_sequence, quick_best_sequence


def test_the_quick_search_beats_neh_and_falls_back_on_it_when_time_runs_out(monkeypatch):
    instance = load_instance("ta001")
    assert instance.cost_of(neh_sequence(instance)) == 1286
    assert instance.cost_of(quick_best_sequence(instance)) < 1286
    monkeypatch.setattr("bbeda_core.engine.search.perf_counter", count(5, 5).__next__)
    assert instance.cost_of(quick_best_sequence(instance)) == 1286
