"""The result of reading an instance, its cleaned names, and the notices about its table."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from unicodedata import normalize

from bbeda_core.errors import BBEDAError
from bbeda_core.problems.problem import Problem
from bbeda_core.reading.choices import Choices
from bbeda_core.reading.numbers import counts_up
from bbeda_core.reading.table import TIMES, Line, Table
from bbeda_core.spreadsheet import without_guard

MAX_NAME = 100
# Matches the command-line hint in a message, such as " (--rows jobs)", which the pages remove.
FLAGS = re.compile(r' \(--[a-z]+(?: \w+| ".*?=\w+")?\)')


class RowsNeeded(BBEDAError):
    """The file can be read only once the user says whether its rows are jobs or machines."""


@dataclass(frozen=True)
class Reading:
    """A problem read from a file. `guess` is its notice on the orientation, if it was guessed."""

    instance: Problem
    guess: str = ""


@dataclass(frozen=True)
class Part:
    """One instance of a file, read only when it is asked for."""

    name: str
    make: Callable[[Choices], Table | Problem]
    where: str = ""


def tidy_name(name: str) -> str:
    """Return the name on one line, without control characters, cut to `MAX_NAME` characters."""
    name = re.sub("[\x00-\x1f\x7f-\x9f\ud800-\udfff]", " ", name[: 4 * MAX_NAME])
    return " ".join(name.split())[:MAX_NAME].strip()


def own_name(cell: str) -> str:
    return tidy_name(without_guard(cell[: 4 * MAX_NAME]))


def alike(names: list[str]) -> list[str]:
    """One spelling, the first, for names that differ only as "Saw", "SAW" and "saw." do."""
    first: dict[str, str] = {}
    return [first.setdefault(normalize("NFKC", n).casefold().rstrip("."), n) for n in names]


def distinct(written: list[str], kind: str, notices: list[str]) -> tuple[str, ...]:
    """Names that tell their owners apart. Plain numbering gives way to ours, from 1."""
    if not any(written) or counts_up(written):
        return ()
    names: dict[str, None] = {}
    repeated = ""
    for number, cell in enumerate(written, 1):
        name = own_name(cell) or f"{'M' * (kind == 'machine')}{number}"
        while name in names:
            repeated, name = repeated or name, f"{name} ({number})"
        names[name] = None
    if repeated:
        notices.append(f"More than one {kind} is named {repeated!r}, so the repeats were numbered.")
    return tuple(names)


def flag(line: Line, role: str) -> str:
    return f'--{"column" if line.aside else line.kind} "{line.key}={role}"'


def role_notices(table: Table) -> dict[str, list[Line]]:
    """Return the notices that explain the table's roles, each with its rows or columns."""
    reasons: dict[tuple[str, str, str], list[Line]] = {}
    for line in table:
        if line.why:
            reasons.setdefault((line.role, line.why, line.offer), []).append(line)
    return {_sentence(table, lines): lines for lines in reasons.values()}


def _sentence(table: Table, lines: list[Line]) -> str:
    line = lines[0]
    listed = ", ".join(map(str, lines[:6])) + (f" and {len(lines) - 6:,} more" * (len(lines) > 6))
    own = "job" if line.kind == table.job_kind else "machine"
    if line.role == TIMES:
        return (
            f"The numbers in {listed} were read as times, but {line.why}. If that is not a "
            f"{own}, give it another role ({flag(line, 'ignore')})."
        )
    if line.role != "ignore":
        return line.why.format(listed)
    mend = own if line.offer == TIMES else line.offer
    how = f" To use it, give it the role {mend} ({flag(line, mend)})." if mend else ""
    return f"Left out {listed}{',' if line.why.startswith('as ') else ':'} {line.why}.{how}"
