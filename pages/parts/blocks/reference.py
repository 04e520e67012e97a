"""How far the blocks agree with a sequence that the user knows to be good."""

import numpy as np
import pandas as pd
import streamlit as st

from bbeda_core.errors import BBEDAError
from bbeda_core.figures.archive_trends import agreement_chart
from bbeda_core.figures.labels import capital
from bbeda_core.inspection.block_history import BlockHistory
from bbeda_core.inspection.block_statistics import Match, matches
from bbeda_core.inspection.block_table import named
from bbeda_core.jit import Jobs
from bbeda_core.problems.evaluation import parse_sequence
from pages.parts import text
from pages.parts.blocks.charts import show
from pages.serving.live_run import LiveRun

_MAX_CHARACTERS = 200_000
_WORDS = {
    Match.IN_PLACE: "in place",
    Match.SHIFTED: "whole but shifted",
    Match.PARTLY: "in part",
    Match.NONE: "not at all",
}
_FLOATING_WORDS = {Match.SHIFTED: "whole", Match.PARTLY: "in part", Match.NONE: "not at all"}


def show_reference(run: LiveRun, block_history: BlockHistory) -> None:
    instance, best = block_history.result.instance, block_history.frames[-1]
    with (
        st.form("reference", border=False),
        st.container(horizontal=True, vertical_alignment="bottom"),
    ):
        typed = st.text_area(
            "Paste a sequence, such as a published best one: names, or numbers from 1",
            height=68,
            key=f"blocks-reference-{instance.fingerprint}",
            persist_state="session",
        )
        st.form_submit_button("Compare", type="primary")
    try:
        sequence = _read(block_history, typed) if typed.strip() else best.sequence
        cost = instance.format_cost(instance.cost_of(sequence)) if typed.strip() else ""
    except BBEDAError as problem:
        text.error(problem)
        return
    levels, shifts = matches(block_history, sequence)
    words = _FLOATING_WORDS if block_history.floating.all() else _WORDS
    tally = ", ".join(f"{(levels == level).sum():,} {word}" for level, word in words.items())
    ours = instance.format_cost(best.best)
    reference = (
        f"The reference has {instance.cost_name} **{cost}**, and this run {ours}."
        if typed.strip()
        else "Until you paste one, the reference is this run’s own best sequence."
    )
    st.markdown(f"{reference} Of the run’s {len(block_history):,} blocks, it has {tally}.")
    left, right = st.columns(2)
    with left:
        show(run, agreement_chart(block_history, sequence), "agreement")
    rows = np.lexsort((-block_history.lifetimes, -levels))
    table = {
        "Block": block_history.blocks.ids[rows],
        capital(instance.items): [
            named(instance, block_history.blocks.jobs_of(row).tolist()) for row in rows
        ],
        "Start": pd.arrays.IntegerArray(
            block_history.blocks.starts[rows] + 1, block_history.floating[rows]
        ),
        "The reference has it": [
            _verdict(levels[row], shifts[row], block_history.floating[row]) for row in rows
        ],
    }
    if block_history.floating.all():
        del table["Start"]
    right.dataframe(pd.DataFrame(table), hide_index=True, height=320, row_height=30)
    st.caption(
        "Many quite different sequences are about equally good, so a block that disagrees with "
        "one of them need not be a bad block."
    )


def _read(block_history: BlockHistory, typed: str) -> Jobs:
    if len(typed) > _MAX_CHARACTERS:
        raise BBEDAError(f"A sequence may have up to {_MAX_CHARACTERS:,} characters.")
    return parse_sequence(block_history.result.instance, typed).astype(np.int16)


def _verdict(level: int, shift: int, floating: bool) -> str:
    if floating:
        return _FLOATING_WORDS[Match(level)]
    if level == Match.SHIFTED:
        return f"whole, {abs(shift)} {'later' if shift > 0 else 'earlier'}"
    return _WORDS[Match(level)]
