from pathlib import Path

import pytest

from bbeda_core import BBEDAError, load_instance
from bbeda_core.reading.limits import MAX_FILE_BYTES
from bbeda_core.reading.loading import find_instance
from tests.reading.cases import BY_MACHINE, TIMES, lines


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def saved(name, rows, heading=""):
    Path(name).write_text(heading + lines("{times}", rows))
    return name


@pytest.mark.parametrize("name", ["ta001", "ta021"], ids=["oblong", "square"])
@pytest.mark.parametrize("sized", [True, False])
@pytest.mark.parametrize("by_machine", [True, False])
def test_a_benchmark_is_known_by_its_matrix_either_way_round(name, sized, by_machine):
    known = load_instance(name)
    rows = (known.ticks.T if by_machine else known.ticks).tolist()
    instance = load_instance(saved("x.txt", rows, f"{known.jobs} {known.machines}\n" * sized))
    assert (instance.name, instance.fingerprint) == ("x", known.fingerprint)
    assert (instance.best_known, instance.proven_optimal) == (known.best_known, True)


def test_a_benchmark_is_never_known_by_its_name_or_its_heading():
    rows = load_instance("ta001").ticks.T.tolist()
    rows[2][7] += 1
    instance = load_instance(saved("ta001.txt", rows, "20 5 873654221 1278 1232\n"))
    assert (instance.best_known, instance.proven_optimal) == (None, False)
    assert "not those of ta001" in instance.notices[0]


def test_a_file_comes_before_a_name_and_says_so():
    instance = load_instance(saved("ta001", TIMES, "5 3\n"))
    assert instance.times.tolist() == TIMES
    assert "not the catalog's" in instance.notices[-1]


def test_a_folder_does_not_hide_a_name():
    Path("ta001").mkdir()
    assert load_instance("ta001").jobs == 20


def test_a_search_by_name_never_opens_a_file():
    assert find_instance(saved("mine.txt", TIMES)) is None


def test_rows_and_index_choose_within_a_file():
    name = saved("two.txt", TIMES[:4], f"5 3\n{lines('{times}')}4 3\n")
    assert "holds 2 instances" in load_instance(name).notices[0]
    second = load_instance(name, index=2)
    assert (second.name, second.times.tolist(), second.notices) == ("two-2", TIMES[:4], ())
    assert load_instance(Path(name), index=1, rows="machines").times.tolist() == BY_MACHINE


@pytest.mark.parametrize(
    ("source", "choices", "message"),
    [
        ("ta01", {}, "Did you mean ta"),
        ("", {}, "no instance named"),
        ("lost.csv", {}, "Cannot read 'lost.csv'"),
        (".", {}, "Cannot read '.'"),
        ("a\0b.txt", {}, "Cannot read"),
        ("ta001", {"index": 2}, "only to files"),
        ("ta001", {"rows": "machines"}, "only to files"),
        (TIMES, {}, "from_times"),
    ],
)
def test_what_cannot_be_loaded_says_why(source, choices, message):
    with pytest.raises(BBEDAError, match=message):
        load_instance(source, **choices)


def test_a_file_past_the_limit_is_refused():
    with Path("huge.csv").open("wb") as file:
        file.truncate(MAX_FILE_BYTES + 1)
    with pytest.raises(BBEDAError, match="10 MB"):
        load_instance("huge.csv")


def test_a_name_and_a_file_take_an_objective_and_lose_the_best_known_makespan():
    plain = load_instance("ta001")
    for source in ("ta001", saved("mine.txt", plain.ticks.tolist())):
        shop = load_instance(source, objective="flowtime", no_wait=True)
        assert (shop.objective, shop.no_wait) == ("flowtime", True)
        assert shop.best_known != plain.best_known
        assert load_instance(source, objective="makespan").best_known == plain.best_known
        with pytest.raises(BBEDAError, match="needs a due date"):
            load_instance(source, objective="tardiness")
