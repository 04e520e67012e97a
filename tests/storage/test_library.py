import hashlib
import json
from dataclasses import replace
from pathlib import Path

import pytest

from bbeda_core import BBEDAError, Instance, Problem, load_instance
from bbeda_core.reading.listing import listing
from bbeda_core.reading.loading import available_names, open_file
from bbeda_core.storage import library
from bbeda_core.storage.problem_record import to_record
from tests.strategies import one_of_each

VERSION_1 = Path(__file__).parent / "fixtures" / "library-version-1.json"
MINE = Instance.from_times(
    [["12.5", 45], [8, 0]], "Bäckerei", ["Brot", "Brezel"], ["Kneten", "Ofen"]
)


def files():
    return sorted((library.home() / "instances").iterdir())


def test_the_library_is_in_the_users_data_folder_unless_told_otherwise(tmp_path, monkeypatch):
    assert library.home() == tmp_path / "home"
    monkeypatch.delenv("BBEDA_HOME")
    assert library.home().name == "bbeda"


@pytest.mark.parametrize("name", ["Bäckerei", "BÄCKEREI", " ba\u0308ckerei "])
def test_an_added_instance_loads_whole_in_any_letter_case(name):
    library.add(MINE)
    assert to_record(load_instance(name)) == to_record(MINE)


def test_every_built_in_problem_is_kept_whole_and_apart():
    for problem in [*one_of_each().values()] * 2:
        name = library.add(problem).name
        assert to_record(library.find(name)) == to_record(problem.replaced(name=name))
    assert len(files()) == len(one_of_each())


def test_a_function_is_not_kept():
    with pytest.raises(BBEDAError, match="cost function of its own"):
        library.add(Problem.from_function(sum, 3))


def test_a_benchmark_with_due_dates_does_not_lose_them_to_its_namesake():
    plain = load_instance("ta001")
    assert library.add(plain.replaced(job_names=tuple("abcdefghijklmnopqrst"))).name == "ta001"
    assert library.add(plain.changed(due=range(20))).name == "ta001 (2)"
    assert library.find("ta001 (2)").due.tolist() == list(range(20))


def test_nothing_is_overwritten_and_nothing_is_kept_twice():
    other = Instance.from_times([[1, 2]], "BÄCKEREI")
    names = [library.add(instance).name for instance in (MINE, other, MINE, other)]
    assert names == ["Bäckerei", "BÄCKEREI (2)"] * 2
    assert library.names() == names[:2]
    assert library.find("bäckerei").fingerprint == MINE.fingerprint


@pytest.mark.parametrize("name", ["TA001", "rec01"])
def test_a_catalog_name_is_not_given_to_other_times(name):
    assert library.add(replace(MINE, name=name)).name == f"{name} (2)"
    assert library.find(name) is None


@pytest.mark.parametrize("name", ["../../up", "a/b\\c", "CON", "工件", "x" * 300, "plan.v2"])
def test_any_name_stays_inside_the_library(name):
    library.add(replace(MINE, name=name))
    assert [path.suffix for path in files()] == [".json"]
    assert load_instance(name).fingerprint == MINE.fingerprint


def test_a_removed_instance_is_gone():
    library.add(MINE)
    library.remove("BÄCKEREI")
    assert (library.names(), library.find("Bäckerei")) == ([], None)


def test_flowshop1_fills_the_catalog(shared_data):
    with pytest.raises(BBEDAError, match=r"reC01 is not shipped.*flowshop1\.txt"):
        load_instance("rec01")
    document = open_file(shared_data / "orlib" / "flowshop1.txt")
    for index in range(1, 32):
        library.add(document.read(index).instance)
    assert sorted(library.names()) == sorted(document.names)
    instance = load_instance("rec01")
    assert (instance.name, instance.jobs, instance.best_known) == ("reC01", 20, 1247)


def test_a_benchmark_under_another_name_fills_its_place_too(shared_data):
    library.add(replace(load_instance(shared_data / "formats" / "car1.json"), name="mine"))
    assert library.names() == ["car1", "mine"]
    assert load_instance("CAR1").best_known == load_instance("mine").best_known == 7038


def test_a_file_of_version_1_still_loads_from_its_place():
    digest = hashlib.sha256("bäckerei".encode()).hexdigest()[:12]
    path = library.home() / "instances" / f"b_ckerei-{digest}.json"
    path.parent.mkdir(parents=True)
    path.write_bytes(VERSION_1.read_bytes())
    assert to_record(load_instance("Bäckerei")) == to_record(MINE)
    assert to_record(load_instance(VERSION_1)) == to_record(MINE)


def test_files_of_version_2_still_load():
    shop, tour = (
        load_instance(VERSION_1.with_name(f"library-version-2-{kind}.json"))
        for kind in ("shop", "tour")
    )
    assert (shop.cost_name, len(shop.rules), shop.families) == (
        "weighted tardiness",
        3,
        (*"xxyyz",),
    )
    assert (shop.times[0].tolist(), shop.due[4], shop.weights[1]) == ([1.5, 4], 14.25, 0.5)
    assert (shop.release.tolist(), shop.setups[0].tolist()) == ([0, 1, 0, 4, 2], [0, 2, 1, 0, 2])
    assert (tour.name, tour.points[1].tolist(), tour.distances[0, 1]) == ("Runde", [30, 4], 303)


def test_a_name_that_the_catalog_took_later_still_leads_to_the_users_instance():
    library._write(MINE.replaced(name="Paintshop"))
    assert load_instance("paintshop").fingerprint == MINE.fingerprint
    assert [item.family for item in listing() if item.name.lower() == "paintshop"] == ["Library"]
    assert "paintshop" not in available_names()
    assert library.add(MINE.replaced(name="paintshop")).name == "Paintshop"


def changed(**changes):
    stored = json.loads(VERSION_1.read_bytes())
    return json.dumps(stored | {"instance": stored["instance"] | changes})


FAULTY = {
    "cut short": ('{"format":"bbeda-ins', "damaged"),
    "deep": ("[" * 100_000, "damaged"),
    "foreign": ("[]", "not an instance file"),
    "newer": ('{"format":"bbeda-instance","version":3}', "version 3.*Upgrade"),
    "ragged": (changed(ticks=[[1, 2], [3]]), "'ticks'"),
    "negative": (changed(ticks=[[1, 2], [3, -4]]), "'ticks'"),
    "a name short": (changed(job_names=["Brot"]), "1 job names for 2"),
}


@pytest.mark.parametrize("case", FAULTY)
def test_a_faulty_file_is_named_is_kept_and_stops_nothing_else(case):
    text, message = FAULTY[case]
    library.add(MINE)
    (path,) = files()
    path.write_text(text)
    with pytest.raises(BBEDAError, match=f"{path.name}.*{message}"):
        load_instance("Bäckerei")
    assert library.add(MINE).name == "Bäckerei (2)"
    assert (library.names(), path.read_text()) == (["Bäckerei (2)"], text)


def test_a_library_that_cannot_be_made_raises_a_bbeda_error():
    library.home().write_text("a file in the way")
    assert library.names() == []
    with pytest.raises(BBEDAError, match="Cannot make the library"):
        library.add(MINE)
