"""The two settings that the Run page compares. B is the sidebar's, and A the pinned or last one."""

from dataclasses import dataclass, replace
from functools import cached_property

from bbeda_core.engine import Result
from bbeda_core.experiments.preview import Preview
from bbeda_core.figures.curves import Curves, curves_of
from bbeda_core.figures.labels import capital
from bbeda_core.figures.pair_names import differences, differing_parameters, pair_names
from bbeda_core.problems.code_version import lasting_fingerprint
from pages.parts.previews import preview_of, request_previews
from pages.parts.setting import PageSetting
from pages.serving.live_run import LiveRun
from pages.serving.session import tab

_FINISHED, _PAIR = "finished-settings", "pair"


@dataclass(frozen=True, eq=False)
class Side:
    """A setting with its preview."""

    setting: PageSetting
    preview: Preview
    curves: Curves | None = None  # of a finished run, for a setting too slow to have a preview


@dataclass(frozen=True, eq=False)
class Pair:
    """The sidebar's setting, and the one to compare it with if there is any."""

    a: Side | None
    b: Side

    @property
    def pinned(self) -> bool:
        return bool(self.b.setting.pinned)

    @cached_property
    def names(self) -> tuple[str, str]:
        """Those of A and B, which say how they differ; empty if they do not, or A is missing."""
        b = self.b.setting
        return pair_names(b.instance, self.a.setting, b) if self.a else ("", "")

    @property
    def labels(self) -> tuple[str, str]:
        """The names as headings; empty without A."""
        if self.a and not any(self.names):
            return "Pinned", "The same, so far"
        return capital(self.names[0]), capital(self.names[1])

    @cached_property
    def differences(self) -> tuple[list[str], list[str]]:
        """For A and for B, each value in which it differs from the other, in words."""
        b = self.b.setting
        return differences(b.instance, self.a.setting, b) if self.a else ([], [])

    @cached_property
    def differing(self) -> list[str]:
        """The parameters in which A and B differ."""
        b = self.b.setting
        return differing_parameters(b.instance, self.a.setting, b) if self.a else []


def current_pair(now: PageSetting, run: LiveRun | None) -> Pair:
    """Return the pair for the sidebar's setting, and have the previews that it lacks made."""
    pair = tab().store.get(_PAIR)
    if pair is None or pair.b.setting is not now:
        b = Side(now, preview_of(now))
        pinned = now.pinned_setting and Side(now.pinned_setting, preview_of(now.pinned_setting))
        pair = tab().store[_PAIR] = Pair(pinned or _last_finished(b), b)
    request_previews([side.preview for side in (pair.b, pair.a) if side and side.setting.has_code])
    _remember(pair, run)
    return pair


def forget_finished() -> None:
    """Leave the next setting without one to compare it with, unless one is pinned."""
    tab().store.pop(_FINISHED, None)
    tab().store.pop(_PAIR, None)


def _last_finished(b: Side) -> Side | None:
    """Return the last finished setting that differs from B's, if it has the same costs and gaps."""
    problem = b.setting.instance
    for side in _finished():
        other = side.setting.instance
        alike = lasting_fingerprint(other) == lasting_fingerprint(problem)
        if alike and other.best_known == problem.best_known and side.preview.key != b.preview.key:
            return side
    return None


def _remember(pair: Pair, run: LiveRun | None) -> None:
    """Note the settings that have a whole preview or a whole, unchanged run."""
    if pair.pinned and pair.a and pair.a.preview.complete:
        _note(pair.a)
    if pair.b.preview.complete:
        _note(pair.b)
    elif run and run.state == "finished" and _is_run_of(pair.b.setting, run.result):
        _note(replace(pair.b, curves=curves_of(run.result.history)))


def _is_run_of(setting: PageSetting, result: Result) -> bool:
    return result.params == setting.params and not result.history.changes


def _note(side: Side) -> None:
    others = [other for other in _finished() if other.preview.key != side.preview.key]
    tab().store[_FINISHED] = [side, *others[:1]]


def _finished() -> list[Side]:
    """Return the last two finished settings, newest first. The sidebar may be back at one."""
    return tab().store.get(_FINISHED, [])
