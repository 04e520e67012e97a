"""Lets a study that began with release 1.0's `tuned` preset go on with it, although it changed."""

from collections.abc import Sequence
from dataclasses import replace

from bbeda_core.engine import PRESETS, Params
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
_NOTICE = (
    "This study uses the preset tuned as it was in release 1.0, the first release; it has changed "
    "since. Further runs keep the old values, so that all runs are comparable. To use the current "
    "preset, start a new study."
)


def earlier_tuned_notices(settings: Sequence[Setting]) -> list[str]:
    """Return the notice if the settings have the old preset, unless they also have the new one."""
    presets = set(map(_nearest_preset, settings))
    return [_NOTICE] if FIRST_TUNED in presets and PRESETS["tuned"] not in presets else []


def with_stored_settings(wanted: Design, stored: Design) -> Design:
    """Return `wanted` with the stored settings, if these differ only by the preset's change."""
    first, today = FIRST_TUNED, PRESETS["tuned"]

    def same(new: Setting, old: Setting) -> bool:
        changes = new.params.differences(old.params).items()
        by_preset = all(
            (getattr(old.params, n), to) == (getattr(first, n), getattr(today, n))
            for n, to in changes
        )
        named_alike = (new.label, new.algorithm) == (old.label, old.algorithm)
        return named_alike and (not changes or (by_preset and _nearest_preset(old) == first))

    alike = len(wanted.settings) == len(stored.settings)
    if alike and all(map(same, wanted.settings, stored.settings)):
        # Only the new settings carry a user's code.
        pairs = zip(wanted.settings, stored.settings, strict=True)
        return replace(wanted, settings=[new if new.version else old for new, old in pairs])
    return wanted


def _nearest_preset(setting: Setting) -> Params:
    presets = *PRESETS.values(), FIRST_TUNED
    return min(presets, key=lambda preset: len(setting.params.differences(preset)))
