"""`solve`, which makes one run from Python."""

import warnings
from collections.abc import Callable, Iterable, Mapping
from contextlib import nullcontext
from dataclasses import replace
from numbers import Real
from typing import Any

from bbeda_core.engine import Algorithm, Budget, Params, Result
from bbeda_core.errors import BBEDAError
from bbeda_core.experiments.runtime_estimate import long_run_warning
from bbeda_core.plugins import AlgorithmChoice, chosen_algorithm
from bbeda_core.problems.evaluation import checked_problem, given_sequence
from bbeda_core.problems.problem import Problem
from bbeda_core.progress import progress_bar


def solve(
    instance: Problem,
    params: Params | None = None,
    *,
    algorithm: AlgorithmChoice = "bbeda",
    seed: int = 1,
    chromosomes: int | None = None,
    evaluations: int | None = None,
    seconds: float | None = None,
    changes: Mapping[int, Params] | None = None,
    progress: bool = False,
    start: Iterable[Any] | None = None,
    callback: Callable[[Result], object] | None = None,
) -> Result:
    """Search for a sequence with a low cost, in one run on one thread.

    Give at most one of the budgets `chromosomes`, `evaluations` and `seconds`. Without one, a run
    gets 50 * jobs * machines chromosomes, held between 2,000 and 100,000. A run that will take
    minutes or more warns at the start.

    Args:
        instance: The problem, from `load_instance`, `Instance.from_times` or
            `Problem.from_function`.
        params: The parameters, such as `Params.preset("tuned")`; by default the algorithm's own.
        algorithm: An algorithm's name, your subclass of `Algorithm`, or an object of it, such as
            `Mine(rate=0.5)`. The error for an unknown name lists them all.
        seed: The same seed gives the same run, unless the budget is in seconds.
        chromosomes: A budget in sequences that the algorithm builds, as in the paper.
        evaluations: A budget in costs computed, including those of local search.
        seconds: A budget in seconds of search. Compiling does not count.
        changes: Maps a generation, from 1, to the parameters that apply from it on.
        progress: Whether to draw a progress bar on standard error.
        start: Sequences for the first population, each of job numbers from 0 or of names.
        callback: Called with the result so far after each generation. A true value ends the run.

    Returns:
        The best sequence with its cost, what the run spent, and its history.

    Raises:
        BBEDAError: If an argument is invalid.
        KeyboardInterrupt: On Ctrl-C. Its attribute `result` is the best so far, or None.
    """
    checked_problem(instance)
    if not isinstance(params, Params | None):
        is_algorithm = isinstance(params, Algorithm | type)
        hint = " Give an algorithm by its keyword: algorithm=Mine()." * is_algorithm
        raise BBEDAError(f"params must be a Params, such as Params.preset('tuned').{hint}")
    if not (callback is None or callable(callback)):
        raise BBEDAError("callback must be a function that takes the result so far.")
    kind, params = chosen_algorithm(algorithm, params)
    changes = {first: kind.taken(new) for first, new in _checked_changes(changes).items()}
    budget = Budget.of(instance, chromosomes=chromosomes, evaluations=evaluations, seconds=seconds)
    search = kind(instance, params, budget, seed, _start_sequences(instance, start))
    if warning := long_run_warning(instance, kind.name, params, search.budget):
        warnings.warn(warning, stacklevel=2)
    result = search.result()

    def after_step() -> None:
        if show:
            show(search.progress)
        if callback and callback(replace(result, history=search.history.copy())):
            search.stop()

    with progress_bar(instance.name) if progress else nullcontext() as show:
        try:
            return search.run(changes, after_step)
        except KeyboardInterrupt as interrupt:
            interrupt.result = result if len(result.history) else None  # type: ignore[attr-defined]
            if len(result.history):
                interrupt.add_note(
                    f"The best so far is {result!r}. To keep it: "
                    "import sys; result = sys.last_value.result"
                )
            raise


def _checked_changes(changes: Any) -> dict[int, Params]:
    changes = {} if changes is None else changes
    if not (isinstance(changes, Mapping) and all(isinstance(p, Params) for p in changes.values())):
        raise BBEDAError("changes must map a generation to a Params, such as {20: Params()}.")
    for first in changes:
        if isinstance(first, bool) or not isinstance(first, Real) or first < 1 or first % 1:
            raise BBEDAError(
                f"A generation in changes is a whole number from 1, not {repr(first)[:40]}. "
                "What applies from the start goes in params."
            )
    return {int(first): params for first, params in changes.items()}


def _start_sequences(problem: Problem, start: Any) -> list[Any]:
    """Return `start` as a list of checked sequences. It may also be a single sequence."""
    if not isinstance(start, Iterable | None) or isinstance(start, str):
        raise BBEDAError("start must be a list of sequences, such as [result.sequence].")
    given = [] if start is None else list(start)
    if given and all(isinstance(job, str | Real) for job in given):
        given = [given]
    return [given_sequence(problem, sequence) for sequence in given]
