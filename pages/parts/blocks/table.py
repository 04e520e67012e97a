"""The All blocks tab: the block table, to sort, filter and select from."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st
from streamlit import column_config

from bbeda_core.export.downloads import run_stem
from bbeda_core.figures.labels import capital
from bbeda_core.inspection.block_history import BlockHistory
from bbeda_core.inspection.block_table import GAIN_CAVEAT, tabulate
from pages.parts import text
from pages.parts.blocks.page import BlockSelection, BlocksPage
from pages.parts.downloads import table_download

_KEY = "blocks-table"
_FILTERS: dict[str, Callable[[pd.DataFrame], Any]] = {
    "In the archive": lambda table: table["fate"] == "standing",
    "Displaced": lambda table: table["fate"] == "displaced",
    "Outscored": lambda table: table["fate"] == "outscored",
    "Spread": lambda table: table["fate"] == "spread",
    "Won a graft": lambda table: table["won"].fillna(0) > 0,
    "Right": lambda table: table["right"],
    "In best": lambda table: table["in_best"],
    "Gain above 0": lambda table: table["gain"] > 0,
}
_ONLY_IF_FLOATING = {"Spread", "Won a graft", "won", "saved"}
_ONLY_IF_PLACED = {"Displaced", "Outscored", "Gain above 0", "start", "dominance", "dependency"}
_ONLY_IF_PLACED |= {"displaced_by", "gain", "note"}
_ONLY_IF_ANSWER = {"Right", "right"}
_MOST_ROWS_LIVE = 500
_WORDS = {"in_best": {True: "yes", False: "no"}, "right": {True: "✓ right", False: "✗ wrong"}}
_HEADINGS = {
    "block": ("Block", "Blocks are numbered in order of birth."),
    "jobs": ("Jobs", None),
    "right": ("Right", "Whether it agrees with the puzzle’s answer."),
    "start": ("Start", "Its first position."),
    "won": ("Won", "Its grafts that beat their parent."),
    "saved": ("Saved", "The cost that its winning grafts saved, in all."),
    "score": ("Score", "How likely the model finds it, at the last mining that kept it."),
    "dominance": ("Dominance", "The part of the score that comes from positions."),
    "dependency": ("Dependency", "The part of the score that comes from neighbours."),
    "gain": ("Gain", "Mean cost of the ACs without it, less the mean of those with it."),
    "in_best": ("In best", "The best sequence has it: at its positions, unless it floats."),
    "born": ("Born", "The generation that mined it."),
    "retired": ("Retired", "The first generation without it."),
    "fate": (
        "Status",
        "Standing: still in the archive. Outscored: the archive was full. Displaced: a better "
        "block overlapped it. Spent: its grafts stopped winning. Spread: all counted sequences "
        "had it.",
    ),
    "displaced_by": ("Displaced by", "The block that displaced it."),
    "lifetime": ("Lifetime", "Generations in the archive."),
    "offered": ("Offered", "ACs built while it was in the archive."),
    "used": ("Used", "ACs into which it went as a whole."),
    "acs_with": ("ACs with", "ACs that had it, however it got there."),
    "mean_with": ("Mean with", "Their mean cost, before local search."),
    "acs_without": ("ACs without", "The other ACs that were built while it was archived."),
    "mean_without": ("Mean without", "Their mean cost, before local search."),
    "note": ("Note", None),
}


def show_table(page: BlocksPage) -> None:
    """Draw the filters and the table, with the selected block's row highlighted."""
    run, history, selection = page.run, page.history, page.selection
    with st.container(horizontal=True, vertical_alignment="center", gap="small"):
        table = _filtered(history, selection)
        if not run.running:  # Each redraw revokes a button's file, and a click could miss it.
            filename = f"{run_stem(run.result)}-blocks.csv"
            table_download("CSV", lambda: table, filename, key="blocks-csv")
    table = table.tail(_MOST_ROWS_LIVE) if run.running else table
    ids = table["block"].tolist()
    # During a run, the browser would send an earlier redraw's highlight back as if it were a click.
    rows = [ids.index(page.block_id)] if page.block_id in ids and not run.running else []
    st.session_state[_KEY] = {"selection": {"rows": rows, "cells": []}}
    worded = {name: table[name].map(words) for name, words in _WORDS.items() if name in table}
    st.dataframe(
        table.assign(**worded),
        height=min(38 + 30 * max(len(table), 2), 340),
        row_height=30,
        hide_index=True,
        column_order=_applicable(history, _HEADINGS),
        column_config=_columns(history),
        placeholder="–",
        key=_KEY,
        on_select=partial(_pick, selection, ids),
        selection_mode=["single-row", "single-cell"],
    )
    job = None if selection.job is None else history.problem.job_names[selection.job]
    having = "" if job is None else f", with {history.problem.item} {text.plain(job)}"
    caveat = f" A gain of – means that there is nothing to compare. {GAIN_CAVEAT}"
    st.caption(
        f"{len(table):,} of {len(history):,} blocks{having}. Click a row to select it, or a "
        f"heading to sort.{'' if history.floating.all() else caveat}"
    )


def _applicable(history: BlockHistory, names: Iterable[str]) -> list[str]:
    """Return those columns or filters that apply to the run's problem and kinds of block."""
    hidden = _ONLY_IF_PLACED if history.floating.all() else set()
    hidden = hidden if history.floating.any() else _ONLY_IF_FLOATING
    hidden = hidden | _ONLY_IF_ANSWER if history.in_answer is None else hidden
    return [name for name in names if name not in hidden]


def _filtered(history: BlockHistory, selection: BlockSelection) -> pd.DataFrame:
    """Draw the filters, and return the rows of the block table that pass them."""
    table = tabulate(history)
    kept = st.pills(
        "Show only",
        _applicable(history, _FILTERS),
        label_visibility="collapsed",
        key="blocks-filter",
        persist_state="session",
    )
    position = None
    if not history.floating.all():
        position = st.selectbox(
            "Position",
            range(1, history.problem.jobs + 1),
            index=None,
            format_func="At position {}".format,
            placeholder="Any position",
            label_visibility="collapsed",
            width=180,
            key="blocks-position",
        )
    if selection.job is not None:
        table = table[history.with_job(selection.job)]
    if position:
        offsets = (position - table["start"]).fillna(-1)
        table = table[(offsets >= 0) & (offsets < table["size"])]
    return table[_FILTERS[kept](table)] if kept else table


def _columns(history: BlockHistory) -> dict[str, Any]:
    cost = f"%.{history.problem.cost_decimals + 1}f"
    formats = dict.fromkeys(("score", "dominance", "dependency"), "%.2f")
    formats |= dict.fromkeys(("gain", "saved", "mean_with", "mean_without"), cost)
    headings = _HEADINGS | {"jobs": (capital(history.problem.items), None)}
    return {
        name: column_config.NumberColumn(label, help=meaning, format=formats[name])
        if name in formats
        else column_config.Column(label, help=meaning, pinned=name == "block")
        for name, (label, meaning) in headings.items()
    }


def _pick(selection: BlockSelection, ids: list[int]) -> None:
    picked = st.session_state[_KEY]["selection"]
    rows = [row for row, _ in picked["cells"]] or picked["rows"]
    if rows and 0 <= rows[0] < len(ids):
        selection.pick_block(ids[rows[0]])
