"""The curves of a tab's earlier runs, to judge the next one by."""

from collections import deque
from typing import NamedTuple

from bbeda_core.engine.parameters import PRESETS, Params
from bbeda_core.engine.registry import ALGORITHMS
from bbeda_core.engine.result import Result
from bbeda_core.figures.curves import Curves, curves_of
from bbeda_core.figures.labels import differences_label
from pages.parts.setting import PageSetting
from pages.serving.visitor import tab

_MOST_KEPT, _MOST_SHOWN = 24, 5


class _Earlier(NamedTuple):
    setting: PageSetting
    changes: dict[int, Params]
    curves: Curves


def remember(result: Result) -> None:
    """Keep a run's curve. Of runs that went the same way, the longest is enough."""
    run = _Earlier(PageSetting.of(result), result.history.changes, curves_of(result.history))
    for twin in list(_kept()):
        if _same_problem(twin.setting, run.setting) and not _differences(twin, run):
            if twin.curves["generation"][-1] > run.curves["generation"][-1]:
                return
            tab().store["earlier-runs"] = deque(
                (other for other in _kept() if other is not twin), _MOST_KEPT
            )
    if len(result.history) > 1:
        _kept().append(run)


def earlier_runs(now: PageSetting) -> list[tuple[str, Curves]]:
    """The last few on this very problem, each labelled with how it differed from `now`."""
    alike = [run for run in _kept() if _same_problem(run.setting, now)][-_MOST_SHOWN:]
    fresh = _Earlier(now, {}, {})
    return [(", ".join(_differences(run, fresh)) or "Same setting", run.curves) for run in alike]


def forget_earlier_runs() -> None:
    _kept().clear()


def _differences(run: _Earlier, other: _Earlier) -> list[str]:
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


def _kept() -> deque[_Earlier]:
    runs: deque[_Earlier] = tab().store.setdefault("earlier-runs", deque(maxlen=_MOST_KEPT))
    return runs
