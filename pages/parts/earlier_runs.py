"""The curves of a browser tab's earlier runs, to compare the current run with."""

from collections import deque
from dataclasses import dataclass

from bbeda_core.engine import ALGORITHMS, PRESETS, Params, Result
from bbeda_core.figures.curves import Curves, curves_of
from bbeda_core.figures.labels import differences_label
from bbeda_core.problems.problem import Problem
from pages.parts.setting import PageSetting
from pages.serving.session import tab

_MOST_KEPT, _MOST_SHOWN = 24, 5


@dataclass(eq=False)
class _EarlierRun:
    setting: PageSetting
    changes: dict[int, Params]
    curves: Curves


def remember_run(result: Result) -> None:
    """Keep a run's curve. Of runs with the same setting and changes, only the longest is kept."""
    run = _EarlierRun(PageSetting.of(result), result.history.changes, curves_of(result.history))
    for same in _runs_on(result.instance):
        if not _differences(same, run):
            if same.curves["generation"][-1] > run.curves["generation"][-1]:
                return
            _kept().remove(same)
    if len(result.history) > 1:
        _kept().append(run)


def earlier_runs(now: PageSetting) -> list[tuple[str, Curves]]:
    """Return the last few curves on this problem, each labelled with how it differs from `now`."""
    alike = _runs_on(now.instance)[-_MOST_SHOWN:]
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


def _runs_on(problem: Problem) -> list[_EarlierRun]:
    return [run for run in _kept() if run.setting.instance.fingerprint == problem.fingerprint]


def _kept() -> deque[_EarlierRun]:
    return tab().store.setdefault("earlier-runs", deque(maxlen=_MOST_KEPT))
