import csv
import io

import pandas as pd
from hypothesis import given
from hypothesis import strategies as st
from openpyxl import load_workbook

from bbeda_core.spreadsheet import as_text, csv_bytes, without_guard, workbook_bytes

TRICKY = st.text("=+-@'\";, \t\r\n1a漢", max_size=8)


@given(TRICKY, TRICKY)
def test_no_cell_of_a_csv_is_a_formula_with_either_separator(title, cell):
    text = csv_bytes(pd.DataFrame({title: [cell]})).decode("utf-8-sig")
    assert [[without_guard(c) for c in row] for row in csv.reader(io.StringIO(text, ""))] == [
        [title],
        [cell],
    ]
    for separator in ",;":
        for row in csv.reader(io.StringIO(text, ""), delimiter=separator):
            assert not any(read.lstrip().startswith(tuple("=+-@")) for read in row)


def test_numbers_and_harmless_text_are_left_alone():
    table = pd.DataFrame(
        {"a": ["it's", None], "b": [-1.5, None], "c": pd.array([None, -2], "Int64")}
    )
    assert csv_bytes(table) == b"\xef\xbb\xbfa,b,c\r\nit's,-1.5,\r\n,,-2\r\n"
    assert as_text("3 → 7") == "3 → 7"


def test_a_workbook_holds_text_as_text_and_numbers_as_numbers():
    table = pd.DataFrame({"=A1": ["=1+1", "#N/A", "007", "bell\a"], "n": [1, -2.5, None, 4]})
    sheet = load_workbook(io.BytesIO(workbook_bytes({"One": table, "Empty": table[:0]})))["One"]
    assert [cell.value for cell in sheet["A"]] == ["=A1", "=1+1", "#N/A", "007", "bell\ufffd"]
    assert {cell.data_type for cell in sheet["A"]} == {"s"}
    assert [cell.value for cell in sheet["B"]] == ["n", 1, -2.5, None, 4]
