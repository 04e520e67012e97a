"""Labelled data find their jobs, on every way into a shop."""

import pickle
import random
from itertools import permutations

import numpy as np
import pandas as pd
import pytest

from bbeda_core import BBEDAError, Instance, evaluate, load_instance, solve
from bbeda_core.problems.evaluation import given_sequences

FRAME = pd.DataFrame([[3, 2], [1, 4], [2, 2]], list("ABC"), ["cut", "paint"])
SHOP = Instance.from_times(FRAME)
SETUPS = pd.DataFrame([[0, 1, 2], [3, 0, 4], [5, 6, 0]], FRAME.index, FRAME.index)
MACHINES = ["cut", "drill", "paint"]
JOBS = {
    "text": ["Nut", "Bolt", "Pin", "Cog"],
    "from 0": [0, 1, 2, 3],
    "from 1": [1, 2, 3, 4],
    "shuffled from 0": [2, 0, 3, 1],
    "shuffled from 1": [3, 1, 4, 2],
    "filtered": [0, 2, 3, 7],
}


def plain_cost(order, times, due, weights, release, setup):
    """The weighted tardiness, from dicts by label."""
    free, cost, before = dict.fromkeys(MACHINES, 0), 0, None
    for job in order:
        end = release[job]
        for machine in MACHINES:
            ready = free[machine] + (0 if before is None else setup(machine, before, job))
            end = free[machine] = max(end, ready) + times[job][machine]
        cost, before = cost + weights[job] * max(0, end - due[job]), job
    return cost


def shuffled(rng, by_label):
    return dict(rng.sample(list(by_label.items()), len(by_label)))


def as_vector(rng, by_job):
    series = pd.Series(shuffled(rng, by_job))
    return rng.choice([series, series.to_dict(), series.to_frame("x"), series.to_frame().T])


def as_matrix(rng, pairs):
    rows = shuffled(rng, {job: shuffled(rng, row) for job, row in pairs.items()})
    frame = pd.DataFrame.from_dict(rows, orient="index").loc[list(rows), list(shuffled(rng, rows))]
    forms = [
        frame,
        rows,
        {job: {to: time for to, time in row.items() if to != job} for job, row in rows.items()},
        {job: pd.Series(row) for job, row in rows.items()},
        [row for _, row in frame.iterrows()],
        [rows[job] for job in pairs],
    ]
    return rng.choice(forms)


@pytest.mark.parametrize("jobs", JOBS.values(), ids=JOBS)
@pytest.mark.parametrize("seed", range(8))
def test_shuffled_labels_give_the_oracles_cost_for_every_order(jobs, seed):
    rng = random.Random(f"{jobs} {seed}")

    def drawn(keys, top):
        return {key: rng.randint(1, top) for key in keys}

    times = {job: drawn(MACHINES, 9) for job in jobs}
    by_job = {"due": drawn(jobs, 30), "weights": drawn(jobs, 5), "release": drawn(jobs, 9)}
    pairs = {m: {job: drawn(jobs, 9) | {job: 0} for job in jobs} for m in MACHINES}
    family, each = drawn(jobs, 2), {m: as_matrix(rng, pairs[m]) for m in MACHINES}
    rule, setup = [
        ({"setups": each["cut"]}, lambda m, a, b: pairs["cut"][a][b]),
        ({"setups": list(each.values())}, lambda m, a, b: pairs[m][a][b]),
        ({"setups": shuffled(rng, each)}, lambda m, a, b: pairs[m][a][b]),
        (
            {"families": as_vector(rng, family), "changeover": 7},
            lambda m, a, b: 7 * (family[a] != family[b]),
        ),
    ][seed % 4]
    rules = rule | {name: as_vector(rng, values) for name, values in by_job.items()}
    frame = pd.DataFrame([times[job] for job in jobs], jobs)
    rows = [pd.Series(shuffled(rng, times[job]), name=job) for job in jobs]
    fields = {"due": "due_ticks", "weights": "weight_ticks", "release": "release_ticks"}
    fields |= {"setups": "setup_ticks", "changeover": "changeover_ticks"}
    ticks = {fields.get(name, name): values for name, values in rules.items()}
    late = {"objective": "tardiness"}
    shops = [
        Instance.from_times(frame, **late, **rules),
        Instance.from_times(rows, machine_names=MACHINES, **late, **rules),
        pickle.loads(pickle.dumps(Instance.from_times(frame))).changed(**late, **rules),
        Instance.from_times(frame).changed(no_wait=False).replaced(**late, **ticks),
        Instance("", frame, **late, **ticks),
    ]
    orders = np.array(list(permutations(range(4))))
    costs = [plain_cost([jobs[k] for k in order], times, **by_job, setup=setup) for order in orders]
    for shop in shops:
        assert shop.costs_of(orders).tolist() == costs


def test_a_changed_shop_is_solved_for_the_right_due_dates():
    shop = SHOP.changed(objective="tardiness", due=pd.Series({"C": 4, "A": 7, "B": 11}))
    assert solve(shop, chromosomes=200).cost == 0 and not shop.notices


@pytest.mark.parametrize("rows", [[2, 0, 1], [3, 0]])
def test_a_series_follows_the_index_of_a_sorted_or_filtered_table(rows):
    orders = pd.DataFrame({"Job": list("ABCD"), "cut": [1, 5, 3, 4], "by": [10, 20, 30, 40]})
    table = orders.loc[rows]
    shop = Instance.from_times(table[["Job", "cut"]])
    for due in (table["by"], table["by"].sort_index(), table.set_index("Job")["by"][::-1]):
        assert shop.changed(due=due).due.tolist() == table["by"].tolist()
    named = Instance.from_times(table[["cut"]], job_names=table["Job"].sort_index())
    assert named.job_names == tuple(table["Job"])


def test_a_default_index_means_the_order_of_the_rows():
    for shop in (SHOP, Instance.from_times(FRAME.to_numpy())):
        changed = shop.changed(due=pd.Series([7, 8, 9]), setups=pd.DataFrame(SETUPS.to_numpy()))
        assert changed.due.tolist() == [7, 8, 9] and not changed.notices
        assert changed.setups.tolist() == SETUPS.to_numpy().tolist()


NUMBERED = Instance.from_times(FRAME.reset_index(drop=True).assign(Job=[2, 0, 1]))


@pytest.mark.parametrize(
    ("shop", "due", "expected", "notice"),
    [
        (SHOP, pd.Series([7, 8, 9], [2, 0, 1]), [8, 9, 7], "positions, from 0"),
        (NUMBERED, pd.Series([7, 8, 9]), [7, 8, 9], "to the table's labels, not the jobs' names"),
        (NUMBERED, {0: 7, 1: 8, 2: 9}, [9, 7, 8], "to the jobs' names"),
        (NUMBERED, pd.Series([7, 8, 9]).rename_axis("Job"), [9, 7, 8], "to the jobs' names"),
        (Instance.from_times(FRAME.set_axis([2, 0, 1])), pd.Series([7, 8, 9]), [9, 7, 8], "not by"),
        (Instance.from_times(FRAME.set_axis([0, 2, 5])), pd.Series([7, 8, 9]), [7, 8, 9], "from 0"),
    ],
)
def test_numbers_that_can_be_read_two_ways_get_a_notice(shop, due, expected, notice):
    changed = shop.changed(due=due)
    assert changed.due.tolist() == expected and notice in changed.notices[-1]


def test_numbers_that_nothing_explains_are_refused():
    with pytest.raises(BBEDAError, match="Give a dict to match by name"):
        Instance.from_times(FRAME.to_numpy(), job_names=[2, 0, 1], due=pd.Series([7, 8, 9]))
    with pytest.raises(BBEDAError, match="missing '5'; unknown '1'"):
        Instance.from_times(FRAME.set_axis([0, 2, 5]), due={0: 7, 1: 8, 2: 9})


def test_a_matrix_with_labels_on_one_side_is_read_by_its_diagonal():
    order = list("CAB")
    for matrix in (SETUPS.loc[order, order], SETUPS.loc[order]):
        lists = dict(zip(order, matrix.to_numpy().tolist(), strict=True))
        for setups in (matrix.set_axis(range(3), axis=1), lists):
            shop = SHOP.changed(setups=setups)
            assert shop.setups.tolist() == SETUPS.to_numpy().tolist()
            assert "Only one side" in shop.notices[0]
    for matrix in (SETUPS.loc[order, order], SETUPS[order]):
        shop = SHOP.changed(setups=matrix.reset_index(drop=True))
        assert shop.setups.tolist() == SETUPS.to_numpy().tolist()


def test_names_that_are_the_tables_labels_put_it_in_their_order():
    turned = FRAME.iloc[::-1, ::-1]
    for shop in (
        Instance.from_times(turned, "", FRAME.index, FRAME.columns),
        SHOP.replaced(ticks=turned),
    ):
        assert (shop.times.tolist(), shop.job_names) == (SHOP.times.tolist(), SHOP.job_names)


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ({"due": {"A": 1, "B": 2}}, "due= are not the jobs': missing 'C'"),
        ({"weights": dict.fromkeys("ABCD", 1)}, "unknown 'D'"),
        ({"release": pd.Series([1, 2, 3], list("ABB"))}, "missing 'C'; repeated 'B'"),
        ({"families": pd.Series(list("xyz"), list("abc"))}, "unknown 'a', 'b', 'c'"),
        ({"due": FRAME}, "one column of values, not 2"),
        ({"setups": SETUPS.rename(columns={"B": "X"})}, "columns of setups=.*'B'; unknown 'X'"),
        ({"setups": [SETUPS, SETUPS[:2]]}, "rows of setups=.* missing 'C'"),
        ({"setups": {"cut": SETUPS}}, "not the machines': missing 'paint'"),
        ({"setups": {job: {"A": 1} for job in "ABC"}}, "missing 'B', 'C'"),
    ],
)
def test_labels_that_do_not_match_are_named(rules, message):
    for make in (SHOP.changed, lambda **given: Instance.from_times(FRAME, **given)):
        with pytest.raises(BBEDAError, match=message):
            make(**rules)


def test_jobs_with_one_name_take_labels_only_in_their_own_order():
    shop = Instance.from_times(FRAME.set_axis(list("AAB")))
    assert shop.changed(due=pd.Series([1, 2, 3], list("AAB"))).due.tolist() == [1, 2, 3]
    with pytest.raises(BBEDAError, match="repeated 'A'"):
        shop.changed(due=pd.Series([1, 2, 3], list("ABA")))


def test_an_optimum_is_kept_exactly_if_every_cost_is():
    shop = SHOP.changed(objective="tardiness", due=[7, 9, 4], families=list("xxy"), changeover=2)
    shop = shop.replaced(best_known=20, proven_optimal=True)
    orders = np.array(list(permutations(range(3))))
    changes = [{"due": {"C": 4, "A": 7, "B": 9}}, {"due": {"C": 7, "A": 9, "B": 4}}]
    changes += [{"families": {"C": 1, "B": 2, "A": 2}}, {"families": {"C": 1, "B": 1, "A": 2}}]
    changes += [{"weights": [1] * 3}, {"weights": [2] * 3}, {"release": [0, 1, 0]}]
    changes += [{"changeover": None}, {"changeover": 2.5}, {"objective": "flowtime"}]
    for rules in changes:
        changed = shop.changed(**rules)
        same = changed.costs_of(orders).tolist() == shop.costs_of(orders).tolist()
        assert (changed.best_known, changed.proven_optimal) == (20 if same else None, same)
    flow = load_instance("ta001").replaced(objective="flowtime")
    assert (flow.best_known, flow.proven_optimal) == (None, False)


DUE = pd.Series([7, 11, 4], FRAME.index)


@pytest.mark.parametrize(
    "sequence",
    [
        DUE.sort_values(),
        DUE.sort_values().index,
        DUE.sort_values().to_dict(),
        pd.Series(list("CAB"), [2, 0, 1]),
        pd.Series([2, 0, 1]),
        pd.Series([2, 0, 1], list("CAB")),
        pd.DataFrame({"job": list("CAB")}),
    ],
)
def test_a_labelled_sequence_is_read_as_it_is_listed(sequence):
    assert evaluate(SHOP, sequence).sequence.tolist() == [2, 0, 1]
    assert [row.tolist() for row in given_sequences(SHOP, sequence)] == [[2, 0, 1]]


@pytest.mark.parametrize("labels", [[2, 0, 1], [1, 2, 3], [10, 30, 20]])
def test_an_index_of_numbers_holds_labels_and_not_rows(labels):
    frame = FRAME.set_axis(labels)
    for table in (frame, frame.assign(Job=list("ABC"))):
        order = frame.sort_values("cut").index
        assert evaluate(Instance.from_times(table), order).sequence.tolist() == [1, 2, 0]


def test_a_series_that_may_hold_ranks_is_never_read_silently():
    with pytest.warns(UserWarning, match="ranks"):
        assert evaluate(SHOP, DUE.argsort()).sequence.tolist() == [2, 0, 1]
    for ranks in (pd.Series({"B": 2, "A": 1, "C": 0}), {"A": 1, "B": 2, "C": 0}):
        with pytest.raises(BBEDAError, match="sort_values"):
            evaluate(SHOP, ranks)


def test_a_table_of_starts_has_one_in_each_row():
    rows = [[2, 0, 1], [1, 2, 0]]
    assert [row.tolist() for row in given_sequences(SHOP, pd.DataFrame(rows))] == rows


def test_names_that_are_the_labels_in_another_order_sort_the_table_with_a_notice():
    table = pd.DataFrame({"cut": [1, 2], "glue": [3, 4]}, index=["A", "B"])
    shop = Instance.from_times(table, job_names=["B", "A"], machine_names=["glue", "cut"])
    assert shop.times.tolist() == [[4, 2], [3, 1]] and len(shop.notices) == 2
    assert not Instance.from_times(table, "", ["A", "B"], ["cut", "glue"]).notices
