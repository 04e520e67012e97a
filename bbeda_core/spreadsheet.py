"""Writing tables as CSV and Excel files in which no text is taken for a formula."""

import csv
import io
import re
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd

# Apostrophes in front count too, so that `without_guard` can always tell ours from the user's.
_FORMULA = re.compile(r"'*(?:[\t\r]|\s*[=+\-@\uff1d\uff0b\uff0d\uff20])")
# Where the list separator is a semicolon, Excel splits a cell there even inside quotes.
_FORMULA_AFTER_SEMICOLON = re.compile(r"(?<=;)(?=['\"\s]*[=+\-@])")
_GUARD_AFTER_SEMICOLON = re.compile(r"(?<=;)'(?=['\"\s]*[=+\-@])")
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_WIDEST_COLUMN = 50


def as_text(cell: str) -> str:
    """Return the cell with an apostrophe before whatever a spreadsheet would run as a formula."""
    cell = _FORMULA_AFTER_SEMICOLON.sub("'", cell)
    return f"'{cell}" if _FORMULA.match(cell) else cell


def without_guard(cell: str) -> str:
    """Undo `as_text`: remove the apostrophes that it added."""
    cell = cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell
    return _GUARD_AFTER_SEMICOLON.sub("", cell)


def csv_bytes(table: "pd.DataFrame") -> bytes:
    """Return the table as CSV without its index, in UTF-8 with a byte-order mark for Excel."""
    text = io.StringIO()
    csv.writer(text).writerows(
        [as_text(cell) if isinstance(cell, str) else cell for cell in row] for row in _rows(table)
    )
    return text.getvalue().encode("utf-8-sig", "replace")


def workbook_bytes(sheets: Mapping[str, "pd.DataFrame"]) -> bytes:
    """Return an .xlsx file with a sheet per table. Its cells are typed, so need no apostrophes."""
    from openpyxl import Workbook  # Slow to import.
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    def typed(sheet: Any, value: Any) -> Any:
        if not isinstance(value, str):
            return value
        cell = WriteOnlyCell(sheet, _NOT_IN_XML.sub("\ufffd", value))
        cell.data_type = "s"
        if _FORMULA.match(value):
            cell.quotePrefix = True  # It stays text when someone edits the cell, too.
        return cell

    workbook = Workbook(write_only=True)
    for name, table in sheets.items():
        sheet = workbook.create_sheet(name)
        sheet.freeze_panes = "A2"
        for column, cells in enumerate(zip(*_rows(table.head(20)), strict=True), 1):
            width = 3 + max(len(cell) if isinstance(cell, str) else 7 for cell in cells)
            sheet.column_dimensions[get_column_letter(column)].width = min(width, _WIDEST_COLUMN)
        rows = _rows(table)
        header = [typed(sheet, title) for title in next(rows)]
        for cell in header:
            cell.font = Font(bold=True)
        sheet.append(header)
        for row in rows:
            sheet.append([typed(sheet, value) for value in row])
    file = io.BytesIO()
    workbook.save(file)
    return file.getvalue()


def _rows(table: "pd.DataFrame") -> Iterator[list[Any]]:
    """Yield the header, then the rows as plain Python values, with None for what is missing."""
    yield [str(title) for title in table.columns]
    cells = table.astype(object).to_numpy(copy=True)
    cells[table.isna().to_numpy(bool)] = None
    yield from cells.tolist()
