"""Finds the tables of times in JSON, in the shapes that programs write them."""

import json
import re
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from bbeda_core.errors import BBEDAError
from bbeda_core.problem import library
from bbeda_core.problem.instance import Instance
from bbeda_core.problem.readers import limits, operations, words
from bbeda_core.problem.readers.json_tables import is_nested, is_value, table_of, text_of
from bbeda_core.problem.readers.layouts import read_table
from bbeda_core.problem.readers.numbers import Typed, quoted, whole
from bbeda_core.problem.readers.orientation import Orientation
from bbeda_core.problem.readers.reading import Part
from bbeda_core.problem.readers.size_line import Size
from bbeda_core.problem.readers.table import Table
from bbeda_core.problem.readers.words import Role
from bbeda_core.problem.record import from_record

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
        instance = _our_own(text)
        return [Part(instance.name, lambda _: instance)]
    parts = []
    for part in _parts(root, ""):
        parts.append(part)
        limits.check_count(len(parts), limits.MAX_INSTANCES, "instances")
    return parts


def _our_own(text: str) -> Instance:
    """A library file, or the instance that is downloaded with a run."""
    try:
        stored = json.loads(text)
    except ValueError:
        raise BBEDAError("The stored instance is damaged: a number is far too long.") from None
    return from_record(stored) if "ticks" in stored else library.from_stored(stored)


def _parsed(text: str) -> list[Any]:
    """One document, or one after another as in JSON Lines. Numbers stay as they were written."""
    limits.check_count(text.count(","), limits.MAX_CELLS, "cells")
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
        if make := table_of(node[key]):
            yield Part(own, partial(_read, make, node, key))
        else:
            yield from _parts(node[key], own)
    elif make := table_of(node):
        yield Part(name, partial(_read, make, {}, ""))
    elif isinstance(node, dict):
        for key, value in node.items():
            yield from _parts(value, key)
    elif isinstance(node, list):
        for value in node:
            yield from _parts(value, "")


def _times_key(node: dict[str, Any]) -> str | None:
    """The key under which an instance's object holds its times."""
    nested = [key for key, value in node.items() if is_nested(value)]
    ranks = (
        lambda key: words.is_time(
            " ".join(w for w in words.words(key) if w not in ("matrix", "by", "machines"))
        ),
        lambda key: key.lower() in _DATA,
        lambda key: words.axis_role(key.replace("_data", "")) == "jobs",
        lambda key: words.axis_role(key) == "machines",
        lambda key: len(nested) == 1 and _size(node) is not None,
    )
    return next((key for rank in ranks for key in nested[:50] if rank(key)), None)


def _count(node: dict[str, Any], role: Role) -> int | None:
    for key, value in list(node.items())[:50]:
        said = words.words(key)
        roles = {"jobs" if said == ["n"] else words.word_role(word) for word in said}
        only_a_count = all(words.word_role(word) or word in _SIZE_WORDS for word in said)
        if isinstance(value, Typed) and role in roles and only_a_count:
            return whole(value)
    return None


def _size(node: dict[str, Any]) -> Size | None:
    jobs, machines = _count(node, "jobs"), _count(node, "machines")
    return None if jobs is None or machines is None else Size("The JSON", jobs, machines, True)


def _names(node: dict[str, Any], role: Role) -> list[str]:
    for key, value in node.items():
        listed = isinstance(value, list) and all(map(is_value, value))
        if listed and words.axis_role(re.sub(r"(?i)(name|id|label)s$", r"\1", key)) == role:
            return [text_of(name) for name in value]
    return []


def _read(
    make: Callable[[], Table], node: dict[str, Any], key: str, _: Role | None
) -> tuple[Table, Orientation]:
    """The table under `key`, with what the other keys of `node` say about it."""
    table, size = make(), _size(node)
    beside = {other: value for other, value in node.items() if other != key}
    if key == "data" and isinstance(node.get("columns"), list):  # As pandas writes it.
        table = _named(table.flipped(), [text_of(title) for title in node["columns"]]).flipped()
        if isinstance(node.get("index"), list):
            table = _named(table, [text_of(label) for label in node["index"]])
    if (routes := _routes(beside)) and routes.shape == table.shape:
        if size:
            size.check(*table.shape, table.span)
        table = operations.with_route(table, operations.common_route(routes))
        return table, Orientation("jobs", fixed=True)
    jobs, machines = _names(beside, "jobs"), _names(beside, "machines")
    table, way = read_table(table, size, custom=True)
    if others := [quoted(other) for other, value in beside.items() if _is_data(other, value)]:
        table.notices.append(
            f"The times were read from {quoted(key)}. Left out: {', '.join(others[:6])}."
        )
    if way.guess:
        counts = len(jobs) or _count(node, "jobs"), len(machines) or _count(node, "machines")
        way = _by_keys(table, key, *counts) or way
    by_job = table if way.rows == "jobs" else table.flipped()
    by_job = _named(_named(by_job, jobs).flipped(), machines).flipped()
    return (by_job if way.rows == "jobs" else by_job.flipped()), way


def _routes(node: dict[str, Any]) -> Table | None:
    """The matrix of machine numbers that job-shop programs write beside the times."""
    for key, value in node.items():
        if is_nested(value) and _ROUTES & set(words.words(key)[:1]) and (make := table_of(value)):
            return make()
    return None


def _is_data(key: str, value: Any) -> bool:
    return is_nested(value) or (isinstance(value, list) and words.is_detail(key))


def _by_keys(table: Table, key: str, jobs: int | None, machines: int | None) -> Orientation | None:
    rows, columns = table.shape
    if rows != columns and (jobs in table.shape or machines in table.shape):
        return Orientation("jobs" if jobs == rows or machines == columns else "machines")
    role = next(filter(None, map(words.word_role, words.words(key))), None)
    guess = "" if words.axis_role(key) else f"the key is {quoted(key)}"
    return Orientation(role, guess) if role else None


def _named(table: Table, names: list[str]) -> Table:
    if names and len(names) != len(table.rows):
        lines = f"{len(table.rows):,} {table.rows[0].kind}s"
        raise BBEDAError(f"The JSON lists {len(names):,} names for {lines} of times.")
    return table.labelled(names) if names else table
