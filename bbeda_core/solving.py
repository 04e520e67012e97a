"""`solve`, which makes one run from Python."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import nullcontext
from dataclasses import replace
from numbers import Real
from time import monotonic
from typing import Any

from bbeda_core.engine import Algorithm, Budget, Params, Result, Search
from bbeda_core.engine.algorithm import params_from
from bbeda_core.engine.interrupts import attach_result, defer_ctrl_c, reason_for, unwrapped
from bbeda_core.engine.params import definition_of
from bbeda_core.errors import BBEDAError
from bbeda_core.experiments.runtime_estimate import warn_if_long
from bbeda_core.plugins import AlgorithmChoice, chosen_algorithm
from bbeda_core.problems.evaluation import checked_problem, given_sequences
from bbeda_core.problems.problem import Problem
from bbeda_core.progress import progress_bar

_SECONDS_TO_WIND_UP = 1  # after Ctrl-C. A later one does not wait for the generation's end.


def solve(
    instance: Problem,
    params: Params | None = None,
    *,
    algorithm: AlgorithmChoice = "bbeda",
    seed: int = 1,
    chromosomes: int | None = None,
    evaluations: int | None = None,
    seconds: float | None = None,
    patience: int | None = None,
    changes: Mapping[int, Params | Algorithm] | None = None,
    progress: bool = False,
    start: Iterable[Any] | None = None,
    callback: Callable[[Result], object] | None = None,
) -> Result:
    """Search for a sequence with a low cost, in one run on one thread.

    Give any of the limits `chromosomes`, `evaluations`, `seconds` and `patience`. The first to run
    out ends the run. Without one of the first three, a run gets 50 * jobs * machines chromosomes,
    held between 2,000 and 100,000. A run that will take minutes or more warns at the start.

    Args:
        instance: The problem, from `load_instance`, `Instance.from_times` or
            `Problem.from_function`.
        params: The parameters, such as `Params.preset("tuned")`; by default the algorithm's own.
        algorithm: An algorithm's name, your subclass of `Algorithm`, or an object of it, such as
            `Mine(rate=0.5)`. The error for an unknown name lists them all.
        seed: The same seed gives the same run, unless its seconds run short.
        chromosomes: A budget in sequences that the algorithm builds, as in the paper.
        evaluations: A budget in costs computed, including those of local search. For a cost of
            your own, it is the calls.
        seconds: A budget in seconds of search. Compiling does not count.
        patience: Ends the run after so many generations in a row without a better sequence.
        changes: Maps a generation, from 1, to the parameters that apply from it on: a `Params`,
            or an object of your algorithm.
        progress: Whether to draw a progress bar on standard error.
        start: Sequences for the first population, each of job numbers from 0 or of names.
            They are evaluated first, in this order, also if they are more than it holds.
        callback: Called with the result so far after each generation. A true value ends the run.

    Returns:
        The best sequence with its cost, what the run spent, and its history.

    Raises:
        BBEDAError: If an argument is invalid.
        BaseException: Ctrl-C, or whatever your cost, callback or algorithm raised. Its attribute
            `result` has the best sequence ever evaluated, and is None if there was none.
    """
    checked_problem(instance)
    if not isinstance(params, Params | None):
        is_algorithm = isinstance(params, Algorithm | type)
        hint = " Give an algorithm by its keyword: algorithm=Mine()." * is_algorithm
        raise BBEDAError(f"params must be a Params, such as Params.preset('tuned').{hint}")
    if not (callback is None or callable(callback)):
        raise BBEDAError("callback must be a function that takes the result so far.")
    search = None
    try:
        kind, params = chosen_algorithm(algorithm, params)
        later = _checked_changes(kind, changes)
        amounts = {"chromosomes": chromosomes, "evaluations": evaluations, "seconds": seconds}
        budget = Budget.of(instance, **amounts, patience=patience)
        search = kind(instance, params, budget, seed, given_sequences(instance, start))
        warn_if_long(search)
        if (error := _run(search, later, callback, progress)) is None:
            return search.result()
    except BaseException as raised:
        error = raised
    raise _with_result(unwrapped(error), search)


def _run(
    search: Search,
    changes: Mapping[int, Params],
    callback: Callable[[Result], object] | None,
    progress: bool,
) -> BaseException | None:
    """Run to the end, and return the exception that ended the run, if any.

    It is not raised, since a context manager would assign to it, which some exceptions refuse.
    """
    result = search.result()
    interrupts: list[float] = []  # when each came

    def defer() -> bool:
        interrupts.append(monotonic())
        search.stop("interrupted")
        return search.stepping and interrupts[-1] - interrupts[0] < _SECONDS_TO_WIND_UP

    def after_step() -> None:
        if interrupts:
            raise KeyboardInterrupt
        if show:
            show(search.progress)
        if callback and callback(replace(result, history=search.history.copy())):
            search.stop("callback")

    bar = progress_bar(search.instance.name) if progress else nullcontext()
    with bar as show, defer_ctrl_c(Search.step.__code__, defer):
        try:
            search.run(changes, after_step)
        except BaseException as error:
            return error
    return None


def _with_result(error: BaseException, search: Search | None) -> BaseException:
    """Give the exception the run so far, as its attribute `result`."""
    result = None
    if search and len(search.history):
        search.history.stop_reason, result = reason_for(error), search.result()
    attach_result(error, result, f"The best so far is {result!r}.")
    return error


def _checked_changes(kind: type[Search], changes: Any) -> dict[int, Params]:
    changes = {} if changes is None else changes
    known = Params | Algorithm
    if not (isinstance(changes, Mapping) and all(isinstance(p, known) for p in changes.values())):
        raise BBEDAError(
            "changes must map a generation to a Params, such as {20: Params()}, or to an object "
            "of your algorithm."
        )
    for first in changes:
        if isinstance(first, bool) or not isinstance(first, Real) or first < 1 or first % 1:
            raise BBEDAError(
                f"A generation in changes is a whole number from 1, not {repr(first)[:40]}. "
                "What applies from the start goes in params."
            )
    return {int(first): kind.taken(_params_in(kind, new)) for first, new in changes.items()}


def _params_in(kind: type[Search], change: Params | Algorithm) -> Params:
    if isinstance(change, Params):
        return change
    definition = definition_of(params := params_from(change))
    if definition and definition.name != kind.name:
        raise BBEDAError(
            f"changes can set only the parameters of {kind.name}, but holds an object of "
            f"{definition.name}. A run cannot change its algorithm."
        )
    return params
