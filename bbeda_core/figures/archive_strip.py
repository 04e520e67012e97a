"""The archive's blocks above the best sequence: at their positions, or where they match it best."""

import re
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from bbeda_core.algorithms.bbeda.archive import archive_of
from bbeda_core.algorithms.block_records import FLOATING, Usage
from bbeda_core.engine import Frame
from bbeda_core.figures import draw, style
from bbeda_core.figures.labels import capital
from bbeda_core.problems.answer import known_answer
from bbeda_core.problems.problem import Problem

_SEQUENCE_ROW, _HALF_ROW = 0, 0.4
_MAX_BARS = 100  # Beyond this, a row of pixels draws many times faster.
_MOST_FLOATING = 80
_HEIGHT, _LANE_HEIGHT = 150, 17


class AlignedBlock(NamedTuple):
    """Where a block is drawn in the strip."""

    block: int  # its index in the archive
    lane: int  # 0 is next to the best sequence
    span: style.Span  # on a symmetric tour, it may be reversed


def archive_strip(
    problem: Problem,
    frame: Frame | None,
    *,
    title: str | None = None,
    lanes: int = 5,
    selected_id: int | None = None,
) -> style.Figure:
    """Draw a frame's archive above its best sequence. Floating blocks get `lanes` rows.

    A block with a position is outlined in the best sequence too, if that has it. In a puzzle, the
    right blocks are green.
    """
    blocks = style.placed(archive_of(frame).blocks) if frame else []
    sequence = frame.sequence if frame else np.empty(0, int)
    floating = any(block.start == FLOATING for block in blocks)
    if floating:
        shown = align_blocks(problem, sequence, blocks, lanes)
        boxes = [(each.span, _row(each, floating)) for each in shown]
    else:
        shown, lanes = [AlignedBlock(k, 0, block) for k, block in enumerate(blocks)], 1
        boxes = [(block, 1.0) for block in blocks]
        boxes += [(block, _SEQUENCE_ROW) for block in blocks if style.holds(sequence, block)]
    ids = archive_of(frame).blocks.ids if frame else np.empty(0, int)
    chosen = [(each.span, _row(each, floating)) for each in shown if ids[each.block] == selected_id]
    width = 1 if problem.jobs > _MAX_BARS else 1.2 if floating else 3
    look = {"y": 1, "yref": "y", "font": draw.font(13, style.MUTED), "borderpad": 0}
    notes = [style.message("No block in the archive") | look] if frame and not blocks else []
    block_tiles = _block_tiles(problem, frame, shown, floating)
    best_tiles = _tiles(problem, "Best sequence", _SEQUENCE_ROW, sequence, np.arange(len(sequence)))
    if answer := known_answer(problem):
        judged = [answer.is_right(block.jobs, block.start) for block in blocks]
        by_tile = [judged[each.block] for each in shown for _ in each.span.jobs]
        block_tiles = _coloured_by_answer(block_tiles, by_tile)
        best_tiles = _coloured_by_answer(best_tiles, [False] * len(sequence))
    if title is None:
        title = "Floating blocks" if floating else "Blocks by position"
    if title and frame and (right := count_right(problem, frame)):
        title = style.titled(title, f"{right}, in green")
    elif len(shown) < len(blocks):
        title = style.titled(title, f"(showing {len(shown)} of {len(blocks):,})")
    return style.figure(
        [
            block_tiles,
            best_tiles,
            _outlines(boxes, "Block", style.MUTED if floating else style.BLOCK, width),
            *([_outlines(chosen, "Selected", style.SELECTED, 4)] if chosen else []),
        ],
        x="Position in the best sequence" if floating else "Position",
        title=title,
        height=_HEIGHT + _LANE_HEIGHT * (lanes - 2) * floating,
        annotations=notes,
        barmode="overlay",
        uniformtext={"mode": "hide", "minsize": 9 if floating else 11},
        xaxis={"range": [0.4, problem.jobs + 0.6], "showgrid": False}
        | draw.unit_ticks(problem.jobs <= 20),
        yaxis=draw.ticks([(1 + lanes) / 2, _SEQUENCE_ROW], ["Archive", "Best"])
        | {"range": [-0.5, lanes + 0.5 + 0.3 * floating], "fixedrange": True, "showgrid": False},
    )


def count_right(problem: Problem, frame: Frame) -> str:
    """Return "3 of 8 blocks right" for a puzzle's archive; "" if it is empty or not a puzzle's."""
    answer, blocks = known_answer(problem), style.placed(archive_of(frame).blocks)
    if not (answer and blocks):
        return ""
    right = sum(answer.is_right(block.jobs, block.start) for block in blocks)
    return f"{right} of {len(blocks)} block{'s' * (len(blocks) > 1)} right"


def _coloured_by_answer(tiles: draw.Part, right: list[bool]) -> draw.Part:
    """Return a puzzle's tiles in green where they are right, and else in grey, as its cards are."""
    fills = [style.GOOD if each else style.GRID for each in right]
    inks = [style.PAPER if each else style.INK for each in right]
    marker = {"color": fills, "line": tiles["marker"]["line"]}
    names = [re.sub("(st|nd|rd|th)$", "", name) for name in tiles["text"]]  # "10th" is too wide.
    return tiles | {"marker": marker, "text": names, "textfont": draw.font(13, inks)}


def align_blocks(
    problem: Problem, sequence: NDArray[Any], blocks: list[style.Span], lanes: int
) -> list[AlignedBlock]:
    """Place each floating block, in turn, above its best match; drop it if no lane is free."""
    positions, aligned = np.argsort(sequence), []
    taken = np.zeros((lanes, problem.jobs), bool)
    for block, (_, jobs) in enumerate(blocks[:_MOST_FLOATING]):
        directions = (jobs, jobs[::-1]) if problem.reversible else (jobs,)
        span = max((_best_match(positions, way) for way in directions), key=lambda m: m[0])[1]
        with_gaps = slice(max(span.start - 1, 0), span.start + len(jobs) + 1)
        if len(free := np.flatnonzero(~taken[:, with_gaps].any(axis=1))):
            taken[free[0], span.start : span.start + len(jobs)] = True
            aligned.append(AlignedBlock(block, int(free[0]), span))
    return aligned


def _best_match(positions: NDArray[Any], jobs: tuple[int, ...]) -> tuple[int, style.Span]:
    """Return the most jobs that one start puts at their `positions`, and that span."""
    starts, votes = np.unique(positions[list(jobs)] - np.arange(len(jobs)), return_counts=True)
    start = min(max(int(starts[votes.argmax()]), 0), len(positions) - len(jobs))
    return int(votes.max()), style.Span(start, jobs)


def _row(block: AlignedBlock, floating: bool) -> float:
    return 1 + block.lane + 0.3 * floating


def _block_tiles(
    problem: Problem, frame: Frame | None, shown: list[AlignedBlock], floating: bool
) -> draw.Part:
    """Return the trace of the blocks' jobs. A tile's custom data begins with its block's id."""
    cells = [
        (job, position, each.block, _row(each, floating))
        for each in shown
        for position, job in enumerate(each.span.jobs, each.span.start)
    ]
    *whole, rows = np.array(cells).reshape(-1, 4).T
    jobs, positions, owners = (column.astype(int) for column in whole)
    tiles = _tiles(problem, "Blocks", rows if floating else 1, jobs, positions)
    if frame and shown and tiles["type"] == "bar":
        blocks, usage = archive_of(frame).blocks, Usage(*archive_of(frame).usage.T)
        facts = np.column_stack([blocks.ids, blocks.scores, usage.won, usage.used])
        tiles["customdata"] = facts[owners]
        tiles["hovertemplate"] += "<br>Block %{customdata[0]}, score %{customdata[1]:.2f}"
        if floating:
            tiles["hovertemplate"] = tiles["hovertemplate"].replace(" at position %{x}", "")
            tiles["hovertemplate"] += "<br>%{customdata[2]} of its %{customdata[3]} grafts won"
    return tiles


def _tiles(
    problem: Problem, name: str, row: Any, jobs: NDArray[Any], positions: NDArray[Any]
) -> draw.Part:
    hover = f"<extra></extra>{capital(problem.item)} %{{text}} at position %{{x}}"
    common = {"name": name, "hovertemplate": hover}
    if problem.jobs > _MAX_BARS and np.ndim(row) == 0:
        shades, names = np.full((1, problem.jobs), np.nan, "f4"), np.full(problem.jobs, "", object)
        shades[0, positions] = style.shades_of(problem)[jobs]
        names[positions] = np.array(style.job_labels(problem), object)[jobs]
        cells = {"x0": 1, "y": [row - _HALF_ROW, row + _HALF_ROW], "z": shades, "text": [names]}
        return {"type": "heatmap", "hoverongaps": False} | cells | style.JOB_HEAT | common
    heights = np.full(len(jobs), 2 * _HALF_ROW, "f4")
    shape = {"x": positions + 1, "y": heights, "base": row - _HALF_ROW, "width": 1}
    return draw.job_bars(problem, jobs) | shape | common


def _outlines(
    boxes: list[tuple[style.Span, float]], name: str, colour: str, width: float
) -> draw.Part:
    xs, ys = [], []
    for block, row in boxes:
        left, right = block.start + 0.5, block.start + len(block.jobs) + 0.5
        top, bottom = row - _HALF_ROW, row + _HALF_ROW
        xs += [left, right, right, left, left, np.nan]
        ys += [top, top, bottom, bottom, top, np.nan]
    return draw.outline(xs, ys, name, colour, width)
