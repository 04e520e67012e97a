"""Other programs' layouts, and the published collection of files that were once misread."""

import csv
import re

import pytest

from bbeda_core import BBEDAError, load_instance
from tests.reading.cases import BY_MACHINE, NAMES, TIMES, lines, read

LEKIN = "Shop: Flow\n" + lines(
    "Job: {name}\n  RGB: 1;2;3\n  Release: {k0}\n  Due: 1{k}0\n  Weight: {k}\n"
    "  Oper: Cut;{0};A\n  Oper: Bore;{1};A\n  Oper: Coat;{2};A\n"
)
OTHERS = {
    "AMPL": "set J := 1 2 3 4 5;\nparam p:\n1 2 3 :=\n" + lines("{k} {times}") + ";\nend;",
    "AMPL with more": "param p: Cut Bore Coat :=\n"
    + lines("{name} {times}")
    + ";\nparam s :=\nBed Desk 4\nDesk Bed 2;",
    "AMPL triples": "param n := 5;\nparam p :=\n" + lines("1 {k} {0}\n2 {k} {1}\n3 {k} {2}") + ";",
    "tags": "[JOBS=5]\n[MACHINES=3]\n[PT="
    + ";".join(lines("{times}", BY_MACHINE, ",").split())
    + "]",
    "rows in brackets": "jobs:5\nmachines:3\ntimes:"
    + lines("[{times}]", BY_MACHINE).replace("\n", ""),
    "a lone number under the size": "5 3\n4\n" + lines("0 {0} 1 {1} 2 {2}"),
    "lone numbers before each job": "5\n3\n9001\n" + lines("{k0}\n1{k}0\n{times}"),
}


@pytest.mark.parametrize("case", OTHERS)
def test_specialist_layouts_give_the_matrix(case):
    assert read(OTHERS[case]).times.tolist() == TIMES


def test_lekin_brings_its_due_dates_releases_and_weights():
    shop = read(LEKIN)
    assert (shop.times.tolist(), shop.job_names) == (TIMES, tuple(NAMES))
    assert (shop.machine_names, shop.notices) == (("Cut", "Bore", "Coat"), ())
    assert shop.due.tolist() == [110, 120, 130, 140, 150]
    assert (shop.release.tolist(), shop.weights.tolist()) == ([0, 1, 2, 3, 4], [1, 2, 3, 4, 5])
    assert read(LEKIN, columns={"Release": "ignore"}).plain


def test_size_lines_of_two_machines_part_their_instances():
    text = "5 2\n" + lines("{0} {1}") + "3 2\n" + lines("{1} {2}", TIMES[:3])
    assert read(text).times.tolist() == [row[:2] for row in TIMES]
    assert read(text, index=2).times.tolist() == [row[1:] for row in TIMES[:3]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (LEKIN.replace("Cut;5;A\n  Oper: Bore;61", "Bore;5;A\n  Oper: Cut;61"), "Row 25.*job shop"),
        (LEKIN.replace(";61;", ";;"), "Row 26.*missing"),
        ("2 2 1.5\n2 1 1 7 2 1 3 2 4\n1 2 1 5 2 6\n", "flexible job shop"),
        ("param p := [1,*] 1 4 2 5 [2,*] 1 6 2 7;", "AMPL"),
        ("3 5\n" + lines("{times}", BY_MACHINE) + "9 8 7 6 5\n0 4\n4 0\n", "follow from row 5"),
    ],
    ids=range(5),
)
def test_what_is_no_flow_shop_is_named(text, message):
    with pytest.raises(BBEDAError, match=message):
        read(text)


REFUSALS = {
    "flexible-job-shop.txt": "flexible job shop",
    "formulas-never-calculated.xlsx": "formula has no saved value",
    "times-then-due-and-distances.txt": "more numbers follow from row 5",
}


def test_files_that_were_misread_are_right_or_one_named_step_from_it(shared_data):
    with (shared_data / "misread/expected.csv").open(encoding="utf-8") as file:
        cases = list(csv.DictReader(file))
    assert len(cases) == 33
    for case in cases:
        path = shared_data / "misread" / case["file"]
        if path.name in REFUSALS:
            assert case["expect"] in ("either", "refuse")
            with pytest.raises(BBEDAError, match=REFUSALS[path.name]):
                load_instance(path)
            continue
        shop = load_instance(path)
        said = " ".join(shop.notices)
        if case["expect"] in ("column", "flag"):
            if step := re.search(r'--(column|row) "([^"]*)=ignore"', said):
                keyword = "columns" if step[1] == "column" else "row_roles"
                shop = load_instance(path, **{keyword: {step[2]: "ignore"}})
            elif "Left out" not in said:
                assert "whether rows are jobs or machines" in said, path.name
                shop = load_instance(path, rows="machines")
        if case["jobs"]:
            found = (
                shop.jobs,
                shop.machines,
                shop.times.sum(),
                shop.in_units(shop.cost_of(range(shop.jobs))),
            )
            assert found == tuple(
                int(case[k]) for k in ("jobs", "machines", "total", "identity_makespan")
            ), path.name
        else:
            assert "quantities or codes" in said
