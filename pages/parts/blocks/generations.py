"""The archive and the model of two generations, side by side."""

from textwrap import shorten

import streamlit as st

from bbeda_core.figures import style
from bbeda_core.figures.archive_strip import archive_strip
from bbeda_core.figures.matrix import matrix
from bbeda_core.search.block_statistics import changes_between
from bbeda_core.search.block_table import named
from bbeda_core.search.compiled import Ints
from bbeda_core.search.history import Frame
from bbeda_core.search.ledger import Ledger
from pages.parts import text
from pages.parts.blocks.charts import show
from pages.parts.live_run import Run

_MOST_LISTED = 4
_LONGEST_ENTRY = 60


def show_generations(run: Run, ledger: Ledger) -> None:
    history = ledger.result.history
    left, right = st.columns(2, gap="medium")
    with left:
        one = _side(run, ledger, "first", history.at(history.stride))
    with right:
        other = _side(run, ledger, "second", history.latest)
    both, first_only, second_only = changes_between(ledger, one, other)
    groups = {
        f"Only in generation {one.generation:,}": first_only,
        "In both": both,
        f"Only in generation {other.generation:,}": second_only,
    }
    if one is other:
        st.caption("Both sides show the same generation.")
        return
    for column, (title, rows) in zip(st.columns(3, border=True), groups.items(), strict=True):
        column.markdown(f"**{title}** ({len(rows)})  \n{_listed(ledger, rows)}")


def _side(run: Run, ledger: Ledger, side: str, default: Frame) -> Frame:
    instance = ledger.result.instance
    # No upper limit, because a live run would change it and so reset the field.
    wanted = st.number_input(
        f"{side.capitalize()} generation",
        min_value=0,
        value=None,
        placeholder=f"Type one from 0 to {ledger.generations[-1]}",
        key=f"blocks-{side}-generation",
    )
    frame = default if wanted is None else ledger.result.history.at(wanted)
    title = f"Generation {frame.generation:,}"
    if wanted not in (None, frame.generation):
        title += ", the nearest earlier one in the history"
    makespan = f"best makespan {instance.format_time(frame.best)}"
    show(
        run, archive_strip(instance, frame, title=style.titled(title, makespan)), f"{side}-archive"
    )
    dominance = frame.model.matrices().probabilities()[0].T
    figure = matrix(instance, dominance, "dominance", style.placed(frame.blocks), top=1, height=280)
    show(run, figure, f"{side}-dominance", screen_share=0.35)
    return frame


def _listed(ledger: Ledger, rows: Ints) -> str:
    blocks, instance = ledger.blocks, ledger.result.instance
    lines = []
    for row in rows[:_MOST_LISTED]:
        jobs = text.plain(shorten(named(instance, blocks.jobs_of(row)), _LONGEST_ENTRY))
        lines.append(f"Block {blocks.ids[row]}: {jobs} at {blocks.starts[row] + 1}")
    more = [f"and {len(rows) - _MOST_LISTED} more"] * (len(rows) > _MOST_LISTED)
    return "  \n".join(lines + more)
