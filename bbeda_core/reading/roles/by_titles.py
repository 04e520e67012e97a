"""Find due dates, weights, notes and coordinates among the columns, from their titles."""

import re

from bbeda_core.reading import words
from bbeda_core.reading.cells.rows import commonest
from bbeda_core.reading.choices import COORDINATES, DETAILS
from bbeda_core.reading.numbers import is_number
from bbeda_core.reading.roles.by_numbers import Numbers, find_summaries
from bbeda_core.reading.roles.names import is_words
from bbeda_core.reading.table import AS_NAMES, TIMES, Line, Table

_DATE = re.compile(r"\d{1,4}[-/.]\d\d?[-/.]\d{1,4}\b")
_BRACKETED = re.compile(r"[(\[\uff08]([^()\[\]\uff09]+)")
_AXES = {"lat": "latitude", "lon": "longitude", "lng": "longitude", "long": "longitude"}
_FAMILY = frozenset(("colour", "color", "group", "type", "category"))  # Only over words.


def find_margins(table: Table) -> None:
    """Empty columns, and what stands beside the table beyond one."""
    full, apart, seen = False, False, set[str]()
    for line in table.lines("column"):
        cells = table.cells(line)
        if not line.name and not any(cells):
            line.take("empty")
            later = [c.name for c in table.columns[line.index :] if c.name] if not apart else []
            again = len(seen.intersection(later)) > 1  # A second table with the same titles.
            apart = apart or (full and (again or not any(map(words.member_of, later))))
        elif apart and (line.name in seen or not all(cells)):
            line.take("ignore", "it stands apart from the table")
        else:
            full, apart = full or all(cells), False
            seen |= {line.name} - {""}


def find_notes(table: Table) -> None:
    """Columns of words or dates. Times gone wrong stay, to be refused with their place."""
    columns, rows = table.lines("column"), table.lines("row")
    numeric = [any(is_number(table.cell(line, row)) for row in rows) for line in columns]
    titled = any(line.name for line in columns)
    for place, line in enumerate(columns):
        if numeric[place] or words.member_of(line.name):
            continue
        cells = [cell for cell in table.cells(line, rows) if cell]
        at_the_edge = not (any(numeric[:place]) and any(numeric[place:]))
        note = cells if line.name else at_the_edge and (titled or len(cells) == len(rows))
        if note and not any(map(_is_time_gone_wrong, cells)):
            line.take("ignore", "it holds no times")
            grouped = len(set(cells)) < len(cells)
            line.offer = "family" if grouped and words.is_about(line.name, _FAMILY) else ""


def _is_time_gone_wrong(cell: str) -> bool:
    if words.is_failed_time(cell):
        return cell.lower() not in ("true", "false")
    return bool(re.match(r"\W*\d", cell)) and not _DATE.match(cell)


def find_details(table: Table, kind: str) -> None:
    """`kind` is that of the machines' lines: no job is ever judged by its name."""
    lettered = any(len(line.name) == 1 for line in table.lines(kind)[:2])
    for line in [k for k in table if k.role == TIMES and (k.aside or k.kind == kind)]:
        letter = lettered and len(line.name) == 1 and not line.aside  # As in A, B, C, D.
        role = "" if letter else words.detail_of(line.name)
        if role in DETAILS and not table.lines(line.kind, role):
            line.take(role)
        elif role or line.aside:
            line.take("ignore", "its title is not that of a machine")
            line.offer = TIMES if not line.aside and not is_words(table.cells(line)) else ""


def find_strangers(table: Table, kind: str) -> None:
    """Lines that are about a machine, as "Setup M1" is, or that are not numbered as the rest."""
    lines = table.lines(kind)
    said = {
        line: {w for w in words.words(line.name) if not words.is_time(w)} for line in lines[:400]
    }
    owners = {frozenset(own): line for line, own in said.items() if own}
    extras: dict[str, list[Line]] = {}
    for line, own in said.items():
        for word in own:
            if (owner := owners.get(frozenset(own - {word}))) and not word.isdecimal():
                extras.setdefault(word, []).append(line)
                if word in words.SETUP or (words.member_of(owner.name) and len(word) > 1):
                    line.take(
                        "ignore", "its title refers to a machine whose times are already given"
                    )
                    line.offer = TIMES
    for line in (line for alike in extras.values() if alike[1:] for line in alike):
        if line.role == TIMES:
            line.doubt("the title is another machine's with a word added")
    lines = table.lines(kind)
    numbered = [
        place
        for place, line in enumerate(lines)
        if re.search(r"\d", line.name) and words.member_of(line.name) == "machines"
    ]
    outside = lines[: numbered[0]] + lines[numbered[-1] :] if numbered[1:] else []
    odd = [line for line in outside if line.name and not words.member_of(line.name)]
    for line in odd if len(odd) < len(numbered) else []:
        cells = table.cells(line)
        if line is lines[0] and not table.lines(kind, "name") and len(set(cells)) == len(cells):
            table.name_by(line, AS_NAMES)
        else:
            line.take("ignore", "it is not named like the machines")
            line.offer = TIMES


def question_titles(table: Table) -> None:
    """Doubt a name such as Setup, and a unit, or any text in brackets, that the others lack."""
    for line in table:
        if line.role == TIMES and words.is_about(line.name, words.DOUBTFUL):
            line.doubt("the name does not suggest processing times")
    lines = table.lines(table.machine_kind)
    tags = [line.unit or "".join(_BRACKETED.findall(line.name[:200])[-1:]) for line in lines]
    if all(line.unit for line in lines):
        return
    usual = commonest(tags)
    shared = usual and tags.count(usual) > 1
    for line, tag in zip(lines, tags, strict=True):
        if tag != usual and (shared or line.unit or re.search(r"[%$€£¥]|kg", tag)):
            line.doubt("their unit is not that of the others, and was not converted")


def find_coordinates(table: Table) -> bool:
    """Columns x and y, or latitude and longitude, make a map, unless they may be machines."""
    found: dict[str, Line] = {}
    for line in table.lines("column", TIMES, *COORDINATES):
        said = [w for w in words.words(line.name) if not re.match(r"coord|pos|deg|km$", w)]
        role = line.chosen or (_AXES.get(said[0], said[0]) if len(said) == 1 else "")
        found.setdefault(role, line)
    pair = next((p for p in (COORDINATES[2:], COORDINATES[:2]) if set(p) <= found.keys()), ())
    rest = [line for line in table.lines("column") if line not in [found[role] for role in pair]]
    shop = any(
        line.chosen or words.axis_of(line.name) or words.member_of(line.name) or line.name in "zZwW"
        for line in rest
        if line.name
    )
    shop |= bool(rest) and bool(words.members_of(table.cells(rest[0])))
    if not table.lines("column", *COORDINATES) and (not pair or (shop and pair[0] == "x")):
        return False
    naming = [c for c in rest if is_words(table.cells(c)) and not words.detail_of(c.name)]
    naming += [c for c in rest[:1] if words.names_things(c.name) or not c.index]
    if naming := table.lines("column", "name") or naming:
        table.name_by(naming[0])
    if words.is_summary(table.lines("row")[-1].name):
        find_summaries(Numbers(table), "row")
    for role in pair:
        found[role].take(role, f"Read {{}} as the {role} of a map's places." * (len(role) == 1))
    for line in table.lines("column"):
        if words.detail_of(line.name) == "family":
            line.take("family")
        else:
            line.take("ignore", "it holds neither names nor coordinates")
    return True
