"""Checks the arguments of `compare` and `sweep`, and turns them into the parts of a design."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from numbers import Real
from os import PathLike
from typing import Any

import numpy as np

from bbeda_core.engine import Params, algorithm_of
from bbeda_core.engine.params import definition_of, nearest_preset
from bbeda_core.errors import BBEDAError
from bbeda_core.experiments.axis import SWEEP_POINTS, Axis
from bbeda_core.experiments.competitors import chosen_setting, parse_setting, setting_text
from bbeda_core.experiments.design import Setting
from bbeda_core.problems.evaluation import checked_problem
from bbeda_core.problems.problem import Problem
from bbeda_core.reading.loading import load_instance


def given_problems(instances: Any) -> list[Problem]:
    """Return the problems for names, paths or problems, each under a name of its own."""
    labels, given = _labelled(instances, "instances")
    problems = [
        load_instance(each) if isinstance(each, str | PathLike) else checked_problem(each)
        for each in given
    ]
    names, seen = labels or [problem.name for problem in problems], set()
    for name, problem in zip(names, problems, strict=True):
        if (name, problem.fingerprint) in seen:  # The tests would count each of its runs twice.
            raise BBEDAError(f"The instance {name} is in the study twice. Give it once.")
        seen.add((name, problem.fingerprint))
    return [
        problem if name == problem.name else problem.replaced(name=name)
        for name, problem in zip(_numbered(names), problems, strict=True)
    ]


def given_settings(settings: Any) -> list[Setting]:
    """Return the settings for texts, classes, objects or `Params`, each with a label of its own."""
    labels, given = _labelled(settings, "settings")
    chosen = list(map(given_setting, given))
    labels = _numbered(labels or [setting.label for setting in chosen])
    return [replace(setting, label=label) for label, setting in zip(labels, chosen, strict=True)]


def given_setting(choice: Any) -> Setting:
    """Return one setting. `Params` are BBEDA's, unless they are from a run of a user's class."""
    if not isinstance(choice, Params):
        return chosen_setting(choice)
    if definition := definition_of(choice):
        setting = Setting("", choice, definition.name)
        changes = choice.differences(algorithm_of(setting).preset())
        values = ", ".join(f"{n}={definition.parameters[n].format(v)}" for n, v in changes.items())
        return replace(setting, label=definition.label + f" ({values})" * bool(values))
    preset = nearest_preset(choice)
    return Setting(parse_setting(setting_text("bbeda", preset, choice)).label, choice)


def given_axes(values: Any, start: Params) -> list[Axis]:
    """Return the axes for a dict from a parameter's name to the values to try."""
    if not (isinstance(values, Mapping) and all(isinstance(name, str) for name in values)):
        raise BBEDAError(
            "values must be a dict from a parameter's name to the values to try, such as "
            f"{{'rate': [0.1, 0.5]}}, not {repr(values)[:40]}."
        )
    axes = []
    for name, tried in values.items():
        if isinstance(tried, str):
            axes.append(Axis.read(name, tried, SWEEP_POINTS, start))
        elif _is_list(tried):
            # By its digits, so that a float32 of 0.1 is 0.1.
            plain = [str(value) if isinstance(value, np.float32) else value for value in tried]
            axes.append(Axis(name, plain, start))
        else:
            raise BBEDAError(f"Give {name[:40]} a list of values to try, not {repr(tried)[:40]}.")
    return axes


def whole_number(name: str, number: Any) -> int:
    """Return an argument as an int, or raise if it is no whole number."""
    if isinstance(number, bool) or not isinstance(number, Real) or not float(number).is_integer():
        raise BBEDAError(f"{name} must be a whole number, not {repr(number)[:40]}.")
    return int(float(number))


def _labelled(given: Any, what: str) -> tuple[list[str], list[Any]]:
    """Return the labels, if any, and the items of a dict, a list or a single thing."""
    if not isinstance(given, Mapping):
        return [], list(given) if _is_list(given) else [given]
    for label in given:
        if not (isinstance(label, str) and label.strip() and label.isprintable()):
            raise BBEDAError(
                f"The keys of {what} are labels: one line of text each, not {repr(label)[:40]}."
            )
    return list(given), list(given.values())


def _is_list(given: Any) -> bool:
    """Return whether this holds several things. A text, a table and a matrix are each one."""
    several = isinstance(given, Iterable) and not isinstance(given, str | bytes | Mapping)
    return several and getattr(given, "ndim", 1) == 1


def _numbered(names: Sequence[str]) -> list[str]:
    """Return the names, with a repeated one as "name #2", "name #3" and so on."""
    distinct: list[str] = []
    for name in names:
        new, number = name, 1
        while new in distinct or (number > 1 and new in names):
            new = f"{name} #{(number := number + 1)}"
        distinct.append(new)
    return distinct
