"""All blocks as a table to sort, filter and pick from."""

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
from pages.parts.blocks.selection import BlockSelection, selection
from pages.parts.downloads import table_download
from pages.serving.live_run import LiveRun

_KEY = "blocks-table"
_FILTERS: dict[str, Callable[[pd.DataFrame], Any]] = {
    "Standing": lambda table: table["fate"] == "standing",
    "Displaced": lambda table: table["fate"] == "displaced",
    "Outscored": lambda table: table["fate"] == "outscored",
    "Spread": lambda table: table["fate"] == "spread",
    "Won a graft": lambda table: table["won"].fillna(0) > 0,
    "In best": lambda table: table["in_best"],
    "Gain above 0": lambda table: table["gain"] > 0,
}
_ONLY_IF_FLOATING = {"Spread", "Won a graft", "won", "saved"}
_ONLY_IF_PLACED = {"Displaced", "Outscored", "Gain above 0", "start", "dominance", "dependency"}
_ONLY_IF_PLACED |= {"displaced_by", "gain", "note"}
_MOST_ROWS_LIVE = 500
_HEADS = {
    "block": ("Block", "Blocks are numbered in order of birth."),
    "jobs": ("Jobs", None),
    "start": ("Start", "Its first position."),
    "won": ("Won", "Its grafts that beat their parent."),
    "saved": ("Saved", "By how much they did, in all."),
    "score": ("Score", "The model’s belief in it, at the last mining that kept it."),
    "dominance": ("Dominance", "The part of the score that comes from positions."),
    "dependency": ("Dependency", "The part of the score that comes from neighbours."),
    "gain": ("Gain", "Mean cost of the ACs without it, less the mean of those with it."),
    "in_best": ("In best", "The best sequence has it: at its positions, unless it floats."),
    "born": ("Born", "The generation that mined it."),
    "retired": ("Retired", "The first generation without it."),
    "fate": (
        "Fate",
        "Outscored: the archive was full. Displaced: a better block overlapped it. "
        "Spent: its grafts no longer paid. Spread: all counted sequences had it.",
    ),
    "displaced_by": ("By block", "The block that displaced it."),
    "lifetime": ("Life", "Generations in the archive."),
    "offered": ("Offered", "ACs built while it was in the archive."),
    "used": ("Used", "ACs into which it went as a whole."),
    "acs_with": ("ACs with", "ACs that had it, however it got there."),
    "mean_with": ("Mean with", "Their mean cost, before local search."),
    "acs_without": ("ACs without", "The other ACs that were built while it stood."),
    "mean_without": ("Mean without", "Their mean cost, before local search."),
    "note": ("Note", None),
}


def show_table(run: LiveRun, block_history: BlockHistory) -> None:
    chosen = selection(run)
    with st.container(horizontal=True, vertical_alignment="center", gap="small"):
        table = _filtered(block_history, chosen)
        if not run.running:  # Each redraw revokes a button's file, and a click could miss it.
            filename = f"{run_stem(run.result)}-blocks.csv"
            table_download("CSV", lambda: table, filename, key="blocks-csv")
    table = table.tail(_MOST_ROWS_LIVE) if run.running else table
    ids, lit = table["block"].tolist(), block_history.blocks.ids[chosen.row(block_history)]
    rows = [ids.index(lit)] if lit in ids else []
    st.session_state[_KEY] = {"selection": {"rows": rows, "cells": []}}
    st.dataframe(
        table.assign(in_best=table["in_best"].map({True: "yes", False: "no"})),
        height=min(38 + 30 * max(len(table), 2), 340),
        row_height=30,
        hide_index=True,
        column_order=_suiting(block_history, _HEADS),
        column_config=_columns(block_history),
        placeholder="–",
        key=_KEY,
        on_select=partial(_pick, chosen, ids),
        selection_mode=["single-row", "single-cell"],
    )
    job = None if chosen.job is None else block_history.result.instance.job_names[chosen.job]
    having = "" if job is None else f", with {block_history.result.instance.item} {text.plain(job)}"
    caveat = f" A gain of – means that there is nothing to compare. {GAIN_CAVEAT}"
    st.caption(
        f"{len(table):,} of {len(block_history):,} blocks{having}. Click a row to select "
        "it, or a heading "
        f"to sort.{'' if block_history.floating.all() else caveat}"
    )


def _suiting(block_history: BlockHistory, names: Iterable[str]) -> list[str]:
    unsuited = _ONLY_IF_PLACED if block_history.floating.all() else set()
    unsuited = unsuited if block_history.floating.any() else _ONLY_IF_FLOATING
    return [name for name in names if name not in unsuited]


def _filtered(block_history: BlockHistory, chosen: BlockSelection) -> pd.DataFrame:
    table, instance = tabulate(block_history), block_history.result.instance
    kept = st.pills(
        "Show only",
        _suiting(block_history, _FILTERS),
        label_visibility="collapsed",
        key="blocks-filter",
        persist_state="session",
    )
    position = None
    if not block_history.floating.all():
        position = st.selectbox(
            "Position",
            range(1, instance.jobs + 1),
            index=None,
            format_func="At position {}".format,
            placeholder="Any position",
            label_visibility="collapsed",
            width=180,
            key="blocks-position",
        )
    if chosen.job is not None:
        table = table[block_history.with_job(chosen.job)]
    if position:
        offsets = (position - table["start"]).fillna(-1)
        table = table[(offsets >= 0) & (offsets < table["size"])]
    return table[_FILTERS[kept](table)] if kept else table


def _columns(block_history: BlockHistory) -> dict[str, Any]:
    time = f"%.{block_history.result.instance.cost_decimals + 1}f"
    formats = dict.fromkeys(("score", "dominance", "dependency"), "%.2f")
    formats |= dict.fromkeys(("gain", "saved", "mean_with", "mean_without"), time)
    heads = _HEADS | {"jobs": (capital(block_history.result.instance.items), None)}
    return {
        name: column_config.NumberColumn(label, help=meaning, format=formats[name])
        if name in formats
        else column_config.Column(label, help=meaning, pinned=name == "block")
        for name, (label, meaning) in heads.items()
    }


def _pick(chosen: BlockSelection, ids: list[int]) -> None:
    picked = st.session_state[_KEY]["selection"]
    rows = [row for row, _ in picked["cells"]] or picked["rows"]
    if rows and 0 <= rows[0] < len(ids):
        chosen.pick_block(ids[rows[0]])
