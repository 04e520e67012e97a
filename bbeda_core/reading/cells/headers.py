"""Distinguish a header row from a row of times, before any roles are assigned."""

from bbeda_core.reading import words
from bbeda_core.reading.cells.rows import Row
from bbeda_core.reading.numbers import counts_up, is_number, whole


def is_header(row: Row, times: Row) -> bool:
    """Words enough for the times. Numbers that name the rows may have no title."""
    least = times.numbers - (not times.words and not row.is_sentence)
    return not row.numbers and not row.comment and row.words >= max(2, least)


def is_numbered_header(body: list[Row], above: list[Row]) -> bool:
    """A first row such as "Job, 1, 2, 3", whose corner shows that it holds no times."""
    if len(body) < 2:
        return False
    (row, below), numbers = body[:2], body[0].figures
    if row.words > 1 and not above and words.names_things(row.first) and not row.loose:
        return not row.is_named_like(below)
    if None in map(whole, numbers) or len(set(numbers)) < len(numbers):
        return False
    start = below.cells.index(below.first)
    corner, counts = "".join(row.cells[start : start + 1]), counts_up(numbers)
    titled = above and (not above[-1].loose or words.names_things(above[-1].first))
    if titled and not corner and counts and numbers[1:]:  # Under a merged cell such as "Machine".
        tops = above[-1].cells[row.cells.index(numbers[0]) :][:2]
        if any(tops[:1]) and not any(tops[1:]):
            return True
    if titled and above[-1].words >= max(2, below.numbers):
        return False
    if words.names_things(corner) and (len(corner) > 1 or counts):
        return words.stem(corner) != words.stem(below.first)
    names = [other.first for other in body[1:4]]
    named, numbered = not is_number(below.first), len(names) > 1 and counts_up(names)
    if not corner and (named or (numbered and len(names) > 2)):
        return True
    if len(numbers) < 2 or words.member_of(corner):
        return False
    if counts and words.detail_of(row.cells[-1]):
        return True
    if not corner or (is_number(corner) and len(row.cells) == len(below.cells) - 1):
        by_pandas = whole(numbers[0]) == 0
        return counts and (named or numbered or by_pandas or (not corner and len(numbers) > 2))
    if is_number(corner) or row.is_named_like(below):
        return False
    series = len({words.stem(name) for name in names}) == 1 < len(names)
    return (counts and (series or len(numbers) > 3)) or (numbered and len(names) > 2)
