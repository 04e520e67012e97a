"""The curves of a browser tab's earlier runs, to compare the current run with."""

from collections import deque
from typing import NamedTuple

from bbeda_core.engine.parameters import PRESETS, Params
from bbeda_core.engine.registry import ALGORITHMS
from bbeda_core.engine.result import Result
from bbeda_core.figures.curves import Curves, curves_of
from bbeda_core.figures.labels import differences_label
from pages.parts.setting import PageSetting
from pages.serving.session import tab

_KEY = "earlier-runs"
_MOST_KEPT, _MOST_SHOWN = 24, 5


class _EarlierRun(NamedTuple):
    setting: PageSetting
    changes: dict[int, Params]
    curves: Curves


def remember_run(result: Result) -> None:
    """Keep a run's curve. Of runs with the same setting and changes, only the longest is kept."""
    run = _EarlierRun(PageSetting.of(result), result.history.changes, curves_of(result.history))
    for same in list(_kept()):
        if _same_problem(same.setting, run.setting) and not _differences(same, run):
            if same.curves["generation"][-1] > run.curves["generation"][-1]:
                return
            tab().store[_KEY] = deque((other for other in _kept() if other is not same), _MOST_KEPT)
    if len(result.history) > 1:
        _kept().append(run)


def earlier_runs(now: PageSetting) -> list[tuple[str, Curves]]:
    """Return the last few curves on this problem, each labelled with how it differs from `now`."""
    alike = [run for run in _kept() if _same_problem(run.setting, now)][-_MOST_SHOWN:]
    fresh = _EarlierRun(now, {}, {})
    return [(", ".join(_differences(run, fresh)) or "Same setting", run.curves) for run in alike]


def forget_earlier_runs() -> None:
    _kept().clear()


def _differences(run: _EarlierRun, other: _EarlierRun) -> list[str]:
    """List, for a legend, how `run` differs from `other`."""
    then, now = run.setting, other.setting
    read = ALGORITHMS[then.algorithm].parameters
    alike = then.algorithm == now.algorithm or (then.has_presets and now.has_presets)
    base = now if alike else then.changed(preset="paper")
    parameters = differences_label(then.values, base.values, among=read)
    if "," in parameters and then.params == PRESETS[then.preset] and then.preset != base.preset:
        parameters = f"Preset {then.preset}"
    words = [
        ALGORITHMS[then.algorithm].label if then.algorithm != now.algorithm else "",
        parameters,
        f"Seed {then.seed}" if then.seed != now.seed else "",
        str(then.budget) if then.budget != now.budget else "",
        "changed midway" if run.changes != other.changes else "",
    ]
    return [word for word in words if word]


def _same_problem(one: PageSetting, other: PageSetting) -> bool:
    return one.instance.fingerprint == other.instance.fingerprint


def _kept() -> deque[_EarlierRun]:
    return tab().store.setdefault(_KEY, deque(maxlen=_MOST_KEPT))
