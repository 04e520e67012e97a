"""The current run's ledger, made once for each generation."""

from weakref import WeakKeyDictionary

from bbeda_core.search.ledger import Ledger
from pages.parts.live_run import Run
from pages.parts.visitor import tab


def ledger_of(run: Run) -> Ledger:
    made: WeakKeyDictionary[Run, Ledger] = tab().store.setdefault("ledger", WeakKeyDictionary())
    if run not in made or made[run].frames[-1] is not run.result.history.latest:
        made[run] = Ledger.of(run.result)
    return made[run]
