import re
import time
from math import perm
from statistics import fmean
from types import SimpleNamespace
from urllib.parse import parse_qsl

import pytest

from bbeda_core import Params, Problem, block_table, load_instance, solve
from bbeda_core.engine import Budget
from bbeda_core.experiments.competitors import parse_setting
from bbeda_core.experiments.preview import Preview
from bbeda_core.storage.run_file import run_to_bytes
from pages.parts.blocks.verdict import archive_statement
from tests.grafted import has_run
from tests.pages.test_blocks import card_text, opened, run_on, words

SMALL = Params.preset("ac1", population=20)


def verdict(app):
    deadline = time.monotonic() + 120
    while "Did the archive help?" in words(app):
        assert not app.exception and time.monotonic() < deadline
        time.sleep(0.1)
        app.run()
    return words(app)


def seeds(problem, params, chromosomes):
    return [solve(problem, params, chromosomes=chromosomes, seed=seed) for seed in range(1, 17)]


def linked(app):
    links = (link.proto for link in app.get("page_link") if "Watch both" in link.proto.label)
    return next((dict(parse_qsl(link.query_string)) for link in links), None)


@pytest.mark.parametrize(("name", "preset"), [("ta030", "paper"), ("island", "graft")])
def test_the_verdict_is_that_of_plain_runs_with_a_run_and_before_one(open_app, name, preset):
    problem, params = load_instance(name), Params.preset(preset, population=20)
    own, without = (seeds(problem, p, 1600) for p in (params, params.changed({"archive_size": 0})))
    shown = own.pop(2)
    assert not shown.optimal

    def recurs(block):
        jobs = [problem.job_names.index(job) for job in block.jobs.split(" → ")]
        bests = [run.sequence.tolist() for run in own]
        if preset == "graft":
            return sum(has_run(problem, best, jobs) for best in bests) >= 2
        return sum(best[block.start - 1 :][: block.size] == jobs for best in bests) >= 2

    table = block_table(shown)
    archive = table.query("fate == 'standing'")
    right, ever = (sum(map(recurs, part.itertuples())) for part in (archive, table))
    app = open_app("blocks", instance=name, preset=preset, population=20, chromosomes=1600, seed=3)
    headline = rf"{right} of the archive’s {len(archive)} blocks looks? right"
    assert ever and re.search(f"{headline}, with seed 3", verdict(app))
    told = verdict(opened(app, run_to_bytes(shown)))
    assert re.match(headline + r"\.", app.main.markdown[0].value.strip("*"))
    assert f"2 or more of 15 other seeds. Whole run: {ever} of {len(table)}." in told
    own.insert(2, shown)
    wins = sum(a.cost < b.cost for a, b in zip(own, without, strict=True))
    assert f"in {wins} of 16 seeds" in told and "The seeds" not in told
    query = linked(app)
    assert parse_setting(query.pop("pinned")).params == without[0].params
    assert query == {key: "".join(value) for key, value in app.query_params.items()}


def planted(costs, preset="ac1", evaluations=100):
    runs = [SimpleNamespace(cost=cost, evaluations=evaluations) for cost in costs]
    shop = load_instance("ta001").replaced(best_known=100)
    return Preview(shop, "bbeda", Params.preset(preset), Budget("chromosomes", 100), runs)


@pytest.mark.parametrize(
    ("costs", "preset", "headline", "details"),
    [
        (
            [105] * 15 + [111],
            "paper",
            "helped",
            "4.6 points better than the setting without, in 15",
        ),
        ([112] * 16, "ac1", "did harm", "2.0 points worse than the setting without, in 16 of 16"),
        ([109] * 9 + [111] * 7, "ac1", "made no clear difference", "better in 9 of 16 seeds."),
        ([109] * 9 + [111] * 7, "paper", "made no clear difference", "Local search may hide"),
        ([110] * 16, "tuned", "made no clear difference", "16 of 16 seeds. Local search may hide"),
    ],
)
def test_planted_differences_get_their_words(costs, preset, headline, details):
    said = archive_statement(planted(costs, preset), planted([110] * 16, preset))
    assert said[0] == f"The archive {headline}." and details in said[1]
    assert ("Local search" in said[1]) == ("Local search" in details) and "unequal" not in said[1]


def test_unequal_evaluations_are_mentioned():
    _, details = archive_statement(planted([105] * 16, evaluations=300), planted([110] * 16))
    assert "the setting with it took 3.0 times as many" in details


def test_an_optimum_marks_its_blocks_right_and_no_others_wrong(open_app):
    runs = (solve(load_instance("ta001"), chromosomes=3000, seed=seed) for seed in range(1, 30))
    result = next(run for run in runs if run.optimal)
    table, app = block_table(result), opened(open_app("blocks"), run_to_bytes(result))
    archive = table.query("fate == 'standing'")
    assert f"{archive['in_best'].sum()} of the archive’s {len(archive)} blocks" in words(app)
    assert f"1 in {perm(20, 3):,}. Right means in the optimum" in words(app)
    assert table["in_best"].nunique() == 2
    for block in table.drop_duplicates("in_best").itertuples():
        app.session_state["blocks-selection"].pick_block(block.block)
        card = card_text(app.run())
        assert ("✓ right" in card) == block.in_best and "wrong" not in card


@pytest.mark.parametrize("name", ["places", "links", "quartets"])
def test_a_puzzles_blocks_are_counted_and_marked_by_its_answer(open_app, name):
    result = solve(load_instance(name), SMALL.changed({"block_size": 2}), chromosomes=2000)
    table, app = block_table(result), opened(open_app("blocks"), run_to_bytes(result))
    archive = table.query("fate == 'standing'")
    assert f"{archive['right'].sum()} of the archive’s {len(archive)} blocks" in words(app)
    odds = {"places": 24 * 23, "links": 24, "quartets": round(48 * 47 / (36 + 12 * 11))}[name]
    assert f"1 in {odds}. A block is right if" in words(app)
    assert f"Whole run: {table['right'].sum()} of {len(table)}." in words(app)
    assert 0 < fmean(table["right"]) < 1
    for block in table.drop_duplicates("right").itertuples():
        app.session_state["blocks-selection"].pick_block(block.block)
        mark = "✓ right" if block.right else "✗ wrong"
        assert mark in card_text(app.run())
        assert app.dataframe[0].value["right"][block.Index] == mark
    app.segmented_control("blocks-colouring").set_value("Right")
    app.pills("blocks-filter").set_value("Right").run()
    assert len(app.dataframe[0].value) == table["right"].sum()

    shop = solve(load_instance("ta001"), SMALL, chromosomes=400)
    assert len(opened(app, run_to_bytes(shop)).dataframe[0].value) == len(block_table(shop))


def test_when_the_sidebar_moves_on_from_a_finished_run_the_verdict_does_too(open_app):
    app = run_on(open_app("blocks", instance="ta001", preset="ac1", population=20, chromosomes=400))
    app.session_state["setting"] = app.session_state["setting"].changed(preset="ac2")
    assert parse_setting(linked(app.run())["pinned"]).params == Params.preset("ac2", archive_size=0)
    assert "There is no run yet" in [heading.value for heading in app.subheader]


def test_a_run_that_its_seeds_do_not_repeat_says_how_they_differ(open_app):
    longer = SMALL.changed({"block_size": 4})
    changes = {5: longer, 12: longer.changed({"archive_size": 0})}
    result = solve(
        load_instance("links"), SMALL, chromosomes=400, changes=changes, start=[range(24)]
    )
    app = opened(open_app("blocks"), run_to_bytes(result))
    assert "The archive is empty now." in verdict(app) and linked(app)["block_size"] == "4"
    assert "parameters of generation 5. The seeds lack this run’s starting" in words(app)


def test_an_unfinished_run_is_judged_so_far_and_an_empty_archive_not_at_all(open_app):
    app = run_on(open_app("blocks", instance="links", preset="ac1", population=20, chromosomes=400))
    assert "right so far" not in words(app)
    app.button("run-reset").click().run()
    app.switch_page("pages/run.py").run()
    for wanted in ("The archive is empty.", "right so far."):
        app.button("run-step").click().run().switch_page("pages/blocks.py").run()
        deadline = time.monotonic() + 120
        while app.button("run-step").disabled:
            assert time.monotonic() < deadline
            app.run()
        assert wanted in words(app)


def test_a_saved_function_gets_no_verdict_that_needs_other_runs(open_app):
    problem = Problem.from_function(lambda order: float(abs(order[1:] - order[:-1]).sum()), 9)
    app = opened(open_app("blocks"), run_to_bytes(solve(problem, SMALL, chromosomes=300)))
    assert "Only other seeds can tell" in words(app) and linked(app) is None
    assert "It takes other runs to tell. A run file does not hold" in words(app)


@pytest.mark.parametrize("without", [{"algorithm": "ga"}, {"archive_size": 0}])
def test_a_setting_without_an_archive_gets_no_verdict(open_app, without):
    assert "Did the archive help" not in words(open_app("blocks", **without))
