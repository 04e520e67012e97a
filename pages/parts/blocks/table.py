"""All blocks as a table to sort, filter and pick from."""

from collections.abc import Callable
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st
from streamlit import column_config

from bbeda_core.export.offers import run_stem
from bbeda_core.search.block_table import GAIN_CAVEAT, tabulate
from bbeda_core.search.ledger import Ledger
from pages.parts import text
from pages.parts.blocks.selection import Selection, selection
from pages.parts.downloads import table_download
from pages.parts.live_run import Run

_KEY = "blocks-table"
_FILTERS: dict[str, Callable[[pd.DataFrame], Any]] = {
    "Standing": lambda table: table["fate"] == "standing",
    "Displaced": lambda table: table["fate"] == "displaced",
    "Outscored": lambda table: table["fate"] == "outscored",
    "In best": lambda table: table["in_best"],
    "Gain above 0": lambda table: table["gain"] > 0,
}
_HEADS = {
    "block": ("Block", "Blocks are numbered in order of birth."),
    "jobs": ("Jobs", None),
    "start": ("Start", "The position of its first job."),
    "score": ("Score", "The sum of its CPs, at the last mining that kept it."),
    "dominance": ("Dominance", "The part of the score that comes from positions."),
    "dependency": ("Dependency", "The part of the score that comes from neighbours."),
    "gain": ("Gain", "Mean makespan without it, less the mean with it."),
    "in_best": ("In best", "The best sequence has its jobs at its positions."),
    "born": ("Born", "The generation that mined it."),
    "retired": ("Retired", "The first generation without it."),
    "fate": ("Fate", "Outscored: the archive was full. Displaced: a better block overlapped it."),
    "displaced_by": ("By block", "The block that displaced it."),
    "lifetime": ("Life", "Generations in the archive."),
    "offered": ("Offered", "ACs built while it was in the archive."),
    "used": ("Used", "ACs into which it went as a whole."),
    "acs_with": ("ACs with", "ACs with its jobs at its positions, however they got there."),
    "mean_with": ("Mean with", "Their mean makespan, before local search."),
    "acs_without": ("ACs without", "The other ACs that were built while it stood."),
    "mean_without": ("Mean without", "Their mean makespan, before local search."),
    "note": ("Note", None),
}


def show_table(run: Run, ledger: Ledger) -> None:
    chosen = selection(run)
    with st.container(horizontal=True, vertical_alignment="center", gap="small"):
        table = _filtered(ledger, chosen)
        if not run.running:  # Each redraw revokes a button's file, and a click could miss it.
            filename = f"{run_stem(run.result)}-blocks.csv"
            table_download("CSV", lambda: table, filename, key="blocks-csv")
    ids, lit = table["block"].tolist(), ledger.blocks.ids[chosen.row(ledger)]
    rows = [ids.index(lit)] if lit in ids else []
    st.session_state[_KEY] = {"selection": {"rows": rows, "cells": []}}
    st.dataframe(
        table.assign(in_best=table["in_best"].map({True: "yes", False: "no"})),
        height=min(38 + 30 * max(len(table), 2), 340),
        row_height=30,
        hide_index=True,
        column_order=list(_HEADS),
        column_config=_columns(ledger),
        placeholder="–",
        key=_KEY,
        on_select=partial(_pick, chosen, ids),
        selection_mode=["single-row", "single-cell"],
    )
    job = None if chosen.job is None else ledger.result.instance.job_names[chosen.job]
    having = "" if job is None else f", with job {text.plain(job)}"
    st.caption(
        f"{len(table):,} of {len(ledger):,} blocks{having}. Click a row to select it, or a heading "
        f"to sort. A gain of – means that there is nothing to compare. {GAIN_CAVEAT}"
    )


def _filtered(ledger: Ledger, chosen: Selection) -> pd.DataFrame:
    table, instance = tabulate(ledger), ledger.result.instance
    kept = st.pills(
        "Show only",
        list(_FILTERS),
        label_visibility="collapsed",
        key="blocks-filter",
        persist_state="session",
    )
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
        table = table[ledger.with_job(chosen.job)]
    if position:
        table = table[(table["start"] <= position) & (position < table["start"] + table["size"])]
    return table[_FILTERS[kept](table)] if kept else table


def _columns(ledger: Ledger) -> dict[str, Any]:
    time = f"%.{ledger.result.instance.decimals + 1}f"
    formats = dict.fromkeys(("score", "dominance", "dependency"), "%.2f")
    formats |= dict.fromkeys(("gain", "mean_with", "mean_without"), time)
    return {
        name: column_config.NumberColumn(label, help=meaning, format=formats[name])
        if name in formats
        else column_config.Column(label, help=meaning, pinned=name == "block")
        for name, (label, meaning) in _HEADS.items()
    }


def _pick(chosen: Selection, ids: list[int]) -> None:
    picked = st.session_state[_KEY]["selection"]
    rows = [row for row, _ in picked["cells"]] or picked["rows"]
    if rows and 0 <= rows[0] < len(ids):
        chosen.pick_block(ids[rows[0]])
