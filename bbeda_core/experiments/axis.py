"""An axis of a sweep or a tuning: one parameter, with the values to try."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal, InvalidOperation
from math import floor, log10
from typing import Any

import numpy as np

from bbeda_core.engine import AUTO, PARAMETERS, Parameter, Params, algorithm_of
from bbeda_core.engine.parameters import parameter_named
from bbeda_core.engine.params import declarations
from bbeda_core.engine.registry import NamesAlgorithm
from bbeda_core.errors import BBEDAError
from bbeda_core.experiments.design import Design

SWEEP_POINTS, TUNING_POINTS = 5, 21  # how many values a range without a step gives
MAX_VALUES = 101
_ROUND_DIGITS = (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10)
_WIDE_RATIO = 25  # A range this wide is spread by equal factors, not by equal steps.

# Not a parameter, but an axis that gives both ends of the ramp one value.
W_DEP = replace(
    PARAMETERS["w_dep_start"],
    name="w_dep",
    label="W_dep",
    help="The weight of dependency for the whole run: 0 learns only positions, 1 only neighbours.",
)


@dataclass(frozen=True)
class Axis:
    """A parameter with its values: numbers in ascending order, then any word such as `never`."""

    name: str
    values: Sequence[Any]
    start: Params = field(default_factory=Params, compare=False)  # says whose parameter it is

    def __post_init__(self) -> None:
        parameter = self.parameter
        values = set(map(parameter.checked, self.values))
        if not 2 <= len(values) <= MAX_VALUES:
            raise BBEDAError(
                f"Give {self.name} 2 to {MAX_VALUES} different values to try, not {len(values)}."
            )
        choices = list(map(parameter.checked, parameter.choices))
        order = dict.fromkeys([*(choices or sorted(values - {None, AUTO})), None, AUTO])
        object.__setattr__(self, "values", tuple(value for value in order if value in values))

    @classmethod
    def read(cls, name: str, text: str, points: int, start: Params) -> "Axis":
        """Parse values and ranges, such as `2,3,5`, `2:6`, `0:1:0.25` or `0:20:5,never`.

        A range without a step gives about `points` values. An empty text gives the parameter's
        usual choices or range, together with its value in `start`.
        """
        parameter = variable_named(name, start)
        words = re.sub(r"\s*:\s*", ":", re.sub("[,;]", " ", text)).split()
        if not words:
            own = getattr(start, _parameters_set_by(parameter)[-1])
            usual = parameter.usual_choices(own) or _usual_values(parameter, own, points)
            return cls(name, usual, start)
        return cls(name, [v for word in words for v in _expand(parameter, word, points)], start)

    @property
    def parameter(self) -> Parameter:
        return variable_named(self.name, self.start)

    @property
    def sets(self) -> tuple[str, ...]:
        """The names of the parameters that take its values."""
        return _parameters_set_by(self.parameter)

    @property
    def stored(self) -> tuple[str, Sequence[Any]]:
        """What a design keeps of it, for `axes_of`."""
        return self.name, self.values

    @property
    def texts(self) -> list[str]:
        return [self.parameter.format(value) for value in self.values]

    @property
    def numbers(self) -> list[float]:
        """The numeric values; empty if the parameter is a choice."""
        return [value for value in self.values if type(value) in (int, float)]

    def index_of(self, params: Params) -> int | None:
        """Return the index of the value that `params` have, or None if it is not on this axis."""
        value, *others = (getattr(params, name) for name in self.sets)
        return self.values.index(value) if value in self.values and {*others} <= {value} else None

    def value_in(self, params: Params) -> Any:
        """Return the value that `params` have. Of a W_dep with a ramp, that is its end."""
        return getattr(params, self.sets[-1])


def variable_named(name: str, params: Params) -> Parameter:
    """Return the parameter of this name among those of `params`. It may also be `w_dep`."""
    known = declarations(params)
    both_ends = name == W_DEP.name and known.get("w_dep_end") == PARAMETERS["w_dep_end"]
    return W_DEP if both_ends else parameter_named(name, known)


def variables_of(setting: NamesAlgorithm) -> list[str]:
    """Return the names of all that can be varied in a setting."""
    kind = algorithm_of(setting)
    names = list(kind.parameters)
    if all(map(kind.shares, _parameters_set_by(W_DEP))):
        names.insert(names.index("w_dep_start"), W_DEP.name)
    return names


def _parameters_set_by(variable: Parameter) -> tuple[str, ...]:
    return ("w_dep_start", "w_dep_end") if variable is W_DEP else (variable.name,)


def check_axes(axes: Sequence[Axis], start: NamesAlgorithm) -> None:
    """Raise if a parameter is varied twice, or if the algorithm does not use it."""
    names = [name for axis in axes for name in axis.sets]
    used = algorithm_of(start).parameters
    for name in names:
        if names.count(name) > 1:
            raise BBEDAError(f"{name} is varied twice. Give all its values at once.")
        if name not in used:
            others = ", ".join(used) or "no parameter"
            raise BBEDAError(f"{start.algorithm} does not use {name}. It uses {others}.")


def params_at(start: Params, axes: Sequence[Axis], indices: Iterable[int]) -> Params:
    """Return `start` with the value at each axis's index. Raises if the result is invalid."""
    chosen = zip(axes, indices, strict=True)
    return start.changed({name: axis.values[at] for axis, at in chosen for name in axis.sets})


def axes_of(design: Design) -> tuple[Axis, ...]:
    """Return the axes that a design stores as (name, values). It may come from any file."""
    try:
        first = design.settings[0]
        axes = tuple(Axis(name, values, first.params) for name, values in design.details["axes"])
        check_axes(axes, first)
    except (ValueError, TypeError, KeyError):
        axes = ()
    if not axes:
        raise BBEDAError("This study is damaged: it does not say which parameters it varies.")
    return axes


def _expand(parameter: Parameter, word: str, points: int) -> list[Any]:
    """Return the values of `low:high` or `low:high:step`; any other word is a single value."""
    if ":" not in word or parameter.choices:
        return [word]
    first, last, *step = word.split(":", 2)
    low, high = parameter.checked(first), parameter.checked(last)
    if {low, high} & {None, AUTO} or low > high:
        raise BBEDAError(f"A range of {parameter.name} goes from low to high, not {word[:40]!r}.")
    if not step:
        every_number = parameter.whole and high - low < TUNING_POINTS
        return _spread(parameter, low, high, TUNING_POINTS if every_number else points)
    try:
        # In decimals, so that 0:1:0.1 holds 0.3 and ends at 1.
        origin, stride = Decimal(str(low)), Decimal(step[0])
        count = int((Decimal(str(high)) - origin) // stride) + 1 if 0 < stride < 10**9 else 0
    except InvalidOperation:
        count = 0
    if not 1 <= count <= MAX_VALUES:
        raise BBEDAError(
            f"The step in {parameter.name}={word[:40]} must be a positive number that gives at "
            f"most {MAX_VALUES} values."
        )
    return [float(origin + number * stride) for number in range(count)]


def _usual_values(parameter: Parameter, own: Any, points: int) -> list[float | None]:
    """Spread values over the usual range. The start's `own` value replaces any near it."""
    low, *inner, high = _spread(parameter, *parameter.usual_range, points)
    apart = [value for value in inner if own in (None, AUTO) or abs(value - own) > value / points]
    return [low, *apart, high, own, *([None] if parameter.none_word else [])]


def _spread(parameter: Parameter, low: float, high: float, points: int) -> list[float]:
    """Return about `points` round values from `low` to `high`, with both ends exact."""
    if low > 0 and high / low >= _WIDE_RATIO:
        values = [_rounded(value) for value in np.geomspace(low, high, points)[1:-1]]
    else:
        decimals = 1 - floor(log10((high - low) / (points - 1) or 1))
        values = [round(value, decimals) for value in np.linspace(low, high, points)[1:-1].tolist()]
    values = [round(value) if parameter.whole else value for value in values]
    return [low, *(value for value in values if low < value < high), high]


def _rounded(value: float) -> float:
    digits, exponent = f"{value:e}".split("e")
    return float(f"{min(_ROUND_DIGITS, key=lambda near: abs(near - float(digits)))}e{exponent}")
