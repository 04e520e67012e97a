import json

import pytest

from bbeda_core import BBEDAError
from tests.reading.cases import read, said
from tests.reading.workbooks import ods, xlsx

TIMES = [["Job", "Mix", "Fill"], ["Ink", 12, 35], ["Oil", 48, 9], ["Wax", 5, 61]]
NAMES = ["Ink", "Oil", "Wax"]
ONE, OTHER = [[0, 4, 7], [2, 0, 9], [6, 3.5, 0]], [[0, 1, 2], [3, 0, 4], [5, 6, 0]]
BARE = [row[1:] for row in TIMES[1:]]


def named(matrix, names=NAMES, order=(0, 1, 2)):
    rows = ([names[i], *(matrix[i][j] if i != j else "-" for j in order)] for i in order)
    return [["from \\ to", *(names[j] for j in order)], *rows]


def csv(*rows):
    return "\n".join(",".join(map(str, row)) for row in rows)


def keyed(matrix):
    return {
        a: {b: t for b, t in zip(NAMES, row, strict=True) if a != b}
        for a, row in zip(NAMES, matrix, strict=True)
    }


SHARED = {
    "a sheet": xlsx({"Times": TIMES, "Set-ups": ONE}),
    "a sheet in front, in another order": ods({"Setup": named(ONE, order=(2, 0, 1)), "T": TIMES}),
    "a sheet with numbers for names": xlsx({"T": TIMES, "Changeovers": named(ONE, [1, 2, 3])}),
    "a titled table": csv(*TIMES, [], ["Set-ups"], *named(ONE)),
    "under a size line": "3 2\n" + csv(*BARE, ["setup times:"], *ONE).replace(",", " "),
    "JSON": json.dumps({"times": BARE, "setups": ONE}),
    "JSON by name": json.dumps({"jobs": NAMES, "times": BARE, "setup_times": keyed(ONE)}),
}
EACH = {
    "sheets": xlsx({"T": TIMES, "Set-ups Fill": named(OTHER), "Set-ups Mix": named(ONE)}),
    "one sheet": xlsx({"T": TIMES, "Set-ups": [["Mix"], *ONE, [], ["Fill"], *OTHER]}),
    "stacked": xlsx({"T": TIMES, "Set-ups": [*named(ONE), [], *named(OTHER)]}),
    "titled tables": csv(*TIMES, ["Set-ups Mix"], *named(ONE), ["Set-ups Fill"], *named(OTHER)),
    "JSON": json.dumps({"times": BARE, "setups": [ONE, OTHER]}),
    "JSON by name": json.dumps({"times": BARE, "setups": {"M2": OTHER, "M1": ONE}}),
}


@pytest.mark.parametrize(
    ("cases", "case"), [(c, k) for c in (SHARED, EACH) for k in c], ids=[*SHARED, *EACH]
)
def test_set_ups_are_read_and_named(cases, case):
    shop = read(cases[case])
    assert shop.times.tolist() == BARE
    assert shop.setups.tolist() == (ONE if cases is SHARED else [ONE, OTHER])
    assert "Set-up times were read" in " ".join(shop.notices)


def test_set_ups_between_families():
    rows = [[*row, own] for row, own in zip(TIMES, ["Family", "dark", "pale", "dark"], strict=True)]
    data = xlsx({"T": rows, "Set-ups": [[None, "pale", "dark"], ["pale", 1, 2], ["dark", 8, 3]]})
    assert read(data).setups.tolist() == [[0, 8, 3], [2, 0, 2], [3, 8, 0]]


def test_set_ups_can_be_left_out():
    assert read(SHARED["a sheet"], columns={"Set-ups": "ignore"}).plain
    by_machine = xlsx({"T": TIMES, "Set-ups": TIMES})
    assert read(by_machine).plain and "not for each pair" in said(by_machine)


@pytest.mark.parametrize(
    ("sheets", "message"),
    [
        ({"Set-ups": named(ONE, order=(0, 2))}, "2 rows by 2 columns.*3 by 3. 'Oil' is missing"),
        ({"Set-ups": [[*row, 8, 9] for row in ONE]}, "3 rows by 5 columns"),
        ({"Set-ups": named(ONE, ["Ink", "Oil", "Tar"])}, "'Tar' is in only one of"),
        ({"Set-ups Mix": ONE}, "none for 'Fill'"),
        ({"Set-ups": [[0, 4, 7], [2, 0, "?"], [6, 3, 0]]}, "row 2, column 3: '.' is not a number"),
        ({"Set-ups": [[0, 4, 7], [2, 0, -1], [6, 3, 0]]}, "row 2, column 3: .*negative"),
    ],
    ids=range(6),
)
def test_faulty_set_ups_say_what_is_missing_and_how_to_go_on(sheets, message):
    with pytest.raises(BBEDAError, match=f"{message}.*=ignore"):
        read(xlsx({"T": TIMES, **sheets}))


def test_too_many_set_ups_are_refused_before_they_are_read():
    data = json.dumps({"times": [[4, 5]] * 1001, "setups": [[0, 1], [1, 0]]})
    with pytest.raises(BBEDAError, match="1,000,000 times"):
        read(data)
