"""What all parts of the Blocks page share: the run, its block history and the user's selection."""

import time
from dataclasses import dataclass
from typing import Any

import numpy as np
import streamlit as st

from bbeda_core.export.downloads import run_stem
from bbeda_core.figures import style
from bbeda_core.inspection.block_history import BlockHistory
from pages.parts.chart import Click, chart
from pages.parts.url_state import set_url_key
from pages.serving.live_run import LiveRun

_SELECTION, _HISTORY = "blocks-selection", "block-history"
_SECONDS_BETWEEN, _SECONDS_PER_JOB = 0.6, 0.01


@dataclass
class BlockSelection:
    """The block and the job that the user has picked. The URL holds them as `block` and `job`."""

    run_id: str
    block: int | None = None  # its id
    job: int | None = None  # from 0

    def pick_block(self, block: int) -> None:
        self.block = block

    def pick_job(self, job: int | None) -> None:
        self.job = job
        if job is not None:
            self.block = None

    def row_in(self, history: BlockHistory) -> int:
        """Return the picked block's row, or else a default: of the picked job, if that has any.

        The default is the longest-lived block. Among floating blocks it is the one whose grafts
        won most often, if possible of those that the best sequence has.
        """
        if self.block is not None and (row := history.row_of(self.block)) is not None:
            return row
        merits = history.lifetimes.astype(float)
        if history.floating[-1]:
            won = history.usage_of("won")
            merits = history.floating + won + (history.in_best & (won > 0)) * won.max()
        if self.job is not None and (own := history.with_job(self.job)).any():
            merits = np.where(own, merits, -1)
        return int(np.argmax(merits))


class BlocksPage:
    """The state for one drawing of the page. The history must have at least one block."""

    def __init__(self, run: LiveRun, history: BlockHistory) -> None:
        self.run, self.history = run, history
        self.selection = _selection(run)
        self.row = self.selection.row_in(history)  # of the block that the page highlights
        self.block_id = int(history.blocks.ids[self.row])

    def chart(self, figure: style.Figure, key: str, view: str = "", **options: Any) -> Click | None:
        """Draw a figure with `chart`. Its zoom lasts as long as the run and the `view`."""
        filename = f"{run_stem(self.run.result)}-{key}"
        return chart(figure, key, filename=filename, view=self.run.id + view, **options)

    def block_chart(self, figure: style.Figure, key: str, screen_share: float) -> None:
        """Draw a figure in which a click selects a block by its id, or a job by a negative one."""
        if click := self.chart(figure, key, clickable=True, screen_share=screen_share):
            if (number := clicked_number(click)) > 0:
                self.selection.pick_block(number)
            else:
                self.toggle_job(-number)
            st.rerun()

    def toggle_job(self, number: int) -> None:
        """Select the job with this number from 1, or deselect it if it is selected."""
        if 1 <= number <= self.history.problem.jobs:
            self.selection.pick_job(None if self.selection.job == number - 1 else number - 1)


def block_history_of(run: LiveRun) -> BlockHistory:
    """Return the run's block history. During a run it is rebuilt only as fast as a browser draws.

    In between, the figures stay the same and cost no redraw. A pause brings it up to date.
    """
    history, due = run.store.get(_HISTORY, (None, 0.0))
    outdated = history is None or history.latest is not run.result.history.latest
    if outdated and not (run.running and history and time.monotonic() < due):
        history, jobs = BlockHistory.of(run.result), run.result.instance.jobs
        run.store[_HISTORY] = history, time.monotonic() + _SECONDS_BETWEEN + _SECONDS_PER_JOB * jobs
    return history


def clicked_number(click: Click) -> int:
    """Return the number that a click's custom data begins with, or 0. A browser may send junk."""
    data = click.customdata
    value = data[0] if isinstance(data, list) and data else data
    return int(value) if isinstance(value, int | float) and abs(value) < 2**53 else 0


def _selection(run: LiveRun) -> BlockSelection:
    """Return the session's selection. The URL's applies to the first run; later runs have none."""
    selection: BlockSelection | None = st.session_state.get(_SELECTION)
    if selection is None:
        selection, job = BlockSelection(run.id, _url_number("block")), _url_number("job")
        if job and job <= run.result.instance.jobs:
            selection.job = job - 1
    elif selection.run_id != run.id:
        selection = BlockSelection(run.id)
    st.session_state[_SELECTION] = selection
    set_url_key("block", selection.block)
    set_url_key("job", None if selection.job is None else selection.job + 1)
    return selection


def _url_number(key: str) -> int | None:
    word = st.query_params.get(key, "")
    return int(word) if word.isdecimal() and len(word) < 16 else None
