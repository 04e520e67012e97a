"""Names for two settings that say how they differ, such as "AC1" and "AC2"."""

from typing import Any, Protocol

from bbeda_core.engine import PARAMETERS, PRESETS, Budget, Parameter, Params, algorithm_of
from bbeda_core.engine.params import version_of
from bbeda_core.figures.labels import value_label
from bbeda_core.problems.problem import Problem

_MOST_PARTS = 2
_OWN_WORDS = {
    ("local_search", "none"): "no local search",
    ("archive_size", 0): "no archive",
    ("archive_size", None): "automatic archive",
    ("refresh_threshold", None): "no refresh",
}
_VALUE_ALONE = ("mode", "local_search")  # "AC2" and "mEHBSA" need no parameter's name.


class Nameable(Protocol):
    """A setting, a preview or a result."""

    @property
    def algorithm(self) -> str: ...

    @property
    def params(self) -> Params: ...

    @property
    def budget(self) -> Budget: ...


def pair_names(problem: Problem, a: Nameable, b: Nameable) -> tuple[str, str]:
    """Return a name for each, as it would stand within a sentence; two empty ones if they agree."""
    parts = list(differences(problem, a, b))
    if a.algorithm != b.algorithm or len(parts[0]) > 1:
        presets, edits = zip(*(_preset_and_edits(problem, each) for each in (a, b)), strict=True)
        if a.algorithm != b.algorithm:
            labels = [algorithm_of(each).label for each in (a, b)]
            parts = [
                [f"{labels[k]} {presets[k]}".removesuffix(" paper"), *edits[k]] for k in (0, 1)
            ]
        elif presets[0] != presets[1] and sum(map(len, edits)) < len(parts[0]) - 1:
            parts = [[f"preset {presets[k]}", *edits[k]] for k in (0, 1)]
    for own, each in zip(parts, (a, b), strict=True):
        if len(own) > _MOST_PARTS:
            own[_MOST_PARTS - 1 :] = [f"{own[_MOST_PARTS - 1]} etc."]
        if a.algorithm == b.algorithm and version_of(a.params) != version_of(b.params):
            own.insert(0, "earlier code" if each is a else "new code")
        if a.budget != b.budget:
            own.append(str(each.budget))
    return ", ".join(parts[0]), ", ".join(parts[1])


def differences(problem: Problem, a: Nameable, b: Nameable) -> tuple[list[str], list[str]]:
    """Describe, for each of the two, all the parameters in which it differs from the other."""
    names = differing_parameters(problem, a, b)
    return _words(problem, a, names), _words(problem, b, names)


def differing_parameters(problem: Problem, a: Nameable, b: Nameable) -> list[str]:
    """Return the parameters that both read, and in which they differ."""
    one, other = _values(problem, a), _values(problem, b)
    theirs = algorithm_of(b).parameters
    alike = (name for name, own in algorithm_of(a).parameters.items() if own == theirs.get(name))
    return [name for name in alike if one[name] != other[name]]


def _preset_and_edits(problem: Problem, setting: Nameable) -> tuple[str, list[str]]:
    """Return the preset that is nearest in what the algorithm reads, and the changes to it."""
    own = _values(problem, setting)
    edits = {
        preset: [
            name for name, value in _values(problem, setting, preset).items() if value != own[name]
        ]
        for preset in PRESETS
    }
    nearest = min(edits, key=lambda preset: len(edits[preset]))
    return nearest, _words(problem, setting, edits[nearest])


def _values(problem: Problem, setting: Nameable, preset: str = "") -> dict[str, Any]:
    """Return the values that the setting's algorithm reads, of the setting or else of a preset."""
    kind = algorithm_of(setting)
    params = kind.resolved(kind.preset(preset) if preset else setting.params, problem)
    return {name: getattr(params, name) for name in kind.parameters}


def _words(problem: Problem, setting: Nameable, names: list[str]) -> list[str]:
    """Describe those values. The start and the end of W_dep count as one."""
    values, known = _values(problem, setting), algorithm_of(setting).parameters
    words = {name: _word(known[name], values[name]) for name in names}
    if {"w_dep_start", "w_dep_end"} <= words.keys():
        ends = dict.fromkeys(
            value_label(known["w_dep_end"], values[f"w_dep_{e}"]) for e in ("start", "end")
        )
        words["w_dep_start"] = f"W_dep {' to '.join(ends)}"
        del words["w_dep_end"]
    return list(words.values())


def _word(parameter: Parameter, value: Any) -> str:
    name = parameter.name if parameter == PARAMETERS.get(parameter.name) else ""  # if it is shared
    if own := _OWN_WORDS.get((name, value)):
        return own
    label = parameter.label.replace(" starts at", " from")
    label = label.lower() if label.split()[0].isalpha() and label[1:].islower() else label
    return (
        value_label(parameter, value)
        if name in _VALUE_ALONE
        else f"{label} {value_label(parameter, value)}"
    )
