"""The block and the job that the user has picked. The URL holds both, as `block` and `job`."""

from dataclasses import dataclass

import numpy as np
import streamlit as st

from bbeda_core.search.ledger import Ledger
from pages.parts.live_run import Run

_KEY = "blocks-selection"


@dataclass
class Selection:
    run_id: str
    block: int | None = None  # its id
    job: int | None = None  # from 0

    def pick_block(self, block: int) -> None:
        self.block = block

    def pick_job(self, job: int | None) -> None:
        self.job = job
        if job is not None:
            self.block = None

    def row(self, ledger: Ledger) -> int:
        """The chosen block, or else the longest-lived: of the chosen job, if that has any."""
        if self.block is not None and (row := ledger.row_of(self.block)) is not None:
            return row
        lifetimes = ledger.lifetimes
        if self.job is not None and (own := ledger.with_job(self.job)).any():
            lifetimes = lifetimes * own
        return int(np.argmax(lifetimes))


def selection(run: Run) -> Selection:
    """A link's choice counts for the first run; each later run starts without one."""
    chosen: Selection | None = st.session_state.get(_KEY)
    if chosen is None:
        job = _number_in_address("job")
        known = job is not None and 1 <= job <= run.result.instance.jobs
        chosen = Selection(run.id, _number_in_address("block"), job - 1 if job and known else None)
    elif chosen.run_id != run.id:
        chosen = Selection(run.id)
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
