"""What comes of reading: the problem, and in words what became of each row and column."""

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
# In a notice, the command's way to mend it.
FLAGS = re.compile(r' \(--[a-z]+(?: \w+| ".*?=\w+")?\)')


class RowsNeeded(BBEDAError):
    """A question that `rows` answers."""


@dataclass(frozen=True)
class Reading:
    """`guess` is the problem's notice on what the rows were taken for, if that is a guess."""

    instance: Problem
    guess: str = ""


@dataclass(frozen=True)
class Part:
    """One instance of a file, read only when it is asked for."""

    name: str
    make: Callable[[Choices], Table | Problem]
    where: str = ""


def tidy_name(name: str) -> str:
    """One line of text that any page, terminal and file can hold."""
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
        notices.append(f"More than one {kind} is named {repeated!r}; the later ones got numbers.")
    return tuple(names)


def flag(line: Line, role: str) -> str:
    return f'--{"column" if line.aside else line.kind} "{line.key}={role}"'


def account(table: Table) -> dict[str, list[Line]]:
    """A sentence for each reason, with the rows or columns that it is about."""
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
            f"The numbers in {listed} were read as times, but {line.why}. If that is no {own}, "
            f"give it another role ({flag(line, 'ignore')})."
        )
    if line.role != "ignore":
        return line.why.format(listed)
    mend = own if line.offer == TIMES else line.offer
    how = f" To use it, give it the role {mend} ({flag(line, mend)})." if mend else ""
    return f"Left out {listed}{',' if line.why.startswith('as ') else ':'} {line.why}.{how}"
