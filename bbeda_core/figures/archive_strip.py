"""The archive's blocks at their positions, above the best sequence."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from bbeda_core.figures import style
from bbeda_core.problem.instance import Instance
from bbeda_core.search.history import Frame

_BLOCKS_ROW, _SEQUENCE_ROW, _HALF_ROW = 1, 2, 0.4
_MAX_BARS = 100  # Beyond this, a row of pixels draws many times faster.


def archive_strip(
    instance: Instance, frame: Frame | None, *, title: str = "Blocks by position"
) -> style.Figure:
    """A block is outlined in the best sequence too, where that holds it."""
    blocks = style.placed(frame.blocks) if frame else []
    sequence = frame.sequence if frame else np.empty(0, int)
    jobs = np.array([job for block in blocks for job in block.jobs], int)
    places = [block.start + offset for block in blocks for offset in range(len(block.jobs))]
    in_blocks = _tiles(instance, "Blocks", _BLOCKS_ROW, jobs, np.array(places, int))
    if frame and blocks and instance.jobs <= _MAX_BARS:
        facts = np.column_stack([frame.blocks.ids, frame.blocks.scores])
        in_blocks["customdata"] = np.repeat(facts, frame.blocks.lengths, axis=0)
        in_blocks["hovertemplate"] += "<br>Block %{customdata[0]}, score %{customdata[1]:.2f}"
    held = [block for block in blocks if style.holds(sequence, block)]
    boxes = [(block, _BLOCKS_ROW) for block in blocks] + [(block, _SEQUENCE_ROW) for block in held]
    return style.figure(
        [
            in_blocks,
            _tiles(instance, "Best sequence", _SEQUENCE_ROW, sequence, np.arange(len(sequence))),
            _outlines(boxes, 3 if instance.jobs <= _MAX_BARS else 1),
        ],
        x="Position",
        title=title,
        height=150,
        annotations=[_empty_note()] if frame and not blocks else [],
        barmode="overlay",
        uniformtext={"mode": "hide", "minsize": 11},
        xaxis={"range": [0.4, instance.jobs + 0.6], "showgrid": False}
        | ({"dtick": 1} if instance.jobs <= 20 else {}),
        yaxis=style.label_axis(["Archive", "Best"]) | {"range": [2.5, 0.5], "fixedrange": True},
    )


def _empty_note() -> dict[str, Any]:
    look = {"font": {"size": 13, "color": style.MUTED}, "borderpad": 0}
    return style.message("No block in the archive") | {"y": _BLOCKS_ROW, "yref": "y"} | look


def _tiles(
    instance: Instance, name: str, row: int, jobs: NDArray[Any], places: NDArray[Any]
) -> dict[str, Any]:
    hover = {"name": name, "hovertemplate": "<extra></extra>Job %{text} at position %{x}"}
    if instance.jobs > _MAX_BARS:
        shades, names = (
            np.full((1, instance.jobs), np.nan, "f4"),
            np.full(instance.jobs, "", object),
        )
        shades[0, places] = style.job_shades(jobs)
        names[places] = np.array(style.job_labels(instance), object)[jobs]
        cells = {"x0": 1, "y": [row - _HALF_ROW, row + _HALF_ROW], "z": shades, "text": [names]}
        return {"type": "heatmap", "hoverongaps": False} | cells | style.JOB_HEAT | hover
    return style.job_bars(instance, jobs) | {
        "x": places + 1,
        "y": np.full(len(jobs), 2 * _HALF_ROW, "f4"),
        "base": row - _HALF_ROW,
        "width": 1,
        **hover,
    }


def _outlines(boxes: list[tuple[style.Span, int]], width: float) -> dict[str, Any]:
    xs, ys = [], []
    for block, row in boxes:
        left, right = block.start + 0.5, block.start + len(block.jobs) + 0.5
        top, bottom = row - _HALF_ROW, row + _HALF_ROW
        xs += [left, right, right, left, left, np.nan]
        ys += [top, top, bottom, bottom, top, np.nan]
    return style.outline(xs, ys, "Block", style.BLOCK, width)
