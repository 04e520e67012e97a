"""The Python code and the command that repeat a run."""

import json
from typing import Any

from bbeda_core.engine import PRESETS, Params, Result, algorithm_of
from bbeda_core.engine.params import declarations, definition_of, nearest_preset, version_of
from bbeda_core.export.source import problem_source
from bbeda_core.problems.evaluation import parse_sequence
from bbeda_core.problems.problem import Problem

_NO_WAIT_FLAGS = {True: "--no-wait", False: "--wait"}


def python_lines(result: Result) -> str:
    """Return Python code that repeats the run, with its changes of parameters."""
    if source := problem_source(result.instance):
        words = ", ".join([_literal(source.name), *_keywords(source.keywords)])
        imported, call = "load_instance", f"load_instance({words})"
    else:
        imported, call = "Problem", f"Problem.from_function(cost, {result.instance.jobs})"
    lines = [
        f"from bbeda_core import Params, {imported}, solve",
        "",
        f"instance = {call}",
        f"params = {_params_call(result.params)}",
    ]
    options = {} if result.algorithm == "bbeda" else {"algorithm": result.algorithm}
    arguments = _keywords(options | {"seed": result.seed} | result.budget.limits)
    if result.start:
        lines.append(f"start = {list(map(list, result.start))}")
        arguments.append("start=start")
    if changes := _changes(result):
        lines.append("changes = {}")
        arguments.append("changes=changes")
    before = "params"
    for generation, values in changes.items():
        pairs = ", ".join(f'"{name}": {_literal(value)}' for name, value in values.items())
        new = result.history.changes[generation]
        call = _params_call(new) if definition_of(new) else f"{before}.changed({{{pairs}}})"
        lines.append(f"changes[{generation}] = {call}")
        before = f"changes[{generation}]"
    lines.append(f"result = solve(instance, params, {', '.join(arguments)})")
    return "\n".join([*lines, "print(result.cost, result.sequence + 1)"])


def _params_call(params: Params) -> str:
    if definition_of(params):
        return f"Params({', '.join(_keywords(params.non_defaults()))})"
    preset = nearest_preset(params)
    values = params.differences(PRESETS[preset])
    return f"Params.preset({', '.join([_literal(preset), *_keywords(values)])})"


def command_line(result: Result) -> str:
    """Return the command that repeats the run. It needs no quotes, so it works in any shell."""
    if not (source := problem_source(result.instance)):
        return "# The command line cannot run your own cost function. Use Python."
    preset = nearest_preset(result.params)
    values = result.params.differences(algorithm_of(result).preset(preset))
    words = ["bbeda solve", source.name]
    for name, value in source.keywords.items():
        words.append(_NO_WAIT_FLAGS[value] if name == "no_wait" else f"--{name} {value}")
    if result.algorithm != "bbeda":
        words.append(f"--algorithm {result.algorithm}")
    words += ["--plugin FILE.py"] if version_of(result.params) else []
    words += [f"--preset {preset}"] if preset != "paper" or not definition_of(result.params) else []
    words += [f"--set {word}" for word in _assignments(result.params, values)]
    for generation, values in _changes(result).items():
        words += [f"--at {generation}:{word}" for word in _assignments(result.params, values)]
    words += [f"--start {_sequence_argument(result.instance, start)}" for start in result.start]
    words += [f"--{name} {n}" for name, n in ({"seed": result.seed} | result.budget.limits).items()]
    return " ".join(words)


def caveats(result: Result) -> list[str]:
    """Return notes on what else a repeat of the run needs, and on how it may differ."""
    notes, source = [], problem_source(result.instance)
    if not source:
        notes.append("Your cost function is not saved: define `cost` before these lines.")
    elif source.is_file:
        notes.append(f"This instance is not built in: run these in the folder of {source.name}.")
    if version_of(result.params):
        notes.append(
            f"The code of {result.algorithm} is not saved: register the same version before these "
            "lines, or give its file in place of FILE.py."
        )
    if "seconds" in result.budget.amounts:
        notes.append(
            "A budget in seconds does not repeat exactly, because it depends on the computer's "
            "speed. One in chromosomes or evaluations does. To keep this run, save its run file."
        )
    elif (
        algorithm_of(result).population_based
        and not result.optimal
        and result.history.stop_reason != "patience"
        and result.budget.share(result) < 1
    ):
        notes.append(
            "This run has not spent its budget. A repeat goes through the same generations, and "
            "then continues until the budget is spent."
        )
    return notes


def _sequence_argument(problem: Problem, sequence: tuple[int, ...]) -> str:
    """Write a sequence as job numbers, or as names where numbers would be read as names."""
    numbers = ",".join(str(job + 1) for job in sequence)
    if tuple(parse_sequence(problem, numbers)) == sequence:
        return numbers
    return ",".join(problem.job_names[job] for job in sequence)


def _changes(result: Result) -> dict[int, dict[str, Any]]:
    """Return, by generation, the parameters that each change during the run altered."""
    changes, before = {}, result.params
    for generation, params in sorted(result.history.changes.items()):
        changes[generation], before = params.differences(before), params
    return changes


def _keywords(values: dict[str, Any]) -> list[str]:
    return [f"{name}={_literal(value)}" for name, value in values.items()]


def _assignments(params: Params, values: dict[str, Any]) -> list[str]:
    return [f"{name}={declarations(params)[name].format(value)}" for name, value in values.items()]


def _literal(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False) if isinstance(value, str) else repr(value)
