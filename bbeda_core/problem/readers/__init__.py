"""The one reader of users' files: the right matrix or a precise error, with each guess named.

Bytes become rows (`text`, `workbook`), rows become `sections`, a section becomes a table of times
(`layouts`), and the table an instance (`reading`). JSON and pasted code join at the table.
"""

import re
from dataclasses import dataclass, replace
from functools import partial

from bbeda_core.errors import BBEDAError
from bbeda_core.problem.instance import Instance
from bbeda_core.problem.readers.decoding import decode
from bbeda_core.problem.readers.json_shapes import NotJSON, is_json, json_parts
from bbeda_core.problem.readers.layouts import read_section
from bbeda_core.problem.readers.limits import MAX_INSTANCES, check_bytes, check_count
from bbeda_core.problem.readers.literals import as_json
from bbeda_core.problem.readers.numbers import quoted
from bbeda_core.problem.readers.operations import common_route, routes_in
from bbeda_core.problem.readers.reading import Part, Reading, reading, tidy_name
from bbeda_core.problem.readers.rows import Row
from bbeda_core.problem.readers.sections import sections
from bbeda_core.problem.readers.text import split_text
from bbeda_core.problem.readers.words import Role
from bbeda_core.problem.readers.workbook import is_workbook, read_sheets

_COMMENT_OR_FENCE = re.compile(r"(?m)^[ \t]*+(?://|#|```|/\*.*\*/[ \t]*$).*")
_OBJECT = re.compile(r'(?m)^(?:\w{1,60} ?= ?)?((?:\[\s*+)?\{\s*+"[^"\n]{1,100}" ?:)')


@dataclass(frozen=True)
class Document:
    """The instances in one file. A fault in one of them does not stop the others."""

    parts: list[Part]
    notices: list[str]

    @property
    def names(self) -> list[str]:
        return [part.name for part in self.parts]

    def read(self, index: int = 1, rows: Role | None = None) -> Reading:
        """The instance at `index`, from 1. `rows` says what the file's rows are."""
        if rows not in (None, "jobs", "machines"):
            raise BBEDAError(f"Rows are 'jobs' or 'machines', not {rows!r}.")
        if index not in range(1, len(self.parts) + 1):
            held = f"instances 1 to {len(self.parts)}" if self.parts[1:] else "only one instance"
            raise BBEDAError(f"There is no index {index!r}: the file holds {held}.")
        part = self.parts[int(index) - 1]
        try:
            found = part.read(rows)
            made = (
                Reading(found) if isinstance(found, Instance) else reading(*found, rows, part.name)
            )
        except BBEDAError as error:
            where = part.where or (f"Instance {index}" if self.parts[1:] else "")
            raise type(error)(f"{where}: {error}" if where else str(error)) from None
        notices = (*made.instance.notices, *self.notices)
        return replace(made, instance=replace(made.instance, notices=notices))


def open_document(data: bytes, name: str) -> Document:
    """What the bytes are is told from themselves. `name` is for instances that have none."""
    check_bytes(len(data))
    if is_workbook(data):
        parts, notices = _sheet_parts(data)
    else:
        text, notices = decode(data)
        if not text.strip():
            raise BBEDAError("The file is empty.")
        parts = _text_parts(text)
    if not parts:
        raise BBEDAError(
            "No table of times was found. Give each job a row of numbers, one for each machine."
        )
    check_count(len(parts), MAX_INSTANCES, "instances")
    name = tidy_name(name) or "instance"
    names = [name] if len(parts) == 1 else [f"{name}-{k}" for k in range(1, len(parts) + 1)]
    named = [replace(p, name=tidy_name(p.name) or own) for p, own in zip(parts, names, strict=True)]
    return Document(named, notices)


def _text_parts(text: str) -> list[Part]:
    bare = _COMMENT_OR_FENCE.sub("", text)
    if not is_json(bare) and (found := _OBJECT.search(bare)):
        bare = "\n" * bare.count("\n", 0, found.start()) + bare[found.start(1) :]
    if not is_json(bare):
        code = as_json(bare)
        return json_parts(code) if code else _parts(split_text(text))
    try:
        return json_parts(bare)
    except NotJSON:
        if code := as_json(bare):
            return json_parts(code)
        raise


def _parts(rows: list[Row], where: str = "") -> list[Part]:
    return [Part(found.name, partial(read_section, found), where) for found in sections(rows)]


def _sheet_parts(data: bytes) -> tuple[list[Part], list[str]]:
    sheets = [(name, _resplit(rows)) for name, rows in read_sheets(data) if rows]
    tables = [sheet for sheet in sheets if sum(row.numbers > 1 for row in sheet[1]) > 1] or sheets
    for name, rows in tables[1:]:
        if routes := routes_in(rows):
            try:
                common_route(routes)
            except BBEDAError as error:
                raise BBEDAError(f"Sheet {quoted(name)}: {error}") from None
    parts = []
    for name, rows in tables:
        found = _parts(rows, f"Sheet {quoted(name)}" if sheets[1:] else "")
        parts += [replace(found[0], name=name)] if len(found) == 1 < len(tables) else found
    used = {name for name, _ in tables}
    passed = [
        quoted(name) for name, rows in sheets if name not in used and any(r.numbers for r in rows)
    ]
    return parts, [f"Left out sheet {', '.join(passed[:6])}: no table of times."] if passed else []


def _resplit(rows: list[Row]) -> list[Row]:
    """Text opened with the wrong delimiter ends up with a whole line in each cell of column A."""
    if any(len(row.cells) > 1 for row in rows) or any(row.numbers for row in rows):
        return rows
    lines = {row.number: " ".join(row.first.splitlines()) for row in rows}
    return split_text("\n".join(lines.get(number, "") for number in range(1, rows[-1].number + 1)))
