"""Read matrices of set-up times from a second sheet, a titled table or a JSON key."""

from collections.abc import Sequence
from itertools import dropwhile
from typing import Any

from bbeda_core.errors import BBEDAError
from bbeda_core.problems.flowshop.instance import Instance
from bbeda_core.problems.flowshop.shop_data import check_setup_count
from bbeda_core.reading import words
from bbeda_core.reading.cells.rows import Row
from bbeda_core.reading.numbers import counts_up, is_number, quoted, whole
from bbeda_core.reading.reading import own_name
from bbeda_core.reading.table import Table
from bbeda_core.reading.units import read_times, unit_of


def read_setups(table: Table, shop: Instance, families: Sequence[str], unit: str) -> dict[str, Any]:
    """One matrix for all machines or one for each, from the row's job to the column's."""
    first = table.setups[0][0]
    way_out = f'To leave the set-ups out, give them the role ignore (--column "{first}=ignore").'
    found = [matrix for title, rows in table.setups for matrix in _matrices(title, rows, shop.jobs)]
    check_setup_count(len(found) * shop.jobs**2)
    if all(_is_by_machine(rows, shop) for _, rows in found):
        table.notices.append(
            f"Left out {quoted(first)}: it has a time for each job and machine, not for each pair "
            "of jobs. Add such set-ups to the processing times."
        )
        return {}
    try:
        matrices = [_matrix(*matrix, shop, families, unit, table.notices) for matrix in found]
        matrices = [matrices[k] for k in _order([title for title, _ in found], shop)]
    except BBEDAError as fault:
        raise BBEDAError(f"{fault} {way_out}") from None
    if not table.stated:
        table.notices.append(
            f"Set-up times were read from {quoted(first)}, from the job of each row to that of "
            f"each column, for {'each machine' if matrices[1:] else 'all machines'}. {way_out}"
        )
    return {"setups": matrices}


def _matrices(title: str, rows: list[Row], jobs: int) -> list[tuple[str, list[Row]]]:
    """Several stand under a title each, or simply one under the other."""
    found: list[tuple[str, list[Row]]] = [(title, [])]
    for row in rows:
        if len(row.filled) == 1 and not row.numbers:
            found.append((f"{title} {row.first}", []))
        elif not row.comment:
            found[-1][1].append(row)
    cut = []
    for name, own in (matrix for matrix in found if matrix[1]):
        height = jobs + _is_header(own)
        height = len(own) if len(own) % height or own[-1].numbers > jobs + 1 else height
        cut += [(name, own[start : start + height]) for start in range(0, len(own), height)]
    return cut


def _is_by_machine(rows: list[Row], shop: Instance) -> bool:
    """Whether these have the shape of the times. Pairs of jobs have nothing on the diagonal."""
    rows = rows[_is_header(rows) :]
    widths = (len(list(dropwhile(lambda cell: not is_number(cell), row.cells))) for row in rows)
    shape = sorted((len(rows), max(widths, default=0)))
    if shape != sorted((shop.jobs, shop.machines)) or shop.jobs != shop.machines:
        return shape == sorted((shop.jobs, shop.machines))
    return all(
        r.numbers == shop.jobs and whole(r.cells[k - len(rows)]) != 0 for k, r in enumerate(rows)
    )


def _is_header(rows: list[Row]) -> bool:
    numbers = rows[0].figures
    if counts_up(numbers) and len(rows) > len(numbers) > 1 and len(rows[1].filled) > 2:
        return True
    return rows[0].words > 2 or not numbers or [row.first for row in rows[1:]] == rows[0].cells[1:]


def _matrix(
    title: str, rows: list[Row], shop: Instance, families: Sequence[str], unit: str, said: list[str]
) -> list[list[Any]]:
    margin = min(row.cells.index(row.first) for row in rows)
    titles = rows[0].filled if _is_header(rows) else []
    rows = rows[bool(titles) :]
    count, width = len(rows), max((len(row.cells) - margin for row in rows), default=0)
    named = all(not words.is_failed_time(r.first) and not is_number(r.first) for r in rows)
    labelled = named or (
        width == count + 1 and (bool(titles) or counts_up([r.first for r in rows]))
    )
    down = [own_name(row.first) for row in rows] if labelled else []
    across = [own_name(cell) for cell in titles[-count:]]
    keys = next((k for k in (shop.job_names, families) if k and set(k) == set(down or across)), ())
    if width - labelled != count or not (keys or count == shop.jobs):
        absent = [name for name in shop.job_names if name not in (down or across or [name])]
        raise BBEDAError(
            f"{quoted(title)} has {count:,} rows by {width - labelled:,} columns of set-ups, and "
            f"{shop.jobs:,} jobs need {shop.jobs:,} by {shop.jobs:,}."
            + (f" {quoted(absent[0])} is missing." if absent else "")
        )
    order = [range(count)] * 2
    for side, names in enumerate((down or across, across or down)):
        if keys and set(names) == set(keys):
            places = {name: place for place, name in enumerate(names)}
            order[side] = [places[key] for key in keys]  # type: ignore[call-overload]
        elif names and not counts_up(names) and (keys or set(names) & set(shop.job_names)):
            own = keys or shop.job_names
            odd = quoted(next(name for name in (*names, *own) if (name in names) != (name in own)))
            raise BBEDAError(
                f"The name {odd} is in only one of {quoted(title)} and the table of times."
            )
    if any(names and not counts_up(names) for names in (down, across)) and not keys:
        said.append(f"{quoted(title)} has other job names, so its jobs were matched by position.")
    start = margin + labelled
    cells = [cell for row in rows for cell in (row.cells + [""] * count)[start : start + count]]
    for i, j in zip(*order, strict=True):  # No job follows itself.
        if words.is_failed_time(cells[i * count + j]):
            cells[i * count + j] = "0"

    def place(k: int) -> str:
        return f"{quoted(title)}, row {rows[k // count].number}, column {start + k % count + 1}"

    times, _ = read_times(
        cells, [unit_of(title)] * len(cells), place, rows[0].delimiter, said, unit
    )
    return [[times[i * count + j] for j in order[1]] for i in order[0]]


def _order(titles: list[str], shop: Instance) -> list[int]:
    """By the machines that the titles end with, or else as they come."""
    ends = [f" {' '.join(words.words(title))}" for title in titles]
    shortest_first = sorted(range(len(ends)), key=lambda k: len(ends[k]))
    names = [f" {' '.join(words.words(name))}" for name in shop.machine_names]
    owners = [next((k for k in shortest_first if ends[k].endswith(n)), None) for n in names]
    if len(set(owners) - {None}) == len(titles) == shop.machines:
        return [owner or 0 for owner in owners]
    if len(titles) == shop.machines or (len(titles) == 1 and set(owners) == {None}):
        return list(range(len(titles)))
    absent = [name for name, k in zip(shop.machine_names, owners, strict=True) if k is None]
    raise BBEDAError(
        f"There are set-ups for {len(titles)} of {shop.machines} machines"
        + (f", and none for {quoted(absent[0])}" if 0 < len(absent) < shop.machines else "")
        + ". Give one matrix for all machines, or one for each."
    )
