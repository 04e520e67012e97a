import json
import re

import pytest

from bbeda_core import evaluate, load_instance
from bbeda_core.problems.flowshop.generator import generate_shop
from bbeda_core.problems.puzzle.puzzle import OBJECTIVES as PUZZLES
from bbeda_core.problems.tour.generator import generate_map
from bbeda_core.problems.tour.tour import Tour
from bbeda_core.storage import library
from pages.parts.instances import upload
from pages.parts.instances.grids import MatrixGrid
from pages.parts.instances.kinds import KINDS
from pages.serving.session import close_registry
from tests import oracles
from tests.strategies import one_of_each

SHOP = "Job;Cut;Sew\nShirt;4,5;7\nCoat;9;12\n=1+1;2;3\n"


@pytest.fixture(autouse=True)
def fresh_server():
    close_registry()
    yield
    close_registry()


def words(app):
    kinds = app.markdown, app.caption, app.info, app.warning, app.error, app.success
    return re.sub("[\\\\\u2060]", "", " ".join(e.value for kind in kinds for e in kind))


def uploaded(open_app, data, name="shop.csv"):
    app = open_app("instances", tab="Upload")
    app.file_uploader[0].set_value((name, data, "text/plain")).run()
    assert not app.exception
    return app


def test_the_catalog_filters_by_size_proof_and_name(open_app):
    app = open_app("instances")
    assert len(app.dataframe[0].value) == 162 and "flowshop1.txt" in words(app)
    app.selectbox(key="catalog-jobs").set_value(100).run()
    app.selectbox(key="catalog-optimum").set_value("Not proven").run()
    table = app.dataframe[0].value
    assert set(table["Machines"]) == {20} and (table["Lower bound"] < table["Best known"]).all()
    app.text_input(key="catalog-name").set_value("TA081").run()
    assert app.dataframe[0].value["Name"].tolist() == ["ta081"]
    assert app.text_input(key="catalog-name").set_value("(").run().dataframe[0].value.empty


def test_a_guess_is_named_and_flips_with_one_click(open_app):
    app = uploaded(open_app, b"5 9 3\n4 7 8\n6 2 9\n8 8 1\n", "bare.txt")
    assert "4 jobs, 3 machines" in words(app) and "does not say whether rows" in words(app)
    app.segmented_control[0].set_value("machines").run()
    assert "3 jobs, 4 machines" in words(app) and not app.warning


def test_a_bad_file_names_its_cell_and_offers_nothing_to_use(open_app):
    app = uploaded(open_app, b"Job,M1,M2\nA,1,2\nB,-3,4\n")
    assert "Row 3" in words(app) and "negative" in words(app) and not app.button


def test_one_faulty_instance_leaves_the_files_others_usable(open_app):
    data = json.dumps([{"times": [[1, -2], [3, 4], [5, 6]]}, {"times": [[7, 2], [3, 4], [5, 9]]}])
    app = uploaded(open_app, data.encode(), "two.json")
    assert app.error
    app.selectbox[0].set_value(2).run()
    assert not app.error and "3 jobs, 2 machines" in words(app)


def test_an_upload_is_kept_under_its_new_name_and_removed_again(open_app):
    app = uploaded(open_app, SHOP.encode("utf-16"))
    app.text_input[0].set_value("Tailor").run()
    app.button(key="keep").click().run()
    assert load_instance("tailor").times.tolist() == [[4.5, 7], [9, 12], [2, 3]]
    app.button(key="remove").click().run()
    assert library.names() == []


def test_pasted_cells_go_on_to_a_typed_sequence_beside_neh_and_the_best(open_app):
    app = open_app("instances", tab="Paste")
    app.text_area[0].set_value(SHOP.replace(";", "\t"))
    app.button[0].click().run()
    app.button(key="to-Try a sequence").click().run()
    typed, _, best = (code.value for code in app.code)
    assert typed == "Shirt, Coat, =1+1" and best in ("=1+1, Shirt, Coat", "Shirt, =1+1, Coat")
    app.text_input[0].set_value("coat shirt").run()
    assert "lacks 1 of 3 jobs" in words(app) and len(app.code) == 2


@pytest.mark.parametrize("kind", ["makespan", "tardiness", "tour"])
def test_the_best_found_on_a_small_instance_is_its_optimum(open_app, kind):
    problem = library.add(one_of_each(6)[kind])
    app = open_app("instances", tab="Try a sequence", instance=problem.name)
    typed, neh, best = (
        oracles.cost(problem, [int(name) - 1 for name in code.value.split(", ")])
        for code in app.code
    )
    assert typed > neh >= best == oracles.least_cost(problem)


def test_a_generated_instance_opens_on_the_run_page(open_app):
    app = open_app("instances", tab="Generate")
    app.number_input(key="generate-jobs").set_value(7)
    app.radio[0].set_value("job-correlated").run()
    app.button(key="use").click().run()
    chosen = app.session_state["setting"].instance
    assert chosen.fingerprint == generate_shop(7, 5, 1, "job-correlated").fingerprint
    assert app.button(key="run-start")


def test_generate_covers_the_rules_and_maps_and_states_its_limit(open_app):
    app = open_app("instances", tab="Generate")
    app.selectbox(key="generate-objective").set_value("tardiness")
    app.selectbox(key="generate-setups").set_value("A matrix per machine").run()
    app.slider(key="generate-tightness").set_value(0.5).run()
    app.button(key="keep").click().run()
    rules = {"tightness": 0.5, "longest_setup": 50, "setups_by_machine": True}
    expected = generate_shop(20, 5, objective="tardiness", **rules)
    assert library.find(expected.name).fingerprint == expected.fingerprint
    app.number_input(key="generate-jobs").set_value(2000).run()
    assert "1,000,000 times in all" in words(app) and not app.exception
    app.segmented_control[0].set_value("Map").run()
    app.radio[0].set_value("clustered").run()
    app.button(key="keep").click().run()
    expected = generate_map(40, 1, "clustered", 5)
    assert library.find(expected.name).fingerprint == expected.fingerprint


def test_the_preview_gives_known_costs_only_for_the_chosen_rules(open_app):
    shown = words(open_app("instances", instance="ta001", objective="flowtime"))
    assert "total flow time, best known 14033, lower bound" in shown and "1278" not in shown
    shown = words(open_app("instances", instance="ta001"))
    assert "total flow time, best known 14033; no-wait makespan, optimum 1486" in shown
    shown = words(open_app("instances", instance="paintshop", no_wait="1"))
    assert "no-wait, set-ups of 15 between families, lower bound" in shown and "296" not in shown


EVERY_KIND = one_of_each(4) | {
    "decimals": generate_shop(2, 2).changed(
        due=["0.25", 7], weights=["1.5", 2], release=[0, "1.125"]
    ),
    "distances": Tour.from_matrix([[0, "1.5", 2], [3, 0, 4], [5, 6, 0]]),
    "globe": Tour.from_points([[48.1, 11.6], [-33.9, 151.2]], metric="globe"),
    "clusters": generate_map(9, 1, "clustered", 2).replaced(best_known=7),
}


@pytest.mark.parametrize("kind", [kind for kind in EVERY_KIND if kind not in PUZZLES])
def test_the_editors_reproduce_every_problem_unchanged(open_app, kind):
    name = library.add(EVERY_KIND[kind]).name
    app = open_app("instances", tab="Edit", instance=name)
    assert f"**{name}**" in words(app) and not (app.error or app.exception)


def test_a_choice_made_while_the_file_is_being_read_is_not_lost(open_app, monkeypatch):
    cached_read, read, requests = upload._cached_read, upload._read, []

    def recording(data, name, request):
        requests.append(request)
        return cached_read(data, name, request)

    def read_while_the_user_clicks(*arguments):
        result = read(*arguments)
        requests[0].choose("objective", "flowtime")
        return result

    monkeypatch.setattr(upload, "_cached_read", recording)
    monkeypatch.setattr(upload, "_read", read_while_the_user_clicks)
    app = uploaded(open_app, SHOP.encode())
    assert "flow time" not in words(app) and "flow time" in words(app.run())


def test_a_kind_without_an_editor_or_a_form_works_on_every_tab(open_app, monkeypatch):
    monkeypatch.delitem(KINDS, Tour)
    name = library.add(generate_map(6)).name
    app = open_app("instances", instance=name)
    assert f"**{name}** · 6 cities" in words(app) and app.button(key="use") and not app.error
    assert [button.label for button in app.get("download_button")] == ["JSON"]
    assert "has no editor" in words(open_app("instances", tab="Edit", instance=name))
    assert open_app("instances", tab="Generate").segmented_control[0].options == ["Flow shop"]
    assert len(open_app("instances", tab="Try a sequence", instance=name).code) == 3


@pytest.mark.parametrize("name", PUZZLES)
def test_a_puzzle_is_explained_and_can_be_tried_but_not_edited(open_app, name):
    app = open_app("instances", instance=name)
    assert "penalty, optimum 0" in words(app) and "A puzzle: " in words(app)
    assert "Edit" not in [button.label for button in app.button]
    app = open_app("instances", tab="Edit", instance=name)
    assert "has no editor: its cards and its penalty are fixed" in words(app) and not app.error
    app = open_app("instances", tab="Try a sequence", instance=name)
    best = app.code[-1].value.split(", ")
    assert len(app.code) == 3 and evaluate(load_instance(name), best).cost == 0


def test_rules_bring_their_columns_and_set_ups_follow_their_machines(open_app):
    source = library.add(generate_shop(3, 2, longest_setup=9, setups_by_machine=True))
    app = open_app("instances", tab="Edit", instance=source.name)
    app.selectbox(key="edit-objective").set_value("tardiness").run()
    app.toggle(key="edit-no_wait").set_value(True).run()
    app.text_input(key="edit-machines").set_value("M2; M1").run()
    app.button(key="keep").click().run()
    edited = library.find(f"{source.name}-edited")
    assert (edited.objective, edited.no_wait, edited.due.tolist()) == ("tardiness", True, [0] * 3)
    assert edited.setups.tolist() == source.setups[::-1].tolist()


def test_the_changeover_is_read_as_typed_and_a_bad_one_is_named(open_app):
    app = open_app("instances", tab="Edit", instance="paintshop")
    app.text_input(key="edit-changeover").set_value("2,5").run()
    assert "set-ups of 2.5 between families" in words(app) and "optimum" not in words(app)
    app.text_input(key="edit-changeover").set_value("soon").run()
    assert "changeover" in app.error[0].value.lower() and app.button(key="edit-undo")


def test_a_matrix_starts_from_the_families_set_ups(open_app):
    app = open_app("instances", tab="Edit", instance="paintshop")
    app.selectbox(key="edit-setups").set_value("One matrix").run()
    assert "set-ups, the matrix of **paintshop**, optimum 296" in words(app)


def test_a_matrix_too_large_for_the_grid_is_refused_and_can_be_taken_back(open_app):
    app = open_app("instances", tab="Edit", instance="ta051")
    app.selectbox(key="edit-setups").set_value("A matrix per machine").run()
    assert "holds up to 20,000 numbers, and this needs 51,000" in words(app)
    assert not app.selectbox(key="edit-setups").set_value("None").run().error


def test_a_matrix_keeps_its_values_by_name_as_jobs_come_and_go():
    grid = MatrixGrid.of("aba", [["0", "1", "2"], ["3", "0", "4"], ["5", "6", "0"]])
    grid.align_to(["a", "a", "new"])
    assert grid.rows == [["a", "0", "2", "0"], ["a", "5", "0", "0"], ["new", "0", "0", "0"]]
    grid.align_to(["a", "renamed", "new"])
    assert grid.rows[1] == ["renamed", "5", "0", "0"]


def test_a_shared_server_counts_a_maps_distances_against_the_visitor(open_app, monkeypatch):
    monkeypatch.setenv("BBEDA_SHARED", "1")
    app = open_app("instances", tab="Generate")
    app.segmented_control[0].set_value("Map").run()
    app.number_input(key="generate-cities").set_value(1200).run()
    app.button(key="use").click().run()
    assert "would take over 10 MB" in words(app)


def test_the_grid_keeps_a_machines_times_by_its_name(open_app):
    app = open_app("instances", tab="Edit", instance="printshop")
    source = load_instance("printshop")
    assert "optimum 30" in words(app) and "printshop-edited" not in words(app)
    first, second = source.machine_names
    app.text_input[1].set_value(f"{second}; {first}; Pack").run()
    app.button(key="keep").click().run()
    edited = load_instance("printshop-edited")
    assert edited.times.tolist() == [[b, a, 0] for a, b in source.times.tolist()]
    assert (edited.job_names, edited.best_known) == (source.job_names, None)


def test_edits_outlast_a_bad_machine_list_and_another_tab_until_undone(open_app):
    app = open_app("instances", tab="Edit", instance="printshop")
    for listed in ("Press; Bind", " ; ", "Bind; Press"):
        app.text_input(key="edit-machines").set_value(listed).run()
        assert not app.exception and bool(app.error) == (listed == " ; ")
    for tab in ("Generate", "Edit"):
        app.session_state["tab"] = tab
        app.run()
    assert app.dataframe[0].value.iloc[0].tolist() == ["Atlas", "5", "8"]
    app.button(key="edit-undo").click().run()
    assert "optimum 30" in words(app)


def test_a_bad_sequence_leaves_the_other_two_charts_in_their_columns(open_app):
    app = open_app("instances", tab="Try a sequence", instance="printshop")
    app.text_input[0].set_value("1 1").run()
    assert [len(column.code) for column in app.columns[-3:]] == [0, 1, 1]


@pytest.mark.parametrize("shared", ["0", "1"])
def test_flowshop1_fills_the_catalog_permanently_or_for_one_visitor(
    open_app, shared_data, monkeypatch, shared
):
    monkeypatch.setenv("BBEDA_SHARED", shared)
    app = uploaded(open_app, (shared_data / "orlib" / "flowshop1.txt").read_bytes())
    assert "31 more benchmarks" in words(app)
    app.query_params["instance"] = "REC05"
    assert app.run().session_state["setting"].instance.best_known == 1242
    assert len(library.names()) == (0 if shared == "1" else 31)
    assert bool(open_app(instance="rec05").warning) == (shared == "1")


def test_a_visitor_of_a_shared_server_cannot_change_the_library(open_app, monkeypatch):
    library.add(generate_shop(4, 2))
    monkeypatch.setenv("BBEDA_SHARED", "1")
    for app in (open_app("instances", instance="uniform-4x2-1"), uploaded(open_app, SHOP.encode())):
        keys = {button.key for button in app.button}
        assert "use" in keys and not keys & {"keep", "remove"}
