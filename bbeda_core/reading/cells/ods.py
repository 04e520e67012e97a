"""Stream the cells of an OpenDocument spreadsheet, without expanding its repeated empty cells."""

import re
from datetime import timedelta
from typing import IO, Any
from xml.parsers import expat

from bbeda_core.errors import BBEDAError
from bbeda_core.reading.limits import MAX_CELLS, MAX_COLUMNS, MAX_ROWS, check_count
from bbeda_core.reading.numbers import FORMULA

_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_CELLS = ("table:table-cell", "table:covered-table-cell")


def ods_sheets(content: IO[bytes]) -> list[tuple[str, list[tuple[int, list[Any]]]]]:
    reader, parser = _Reader(), expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = reader.start, reader.end
    parser.CharacterDataHandler = reader.characters
    parser.StartDoctypeDeclHandler = _refuse_doctype
    parser.ParseFile(content)
    return reader.sheets


def _refuse_doctype(*_: object) -> None:
    raise BBEDAError(
        "The workbook declares XML entities, which are not accepted. Save it again as .ods or CSV."
    )


class _Reader:
    def __init__(self) -> None:
        self.sheets: list[tuple[str, list[tuple[int, list[Any]]]]] = []
        self.hidden_styles: set[str] = set()
        self.style = ""
        self.rows: list[tuple[int, list[Any]]] = []
        self.row: list[Any] = []
        self.cell: dict[str, str] = {}
        self.text: list[str] = []
        self.rows_done = self.columns_done = self.cells_kept = 0
        self.row_repeats = 1
        self.in_cell = self.in_note = False

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag in _CELLS:
            self.cell, self.text, self.in_cell = attributes, [], True
        elif tag in ("text:p", "text:s", "text:tab", "text:line-break"):
            self.characters(" ")
        elif tag == "office:annotation":
            self.in_note = True
        elif tag == "table:table-row":
            self.row, self.columns_done = [], 0
            self.row_repeats = max(1, int(attributes.get("table:number-rows-repeated", 1)))
        elif tag == "table:table":
            self.rows, self.rows_done = [], 0
            if attributes.get("table:style-name") not in self.hidden_styles:
                self.sheets.append((attributes.get("table:name", ""), self.rows))
        elif tag == "style:style":
            self.style = attributes.get("style:name", "")
        elif tag == "style:table-properties" and attributes.get("table:display") == "false":
            self.hidden_styles.add(self.style)

    def characters(self, text: str) -> None:
        if self.in_cell and not self.in_note and len(self.text) < 100:
            self.text.append(text)

    def end(self, tag: str) -> None:
        if tag in _CELLS:
            self.in_cell = False
            repeats = max(1, int(self.cell.get("table:number-columns-repeated", 1)))
            if (value := self.value()) is not None:
                check_count(self.columns_done + repeats, MAX_COLUMNS, "columns")
                self.row += [None] * (self.columns_done - len(self.row)) + [value] * repeats
            self.columns_done += repeats
        elif tag == "office:annotation":
            self.in_note = False
        elif tag == "table:table-row":
            if self.row:
                self.cells_kept += len(self.row) * self.row_repeats
                check_count(self.rows_done + self.row_repeats, MAX_ROWS, "rows")
                check_count(self.cells_kept, MAX_CELLS, "cells")
                self.rows += [(self.rows_done + k + 1, self.row) for k in range(self.row_repeats)]
            self.rows_done += self.row_repeats

    def value(self) -> Any:
        cell, text = self.cell, "".join(self.text).strip()
        if cell.get("calcext:value-type") == "error":
            return text
        if "office:value" in cell:
            number = cell["office:value"]
            return int(number) if number.isdecimal() else float(number)
        if span := _DURATION.fullmatch(cell.get("office:time-value", "")):
            days, hours, minutes, seconds = (float(part or 0) for part in span.groups()[1:])
            return (-1 if span[1] else 1) * timedelta(days, seconds, minutes=minutes, hours=hours)
        if "table:formula" in cell and "office:value-type" not in cell and not self.text:
            return FORMULA
        return cell.get("office:date-value") or text or cell.get("office:string-value") or None
