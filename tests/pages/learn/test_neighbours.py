"""The second chapter, read off the page and recomputed."""

from itertools import pairwise

import pytest

from bbeda_core.lessons.experiments import EVALUATIONS
from bbeda_core.lessons.neighbours import PROBLEMS
from tests.oracles import cost


def order_of(problem, lane):
    short = [name.split()[-1] for name in problem.job_names]
    return [short.index(name) for name in lane.values()]


def slots(marks, kind):
    return [mark["slot"] for mark in marks if mark["kind"] == kind]


def check_outcome(page, problem):
    (parent, lifted, child), _ = page.lanes()
    before, after = (cost(problem, order_of(problem, lane)) for lane in (parent, child))
    shown = f"{problem.cost_name} goes from {problem.format_cost(before)} to "
    assert shown + problem.format_cost(after) in page.words
    assert ("is better" in page.words, "is worse" in page.words) == (after < before, after > before)
    assert not lifted
    return list(parent.values()), list(child.values())


@pytest.mark.parametrize("key", PROBLEMS)
def test_a_graft_lifts_its_block_out_and_sets_it_into_the_drawn_hole(learn, key):
    page = learn(chapter="neighbours", step=2, problem=key, at=2)
    (_, lifted, rest), marks = page.lanes()
    block, (hole,) = list(lifted.values()), slots(marks, "hole drawn")
    chances = [int(mark["text"].strip("<%") or 0) for mark in marks if "hole" in mark["kind"]]
    assert sum(chances) == pytest.approx(100, abs=len(chances))
    if "backwards" in page.words:
        block.reverse()
    _, child = check_outcome(page.click("Later"), PROBLEMS[key].problem)
    before = [name for slot, name in rest.items() if slot < hole]
    assert child == before + block + list(rest.values())[len(before) :]


@pytest.mark.parametrize("key", PROBLEMS)
def test_an_exchange_moves_the_parts_between_its_cuts(learn, key):
    page = learn(chapter="neighbours", step=3, problem=key, at=1)
    cuts = slots(page.lanes()[1], "bar drawn")
    lifted = list(page.click("Later").lanes()[0][1].values())
    parent, child = check_outcome(page.click("Later"), PROBLEMS[key].problem)
    head, first, *second, tail = (parent[a:b] for a, b in pairwise([0, *cuts, None]))
    assert lifted == first
    assert child == head + (second[0] + first if second else first[::-1]) + tail


def test_the_table_gives_the_rise_of_each_order_that_is_shown(learn):
    page, problem = learn(chapter="neighbours", problem="paint"), PROBLEMS["paint"].problem
    assert "Paint shop??" in page.words
    costs = [cost(problem, order_of(problem, page.move(at).lanes()[0][1])) for at in (0, 1, 2)]
    assert costs[0] == problem.best_known
    assert "Paint shop{:+.0%}{:+.0%}".format(*(c / costs[0] - 1 for c in costs[1:])) in page.words


def test_next_leads_into_the_chapter_and_back_leads_out(learn):
    page = learn(step="experiments", experiment="blocks", generation=3).click("Next")
    assert page.app.query_params == {"instance": "ta030", "chapter": "neighbours", "step": "1"}
    assert page.app.title[0].value == "When do neighbours matter?"
    page.click("Back")
    assert page.app.query_params["experiment"] == "blocks"
    assert "chapter" not in page.app.query_params


def test_bad_values_in_its_link_get_a_notice_each(learn):
    page = learn(chapter="neighbours", step=2, problem="moon", generation=201, row=21, at=4)
    bad = sorted(notice.split()[7] for notice in page.notices)
    assert bad == ["at", "generation", "problem", "row"]
    assert "The archive offers" in page.words


def test_a_setting_opens_on_the_run_page_with_its_problem(learn):
    page = learn(chapter="neighbours", step="experiments", experiment="control")
    page.after(page.app.menu_button[0].click("Grafted blocks against Random blocks, map"))
    now = page.app.session_state["setting"]
    assert (now.instance.name, now.preset, now.budget) == ("island", "graft", EVALUATIONS)
    assert now.params.block_source == "random" and now.pinned == "graft"
