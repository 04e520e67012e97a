import re
from html import unescape

import pytest

from bbeda_core import BBEDAError, Instance, Problem, evaluate, load_instance, solve
from tests import oracles
from tests.strategies import one_of_each

SHOP = Instance.from_times([[3, 2.5], [1, 4]], "<i>shop", ["<b>$a$", "Nut"], ["Cut", "<img>"])


@pytest.mark.parametrize(("kind", "problem"), one_of_each(6).items())
def test_the_cost_is_the_oracles_by_row_or_by_name(kind, problem):
    order = [3, 0, 5, 1, 4, 2]
    expected = problem.cost_in_units(oracles.cost(problem, order))
    assert evaluate(problem, iter(order)).cost == expected
    assert evaluate(problem, [problem.job_names[job] for job in order]).cost == expected
    if problem.machine_names:
        last = oracles.operation_ends(problem, order)[-1][-1]
        assert evaluate(problem, order).makespan == problem.in_units(last)


@pytest.mark.parametrize(
    ("sequence", "cause"),
    [
        ([1, 2], "0 to 1"),
        ("01", "0 to 1"),
        ({0, 1}, "0 to 1"),
        (None, "0 to 1"),
        (["Nut", "Nut"], "once"),
        (["Nut", "Bolt"], "no job named 'Bolt'"),
    ],
)
def test_a_bad_sequence_is_refused(sequence, cause):
    with pytest.raises(BBEDAError, match=cause):
        evaluate(SHOP, sequence)


def test_a_printed_result_has_the_cost_found_and_what_to_hold_it_against():
    result = solve(load_instance("ta001"), chromosomes=100)
    assert f"Makespan: {result.cost} (gap {result.gap:.2f}%)\nOptimum: 1278\n" in str(result)
    assert "Machines: M1, M2, M3, M4, M5" in str(result) and str(result.cost) in repr(result)
    assert "Makespan: 7.5 (optimal)" in str(solve(SHOP, chromosomes=100))
    assert "Makespan: 9.5\nLower bound: 7.5" in str(evaluate(SHOP, [0, 1]))
    assert "Cost: -2\n" in str(evaluate(Problem.from_function(lambda s: -s[0], 3), [2, 1, 0]))


def test_a_notebook_shows_the_users_text_as_text():
    for thing in (SHOP, evaluate(SHOP, [0, 1]), solve(SHOP, chromosomes=100)):
        html = thing._repr_html_()
        assert not {"i", "b", "img"} & set(re.findall(r"<(\w+)", html)) and "$a$" not in html
        shown = unescape(re.sub("<.*?>", "", html))
        assert all(text in shown for text in ("<i>shop", "<b>$a$", "<img>"))
