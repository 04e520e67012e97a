"""The archive and the model of two generations, side by side."""

from textwrap import shorten

import streamlit as st

from bbeda_core.algorithms.bbeda.archive import archive_of
from bbeda_core.algorithms.bbeda.model import counts_of
from bbeda_core.engine.history import Frame
from bbeda_core.figures import style
from bbeda_core.figures.archive_strip import archive_strip
from bbeda_core.figures.matrix import Kind, matrix
from bbeda_core.inspection.block_history import BlockHistory
from bbeda_core.inspection.block_statistics import changes_between
from bbeda_core.inspection.block_table import named
from bbeda_core.jit import Ints
from pages.parts import text
from pages.parts.blocks.charts import show
from pages.serving.live_run import LiveRun

_MOST_LISTED = 4
_LONGEST_ENTRY = 60


def show_generations(run: LiveRun, block_history: BlockHistory) -> None:
    history = block_history.result.history
    left, right = st.columns(2, gap="medium")
    with left:
        one = _side(run, block_history, "first", history.at(history.stride))
    with right:
        other = _side(run, block_history, "second", history.latest)
    both, first_only, second_only = changes_between(block_history, one, other)
    groups = {
        f"Only in generation {one.generation:,}": first_only,
        "In both": both,
        f"Only in generation {other.generation:,}": second_only,
    }
    if one is other:
        st.caption("Both sides show the same generation.")
        return
    for column, (title, rows) in zip(st.columns(3, border=True), groups.items(), strict=True):
        column.markdown(f"**{title}** ({len(rows)})  \n{_listed(block_history, rows)}")


def _side(run: LiveRun, block_history: BlockHistory, side: str, default: Frame) -> Frame:
    instance = block_history.result.instance
    # No upper limit, because a live run would change it and so reset the field.
    wanted = st.number_input(
        f"{side.capitalize()} generation",
        min_value=0,
        value=None,
        placeholder=f"Type one from 0 to {block_history.generations[-1]}",
        key=f"blocks-{side}-generation",
    )
    frame = default if wanted is None else block_history.result.history.at(wanted)
    title = f"Generation {frame.generation:,}"
    if wanted not in (None, frame.generation):
        title += ", the nearest earlier one in the history"
    cost = f"best {instance.cost_name} {instance.format_cost(frame.best)}"
    show(run, archive_strip(instance, frame, title=style.titled(title, cost)), f"{side}-archive")
    dominance, dependency = counts_of(frame).matrices().probabilities()
    kind: Kind = "dependency" if block_history.floating.any() else "dominance"
    values = dependency if kind == "dependency" else dominance.T
    figure = matrix(
        instance, values, kind, style.placed(archive_of(frame).blocks), top=1, height=280
    )
    show(run, figure, f"{side}-{kind}", screen_share=0.35)
    return frame


def _listed(block_history: BlockHistory, rows: Ints) -> str:
    blocks, instance = block_history.blocks, block_history.result.instance
    lines = []
    for row in rows[:_MOST_LISTED]:
        jobs = text.plain(shorten(named(instance, blocks.jobs_of(row)), _LONGEST_ENTRY))
        place = "" if block_history.floating[row] else f" at {blocks.starts[row] + 1}"
        lines.append(f"Block {blocks.ids[row]}: {jobs}{place}")
    more = [f"and {len(rows) - _MOST_LISTED} more"] * (len(rows) > _MOST_LISTED)
    return "  \n".join(lines + more)
