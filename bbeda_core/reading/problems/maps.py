"""Build a map from a table of points or of distances, or from a file of Reinelt's TSPLIB."""

import re

import numpy as np

from bbeda_core.errors import BBEDAError
from bbeda_core.problems.tour.tour import Tour, check_cities, coarse_map
from bbeda_core.reading import words
from bbeda_core.reading.choices import COORDINATES
from bbeda_core.reading.numbers import Typed, as_times, counts_up, quoted, read_numbers, whole
from bbeda_core.reading.reading import distinct, own_name
from bbeda_core.reading.table import Table, place

_SECTION = re.compile(r"(?mi)^[ \t]*([A-Z_]+_SECTION|EOF)\b[ \t]*:?")
_KEYWORD = re.compile(r"(?m)^[ \t]*(\w+)[ \t]*[: \t][ \t]*(.*)")
_METRICS = {"EUC_2D": "euclidean", "CEIL_2D": "ceiling", "ATT": "att", "GEO": "geo"}


def map_of(table: Table, name: str) -> Tour | None:
    """None for a table that is no map."""
    rows, columns = table.lines("row"), table.lines("column")
    labels = [row.name for row in rows]
    if axes := [line for role in COORDINATES for line in table.lines("column", role)]:
        if (roles := tuple(line.role for line in axes)) not in (COORDINATES[:2], COORDINATES[2:]):
            raise BBEDAError("A map needs one column each of x and y, or latitude and longitude.")
        columns = axes
    elif not _holds_distances(table, labels):
        return None
    check_cities(len(rows), as_matrix=not axes)
    spots = [(row, column) for row in rows for column in columns]
    cells = [table.cell(*spot) for spot in spots]
    if not axes:
        cells[:: len(rows) + 1] = ["0"] * len(rows)
    elif blank := next((spot for spot in spots if not table.cell(*spot)), None):
        raise BBEDAError(f"{place(*blank)}: the coordinate is missing.")
    elif "latitude" in roles:  # Degrees have no thousands.
        cells = [Typed(cell.rstrip("°")) for cell in cells]
    values = read_numbers(cells, lambda k: place(*spots[k]), table.delimiter, table.notices)
    names = distinct(labels, "city", table.notices)
    if not axes:
        values = as_times(values, cells, lambda k: place(*spots[k]), table.notices)
        table.notices.append("Rows and columns have the same names, so they were read as a map.")
        return Tour.from_matrix(np.array(values, object).reshape(len(rows), -1), name, names)
    points = np.array(values, float).reshape(-1, 2)
    if "latitude" in roles and np.any(beyond := np.abs(points).ravel() > [90, 360] * len(rows)):
        raise BBEDAError(
            f"{place(*spots[beyond.argmax()])}: a latitude must be within ±90, and a "
            f"longitude within ±360."
        )
    metric = table.stated.get("metric", "globe" if "latitude" in roles else "euclidean")
    decimals = whole(table.stated.get("decimals", ""))
    if decimals is None and metric in ("globe", "euclidean"):
        tour = coarse_map(points, name, names, metric)
    else:
        tour = Tour(name, points, metric, None, decimals or 0, names)
    clusters = [
        own_name(c) for line in table.lines("column", "family")[:1] for c in table.cells(line)
    ]
    return tour.replaced(families=tuple(clusters))


def _holds_distances(table: Table, labels: list[str]) -> bool:
    """The same names both ways, and nothing where they meet."""
    rows, columns = table.lines("row"), table.lines("column")
    if len(rows) < 3 or not all(labels) or labels != [line.name for line in columns]:
        return False
    diagonal = map(table.cell, rows, columns)
    unmet = all(words.is_failed_time(cell) or whole(cell) == 0 for cell in diagonal)
    return unmet and not any(line.chosen in ("job", "machine") for line in table)


def is_tsplib(text: str) -> bool:
    return bool(re.search(r"(?mi)^[ \t]*(NODE_COORD|EDGE_WEIGHT|TOUR)_SECTION", text))


def read_tsplib(text: str) -> Tour:
    head, *rest = _SECTION.split(text)
    keys = {key.upper(): value.strip() for key, value in _KEYWORD.findall(head)}
    sections = {title.upper(): body for title, body in zip(rest[::2], rest[1::2], strict=True)}
    kind, metric = (keys.get(key, "").upper() for key in ("TYPE", "EDGE_WEIGHT_TYPE"))
    if kind == "TOUR":
        raise BBEDAError("This TSPLIB file holds a tour, not its map. Open the .tsp file instead.")
    if kind.split()[:1] not in ([], ["TSP"], ["ATSP"]) or "FIXED_EDGES_SECTION" in sections:
        raise BBEDAError(
            f"Only plain TSP and ATSP files of TSPLIB, without fixed edges, can be read. This one "
            f"has the type {quoted(kind[:20])}."
        )
    if metric not in (*_METRICS, "EXPLICIT"):
        raise BBEDAError(
            f"TSPLIB's EDGE_WEIGHT_TYPE must be {', '.join(_METRICS)} or EXPLICIT, not "
            f"{quoted(metric)}."
        )
    if (cities := whole(keys.get("DIMENSION", ""))) is None:
        raise BBEDAError("The TSPLIB file does not give its number of cities as DIMENSION.")
    check_cities(cities, as_matrix=metric == "EXPLICIT")

    def numbers(title: str, count: int) -> tuple[list[str], list[object]]:
        cells = [Typed(cell) for cell in sections.get(title, "").split(maxsplit=count)]
        if len(cells) != count:
            found = f"only {len(cells):,}" if len(cells) < count else "more"
            raise BBEDAError(
                f"{cities:,} cities need {count:,} numbers in {title}; it has {found}."
            )
        return list(cells), list(read_numbers(cells, lambda k: f"{title}, number {k + 1}", "", []))

    name, points, names = keys.get("NAME", "").removesuffix(".tsp"), None, tuple[str, ...]()
    drawn = "DISPLAY_DATA_SECTION" if metric == "EXPLICIT" else "NODE_COORD_SECTION"
    if metric != "EXPLICIT" or drawn in sections:
        cells, values = numbers(drawn, 3 * cities)
        points = np.array(values, float).reshape(-1, 3)[:, 1:]
        names = () if counts_up(cells[::3]) else tuple(cells[::3])
    if metric != "EXPLICIT":
        return Tour(name, points, _METRICS[metric], job_names=names)
    given = _given(keys.get("EDGE_WEIGHT_FORMAT", "").upper(), cities)
    matrix = np.zeros((cities, cities), object)
    matrix[given] = numbers("EDGE_WEIGHT_SECTION", int(given.sum()))[1]
    np.fill_diagonal(matrix, 0)
    return Tour.from_matrix(np.where(given, matrix, matrix.T), name).replaced(points=points)


def _given(form: str, cities: int) -> np.ndarray:
    """Which distances the file lists, row by row. A triangle by columns is the other by rows."""
    if form == "FULL_MATRIX":
        return np.ones((cities, cities), bool)
    if not (match := re.fullmatch(r"(UPPER|LOWER)(_DIAG)?_(ROW|COL)", form)):
        raise BBEDAError(
            f"EDGE_WEIGHT_FORMAT {quoted(form)} is not one of TSPLIB's matrix formats."
        )
    lower = np.tri(cities, k=0 if match[2] else -1, dtype=bool)
    return lower if (match[1] == "LOWER") == (match[3] == "ROW") else lower.T
