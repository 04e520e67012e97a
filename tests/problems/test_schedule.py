import csv
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given

from bbeda_core import BBEDAError, Instance, load_instance
from bbeda_core.problems.evaluation import parse_sequence
from bbeda_core.problems.evaluator import evaluator_for
from bbeda_core.problems.flowshop.schedule import Schedule
from tests import oracles
from tests.strategies import instances, random_sequences, seeds


@given(instances(), seeds)
def test_makespans_equal_the_oracle(instance, seed):
    sequences = random_sequences(np.random.default_rng(seed), 3, instance.jobs)
    expected = [oracles.makespan(instance.ticks, sequence) for sequence in sequences]
    assert [Schedule.of(instance, sequence).makespan for sequence in sequences] == expected
    assert evaluator_for(instance).costs(sequences).tolist() == expected


def test_all_published_taillard_sequences_give_the_best_known(shared_data):
    with (shared_data / "best_permutations.csv").open() as file:
        rows = [row for row in csv.reader(file) if row[0].startswith("ta")]
    assert len(rows) == 120
    for name, _, jobs, _ in rows:
        instance = load_instance(name)
        sequence = np.array(jobs.split(), np.int16) - 1
        assert Schedule.of(instance, sequence).makespan == instance.best_known, name
        assert evaluator_for(instance).costs(sequence[None]) == instance.best_known


@given(instances())
def test_the_critical_path_runs_without_a_pause_from_start_to_end(instance):
    schedule = Schedule.of(instance, np.arange(instance.jobs))
    path = schedule.critical_path()
    assert (schedule.starts[path[0]], schedule.ends[path[-1]]) == (0, schedule.makespan)
    assert all(schedule.ends[one] == schedule.starts[after] for one, after in pairwise(path))


@given(instances(jobs=(1, 5)))
def test_the_bound_is_below_the_optimum(instance):
    assert instance.lower_bound <= oracles.optimum(instance.ticks.tolist())


NAMED = Instance.from_times([[1]] * 3, job_names=["Rye loaf", "Bun", "Tart"])


@pytest.mark.parametrize("text", ["3 1 2", "[3, 1, 2]", "3-1-2", "3\n1\n2", "tart, Rye loaf;BUN"])
def test_a_sequence_reads_as_people_type_it(text):
    assert parse_sequence(NAMED, text).tolist() == [2, 0, 1]


@pytest.mark.parametrize(
    ("text", "cause"),
    [("1 2", "lacks 1 of 3 jobs: Tart"), ("1 2 2", "Bun appears twice"), ("0 1 2", "not a job")],
)
def test_a_wrong_sequence_is_refused(text, cause):
    with pytest.raises(BBEDAError, match=cause):
        parse_sequence(NAMED, text)
