"""Read the sheets of an Excel or OpenDocument workbook as rows of cells.

Each reader streams, since one that builds a sheet's full rectangle runs out of memory on a tiny
file with a cell in each corner.
"""

import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, time, timedelta
from functools import partial
from typing import Any

from bbeda_core.errors import BBEDAError
from bbeda_core.reading import limits
from bbeda_core.reading.cells.decoding import plain
from bbeda_core.reading.cells.ods import ods_sheets
from bbeda_core.reading.cells.rows import Row, without_empty
from bbeda_core.reading.limits import check_count
from bbeda_core.reading.numbers import FORMULA, Typed

Sheet = tuple[str, Iterable[tuple[int, Sequence[Any]]]]  # Its name, and rows with their numbers.

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_EXCEL_ROWS, _EXCEL_COLUMNS = 2**20, 2**14
_EXCEL_DIGITS = 15
_PARTS = re.compile(r"worksheets/|(?:sharedStrings|styles|workbook)\.xml$")


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLD_EXCEL))


def read_sheets(data: bytes) -> list[tuple[str, list[Row]]]:
    """The visible sheets."""
    try:
        with warnings.catch_warnings(action="ignore"):
            return _collected(_zipped(data) if data.startswith(_ZIP) else _xls_sheets(data))
    except BBEDAError:
        raise
    except Exception:  # The libraries report damage with errors of every kind.
        raise BBEDAError(
            "The file is damaged, has a password, or is not a workbook. Save it again as .xlsx, "
            ".ods or CSV."
        ) from None


def _collected(sheets: Iterable[Sheet]) -> list[tuple[str, list[Row]]]:
    collected, kept, seen = [], 0, 0
    for name, values in sheets:
        rows = []
        for number, row in values:
            seen += len(row)
            check_count(seen, 20 * limits.MAX_CELLS, "cells, empty ones included")
            if row.count(None) == len(row):
                continue
            made = Row(number, [_text(value) for value in row])
            if made.cells:
                kept += len(made.cells)
                check_count(len(made.cells), limits.MAX_COLUMNS, "columns")
                check_count(number, limits.MAX_ROWS, "rows")
                check_count(kept, limits.MAX_CELLS, "cells")
                rows.append(made)
        collected.append((name, without_empty(rows)))
        check_count(len(collected), limits.MAX_INSTANCES, "sheets")
    return collected


def _text(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, str):
        return plain(value).strip()
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int):
        return str(value)
    if isinstance(value, float):
        # A spreadsheet shows 15 digits. What lies beyond is the noise of binary fractions.
        return Typed(f"{value if abs(value) > 1e-13 or value != value else 0:.{_EXCEL_DIGITS}g}")
    if isinstance(value, time):
        value = timedelta(0, value.second, value.microsecond, 0, value.minute, value.hour)
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(abs(value.total_seconds()), 3), 60)
        return f"{'-' * (value.days < 0)}{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    return value.isoformat()[:10] if isinstance(value, date) else str(value)


def _zipped(data: bytes) -> Iterable[Sheet]:
    archive = zipfile.ZipFile(io.BytesIO(data))
    if sum(part.file_size for part in archive.infolist()) > limits.MAX_UNPACKED_BYTES:
        limit = limits.MAX_UNPACKED_BYTES // 2**20
        raise BBEDAError(f"Unpacked, the workbook is larger than the limit of {limit} MB.")
    if "content.xml" in archive.namelist():
        return ods_sheets(archive.open("content.xml"))
    if not any(name.endswith("workbook.xml") for name in archive.namelist()):
        raise BBEDAError(
            "The file is a ZIP archive, but not an .xlsx or .ods workbook. Unpack it, or save it "
            "in one of those formats."
        )
    return _xlsx_sheets(data, *_survey(archive))


def _survey(archive: zipfile.ZipFile) -> tuple[bool, bool]:
    """Whether there are formulas, and whether their writer saved zeros and asked to calculate.

    It also checks the limits: counting tags takes a hundredth of the time that reading them does.
    """
    cells, found, calculated, asked = 0, False, False, False
    for name in filter(_PARTS.search, archive.namelist()):
        part, rows, tags, tail = archive.open(name), 0, 0, b""
        while chunk := part.read(2**18):
            text, tail = tail + chunk, chunk[-200:]
            if "worksheets/" in name:
                cells, rows = cells + chunk.count(b"</c>"), rows + chunk.count(b"<row")
                if b"row>" not in chunk:
                    check_count(chunk.count(b"<c"), _EXCEL_COLUMNS, "columns")
                found |= bool(re.search(rb"<(\w+:)?f[ >]", text))
                calculated |= bool(re.search(rb"(?:[/:]f|/)>\s*<(?:\w+:)?v>(?!0?<|0?$)", text))
            else:
                tags += chunk.count(b"<")
                asked |= bool(re.search(rb'fullCalcOnLoad="(?:1|true)"', text))
            check_count(cells, limits.MAX_CELLS, "cells")
            check_count(rows, _EXCEL_ROWS, "rows")
            check_count(tags, limits.MAX_CELLS, "texts and styles")
    return found, asked and not calculated


def _xlsx_sheets(data: bytes, has_formulas: bool, placeholders: bool) -> Iterator[Sheet]:
    from openpyxl import load_workbook  # Slow to import.

    def rows(sheet: Any, cells: bool = False) -> Iterator[Sequence[Any]]:
        sheet.reset_dimensions()  # Some programs write a wrong size, which would cut the table.
        for number, row in enumerate(sheet.iter_rows(values_only=not cells), 1):
            check_count(number, _EXCEL_ROWS, "rows")
            yield row

    def value(cell: Any, source: Any) -> Any:
        unknown = cell.data_type != "str" if cell.value is None else placeholders
        return FORMULA if unknown and source is not None and source != cell.value else cell.value

    opened = partial(load_workbook, read_only=True, keep_links=False)
    written = opened(io.BytesIO(data)) if has_formulas else None
    for sheet in opened(io.BytesIO(data), data_only=True).worksheets:
        values = rows(sheet)
        if written:
            pairs = zip(rows(sheet, True), rows(written[sheet.title]), strict=False)
            values = (list(map(value, *pair)) for pair in pairs)
        if sheet.sheet_state == "visible":
            yield sheet.title, enumerate(values, 1)


def _xls_sheets(data: bytes) -> Iterator[Sheet]:
    import xlrd  # Seldom needed.

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_DATE:
            if cell.value > 60:
                return xlrd.xldate_as_datetime(cell.value, book.datemode)
            return timedelta(cell.value)  # Shorter spans are durations such as [h]:mm.
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    book = xlrd.open_workbook(
        file_contents=data, logfile=io.StringIO(), on_demand=True, ragged_rows=True
    )
    for index in range(book.nsheets):
        sheet = book.sheet_by_index(index)
        if not sheet.visibility:
            yield sheet.name, enumerate((list(map(value, row)) for row in sheet.get_rows()), 1)
        book.unload_sheet(index)
