"""The archive's blocks above the best sequence: at their positions, or where they fit best."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from bbeda_core.algorithms.bbeda.archive import archive_of
from bbeda_core.algorithms.block_records import FLOATING, Usage
from bbeda_core.engine.history import Frame
from bbeda_core.figures import style
from bbeda_core.figures.hovering import Hovering, hovering
from bbeda_core.figures.labels import capital
from bbeda_core.problems.problem import Problem

_SEQUENCE_ROW, _HALF_ROW = 0, 0.4
_MAX_BARS = 100  # Beyond this, a row of pixels draws many times faster.
_HEIGHT, _LANE_HEIGHT = 150, 17


def archive_strip(
    instance: Problem,
    frame: Frame | None,
    *,
    title: str | None = None,
    lanes: int = 5,
    lit: int | None = None,
) -> style.Figure:
    """Floating blocks get so many `lanes`. `lit` is the id of a block to pick out.

    A block at a position is outlined in the best sequence too, where that holds it.
    """
    blocks = style.placed(archive_of(frame).blocks) if frame else []
    sequence = frame.sequence if frame else np.empty(0, int)
    floating = any(block.start == FLOATING for block in blocks)
    if floating:
        shown = hovering(instance, sequence, blocks, lanes)
        boxes = [(each.span, _row(each, floating)) for each in shown]
    else:
        shown, lanes = [Hovering(k, 0, block) for k, block in enumerate(blocks)], 1
        boxes = [(block, 1.0) for block in blocks]
        boxes += [(block, _SEQUENCE_ROW) for block in blocks if style.holds(sequence, block)]
    ids = archive_of(frame).blocks.ids if frame else np.empty(0, int)
    chosen = [(each.span, _row(each, floating)) for each in shown if ids[each.block] == lit]
    width = 1 if instance.jobs > _MAX_BARS else 1.2 if floating else 3
    places = np.arange(len(sequence))
    notes = [_empty_note()] if frame and not blocks else []
    if title is None:
        title = "Floating blocks" if floating else "Blocks by position"
    if len(shown) < len(blocks):
        title = style.titled(title, f"(room for {len(shown)} of {len(blocks):,})")
    return style.figure(
        [
            _block_tiles(instance, frame, shown, floating),
            _tiles(instance, "Best sequence", _SEQUENCE_ROW, sequence, places),
            _outlines(boxes, "Block", style.MUTED if floating else style.BLOCK, width),
            *([_outlines(chosen, "Selected", style.LIT, 4)] if chosen else []),
        ],
        x="Position in the best sequence" if floating else "Position",
        title=title,
        height=_HEIGHT + _LANE_HEIGHT * (lanes - 2) * floating,
        annotations=notes,
        barmode="overlay",
        uniformtext={"mode": "hide", "minsize": 9 if floating else 11},
        xaxis={"range": [0.4, instance.jobs + 0.6], "showgrid": False}
        | ({"dtick": 1} if instance.jobs <= 20 else {}),
        yaxis={"tickvals": [(1 + lanes) / 2, _SEQUENCE_ROW], "ticktext": ["Archive", "Best"]}
        | {"range": [-0.5, lanes + 0.5 + 0.3 * floating], "fixedrange": True, "showgrid": False},
    )


def _row(block: Hovering, floating: bool) -> float:
    return 1 + block.lane + 0.3 * floating


def _empty_note() -> dict[str, Any]:
    look = {"font": {"size": 13, "color": style.MUTED}, "borderpad": 0}
    return style.message("No block in the archive") | {"y": 1, "yref": "y"} | look


def _block_tiles(
    instance: Problem, frame: Frame | None, shown: list[Hovering], floating: bool
) -> dict[str, Any]:
    """A tile's custom data begins with its block's id."""
    cells = [
        (job, place, each.block, _row(each, floating))
        for each in shown
        for place, job in enumerate(each.span.jobs, each.span.start)
    ]
    *whole, rows = np.array(cells).reshape(-1, 4).T
    jobs, places, owners = (column.astype(int) for column in whole)
    tiles = _tiles(instance, "Blocks", rows if floating else 1, jobs, places)
    if frame and shown and tiles["type"] == "bar":
        usage = Usage(*archive_of(frame).usage.T)
        facts = np.column_stack(
            [archive_of(frame).blocks.ids, archive_of(frame).blocks.scores, usage.won, usage.used]
        )
        tiles["customdata"] = facts[owners]
        tiles["hovertemplate"] += "<br>Block %{customdata[0]}, score %{customdata[1]:.2f}"
        if floating:
            tiles["hovertemplate"] = tiles["hovertemplate"].replace(" at position %{x}", "")
            tiles["hovertemplate"] += "<br>%{customdata[2]} of its %{customdata[3]} grafts won"
    return tiles


def _tiles(
    instance: Problem, name: str, row: Any, jobs: NDArray[Any], places: NDArray[Any]
) -> dict[str, Any]:
    hover = f"<extra></extra>{capital(instance.item)} %{{text}} at position %{{x}}"
    common = {"name": name, "hovertemplate": hover}
    if instance.jobs > _MAX_BARS and np.ndim(row) == 0:
        shades, names = (
            np.full((1, instance.jobs), np.nan, "f4"),
            np.full(instance.jobs, "", object),
        )
        shades[0, places] = style.shades_of(instance)[jobs]
        names[places] = np.array(style.job_labels(instance), object)[jobs]
        cells = {"x0": 1, "y": [row - _HALF_ROW, row + _HALF_ROW], "z": shades, "text": [names]}
        return {"type": "heatmap", "hoverongaps": False} | cells | style.JOB_HEAT | common
    return style.job_bars(instance, jobs) | {
        "x": places + 1,
        "y": np.full(len(jobs), 2 * _HALF_ROW, "f4"),
        "base": row - _HALF_ROW,
        "width": 1,
        **common,
    }


def _outlines(
    boxes: list[tuple[style.Span, float]], name: str, colour: str, width: float
) -> dict[str, Any]:
    xs, ys = [], []
    for block, row in boxes:
        left, right = block.start + 0.5, block.start + len(block.jobs) + 0.5
        top, bottom = row - _HALF_ROW, row + _HALF_ROW
        xs += [left, right, right, left, left, np.nan]
        ys += [top, top, bottom, bottom, top, np.nan]
    return style.outline(xs, ys, name, colour, width)
