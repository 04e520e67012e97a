from fractions import Fraction
from itertools import pairwise, permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bbeda_core import BBEDAError, Instance, load_instance
from bbeda_core.problems.flowshop.schedule import Schedule
from tests import oracles
from tests.strategies import COMBINATIONS, random_shop, seeds, shops

SHOP = Instance.from_times([[1, 2], [3, 4], [5, 6]], "shop")
SETUPS = [[0, 1, 2], [3, 0, 4], [5, 6, 0]]


def cost_in_fractions(times, order, objective, no_wait, due, weights, release, setups):
    """From the numbers as they were typed, without ticks."""
    free, finish, left = [Fraction(0)] * len(times[0]), {}, None
    for job in order:
        own = [Fraction(time) for time in times[job]]
        free = [end + (0 if left is None else Fraction(setups[left][job])) for end in free]
        now = Fraction(release[job])
        if no_wait:
            now = max(now, *(end - sum(own[:machine]) for machine, end in enumerate(free)))
        for machine, time in enumerate(own):
            now = free[machine] = max(now, free[machine]) + time
        finish[job], left = now, job
    if objective == "makespan":
        return max(finish.values())
    since = due if objective == "tardiness" else release
    return sum(Fraction(weights[j]) * max(0, end - Fraction(since[j])) for j, end in finish.items())


@given(seeds, st.sampled_from(["makespan", "flowtime", "tardiness"]), st.booleans())
def test_numbers_with_different_decimals_give_the_exact_cost(seed, objective, no_wait):
    rng = np.random.default_rng(seed)

    def typed(top, *shape):
        return np.char.mod(f"%.{rng.integers(5)}f", rng.uniform(0, top, shape)).tolist()

    times, order = typed(9, 5, 3), rng.permutation(5)
    rules = {"due": typed(40, 5), "weights": typed(3, 5), "release": typed(20, 5)}
    rules |= {"setups": typed(4, 5, 5), "no_wait": no_wait, "objective": objective}
    at_once, one_by_one = Instance.from_times(times, **rules), Instance.from_times(times)
    for rule, values in rules.items():
        one_by_one = one_by_one.changed(**{rule: values})
    assert at_once.fingerprint == one_by_one.fingerprint
    cost = Fraction(at_once.format_cost(at_once.cost_of(order)))
    assert cost == cost_in_fractions(times, order, **rules)


@pytest.mark.parametrize("jobs", [1, 2, 4])
def test_for_every_combination_costs_equal_the_oracle_and_lie_within_their_bounds(jobs):
    rng, orders = np.random.default_rng(jobs), np.array(list(permutations(range(jobs))))
    for combination in COMBINATIONS:
        shop = random_shop(rng, jobs, rng.integers(1, 4), rng.choice([2, 30]), *combination)
        costs = [oracles.cost(shop, order) for order in orders]
        assert shop.costs_of(orders).tolist() == costs
        assert shop.lower_bound <= min(costs) <= max(costs) <= shop.upper_bound
        assert jobs > 1 or shop.lower_bound == costs[0]


@given(shops())
def test_a_schedule_keeps_every_rule_and_is_as_early_as_they_allow(shop):
    order = np.arange(shop.jobs)[::-1]
    schedule = Schedule.of(shop, order)
    assert schedule.ends.tolist() == oracles.operation_ends(shop, order)
    assert np.all(schedule.starts[1:] >= schedule.ends[:-1] + schedule.setups[1:])
    assert not shop.no_wait or np.array_equal(schedule.starts[:, 1:], schedule.ends[:, :-1])
    assert schedule.idle.min() >= 0


@given(shops())
def test_a_critical_path_adds_up_to_the_makespan_or_is_left_out(shop):
    assert bool(Schedule.of(shop, range(shop.jobs)).critical_path()) == (
        shop.objective == "makespan" and not shop.no_wait
    )
    shop = shop.changed(objective="makespan", no_wait=False)
    schedule = Schedule.of(shop, range(shop.jobs))
    path = schedule.critical_path()
    setups = sum(oracles.setup(shop, m, a, b) for (a, m), (b, _) in pairwise(path) if a != b)
    work = sum(shop.ticks[operation] for operation in path)
    assert oracles.release(shop, path[0][0]) + work + setups == schedule.makespan


def test_none_removes_a_rule_with_the_decimals_that_it_brought():
    changed = SHOP.changed(due=["0.125", 1, 2], families=list("aab"), changeover="0.5")
    assert (changed.decimals, changed.times.tolist()) == (3, SHOP.times.tolist())
    back = changed.changed(due=None, families=None, changeover=None)
    assert (back.decimals, back.due, back.setups, back.plain) == (0, None, None, True)


def test_the_best_known_cost_stays_only_while_the_problem_does():
    ta001 = load_instance("ta001")
    assert ta001.changed(due=range(20), release=[0] * 20).best_known == 1278
    assert ta001.changed(release=range(20)).best_known is None


def test_the_fingerprint_follows_just_what_the_cost_depends_on():
    def fingerprints(*changes):
        return {SHOP.changed(**rules).fingerprint for rules in changes}

    unused = {"due": ["0.5", 1, 1]}, {"weights": [1, 2, 3]}, {"families": list("abc")}
    idle = {"release": [0] * 3}, {"setups": np.eye(3)}, {"families": [1] * 3, "changeover": 2}
    assert fingerprints(*unused, *idle) == {SHOP.fingerprint}
    family = {"families": list("aab"), "changeover": 2}
    matrix = [[0, 0, 2], [0, 0, 2], [2, 2, 0]]
    assert len(fingerprints(family, {"setups": matrix}, {"setups": [matrix] * 2})) == 1
    flow, late = {"objective": "flowtime"}, {"objective": "tardiness"}
    different = [{}, flow, {"no_wait": True}, family, {"setups": SETUPS}, {"release": [1, 2, 3]}]
    different += [flow | {"weights": [1, 2, 3]}, flow | {"weights": ["0.1", "0.2", "0.3"]}]
    different += [flow | {"release": [1, 2, 3]}, late | {"due": [1, 2, 3]}, late | {"due": [1] * 3}]
    assert len(fingerprints(*different)) == len(different)


@pytest.mark.parametrize("blank", [None, "-", -1, np.inf, np.nan])
def test_what_stands_between_a_job_and_itself_means_nothing(blank):
    matrix = [[time or blank for time in row] for row in SETUPS]
    assert SHOP.changed(setups=matrix).setups.tolist() == SETUPS
    assert Instance.from_times(SHOP.times, setups=matrix).setups.tolist() == SETUPS


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ({"objective": "tardiness"}, "needs a due date for each job, and shop has none"),
        ({"objective": "lateness"}, "makespan, flowtime, tardiness"),
        ({"no_wait": "no"}, "True or False"),
        ({"deadline": 1}, "no 'deadline'"),
        ({"due": [1, 2]}, "one due date for each of the 3 jobs, not 2"),
        ({"due": 5}, "not a single value"),
        ({"due": [1, None, 2]}, "due date of job 2: 'None' is not a number"),
        ({"release": [1, 2, -3]}, "release date of job 3: .* cannot be negative"),
        ({"weights": [1, 2, "1e-12"]}, "weight of job 3: .* more than 9 decimals"),
        ({"setups": [[0, 1], [1, 0]]}, "matrix of 3 × 3 times.* not 2 × 2"),
        ({"setups": [SETUPS] * 3}, "not 3 × 3 × 3"),
        ({"setups": [[0, 1, 2], [1], [2]]}, "rows of different lengths"),
        ({"setups": -np.array(SETUPS)}, "from job 1 to job 2: .* cannot be negative"),
        ({"changeover": 3}, "needs a family for each job"),
        ({"changeover": [1, 2, 3]}, "one number"),
        ({"families": list("abc"), "changeover": -1}, "cannot be negative"),
        ({"families": list("abc"), "changeover": 1, "setups": SETUPS}, "not both"),
        ({"families": "abc"}, "one family for each of the 3 jobs"),
        ({"objective": "flowtime", "weights": [2**60] * 3}, "add up to over"),
        ({"release": [2**62 - 1] * 3}, "add up to over"),
        ({"due": [2**61, "0.001", 1]}, "due date of job 1: .* that large"),
    ],
)
def test_bad_rules_are_refused_with_their_cause(rules, message):
    with pytest.raises(BBEDAError, match=message):
        SHOP.changed(**rules)


def test_too_many_set_ups_are_refused_before_any_is_read():
    shop = Instance("large", np.ones((1001, 1), int))
    with pytest.raises(BBEDAError, match="1,000,000 times in all, not 1,002,001"):
        shop.changed(setups=np.broadcast_to("x", (1001, 1001)))
