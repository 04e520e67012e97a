"""Follows the edits of plug-in files, so that the next run or study uses the new code."""

from contextlib import suppress
from dataclasses import replace

from bbeda_core import plugin_files
from bbeda_core.engine import ALGORITHMS, Params
from bbeda_core.engine.params import DEFINITIONS, version_of
from bbeda_core.errors import BBEDAError
from bbeda_core.experiments.design import Design
from bbeda_core.plugins import load_installed, registered_problem
from bbeda_core.problems.code_version import code_version
from bbeda_core.problems.problem import Problem
from bbeda_core.storage.problem_record import same_problem
from pages.parts import text
from pages.parts.setting import PageSetting, set_setting, setting
from pages.serving.instance_lookup import with_rules


def plugin_errors() -> list[BBEDAError]:
    """Load the plug-ins that are new or edited, and return why any of them cannot be loaded."""
    load_installed()
    return plugin_files.reload_edited()


def has_earlier_code(now: PageSetting) -> bool:
    """Return whether a plug-in has other code than the setting's problem, algorithm or pin."""
    return _latest_problem(now) is not now.instance or any(
        version_of(each.params) != _latest_version(each)
        for each in (now, now.pinned_setting)
        if each
    )


def with_other_code(design: Design) -> str:
    """Return the names of a study's algorithms and problems that are not loaded in its version."""
    names = [
        each.algorithm
        for each in design.settings
        if each.version and each.version != getattr(DEFINITIONS.get(each.algorithm), "version", "")
    ]
    for problem in (case.instance for case in design.cases if not case.instance.storable):
        latest = registered_problem(problem.name)
        names += [] if latest and code_version(latest) == code_version(problem) else [problem.name]
    return ", ".join(dict.fromkeys(names))


def use_latest_code() -> bool:
    """Give the session's setting the code that was last loaded. Return whether that changed it.

    What the new code does not offer or allow goes back to its default, with a notice.
    """
    now = setting()
    if not has_earlier_code(now):
        return False
    new = replace(now, instance=_latest_problem(now))
    if now.algorithm not in ALGORITHMS and now.has_code:
        text.notify(f"The plug-in has no algorithm {now.algorithm} any more.")
        new = new.changed(algorithm="bbeda")
    elif version_of(now.params) != _latest_version(now):
        new = replace(new, params=_latest_params(now))
    set_setting(new)
    return True


def _latest_problem(now: PageSetting) -> Problem:
    """Return the registered problem under the chosen rules; the setting's own if that is it."""
    if (latest := registered_problem(now.instance.name)) is None:
        return now.instance
    with suppress(BBEDAError):
        latest = with_rules(latest, now.chosen_rules)
    return now.instance if same_problem(latest, now.instance) else latest


def _latest_version(now: PageSetting) -> str:
    """Return the registered version. An algorithm from a file keeps its own if there is none."""
    latest = DEFINITIONS.get(now.algorithm)
    return (latest and latest.version) or ("" if now.has_code else version_of(now.params))


def _latest_params(now: PageSetting) -> Params:
    latest = ALGORITHMS[now.algorithm]
    params = latest.preset()
    for name, value in now.params.non_defaults().items():
        if name in latest.parameters:
            with text.errors_notified("In the new code, "):
                params = params.changed({name: value})
    return params
