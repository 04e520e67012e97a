"""The Python lines and the command that make a run again."""

import json
from typing import Any

from bbeda_core.files import safe_filename
from bbeda_core.problem.catalog import identify
from bbeda_core.problem.instance import Instance
from bbeda_core.search.algorithms import ALGORITHMS
from bbeda_core.search.params import PARAMETERS, PRESETS, Params
from bbeda_core.search.result import Result


def python_lines(result: Result) -> str:
    preset, values = _nearest_preset(result.params)
    lines = [
        "from bbeda_core import Params, load_instance, solve",
        "",
        f"instance = load_instance({_literal(_source(result.instance))})",
        f"params = Params.preset({', '.join([_literal(preset), *_keywords(values)])})",
    ]
    options = {} if result.algorithm == "bbeda" else {"algorithm": result.algorithm}
    arguments = _keywords(options | {"seed": result.seed, result.budget.kind: result.budget.amount})
    if changes := _changes(result):
        lines.append("changes = {}")
        arguments.append("changes=changes")
    before = "params"
    for generation, values in changes.items():
        pairs = ", ".join(f'"{name}": {_literal(value)}' for name, value in values.items())
        lines.append(f"changes[{generation}] = {before}.changed({{{pairs}}})")
        before = f"changes[{generation}]"
    lines.append(f"result = solve(instance, params, {', '.join(arguments)})")
    return "\n".join([*lines, "print(result.makespan, result.sequence + 1)"])


def command_line(result: Result) -> str:
    """No word of it needs quotes, so it runs in any shell."""
    preset, values = _nearest_preset(result.params)
    words = ["bbeda solve", _source(result.instance)]
    if result.algorithm != "bbeda":
        words.append(f"--algorithm {result.algorithm}")
    words += [f"--preset {preset}", *(f"--set {word}" for word in _assignments(values))]
    for generation, values in _changes(result).items():
        words += [f"--at {generation}:{word}" for word in _assignments(values)]
    words.append(f"--seed {result.seed} --{result.budget.kind} {result.budget.amount}")
    return " ".join(words)


def caveats(result: Result) -> list[str]:
    """What else it takes to repeat the run, and how the repeat may differ."""
    notes = []
    if name := instance_filename(result.instance):
        notes.append(f"This instance is not built in: run these beside its file, {name}.")
    if result.budget.kind == "seconds":
        notes.append(
            "A budget in seconds does not repeat exactly, because the search then follows the "
            "clock. A budget in chromosomes or evaluations does, and the run file keeps this run."
        )
    elif (
        ALGORITHMS[result.algorithm].population_based
        and getattr(result, result.budget.kind) < result.budget.amount
    ):
        notes.append(
            "This run has not spent its budget. The repeat takes the same course, and then goes "
            "on to the end."
        )
    return notes


def instance_filename(instance: Instance) -> str | None:
    """The file that the lines read; None where the instance is built in."""
    entry = identify(instance)
    return None if entry and entry.shipped else f"{safe_filename(instance.name)}.json"


def _source(instance: Instance) -> str:
    entry = identify(instance)
    return instance_filename(instance) or (entry.name if entry else "")


def _nearest_preset(params: Params) -> tuple[str, dict[str, Any]]:
    differences = {name: params.differences(preset) for name, preset in PRESETS.items()}
    return min(differences.items(), key=lambda pair: len(pair[1]))


def _changes(result: Result) -> dict[int, dict[str, Any]]:
    """What each change made different from the parameters before it."""
    changes, before = {}, result.params
    for generation, params in sorted(result.history.changes.items()):
        changes[generation], before = params.differences(before), params
    return changes


def _keywords(values: dict[str, Any]) -> list[str]:
    return [f"{name}={_literal(value)}" for name, value in values.items()]


def _assignments(values: dict[str, Any]) -> list[str]:
    return [f"{name}={PARAMETERS[name].format(value)}" for name, value in values.items()]


def _literal(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False) if isinstance(value, str) else repr(value)
