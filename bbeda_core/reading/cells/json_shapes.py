"""Find the tables of times in a JSON document, with the names and rules beside them."""

import json
import re
from collections.abc import Iterator
from functools import partial
from itertools import islice
from typing import Any

from bbeda_core.errors import BBEDAError
from bbeda_core.reading import limits, words
from bbeda_core.reading.cells.blocks import is_setup_title
from bbeda_core.reading.cells.json_tables import (
    Record,
    is_nested,
    is_value,
    items,
    records_of,
    table_of,
    text_of,
)
from bbeda_core.reading.cells.rows import Row
from bbeda_core.reading.cells.size import Size
from bbeda_core.reading.choices import DETAILS, Axis, Choices, stated_rules
from bbeda_core.reading.numbers import Typed, quoted, whole
from bbeda_core.reading.reading import Part
from bbeda_core.reading.table import Table, Titled, Way
from bbeda_core.storage import library
from bbeda_core.storage.problem_record import from_record

_STRING = re.compile(r'"[^"\\]*+(?:\\.[^"\\]*+)*+"?')
_DATA = {"instance", "matrix", "data", "values", "table", "rows", "operations", "tasks"}
_NAMING = {"name", "id", "instance", "title"}
_ROUTES = {"machine", "machines", "routing", "routes"}
_SIZE_WORDS = {"n", "num", "nb", "no", "number", "of", "count", "njobs", "nmachines"}


class NotJSON(BBEDAError):
    """It starts like JSON, but may be code."""


def is_json(text: str) -> bool:
    return bool(
        re.match(r'\s*(?:\{\s*["}]|\[\s*(?:[\[{"\]]|-?[\d.]+\s*[,\]]\s*(?:[-\d]|$)))', text)
    )


def json_parts(text: str) -> list[Part]:
    documents = _parsed(text)
    root = documents[0] if len(documents) == 1 else documents
    if isinstance(root, dict) and (root.get("format") == library.FORMAT or "ticks" in root):
        try:
            stored = json.loads(text)
        except ValueError:
            raise BBEDAError("The stored instance is damaged: a number is far too long.") from None
        own = library.from_stored(stored) if "format" in stored else from_record(stored)
        return [Part(own.name, lambda _: own)]
    return list(islice(_parts(root, ""), limits.MAX_INSTANCES + 1))


def _parsed(text: str) -> list[Any]:
    """One document, or one after another as in JSON Lines. Numbers stay as they were written."""
    limits.check_count(text.count(","), limits.MAX_CELLS * 3 // 2, "cells")  # With set-ups.
    limits.check_count(text.count("[") + text.count("{"), 2 * limits.MAX_ROWS, "lists and objects")
    depth = 0
    for bracket in re.finditer(r"[][{}]", _STRING.sub("", text)):
        depth += 1 if bracket[0] in "[{" else -1
        limits.check_count(depth, limits.MAX_JSON_DEPTH, "levels of JSON nesting (depth)")
    decoder = json.JSONDecoder(
        object_pairs_hook=_object, parse_float=Typed, parse_int=Typed, parse_constant=str
    )
    documents, place, filled = [], 0, re.compile(r"\S")
    while start := filled.search(text, place):
        try:
            document, place = decoder.raw_decode(text, start.start())
        except json.JSONDecodeError as error:
            raise NotJSON(
                f"Row {error.lineno}, column {error.colno}: this is not valid JSON ({error.msg})."
            ) from None
        documents.append(document)
        limits.check_count(len(documents), limits.MAX_ROWS, "rows")
    return documents


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    made: dict[str, Any] = {}
    for key, value in pairs:
        if key in made:
            raise BBEDAError(f"A JSON object has the key {quoted(key)} twice.")
        made[key] = value
    return made


def _parts(node: Any, name: str) -> Iterator[Part]:
    if isinstance(node, dict) and (key := _times_key(node)) is not None:
        own = next((v for k, v in node.items() if k.lower() in _NAMING and type(v) is str), name)
        wrapped = isinstance(node[key], dict) and _times_key(node[key]) is not None
        if not wrapped and (records := records_of(node[key])):
            yield Part(own, partial(_table, records, node, key))
        else:
            yield from _parts(node[key], own)
    elif records := records_of(node):
        yield Part(name, partial(_table, records, {}, ""))
    elif not is_value(node):
        for label, value in items(node):
            yield from _parts(value, label if isinstance(label, str) else "")


def _times_key(node: dict[str, Any]) -> str | None:
    """The key under which an instance's object holds its times."""
    nested = [key for key, value in node.items() if is_nested(value) and not is_setup_title(key)]
    ranks = (
        lambda key: words.is_time(re.sub("(?i)matrix|by|machines", " ", key)),
        lambda key: key.lower() in _DATA,
        lambda key: words.axis_of(key.replace("_data", "")) == "jobs",
        lambda key: words.axis_of(key) == "machines",
        lambda key: len(nested) == 1 and (_size(node) or any(map(is_setup_title, node))),
    )
    return next((key for rank in ranks for key in nested[:50] if rank(key)), None)


def _count(node: dict[str, Any], axis: Axis) -> int | None:
    for key, value in list(node.items())[:50]:
        said = words.words(key)
        kinds = {"jobs" if said == ("n",) else words.word_axis(word) for word in said}
        only_a_count = all(words.word_axis(word) or word in _SIZE_WORDS for word in said)
        if isinstance(value, Typed) and axis in kinds and only_a_count:
            return whole(value)
    return None


def _size(node: dict[str, Any]) -> Size | None:
    jobs, machines = _count(node, "jobs"), _count(node, "machines")
    if jobs is not None and machines is not None:
        return Size((), jobs, machines, stated=True)
    pair = node.get("size")
    counts = [whole(text_of(count)) or 0 for count in pair] if isinstance(pair, list) else []
    return Size((), counts[0], counts[1]) if len(counts) == 2 else None


def _table(records: list[Record], node: dict[str, Any], key: str, choices: Choices) -> Table:
    """The table under `key`, with what the other keys of `node` say about it."""
    table = table_of(records)
    table.size = _size(node)
    table.stated = stated_rules({k: text_of(value) for k, value in node.items() if is_value(value)})
    beside = {
        k: value for k, value in node.items() if k not in (key, "size") and not is_value(value)
    }
    lists = {
        k: [text_of(v) for _, v in items(own)] for k, own in beside.items() if not is_nested(own)
    }
    names = {
        words.axis_of(re.sub(r"(?i)(name|id|label)s$", r"\1", k)): own for k, own in lists.items()
    }
    table.hint = _axis(
        table, key, *(len(names.get(a, ())) or _count(node, a) for a in ("jobs", "machines"))
    )
    axis = choices.rows or (table.hint[0] if table.hint else "jobs")
    given = [names.get(axis), names.get(words.other(axis))]
    if key == "data" and "columns" in lists:  # As pandas writes it.
        given, table.hint = [lists.get("index"), lists["columns"]], None
    for kind, own in zip(("row", "column"), given, strict=True):
        lines = [line for line in table.lines(kind) if not line.aside]
        if own and len(own) != len(lines) and not any(line.name for line in lines):
            raise BBEDAError(
                f"The JSON lists {len(own):,} names for {len(lines):,} {kind}s of times."
            )
        for line, name in zip(lines, own or (), strict=False):
            line.name = line.name or name
    unused = []
    for other, value in beside.items():
        if is_setup_title(other) and is_nested(value):
            table.setups += _matrices(other, value)
        elif is_nested(value) and _ROUTES & {*words.words(other)[:1]} and _is_like(value, table):
            table.routes = _matrices(other, value)[0][1]
        elif other in lists and words.detail_of(other) in DETAILS:
            cells = lists[other]
            if isinstance(value, dict):  # By the jobs' names.
                jobs = table.lines("row" if axis == "jobs" else "column")
                cells = [
                    text_of(value.get(j.name or str(k)))
                    for k, j in enumerate(jobs, "0" not in value)
                ]
            if not table.add_beside(other, cells, axis):
                unused.append(
                    f"{quoted(other)} (it has {len(cells):,} values, not one for each job)"
                )
        elif is_nested(value) or words.detail_of(other) or is_setup_title(other):
            unused += [quoted(other)] * (not words.is_summary(other.replace("_seq", "")))
    if unused:
        table.notices.append(
            f"The times are those of {quoted(key)}. Left out {', '.join(unused[:6])}."
        )
    return table


def _axis(table: Table, key: str, jobs: int | None, machines: int | None) -> Way | None:
    rows, columns = table.shape
    if rows != columns and (jobs in table.shape or machines in table.shape):
        return "jobs" if jobs == rows or machines == columns else "machines", ""
    axis = next(filter(None, map(words.word_axis, words.words(key))), None)
    return (axis, "" if words.axis_of(key) else f"the key is {quoted(key)}") if axis else None


def _is_like(matrix: Any, table: Table) -> bool:
    rows, columns = table.shape
    return len(matrix) == rows and all(
        isinstance(row, list)
        and len(row) == columns
        and all(whole(text_of(v)) is not None for v in row)
        for _, row in items(matrix)
    )


def _matrices(title: str, node: Any) -> list[Titled]:
    """A matrix as rows of cells, with its keys as names; or several such."""
    if any(is_nested(value) for _, value in items(node)):
        named = [(f"{title} {k}" if isinstance(k, str) else title, v) for k, v in items(node)]
        return [
            found for own, value in named if is_nested(value) for found in _matrices(own, value)
        ]
    by_name = isinstance(node, dict) and all(isinstance(row, dict) for row in node.values())
    rows = [Row(0, ["", *node])] if by_name else []
    for number, (key, row) in enumerate(items(node), 1):
        cells = (
            [row.get(k, "-" * (k == key)) for k in node]
            if by_name
            else [v for _, v in items([row] if is_value(row) else row)]
        )
        rows.append(Row(number, [key] * isinstance(key, str) + [text_of(v) or "-" for v in cells]))
    return [(title, [row for row in rows if row.cells])]
