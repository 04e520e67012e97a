"""The block and the job that the user has picked. The URL holds both, as `block` and `job`."""

from dataclasses import dataclass

import numpy as np
import streamlit as st

from bbeda_core.inspection.block_history import BlockHistory
from pages.serving.live_run import LiveRun

_KEY = "blocks-selection"


@dataclass
class BlockSelection:
    run_id: str
    block: int | None = None  # its id
    job: int | None = None  # from 0

    def pick_block(self, block: int) -> None:
        self.block = block

    def pick_job(self, job: int | None) -> None:
        self.job = job
        if job is not None:
            self.block = None

    def toggle_job(self, block_history: BlockHistory, number: int) -> None:
        """By its number from 1. A second click lets go of the job."""
        if 1 <= number <= block_history.result.instance.jobs:
            self.pick_job(None if self.job == number - 1 else number - 1)

    def row(self, block_history: BlockHistory) -> int:
        """The chosen block, or else the foremost: of the chosen job, if that has any.

        That is the longest-lived; among floating blocks, the one whose grafts won most often,
        if possible of those that the best sequence has.
        """
        if self.block is not None and (row := block_history.row_of(self.block)) is not None:
            return row
        merits = block_history.lifetimes.astype(float)
        if block_history.floating[-1]:
            won = block_history.counted("won")
            kept = block_history.held_by(block_history.frames[-1].sequence) & (won > 0)
            merits = block_history.floating + won + kept * won.max()
        if self.job is not None and (own := block_history.with_job(self.job)).any():
            merits = np.where(own, merits, -1)
        return int(np.argmax(merits))


def selection(run: LiveRun) -> BlockSelection:
    """A link's choice counts for the first run; each later run starts without one."""
    chosen: BlockSelection | None = st.session_state.get(_KEY)
    if chosen is None:
        job = _number_in_address("job")
        known = job is not None and 1 <= job <= run.result.instance.jobs
        chosen = BlockSelection(
            run.id, _number_in_address("block"), job - 1 if job and known else None
        )
    elif chosen.run_id != run.id:
        chosen = BlockSelection(run.id)
    st.session_state[_KEY] = chosen
    keep_in_address("block", chosen.block)
    keep_in_address("job", None if chosen.job is None else chosen.job + 1)
    return chosen


def keep_in_address(key: str, value: object) -> None:
    if value is None:
        st.query_params.pop(key, None)
    elif st.query_params.get(key) != str(value):
        st.query_params[key] = str(value)


def _number_in_address(key: str) -> int | None:
    word = st.query_params.get(key, "")
    return int(word) if word.isdecimal() and len(word) < 16 else None
