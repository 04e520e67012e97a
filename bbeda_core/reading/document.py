"""Detect a file's format, split it into instances, and read one of them on request."""

import re
from dataclasses import dataclass, replace
from functools import partial

from bbeda_core.errors import BBEDAError
from bbeda_core.problems import catalog
from bbeda_core.problems.problem import Problem
from bbeda_core.reading.cells import dialects
from bbeda_core.reading.cells.blocks import Block, blocks, is_setup_title
from bbeda_core.reading.cells.decoding import decode
from bbeda_core.reading.cells.json_shapes import NotJSON, is_json, json_parts
from bbeda_core.reading.cells.literals import as_json
from bbeda_core.reading.cells.rows import Row, routes_in
from bbeda_core.reading.cells.text import split_text
from bbeda_core.reading.cells.workbook import is_workbook, read_sheets
from bbeda_core.reading.choices import Choices, stated_rules
from bbeda_core.reading.limits import MAX_INSTANCES, check_bytes, check_count
from bbeda_core.reading.numbers import quoted
from bbeda_core.reading.problems.maps import is_tsplib, map_of, read_tsplib
from bbeda_core.reading.problems.routes import route_of
from bbeda_core.reading.problems.shop import NO_TABLE, shop_of
from bbeda_core.reading.reading import Part, Reading, role_notices, tidy_name
from bbeda_core.reading.roles.assign import assign
from bbeda_core.reading.roles.header import tabulate
from bbeda_core.reading.table import Table, Titled

_COMMENT_OR_FENCE = re.compile(r"(?m)^[ \t]*+(?://|#|```|/\*.*\*/[ \t]*$).*")
_OBJECT = re.compile(r'(?m)^(?:\w{1,60} ?= ?)?((?:\[\s*+)?\{\s*+"[^"\n]{1,100}" ?:)')


@dataclass(frozen=True)
class Document:
    """The instances in one file. An error in one of them leaves the others readable."""

    parts: list[Part]
    notices: list[str]

    @property
    def names(self) -> list[str]:
        return [part.name for part in self.parts]

    def read(self, index: int = 1, choices: Choices | None = None) -> Reading:
        """Read the instance at `index`, counting from 1. Raise `BBEDAError` if it is faulty."""
        _, reading = self.examine(index, choices or Choices())
        if isinstance(reading, BBEDAError):
            raise reading
        return reading

    def examine(self, index: int, choices: Choices) -> tuple[Table | None, Reading | BBEDAError]:
        """Read an instance, and return its table (if it has one) with the reading or the error.

        The error is returned, not raised, so that a page can show the table that caused it.
        """
        if index not in range(1, len(self.parts) + 1):
            held = f"instances 1 to {len(self.parts)}" if self.parts[1:] else "only one instance"
            return None, BBEDAError(f"There is no index {index!r}: the file holds {held}.")
        part, table = self.parts[int(index) - 1], None
        try:
            if isinstance(made := part.make(choices), Table):
                assign(table := made, choices)
                return table, self._reading(table, choices, part.name)
            if choices.columns or choices.row_roles or choices.rows == "machines":
                raise BBEDAError("This file is not a table, so no roles or rows can be chosen.")
            return None, Reading(self._finished(choices.applied(made), part.name, []))
        except BBEDAError as error:
            where = part.where or (f"Instance {index}" if self.parts[1:] else "")
            return table, type(error)(f"{where}: {error}" if where else str(error))

    def _reading(self, table: Table, choices: Choices, name: str) -> Reading:
        if table.fault:
            raise table.fault
        tour, guess = map_of(table, name), ""
        problem = choices.applied(tour) if tour else shop_of(table, choices, name)
        if table.guess and not tour and table.shape != (1, 1):
            guess = (
                "The file does not say whether rows are jobs or machines. They were read as "
                f"{table.axis} ({problem.dimensions}), because {table.guess}."
            )
        notices = [guess] * bool(guess) + table.notices + list(role_notices(table))
        namesake = catalog.entries().get(name.lower())
        if namesake and not tour and catalog.source_of(problem) != namesake:
            notices.append(
                f"The times are not those of {namesake.name} in the catalog, despite the name."
            )
        return Reading(self._finished(problem, name, notices), guess)

    def _finished(self, problem: Problem, name: str, notices: list[str]) -> Problem:
        said = dict.fromkeys((*notices, *problem.notices, *self.notices))
        return catalog.recognised(problem.replaced(name=name, notices=tuple(said)))


def open_document(data: bytes, name: str) -> Document:
    """Split a file into its instances, detecting the format from the content alone.

    `name` is given to the instances that the file does not name.
    """
    check_bytes(len(data))
    if is_workbook(data):
        parts, notices = _sheet_parts(data)
    else:
        text, notices = decode(data)
        if not text.strip():
            raise BBEDAError("The file is empty.")
        parts = _text_parts(text, notices)
    if not parts:
        raise BBEDAError(NO_TABLE)
    check_count(len(parts), MAX_INSTANCES, "instances")
    name = tidy_name(name) or "instance"
    names = [name] if len(parts) == 1 else [f"{name}-{k}" for k in range(1, len(parts) + 1)]
    named = [replace(p, name=tidy_name(p.name) or own) for p, own in zip(parts, names, strict=True)]
    return Document(named, notices)


def _text_parts(text: str, notices: list[str]) -> list[Part]:
    if is_tsplib(text):
        tour = read_tsplib(text)
        return [Part(tour.name, lambda _: tour)]
    if dialects.is_lekin(text):
        return [Part("", lambda _: dialects.lekin_table(text))]
    bare = _COMMENT_OR_FENCE.sub("", text)
    if ampl := dialects.from_ampl(bare):
        notices.append(f"This is AMPL data. Only its param {ampl[1][:40]} was read, as the times.")
        return _parts(blocks(split_text(ampl[0])))
    if not is_json(bare) and (found := _OBJECT.search(bare)):
        bare = "\n" * bare.count("\n", 0, found.start()) + bare[found.start(1) :]
    try:
        if is_json(bare):
            return json_parts(bare)
    except NotJSON:
        if not as_json(bare):
            raise
    if code := as_json(bare):
        return json_parts(code)
    rows = split_text(text)
    if len({row.numbers for row in rows[1:]}) > 1 and dialects.is_flexible(rows):
        raise BBEDAError(
            "This is a flexible job shop, whose operations choose among machines. A flow shop "
            "needs one time for each job on each machine, in one order for all jobs."
        )
    return _parts(blocks(rows))


def _parts(found: list[Block], where: str = "") -> list[Part]:
    return [Part(block.name, partial(tabulate, block), where) for block in found]


def _sheet_parts(data: bytes) -> tuple[list[Part], list[str]]:
    sheets = [(name, _resplit(rows)) for name, rows in read_sheets(data) if rows]
    if {"Summary", "Convergence", "Parameters"} <= (names := dict(sheets).keys()):  # A run of ours.
        own = {"Times", "Rules", "Distances" if "Distances" in names else "Cities"}
        sheets = [(name, rows) for name, rows in sheets if name in own or is_setup_title(name)]
    rules = [row for name, rows in sheets[1:] if name == "Rules" for row in rows]
    stated = stated_rules({row.first: row.cells[-1] for row in rules})
    sheets = [sheet for sheet in sheets if not (stated and sheet[0] == "Rules")]
    setups = [sheet for sheet in sheets if is_setup_title(sheet[0])]
    setups = setups if len(setups) < len(sheets) else []
    others: list[Titled] = [sheet for sheet in sheets if not (setups and is_setup_title(sheet[0]))]
    tables = [sheet for sheet in others if sum(row.numbers > 1 for row in sheet[1]) > 1] or others
    parts: list[Part] = []
    for name, rows in tables:
        try:
            if parts and (routes := routes_in(rows)):
                route_of(routes, [])
        except BBEDAError as error:
            raise BBEDAError(f"Sheet {quoted(name)}: {error}") from None
        found = [
            replace(block, setups=block.setups or setups, stated=stated) for block in blocks(rows)
        ]
        made = _parts(found, f"Sheet {quoted(name)}" if others[1:] else "")
        parts += [replace(made[0], name=name)] if len(made) == 1 < len(tables) else made
    used = {name for name, _ in tables}
    passed = [quoted(name) for name, _ in others if name not in used]
    return parts, [f"Left out sheet {', '.join(passed[:6])}: no table of times."] if passed else []


def _resplit(rows: list[Row]) -> list[Row]:
    """Text opened with the wrong delimiter ends up with a whole line in each cell of column A."""
    if any(len(row.cells) > 1 for row in rows) or any(row.numbers for row in rows):
        return rows
    lines = {row.number: " ".join(row.first.splitlines()) for row in rows}
    return split_text("\n".join(lines.get(number, "") for number in range(1, rows[-1].number + 1)))
