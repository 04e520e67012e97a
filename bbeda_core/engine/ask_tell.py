"""The search that drives an `Algorithm`, and checks what it returns."""

from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import Any

import numpy as np

from bbeda_core.engine.algorithm import Algorithm
from bbeda_core.engine.definition import Definition
from bbeda_core.engine.history import ModelState
from bbeda_core.engine.interrupts import add_note
from bbeda_core.engine.params import Params
from bbeda_core.engine.search import Family, Search
from bbeda_core.errors import BBEDAError
from bbeda_core.jit import Jobs
from bbeda_core.problems.problem import MAX_JOBS

MOST_MATRICES = 6


class AskAndTell(Search):
    """Makes each generation from one `ask` and one `tell`. See `search_class`.

    It holds the `Algorithm` and is not its base class, so that a student's attributes, such as
    `population` or `costs`, cannot disturb the run.
    """

    definition: Definition
    _last_asked = 0  # how many sequences, in any run of this class

    @classmethod
    def step_size(cls, params: Params) -> int:
        """Return the rows of the last `ask` or, before the first, a guess."""
        guess = params.population
        return cls._last_asked or (guess if isinstance(guess, int) and guess > 0 else 100)

    def _prepare(self) -> None:
        if self.definition.code is None:
            raise BBEDAError(
                f"Files hold no code, and the version of {self.name} that made this one is not "
                "loaded. Start with --plugin FILE.py, or register the class in Python."
            )
        self._applied: dict[str, Any] = {}

    def _run_all_kernels(self) -> None:
        """Compile the costs and the summary of a generation. The user's code is not run."""
        self.generation = 0
        self.set_population(*self.evaluate_affordable(self.first_sequences(2)))
        self._record()

    def _initialise(self) -> None:
        self._algorithm: Algorithm = self.definition.code()
        self._algorithm.size, self._algorithm.rng = self.instance.jobs, self.rng
        self._apply_params()
        self._call("setup")
        self._generation()

    def _generation(self) -> None:
        self._apply_params()
        asked = checked_rows(self._call("ask"), self.instance.jobs, f"{self.name}.ask()")
        type(self)._last_asked = rows = len(asked)
        if self.generation == 0:
            asked = np.concatenate([self.start, asked[len(self.start) :]])
        # A copy, since a tour is rotated in place, and `tell` gets the rows as they were asked.
        sequences, costs = self.evaluate_affordable(asked.copy())
        if not len(costs):
            return
        if len(costs) > rows:  # Of more starts than rows, it learns from the best.
            best = np.sort(np.argsort(costs, kind="stable")[:rows])
            asked, sequences, costs = asked[best], sequences[best], costs[best]
        self.set_population(sequences, costs)
        in_units = np.array(self.instance.cost_in_units(costs), np.float64)
        self._call("tell", asked[: len(costs)].astype(np.int64), in_units)
        self.state = checked_model(self._call("model"), self.state, f"{self.name}.model()")

    def _apply_params(self) -> None:
        """Set the parameters that have changed. The algorithm may itself adjust the others."""
        for name in self.parameters:
            if (value := getattr(self.params, name)) != self._applied.get(name):
                setattr(self._algorithm, name, value)
                self._applied[name] = value

    def _call(self, method: str, *arguments: Any) -> Any:
        self._algorithm.progress = self.progress
        try:
            value = getattr(self._algorithm, method)(*arguments)
            return list(value) if isinstance(value, Iterator) else value
        except SystemExit as error:  # It would end a server's thread without a word.
            raise BBEDAError(f"{self.name}.{method}() called exit().") from error
        except Exception as error:
            where = f"{self.name}.{method}()"
            if isinstance(error, TypeError) and not getattr(error.__traceback__, "tb_next", None):
                names = "self, sequences, costs" if arguments else "self"
                raise BBEDAError(
                    f"{where} must be a method that takes ({names}): {error}."
                ) from None
            add_note(error, f"Raised in {where}, in generation {self.generation}.")
            raise


@lru_cache(maxsize=256)
def search_class(definition: Definition) -> type[Search]:
    """Return the subclass of `Search` that runs a definition."""
    code = definition.code
    if isinstance(code, type) and issubclass(code, Search):
        return code
    facts = {name: getattr(definition, name) for name in ("name", "label", "summary", "parameters")}
    family = Family.OWN if definition.version else Family.NO_MODEL
    facts |= {"definition": definition, "family": family, "__module__": __name__}
    return type(f"AskAndTell[{definition.name}]", (AskAndTell,), facts)


def checked_rows(asked: Any, size: int, where: str) -> Jobs:
    """Return what `ask` returned as a new array, or raise an error that names the mistake."""
    wanted = f"It must return sequences, one a row, in the shape (any, {size})."
    if asked is None:
        raise BBEDAError(f"{where} returned None; is `return` missing? {wanted}")
    try:
        rows = np.asarray(asked)
    except ValueError:
        raise BBEDAError(f"{where} returned rows of different lengths. {wanted}") from None
    if rows.ndim and not len(rows):
        raise BBEDAError(f"{where} returned no sequences. An empty ask cannot advance the run.")
    if rows.dtype.kind not in "iuf":
        raise BBEDAError(f"{where} returned {repr(asked)[:60]}, which is not numbers. {wanted}")
    if rows.ndim != 2 or rows.shape[1] != size:
        hint = " For a single one, return [sequence]." * (rows.shape == (size,))
        raise BBEDAError(f"{where} returned the shape {rows.shape}. {wanted}{hint}")
    wrong = np.sort(rows, axis=1) != np.arange(size)
    if wrong.any():
        row = int(wrong.any(axis=1).argmax())
        raise BBEDAError(
            f"Row {row} of {where} is no permutation of 0 to {size - 1}: {_fault(rows[row])}."
        )
    return rows.astype(np.int16)


def _fault(row: Any) -> str:
    """Say why a row is no permutation."""
    numbers = np.arange(len(row))
    if np.array_equal(np.sort(row), numbers + 1):
        return "it counts from 1"
    if len(foreign := row[~np.isin(row, numbers)]):
        hint = "; np.argsort turns keys into a sequence" * bool(0 < abs(foreign[0]) % 1 < 1)
        return f"it holds {foreign[0]:g}{hint}"
    counts = np.bincount(row.astype(int), minlength=len(row))
    return f"it holds {counts.argmax()} more than once, and lacks {counts.argmin()}"


def checked_model(model: Any, previous: ModelState, where: str) -> ModelState:
    """Return copies of the model's matrices. One that has not changed is shared with `previous`."""
    model = {} if model is None else model
    if not (isinstance(model, Mapping) and all(map(is_matrix_name, model))):
        raise BBEDAError(
            f'{where} must return a dict of matrices by short names, as in {{"positions": matrix}}.'
        )
    if len(previous.keys() | model.keys()) > MOST_MATRICES:
        raise BBEDAError(f"{where} may return at most {MOST_MATRICES} matrices in one run.")
    state = dict(previous)
    for name, given in model.items():
        try:
            matrix = np.array(given, np.float32)
        except (TypeError, ValueError):
            raise BBEDAError(f"In {where}, {name!r} is no matrix of numbers.") from None
        if not is_matrix_shape(matrix.shape):
            raise BBEDAError(
                f"In {where}, {name!r} has the shape {matrix.shape}. A heatmap needs one or two "
                f"dimensions, each of 1 to {MAX_JOBS:,}."
            )
        if (old := previous.get(name)) is not None and old.shape != matrix.shape:
            raise BBEDAError(
                f"In {where}, the shape of {name!r} changed from {old.shape} to {matrix.shape}. "
                "It must stay the same throughout a run."
            )
        if old is None or (old != matrix).any():
            state[name] = matrix
    return state


def is_matrix_name(name: object) -> bool:
    return isinstance(name, str) and name.isprintable() and 0 < len(name) <= 40


def is_matrix_shape(shape: tuple[int, ...]) -> bool:
    return len(shape) in (1, 2) and all(1 <= side <= MAX_JOBS for side in shape)
