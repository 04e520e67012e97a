"""The archive's blocks at their positions, above the best sequence."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from bbeda_core.figures import style
from bbeda_core.problem.instance import Instance
from bbeda_core.search.history import Frame

_BLOCKS_ROW, _SEQUENCE_ROW, _HALF_ROW = 1, 2, 0.4


def archive_strip(
    instance: Instance, frame: Frame | None, *, title: str = "Blocks by position"
) -> style.Figure:
    """A block is outlined in the best sequence too, where that holds it."""
    blocks = style.placed(frame.blocks) if frame else []
    sequence = frame.sequence if frame else np.empty(0, int)
    jobs = np.array([job for block in blocks for job in block.jobs], int)
    places = [block.start + offset for block in blocks for offset in range(len(block.jobs))]
    in_blocks = _tiles(instance, "Blocks", _BLOCKS_ROW, jobs, np.array(places, int))
    if frame and blocks:
        facts = np.column_stack([frame.blocks.ids, frame.blocks.scores])
        in_blocks["customdata"] = np.repeat(facts, frame.blocks.lengths, axis=0)
        in_blocks["hovertemplate"] += "<br>Block %{customdata[0]}, score %{customdata[1]:.2f}"
    held = [block for block in blocks if style.holds(sequence, block)]
    boxes = [(block, _BLOCKS_ROW) for block in blocks] + [(block, _SEQUENCE_ROW) for block in held]
    return style.figure(
        [
            in_blocks,
            _tiles(instance, "Best sequence", _SEQUENCE_ROW, sequence, np.arange(len(sequence))),
            _outlines(boxes, 3 if instance.jobs <= 100 else 1),
        ],
        x="Position",
        title=title,
        height=150,
        barmode="overlay",
        uniformtext={"mode": "hide", "minsize": 11},
        xaxis={"range": [0.4, instance.jobs + 0.6], "showgrid": False}
        | ({"dtick": 1} if instance.jobs <= 20 else {}),
        yaxis=style.label_axis(["Archive", "Best"]) | {"range": [2.5, 0.5], "fixedrange": True},
    )


def _tiles(
    instance: Instance, name: str, row: int, jobs: NDArray[Any], places: NDArray[Any]
) -> dict[str, Any]:
    return style.job_bars(instance, jobs) | {
        "name": name,
        "x": places + 1,
        "y": np.full(len(jobs), 2 * _HALF_ROW, "f4"),
        "base": row - _HALF_ROW,
        "width": 1,
        "hovertemplate": "<extra></extra>Job %{text} at position %{x}",
    }


def _outlines(boxes: list[tuple[style.Span, int]], width: float) -> dict[str, Any]:
    xs, ys = [], []
    for block, row in boxes:
        left, right = block.start + 0.5, block.start + len(block.jobs) + 0.5
        top, bottom = row - _HALF_ROW, row + _HALF_ROW
        xs += [left, right, right, left, left, np.nan]
        ys += [top, top, bottom, bottom, top, np.nan]
    return style.outline(xs, ys, "Block", style.BLOCK, width)
