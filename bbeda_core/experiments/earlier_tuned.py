"""The `tuned` preset gets better. A study that began with release 1.0's goes on with that one."""

from collections.abc import Sequence
from dataclasses import replace

from bbeda_core.engine.parameters import PRESETS, Params
from bbeda_core.experiments.design import Design, Setting

FIRST_TUNED = Params(
    local_search="none",
    seeding="beam",
    rebuild_jobs=6,
    rebuild_guidance=0.3,
    temperature=0.8,
    cooling=0.9,
    restart_after=100,
)
_REMARK = (
    "This study has the preset tuned as it was in release 1.0, and any further run will too, so "
    "that old and new do not mix. For today's tuned, start another study."
)


def remarks_on(settings: Sequence[Setting]) -> list[str]:
    """None for a study that sets out to compare the two."""
    today = any(_nearest_preset(setting) == PRESETS["tuned"] for setting in settings)
    return [_REMARK] if not today and any(map(_has_first_tuned, settings)) else []


def as_stored(wanted: Design, stored: Design) -> Design:
    """With the stored settings, if the options that gave those now give the wanted ones."""
    first, today = FIRST_TUNED, PRESETS["tuned"]

    def same(new: Setting, old: Setting) -> bool:
        changes = new.params.differences(old.params).items()
        by_preset = all(
            (getattr(old.params, n), to) == (getattr(first, n), getattr(today, n))
            for n, to in changes
        )
        named_alike = (new.label, new.algorithm) == (old.label, old.algorithm)
        return named_alike and (not changes or (by_preset and _has_first_tuned(old)))

    alike = len(wanted.settings) == len(stored.settings)
    if alike and all(map(same, wanted.settings, stored.settings)):
        return replace(wanted, settings=stored.settings)
    return wanted


def _has_first_tuned(setting: Setting) -> bool:
    return _nearest_preset(setting) == FIRST_TUNED


def _nearest_preset(setting: Setting) -> Params:
    presets = *PRESETS.values(), FIRST_TUNED
    return min(presets, key=lambda preset: len(setting.params.differences(preset)))
