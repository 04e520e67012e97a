"""Split text into rows of cells: detect the delimiter, and handle quotes, comments and rulers."""

import csv
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from bbeda_core.reading import words
from bbeda_core.reading.cells import labels
from bbeda_core.reading.cells.rows import WHITESPACE, Row, commonest, without_empty
from bbeda_core.reading.limits import MAX_CELLS, MAX_ROWS, check_count
from bbeda_core.reading.numbers import is_number

_DELIMITERS = "\t;|&\uff0c,"
_COMMENT = re.compile(r"\s*(?:#+(?![,;\t|]|[A-Z/0]{3,}[!?]|N/A)|//+|%+|/\*)\s*")
_MARKED_NAME = re.compile(r"\s*(?:%|(?:#+|//+)[^\s#/]|# \d+[,;\t])")
_TRAILING_COMMENT = re.compile(
    r"(?<=\d)[ \t]{1,80}(?:#|//)(?: .*|[a-z][^,;\t]*)$|\\\\(?: ?\\hline)? *$"
)
_RULE = re.compile(
    r"(?=.*?(?:[=+_*~─═]{3}|-{3}|--[|:]|:--))[\W_]+|\s*(?:```\w*|\\[a-z]+(?:\{.*\})?)\s*"
)
_UNSPLIT = re.compile(r"(?:.*[ \t])?[\d.,]*\d[ \t;]+\d[\d.,]*")
_LONE_NUMBER = re.compile(
    r'(?<![^\s,;|&"\uff0c])[-+]?\.?\d[\d.:]*(?:[eE][-+]?\d+| ?[a-z]{1,7})?'
    r'(?![^\s,;|&"\uff0c])'
)
_TOKEN = re.compile(r'"([^"]*)"(?!\S)|(\S+)')
_SAMPLE_LINES, _SAMPLE_CHARACTERS = 200, 2_000
_LINES_IN_A_CELL = 6


def split_text(text: str) -> list[Row]:
    check_count(text.count("\n"), MAX_ROWS, "rows")
    check_count(sum(map(text.count, _DELIMITERS)), 2 * MAX_CELLS, "cells, empty ones included")
    if len(text) > 2 * MAX_CELLS:
        cells = islice(re.finditer(r"[^\s,;|]+", text), MAX_CELLS + 1)
        check_count(sum(1 for _ in cells), MAX_CELLS, "cells")
    lines = text.split("\n")
    if declared := re.fullmatch(r'(?i)"?sep=(.)"?[,;\s]*', lines[0]):
        lines[0] = ""
    data = [line for line in lines if _MARKED_NAME.match(line) or not _COMMENT.match(line)]
    delimiter = declared[1] if declared and declared[1] != '"' else _delimiter(data)
    rows = without_empty(_with_marked_names(list(_rows(lines, delimiter)), lines, delimiter))
    rows = [row for row in rows if row.numbers or not _RULE.fullmatch(row.text[:400])]
    if delimiter == "\t" and _aligned_with_tabs(rows):
        rows = [replace(row, cells=row.filled) for row in rows]
    return labels.joined(rows) if delimiter == WHITESPACE else labels.parted(rows)


def _delimiter(lines: list[str]) -> str:
    """The first that most lines of numbers hold, and that leaves no two numbers in one cell."""
    numeric = (line[:_SAMPLE_CHARACTERS] for line in lines if _LONE_NUMBER.search(line[:400]))
    sample = list(islice(numeric, _SAMPLE_LINES))
    for delimiter in _DELIMITERS:
        clean = spaced = 0
        for line in sample:
            cells = _split(line, delimiter) or []
            numbers = [cell for cell in cells if is_number(cell)]
            unsplit = any(_is_unsplit(cell, delimiter) for cell in cells[bool(numbers) :])
            if delimiter in line and numbers and not unsplit:
                clean += len(numbers)
            else:
                spaced += sum(is_number(token.rstrip(",;")) for token in line.split())
                spaced += len(re.findall(r"\d[,;]\d", line)) * (delimiter not in ",;")
        if clean and clean * (1 if delimiter == "," else 2) >= spaced:
            return delimiter
    return WHITESPACE


def _is_unsplit(cell: str, delimiter: str) -> bool:
    if is_number(cell):
        return delimiter == "," and bool(re.fullmatch(r"\d+ \d+", cell))
    return len(cell) < 200 and not re.search(r"[^\W\d]", cell) and bool(_UNSPLIT.fullmatch(cell))


def _rows(lines: list[str], delimiter: str, comments: bool = True) -> Iterator[Row]:
    numbered = enumerate(lines, 1)
    for number, line in numbered:
        if not line or line.isspace():
            continue
        marker = _COMMENT.match(line) if comments else None
        line = line[marker.end() :] if marker else _TRAILING_COMMENT.sub("", line)
        own = delimiter if delimiter in line else "|" if marker and "|" in line else WHITESPACE
        if own == WHITESPACE and (delimiter == WHITESPACE or marker or _only_numbers(line)):
            yield Row(number, _tokens(line), WHITESPACE, bool(marker))
            continue
        own = delimiter if own == WHITESPACE else own
        cells = _split(line, own)
        for more in range(1, _LINES_IN_A_CELL if cells is None and not marker else 0):
            if cells := _split(" ".join(lines[number - 1 : number + more]), own):
                next(islice(numbered, more, more), None)
                break
        cells = cells or [cell.strip() for cell in line.split(own)]
        if own == "|":  # Markdown, perhaps in bold.
            cells = [cell.strip("*") for cell in cells[not cells[0] :]]
        yield Row(number, cells, own, bool(marker))


def _with_marked_names(rows: list[Row], lines: list[str], delimiter: str) -> list[Row]:
    """ "#101, 5, 9" is a job like the others, unless they have no names."""
    marked = {
        row.number: next(_rows([lines[row.number - 1]], delimiter, comments=False))
        for row in rows
        if row.comment and _MARKED_NAME.match(lines[row.number - 1])
    }
    plain = [row for row in rows if marked and not row.comment]
    if not (times := [row for row in (*plain, *marked.values()) if row.numbers]):
        return rows
    width = commonest(len(row.cells) for row in times for _ in range(min(row.numbers, 3)))
    alike = [row for row in plain if len(row.cells) == width]
    nameless = 2 * sum(is_number(row.cells[0]) for row in alike) > len(alike)
    if nameless and not any(words.names_things(row.first) for row in alike):
        return rows
    fitting = (row for row in marked.values() if len(row.cells) == width <= row.numbers + 2)
    series = {words.stem(row.first) for row in fitting if row.numbers}
    jobs = {n: replace(r, number=n) for n, r in marked.items() if words.stem(r.first) in series}
    return [jobs.get(row.number, row) for row in rows]


def _only_numbers(line: str) -> bool:
    return all(map(is_number, line.split()))


def _split(line: str, delimiter: str) -> list[str] | None:
    """None while a quote is open."""
    if '"' not in line:
        return [cell.strip() for cell in line.split(delimiter)]
    line = re.sub(f'" +(?={re.escape(delimiter)}|$)', '"', line)
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True, strict=True))
    except csv.Error:
        return None
    return [cell.strip() for cell in cells]


def _tokens(line: str) -> list[str]:
    if not re.search(r'[",;|:=]', line):
        return line.split()
    tokens = [quoted or bare.rstrip(",;") for quoted, bare in _TOKEN.findall(line)]
    return [token for token in tokens if token not in ("", "|", ":", "=")]


def _aligned_with_tabs(rows: list[Row]) -> bool:
    """Tabs that line columns up leave empty cells, but as many filled ones in every row."""
    times = [row for row in rows if row.numbers > 2 and not row.comment]
    shapes = [(len(row.filled), row.width, len(row.cells)) for row in times]
    filled, widths, ends = (len({shape[k] for shape in shapes}) for k in range(3))
    return filled == 1 and widths > 1 and ends > 1
