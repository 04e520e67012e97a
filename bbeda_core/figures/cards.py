"""A puzzle's sequence as rows of cards, in which what is right is green."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, pairwise
from math import ceil, isqrt
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from bbeda_core.figures import draw, style
from bbeda_core.problems.puzzle.puzzle import Puzzle

_LETTERS_IN_A_ROW = 32  # about as many as can be read on a phone
_GAP, _HALF_HEIGHT, _HALF_FRAME = 0.06, 0.35, 0.4  # as shares of a card's place
_HEADING_PIXELS, _ROW_PIXELS, _MOST_ROW_PIXELS = 60, 54, 80


class _Look(NamedTuple):
    """A class of cards: its name in the legend, and how it is drawn."""

    name: str
    fill: str
    ink: str
    opacity: float = 1


def cards(
    puzzle: Puzzle,
    order: NDArray[Any],
    blocks: Sequence[style.Placed] = (),
    *,
    selected_block: style.Placed | None = None,
    selected_job: int | None = None,
    title: str = "",
    height: int | None = None,
) -> style.Figure:
    """Draw the cards like lines of text, and outline those `blocks` that the sequence holds.

    Linked cards are joined into one piece. The selected block and card are highlighted.
    """
    letters = puzzle.jobs * max(map(len, puzzle.job_names))
    across = ceil(puzzle.jobs / min(max(2, letters // _LETTERS_IN_A_ROW), isqrt(puzzle.jobs)))
    rows, columns = np.divmod(np.arange(puzzle.jobs), across)
    pieces, score = _pieces(puzzle, order)
    traces = [_piece_bars(look, spans, across) for look, spans in pieces.items() if spans]
    if puzzle.objective == "links":
        traces.append(_missing_links(np.flatnonzero(~puzzle.linked(order)[:-1]), across))
    traces.append(_names(puzzle, order, pieces) | {"base": columns, "y": rows})

    if held := [places for block in blocks if (places := style.places_in(puzzle, order, block))]:
        traces.append(_outlines(held, across, "Block", style.BLOCK))
    whole = style.places_in(puzzle, order, selected_block) if selected_block else []
    marked = [*(selected_block.jobs if selected_block and not whole else ()), selected_job]
    singles = [[place] for place, card in enumerate(order.tolist()) if card in marked]
    if whole or singles:
        traces.append(_outlines([whole, *singles], across, "Selected", style.SELECTED))

    lines = int(rows[-1]) + 1
    height = height or _HEADING_PIXELS + _ROW_PIXELS * lines
    room = max(lines, (height - _HEADING_PIXELS) / _MOST_ROW_PIXELS)  # in rows
    hidden = {"visible": False, "fixedrange": True}
    figure = style.figure(
        traces,
        height=height,
        legend={"itemclick": False, "itemdoubleclick": False},
        barmode="overlay",
        uniformtext={"mode": "show", "minsize": 11},
        margin={"l": 2, "r": 2, "b": 2},
        xaxis=hidden | {"range": [-_GAP, across + _GAP]},
        yaxis=hidden | {"range": [room - 0.5, -0.5]},
    )
    return style.headed(figure, title, f"Penalty {puzzle.cost_of(order)}, {score}")


def _pieces(puzzle: Puzzle, order: NDArray[Any]) -> tuple[dict[_Look, list[range]], str]:
    """Return the positions of each piece by its look, and how much is right, in words."""
    wrong = _Look("", style.GRID, style.INK)
    if puzzle.by_position:
        right, in_place = _Look("In place", style.GOOD, style.PAPER), puzzle.in_place(order)
        pieces: dict[_Look, list[range]] = {wrong: [], right: []}
        for place in range(puzzle.jobs):
            pieces[right if in_place[place] else wrong].append(range(place, place + 1))
        return pieces, f"{in_place.sum()} of {puzzle.jobs} in place"

    ends = (np.flatnonzero(~puzzle.linked(order)) + 1).tolist()
    runs = [range(*bounds) for bounds in pairwise([0, *ends])]
    alone, linked = [r for r in runs if len(r) == 1], [r for r in runs if len(r) > 1]
    if puzzle.objective == "links":
        score = f"{puzzle.jobs - len(runs)} of {puzzle.jobs - 1} links right"
        return {wrong: alone, _Look("Linked", style.GOOD, style.PAPER): linked}, score
    sets = [run for run in linked if len(run) == puzzle.set_size]
    pieces = {
        wrong: alone,
        _Look("Whole set", style.GOOD, style.PAPER): sets,
        _Look("Linked", style.GOOD, style.INK, 0.3): [run for run in linked if run not in sets],
    }
    return pieces, f"{len(sets)} of {puzzle.jobs // puzzle.set_size} sets whole"


def _by_row(
    spans: Iterable[Sequence[int]], across: int
) -> Iterator[tuple[int, float, float, bool, bool]]:
    """Cut spans of positions at the ends of rows.

    Yields each part's row, its left and right edge, and whether the span begins and ends there.
    """
    for span in spans:
        for row, group in groupby(span, lambda place: place // across):
            places = list(group)
            begins, ends = places[0] == span[0], places[-1] == span[-1]
            left = places[0] % across + (_GAP if begins else -_GAP)
            right = places[-1] % across + 1 - (_GAP if ends else -_GAP)
            yield row, left, right, begins, ends


def _piece_bars(look: _Look, spans: list[range], across: int) -> draw.Part:
    rows, lefts, rights, *_ = map(np.array, zip(*_by_row(spans, across), strict=True))
    marker = draw.fill(look.fill) | {"cornerradius": 4}
    bars = draw.bars(rights - lefts, rows, marker, name=look.name, showlegend=bool(look.name))
    shape = {"base": lefts, "orientation": "h", "width": 2 * _HALF_HEIGHT}
    return bars | shape | {"opacity": look.opacity, "hoverinfo": "skip"}


def _names(puzzle: Puzzle, order: NDArray[Any], pieces: dict[_Look, list[range]]) -> draw.Part:
    """Return the names in invisible bars, because Plotly shrinks a bar's text until it fits."""
    inks = {place: look.ink for look, spans in pieces.items() for span in spans for place in span}
    labels, places = style.job_labels(puzzle), np.arange(puzzle.jobs)
    font = draw.font(24, [inks[place] for place in places.tolist()]) | {"weight": 600}
    hover = "Card %{text} at position %{customdata[1]}"
    bars = draw.bars(np.ones(puzzle.jobs), None, draw.fill("rgba(0,0,0,0)"), hover=hover)
    bars |= draw.text_inside([labels[card] for card in order.tolist()], font)
    bars |= {"name": "Cards", "orientation": "h", "width": 0.85, "showlegend": False}
    return bars | {"customdata": np.column_stack([order + 1, places + 1])}


def _missing_links(places: NDArray[Any], across: int) -> draw.Part:
    """Return a red stroke after each of these positions."""
    rows, columns = np.divmod(places, across)
    x = np.repeat(columns + 1, 3)
    y = rows[:, None] + np.array([-_HALF_HEIGHT, _HALF_HEIGHT, np.nan])
    return draw.outline(x, y.ravel(), "Missing link", style.LATE, 4)


def _outlines(spans: Iterable[Sequence[int]], across: int, name: str, colour: str) -> draw.Part:
    """Return a frame around each span of positions, which is open where it goes on in a new row."""
    points: list[tuple[float, float]] = []
    for row, left, right, begins, ends in _by_row(spans, across):
        top, bottom = row - _HALF_FRAME, row + _HALF_FRAME
        points += [(left, bottom)] * begins + [(left, top), (right, top)]
        points += [(np.nan, np.nan)] * (not ends) + [(right, bottom), (left, bottom)]
        points.append((np.nan, np.nan))
    x, y = zip(*points, strict=True)
    return draw.outline(x, y, name, colour, 3)
