"""How far the blocks agree with a sequence that the user knows to be good."""

import numpy as np
import pandas as pd
import streamlit as st

from bbeda_core.errors import BBEDAError
from bbeda_core.figures.archive_trends import agreement_chart
from bbeda_core.figures.labels import capital
from bbeda_core.inspection.block_statistics import Match, matches
from bbeda_core.inspection.block_table import named
from bbeda_core.inspection.ledger import Ledger
from bbeda_core.kernels.compiled import Jobs
from bbeda_core.problem.sequences import parse_sequence
from pages.parts import text
from pages.parts.blocks.charts import show
from pages.serving.live_run import Run

_MAX_CHARACTERS = 200_000
_WORDS = {
    Match.IN_PLACE: "in place",
    Match.SHIFTED: "whole but shifted",
    Match.PARTLY: "in part",
    Match.NONE: "not at all",
}
_FLOATING_WORDS = {Match.SHIFTED: "whole", Match.PARTLY: "in part", Match.NONE: "not at all"}


def show_reference(run: Run, ledger: Ledger) -> None:
    instance, best = ledger.result.instance, ledger.frames[-1]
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
        sequence = _read(ledger, typed) if typed.strip() else best.sequence
        cost = instance.format_cost(instance.cost_of(sequence)) if typed.strip() else ""
    except BBEDAError as problem:
        text.error(problem)
        return
    levels, shifts = matches(ledger, sequence)
    words = _FLOATING_WORDS if ledger.floating.all() else _WORDS
    tally = ", ".join(f"{(levels == level).sum():,} {word}" for level, word in words.items())
    ours = instance.format_cost(best.best)
    reference = (
        f"The reference has {instance.cost_name} **{cost}**, and this run {ours}."
        if typed.strip()
        else "Until you paste one, the reference is this run’s own best sequence."
    )
    st.markdown(f"{reference} Of the run’s {len(ledger):,} blocks, it has {tally}.")
    left, right = st.columns(2)
    with left:
        show(run, agreement_chart(ledger, sequence), "agreement")
    rows = np.lexsort((-ledger.lifetimes, -levels))
    table = {
        "Block": ledger.blocks.ids[rows],
        capital(instance.items): [
            named(instance, ledger.blocks.jobs_of(row).tolist()) for row in rows
        ],
        "Start": pd.arrays.IntegerArray(ledger.blocks.starts[rows] + 1, ledger.floating[rows]),
        "The reference has it": [
            _verdict(levels[row], shifts[row], ledger.floating[row]) for row in rows
        ],
    }
    if ledger.floating.all():
        del table["Start"]
    right.dataframe(pd.DataFrame(table), hide_index=True, height=320, row_height=30)
    st.caption(
        "Many quite different sequences are about equally good, so a block that disagrees with "
        "one of them need not be a bad block."
    )


def _read(ledger: Ledger, typed: str) -> Jobs:
    if len(typed) > _MAX_CHARACTERS:
        raise BBEDAError(f"A sequence may have up to {_MAX_CHARACTERS:,} characters.")
    return parse_sequence(ledger.result.instance, typed).astype(np.int16)


def _verdict(level: int, shift: int, floating: bool) -> str:
    if floating:
        return _FLOATING_WORDS[Match(level)]
    if level == Match.SHIFTED:
        return f"whole, {abs(shift)} {'later' if shift > 0 else 'earlier'}"
    return _WORDS[Match(level)]
