from datetime import date, time, timedelta

import pytest

from bbeda_core import BBEDAError
from bbeda_core.reading.document import open_document
from tests.reading.cases import NAMES, TIMES, commas, read
from tests.reading.workbooks import ods, ods_of, with_part_changed, xlsx, zipped

HEADER = ["Job", "M1", "M2", "M3"]
TABLE = [HEADER, *([name, *row] for name, row in zip(NAMES, TIMES, strict=True))]
SHEET_XML = "xl/worksheets/sheet1.xml"
both = pytest.mark.parametrize("write", [xlsx, ods])


@both
def test_a_table_is_found_under_a_title_and_behind_other_sheets(write):
    rows = [[], [None, "Plan for week 12"], [], *([None, *row] for row in TABLE)]
    instance = read(write({"Empty": [], "About": [["Version", 2]], "Times": rows}))
    assert (instance.times.tolist(), instance.job_names) == (TIMES, tuple(NAMES))
    assert instance.notices == (
        "Left out row 2 ('Plan for week 12'), as a title.",
        "Left out sheet 'About': no table of times.",
    )


@both
def test_each_sheet_is_an_instance_and_an_error_names_its_own(write):
    faulty = [*TABLE[:2], ["Sofa", 4, None, 6]]
    document = open_document(write({"May": faulty, "June": TABLE}), "mine")
    assert document.names == ["May", "June"]
    assert document.read(2).instance.times.tolist() == TIMES
    with pytest.raises(BBEDAError, match=r"Sheet 'May': Row 3 .*column 3 .*missing"):
        document.read(1)


@both
def test_stored_numbers_lose_their_noise_and_are_never_thousands(write):
    instance = read(write({"S": [HEADER, ["A", 0.1 + 0.2, 1.125, "250"], ["B", 3.0, 5e-17, 900]]}))
    assert instance.ticks.tolist() == [[300, 1125, 250_000], [3000, 0, 900_000]]
    assert instance.notices == ()


@both
def test_whole_lines_in_the_first_column_are_split(write):
    rows = [["Job,M1,M2,M3"], *([line] for line in commas("{name},{times}").split())]
    assert read(write({"S": rows})).times.tolist() == TIMES


def test_a_sheet_of_machine_orders_shows_a_job_shop():
    routes = [HEADER, ["Bed", 1, 2, 3], ["Chair", 2, 1, 3]]
    with pytest.raises(BBEDAError, match=r"Sheet 'Routes': Row 3, column 2.*job shop"):
        read(xlsx({"Times": TABLE[:3], "Routes": routes}))


def test_merged_titles_and_hidden_sheets():
    def change(book):
        book["Times"].merge_cells("A1:D1")
        book["Times"].merge_cells("B2:D2")
        book["Times"].merge_cells("A2:A3")
        book["Old"].sheet_state = "hidden"

    rows = [["Our shop"], ["Job", "Machine"], [None, 1, 2, 3], *TABLE[1:]]
    document = open_document(xlsx({"Times": rows, "Old": TABLE[:3]}, change), "mine")
    assert document.names == ["mine"]
    assert document.read().instance.times.tolist() == TIMES


def test_a_formula_counts_by_its_saved_value():
    data = xlsx({"S": [[*HEADER, "Total"], ["A", 4, "=2*3", 8, "=SUM(B2:D2)"]]})
    with pytest.raises(BBEDAError, match=r"Row 2 .*column 3 .*no saved value"):
        read(data)
    saved = with_part_changed(data, SHEET_XML, b"2*3</f>", b"2*3</f><v>6</v>")
    assert read(saved).times.tolist() == [[4, 6, 8]]


def test_zeros_that_a_program_saved_for_formulas_are_no_times():
    data = xlsx({"S": [HEADER, ["A", 4, "=2*3", 8], ["B", 5, "=0*3", 9]]})
    data = with_part_changed(data, SHEET_XML, b"*3</f>", b"*3</f><v>0</v>")
    with pytest.raises(BBEDAError, match=r"Row 2 .*column 3 .*no saved value"):
        read(data)
    calculated = with_part_changed(data, SHEET_XML, b"2*3</f><v>0", b"2*3</f><v>6")
    assert read(calculated).times.tolist() == [[4, 6, 8], [5, 0, 9]]


def test_formulas_that_give_empty_text_are_empty():
    data = xlsx({"S": [*TABLE, [None, None, None, '=""']]})
    data = with_part_changed(data, SHEET_XML, b'<c r="D7"', b'<c r="D7" t="str"')
    assert (read(data).times.tolist(), read(data).notices) == (TIMES, ())


def test_a_wrong_declared_size_cuts_nothing():
    data = with_part_changed(xlsx({"S": TABLE}), SHEET_XML, b'ref="A1:D6"', b'ref="A1:C3"')
    assert read(data).times.tolist() == TIMES


def test_durations_become_minutes_and_a_date_is_refused():
    instance = read(xlsx({"S": [HEADER, ["A", time(1, 30), timedelta(hours=26), time(0, 5)]]}))
    assert (instance.times.tolist(), len(instance.notices)) == ([[90, 1560, 5]], 1)
    with pytest.raises(BBEDAError, match=r"Row 2 .*column 3 .*is a date"):
        read(xlsx({"S": [HEADER, ["A", 4, date(2024, 5, 1), 6]]}))


def test_repeats_in_ods_are_unfolded_but_its_endless_margins_are_not():
    seven = 'office:value-type="float" office:value="7"'
    note = "<office:annotation><text:p>note</text:p></office:annotation>"
    rows = (
        '<table:table-row table:number-rows-repeated="3">'
        f'<table:table-cell {seven} table:number-columns-repeated="2"/>'
        f'<table:table-cell table:number-columns-repeated="16000">{note}</table:table-cell>'
        '</table:table-row><table:table-row table:number-rows-repeated="1048000">'
        '<table:table-cell table:number-columns-repeated="16384"/></table:table-row>'
    )
    assert read(ods_of({"S": rows})).times.tolist() == [[7, 7]] * 3


@pytest.mark.parametrize(
    "data",
    [xlsx({"S": TABLE})[:900], b"\xd0\xcf\x11\xe0" + bytes(600), zipped({"a.txt": "1 2"})],
    ids=["cut", "xls", "zip"],
)
def test_what_is_no_workbook_is_refused(data):
    with pytest.raises(BBEDAError, match="workbook"):
        read(data)
