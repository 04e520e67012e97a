"""The current run's ledger, renewed as often as a browser can draw it."""

import time
from weakref import WeakKeyDictionary

from bbeda_core.inspection.ledger import Ledger
from pages.serving.live_run import Run
from pages.serving.visitor import tab

_SECONDS_BETWEEN, _SECONDS_PER_JOB = 0.6, 0.01


def ledger_of(run: Run) -> Ledger:
    """Up to date once the run stands still. Until then, an unchanged ledger costs no redraw."""
    made = tab().store.setdefault("ledger", WeakKeyDictionary())
    ledger, due = made.get(run, (None, 0.0))
    behind = ledger is None or ledger.frames[-1] is not run.result.history.latest
    if behind and not (run.running and ledger and time.monotonic() < due):
        ledger, jobs = Ledger.of(run.result), run.result.instance.jobs
        made[run] = ledger, time.monotonic() + _SECONDS_BETWEEN + _SECONDS_PER_JOB * jobs
    return ledger
