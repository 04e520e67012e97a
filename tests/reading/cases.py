"""One small shop, and helpers for writing it down in many ways."""

from bbeda_core.reading.choices import Choices
from bbeda_core.reading.document import open_document

TIMES = [[12, 35, 7], [48, 9, 26], [5, 61, 33], [27, 14, 52], [39, 8, 16]]
BY_MACHINE = [list(column) for column in zip(*TIMES, strict=True)]
NAMES = ["Bed", "Chair", "Desk", "Shelf", "Table"]


def lines(pattern, rows=TIMES, between=" "):
    """A line per row. The pattern may use {times}, {k}, {k0}, {name}, {total} and {0}, {1}..."""
    return "".join(
        pattern.format(
            *row,
            times=between.join(map(str, row)),
            k=k + 1,
            k0=k,
            name=NAMES[k % len(NAMES)],
            total=sum(row),
        )
        + "\n"
        for k, row in enumerate(rows)
    )


def commas(pattern, rows=TIMES):
    return lines(pattern, rows, ",")


def beside(**columns):
    """The shop as CSV, with further columns."""
    rows = [[NAMES[k], *row, *(own[k] for own in columns.values())] for k, row in enumerate(TIMES)]
    header = ["Job", "Cut", "Bore", "Coat", *columns]
    return "".join(",".join(map(str, row)) + "\n" for row in (header, *rows))


def read(data, index=1, **choices):
    data = data.encode() if isinstance(data, str) else data
    return open_document(data, "mine").read(index, choices=Choices(**choices)).instance


def said(data):
    return " ".join(read(data).notices)
