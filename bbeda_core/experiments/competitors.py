"""The design of a comparison: the competing settings, their labels and their budget."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from bbeda_core.engine import ALGORITHMS, PRESETS, Budget, Params, Search, algorithm_of
from bbeda_core.engine.parameters import parameter_named
from bbeda_core.engine.params import declarations
from bbeda_core.errors import BBEDAError
from bbeda_core.experiments.design import Case, Design, Setting, objective_text
from bbeda_core.plugins import AlgorithmChoice, chosen_algorithm, load_installed
from bbeda_core.problems.problem import Problem

KIND = "compare"
WHY_UNEQUAL = (
    "the sequences that local search tries do not count as chromosomes. "
    "For a fair comparison, hold evaluations or seconds equal."
)
# A setting's label identifies it in a stored study, so the order of the changes in it must stay.
_NAMED_FIRST = """
    crossover_rate mutation_rate replacement candidates learning_rate model_interval model_start
    parents guide_rate descent_rate theta_cap key_spread squeeze_rate interleaving ring_start
""".split()  # noqa: SIM905


def parse_setting(text: str) -> Setting:
    """Parse an algorithm, a preset and key=value changes, each optional, joined by commas."""
    algorithms, presets, changes = [], [], {}
    for word in (word.strip().lower() for word in text.split(",")):
        key, equals, value = word.partition("=")
        if equals:
            changes[key.strip().replace("-", "_")] = value
        elif word in ALGORITHMS:
            algorithms.append(word)
        elif word in PRESETS:
            presets.append(word)
        else:
            raise BBEDAError(
                f"{word[:40]!r} is not an algorithm ({', '.join(ALGORITHMS)}), a preset "
                f"({', '.join(PRESETS)}) or key=value. Correct it or leave it out."
            )
    for words in (algorithms, presets):
        if len(words) > 1:
            raise BBEDAError(
                f"One setting cannot be both {words[0]} and {words[1]}. Commas join the parts of "
                "a setting, and spaces separate settings."
            )
    algorithm = algorithms[0] if algorithms else "bbeda"
    preset = presets[0] if presets else "paper"
    kind = ALGORITHMS[algorithm]
    start, spelt = kind.preset(preset), {name.lower(): name for name in kind.parameters}
    if unused := [parameter_named(n, declarations(start)) for n in changes if n not in spelt]:
        raise BBEDAError(f"{algorithm} does not use the parameter {unused[0].name}.")
    params = start.changed({spelt[name]: value for name, value in changes.items()})
    return Setting(_label(kind, preset, params), params, algorithm)


def chosen_setting(choice: AlgorithmChoice) -> Setting:
    """Return the setting for a text of `parse_setting`, or for a user's class or object."""
    if isinstance(choice, str):
        load_installed()
        parsed = parse_setting(choice)
        return replace(parsed, params=chosen_algorithm(parsed.algorithm, parsed.params)[1])
    kind, params = chosen_algorithm(choice)
    return Setting(_label(kind, "paper", params), params, kind.name)


def setting_text(algorithm: str, preset: str, params: Params) -> str:
    """Return the text that `parse_setting` parses, without the parts that make no difference."""
    kind, words = algorithm_of(Setting("", params, algorithm)), [algorithm] * (algorithm != "bbeda")
    if algorithm == "bbeda" or _changes(kind, kind.preset(preset), kind.preset()):
        words.append(preset)
    return ",".join([*words, *_assignments(kind, _changes(kind, params, kind.preset(preset)))])


def label_in(settings: Sequence[Setting], wanted: Setting) -> str | None:
    """Return the label of the setting that runs just as `wanted` does; None if there is none."""
    alike = [
        setting.label
        for setting in settings
        if (setting.algorithm, setting.version) == (wanted.algorithm, wanted.version)
        and not _changes(algorithm_of(setting), setting.params, wanted.params)
    ]
    return wanted.label if wanted.label in alike else next(iter(alike), None)


def cases_for(instances: Iterable[Problem], budget: Budget, scaled: bool) -> list[Case]:
    """Give each instance the budget; with `scaled`, multiplied by its jobs × machines."""
    if not scaled:
        return [Case(instance, budget) for instance in instances]
    cases = []
    for instance in instances:
        amounts = {kind: round(n * instance.operations, 9) for kind, n in budget.amounts.items()}
        cases.append(Case(instance, Budget.of(instance, **budget.limits | amounts)))
    return cases


def comparison_design(
    settings: Sequence[Setting], cases: Sequence[Case], seeds: Sequence[int]
) -> Design:
    """Return the design that runs every setting on every case with every seed."""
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
    """Return whether the setting makes evaluations that a budget in chromosomes does not count."""
    plain = without_local_search(setting.algorithm, setting.params)
    return plain != setting.params or setting.algorithm == "ig"


def without_local_search(algorithm: str, params: Params) -> Params:
    """Return the parameters with each kind of local search that the algorithm has switched off."""
    switches = {"local_search": "none", "rebuild_jobs": 0, "descent_rate": 0}
    kind = algorithm_of(Setting("", params, algorithm))
    return params.changed({name: off for name, off in switches.items() if kind.shares(name)})


def effort_warning(design: Design) -> str:
    """Return a warning if the design's budget will favour local search, else an empty text."""
    labels = [setting.label for setting in design.settings if searches_locally(setting)]
    if design.cases[0].budget.kind != "chromosomes" or not labels:
        return ""
    return f"Equal chromosomes are not equal effort for {', '.join(labels)}: {WHY_UNEQUAL}"


def _label(kind: type[Search], preset: str, params: Params) -> str:
    words, changes = [kind.label], _changes(kind, params, kind.preset(preset))
    by_preset = _changes(kind, kind.preset(preset), kind.preset())
    if kind.name == "bbeda" or set(by_preset) - {"local_search"}:
        words.append(preset)
    if kind.name != "bbeda" and kind.shares("local_search"):
        changes.pop("local_search", None)
        if (search := params.local_search) != "none":
            words.append("+ mEHBSA" if search == "mehbsa" else f"+ {search}")
    if changes:
        words.append(f"({', '.join(_assignments(kind, changes))})")
    return " ".join(words)


def _changes(kind: type[Search], params: Params, base: Params) -> dict[str, Any]:
    """Return the values that differ from `base`, of the parameters that the algorithm uses."""
    used = kind.parameters
    changes = {name: value for name, value in params.differences(base).items() if name in used}
    return {name: changes[name] for name in _NAMED_FIRST if name in changes} | changes


def _assignments(kind: type[Search], changes: Mapping[str, Any]) -> list[str]:
    return [f"{name}={kind.parameters[name].format(value)}" for name, value in changes.items()]
