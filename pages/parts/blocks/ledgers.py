"""The current run's ledger, renewed as often as a browser can draw it."""

import time
from weakref import WeakKeyDictionary

from bbeda_core.inspection.block_history import BlockHistory
from pages.serving.live_run import LiveRun
from pages.serving.visitor import tab

_SECONDS_BETWEEN, _SECONDS_PER_JOB = 0.6, 0.01


def block_history_of(run: LiveRun) -> BlockHistory:
    """Up to date once the run stands still. Until then, an unchanged ledger costs no redraw."""
    made = tab().store.setdefault("ledger", WeakKeyDictionary())
    block_history, due = made.get(run, (None, 0.0))
    behind = block_history is None or block_history.frames[-1] is not run.result.history.latest
    if behind and not (run.running and block_history and time.monotonic() < due):
        block_history, jobs = BlockHistory.of(run.result), run.result.instance.jobs
        made[run] = block_history, time.monotonic() + _SECONDS_BETWEEN + _SECONDS_PER_JOB * jobs
    return block_history
