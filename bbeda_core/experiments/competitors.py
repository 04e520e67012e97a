"""Who takes part in a comparison, and on what budget."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from bbeda_core.engine.budget import Budget
from bbeda_core.engine.parameters import PARAMETERS, PRESETS, Params, parameter_named
from bbeda_core.engine.registry import ALGORITHMS
from bbeda_core.errors import BBEDAError
from bbeda_core.experiments.design import Case, Design, Setting, objective_text
from bbeda_core.problems.problem import Problem

KIND = "compare"
WHY_UNEQUAL = (
    "the neighbours that local search tries are not chromosomes. "
    "Hold evaluations or seconds equal to compare like with like."
)
# A setting's label identifies it in a stored study, so the order of the changes in it must stay.
_NAMED_FIRST = """
    crossover_rate mutation_rate replacement candidates learning_rate model_interval model_start
    parents guide_rate descent_rate theta_cap key_spread squeeze_rate interleaving ring_start
""".split()  # noqa: SIM905
_LOCAL_SEARCH_NAMES = {"mehbsa": "mEHBSA"}


def setting_from(text: str) -> Setting:
    """Read an algorithm, a preset and key=value changes, each optional, joined by commas."""
    algorithms, presets, changes = [], [], {}
    for word in (word.strip().lower() for word in text.split(",")):
        key, equals, value = word.partition("=")
        if equals:
            changes[parameter_named(key.strip().replace("-", "_")).name] = value
        elif word in ALGORITHMS:
            algorithms.append(word)
        elif word in PRESETS:
            presets.append(word)
        else:
            raise BBEDAError(
                f"{word[:40]!r} is no algorithm ({', '.join(ALGORITHMS)}), no preset "
                f"({', '.join(PRESETS)}) and no key=value."
            )
    for words in (algorithms, presets):
        if len(words) > 1:
            raise BBEDAError(
                f"One setting cannot be both {words[0]} and {words[1]}. Commas join the parts of "
                "a setting, and spaces separate settings."
            )
    algorithm, preset = (*algorithms, "bbeda")[0], (*presets, "paper")[0]
    if unread := [name for name in changes if name not in ALGORITHMS[algorithm].parameters]:
        raise BBEDAError(f"{algorithm} does not use the parameter {unread[0]}.")
    params = ALGORITHMS[algorithm].preset(preset).changed(changes)
    return Setting(_label(algorithm, preset, params), params, algorithm)


def setting_text(algorithm: str, preset: str, params: Params) -> str:
    """What `setting_from` reads back, without the parts that make no difference."""
    kind, words = ALGORITHMS[algorithm], [algorithm] * (algorithm != "bbeda")
    if algorithm == "bbeda" or _changes(algorithm, kind.preset(preset), kind.preset()):
        words.append(preset)
    return ",".join([*words, *_assignments(_changes(algorithm, params, kind.preset(preset)))])


def cases_for(instances: Iterable[Problem], budget: Budget, scaled: bool) -> list[Case]:
    """With `scaled`, the budget is per job and machine."""
    return [
        Case(instance, replace(budget, amount=round(budget.amount * instance.operations, 9)))
        if scaled
        else Case(instance, budget)
        for instance in instances
    ]


def comparison_design(
    settings: Sequence[Setting], cases: Sequence[Case], seeds: Sequence[int]
) -> Design:
    if len(settings) < 2:
        raise BBEDAError("A comparison needs at least two settings.")
    if not cases:
        raise BBEDAError("A comparison needs at least one instance.")
    where = cases[0].name if len(cases) == 1 else f"{len(cases)} instances"
    where += objective_text(cases)
    budgets = {case.budget for case in cases}
    budget = f"{cases[0].budget} each" if len(budgets) == 1 else f"equal {cases[0].budget.kind}"
    return Design(KIND, f"{len(settings)} settings on {where}, {budget}", settings, cases, seeds)


def searches_locally(setting: Setting) -> bool:
    read, params = ALGORITHMS[setting.algorithm].parameters, setting.params
    switches = {"local_search": "none", "rebuild_jobs": 0, "descent_rate": 0}
    on = any(name in read and getattr(params, name) != off for name, off in switches.items())
    return on or setting.algorithm == "ig"


def foreseen_inequality(design: Design) -> str:
    """A warning to give before any run is made, or nothing."""
    favoured = [setting.label for setting in design.settings if searches_locally(setting)]
    if design.cases[0].budget.kind != "chromosomes" or not favoured:
        return ""
    return f"Equal chromosomes are not equal effort for {', '.join(favoured)}: {WHY_UNEQUAL}"


def _label(algorithm: str, preset: str, params: Params) -> str:
    kind = ALGORITHMS[algorithm]
    words, changes = [kind.label], _changes(algorithm, params, kind.preset(preset))
    by_preset = _changes(algorithm, kind.preset(preset), kind.preset())
    if algorithm == "bbeda" or set(by_preset) - {"local_search"}:
        words.append(preset)
    if algorithm != "bbeda" and "local_search" in kind.parameters:
        changes.pop("local_search", None)
        if (search := params.local_search) != "none":
            words.append(f"+ {_LOCAL_SEARCH_NAMES.get(search, search)}")
    if changes:
        words.append(f"({', '.join(_assignments(changes))})")
    return " ".join(words)


def _changes(algorithm: str, params: Params, base: Params) -> dict[str, Any]:
    read = ALGORITHMS[algorithm].parameters
    changes = {name: value for name, value in params.differences(base).items() if name in read}
    return {name: changes[name] for name in _NAMED_FIRST if name in changes} | changes


def _assignments(changes: Mapping[str, Any]) -> list[str]:
    return [f"{name}={PARAMETERS[name].format(value)}" for name, value in changes.items()]
