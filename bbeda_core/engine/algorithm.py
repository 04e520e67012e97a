"""`Algorithm`, the base class for an algorithm of one's own, and the checks of its declarations."""

import re
from collections.abc import Mapping
from copy import deepcopy
from dataclasses import replace
from functools import partial
from inspect import cleandoc, signature
from math import isfinite
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from bbeda_core import user_code
from bbeda_core.engine.budget import BUDGET_KINDS
from bbeda_core.engine.definition import Definition
from bbeda_core.engine.parameters import NO_OR_YES, Parameter, parameter_named
from bbeda_core.engine.params import Params, params_of
from bbeda_core.errors import BBEDAError

NAME = re.compile(r"[a-z][a-z0-9_-]{0,39}")  # fits a URL, a command line and a list of settings
_CHOICE = re.compile(r"[\w.+-]{1,40}")
_PARAMETER_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]{0,39}")
_TAKEN = {
    "size",
    "rng",
    "progress",
    "name",
    "label",
    "seed",
    "algorithm",
    "instance",
    *BUDGET_KINDS,
}
_LARGEST = 2**53  # A browser's numbers are exact up to here.


class Algorithm:
    """An algorithm of your own. `ask` proposes sequences, and `tell` learns their costs.

    One `ask` and `tell` make a generation. Each run has a new object, and calls `setup` first.
    The first line of a subclass's docstring describes it in the app's menu. Declare each of its
    parameters as a class attribute, with `Parameter`.

    Args:
        **values: Values for its parameters, as in `Mine(rate=0.5)`.

    Attributes:
        name: What commands, links and files call it: lower-case letters, digits, - and _.
            By default it is the name of the class, in lower case.
        label: What menus and charts call it; by default, its name.
        size: The number of items to put in order.
        rng: The run's own NumPy generator. With no other randomness, a seed repeats a run.
        progress: The share of the budget that is spent, from 0 to 1.
    """

    name: str
    label: str
    size: int
    rng: np.random.Generator
    progress: float

    def __init__(self, **values: Any) -> None:
        parameters = _parameters(type(self))
        for name, value in ({name: p.default for name, p in parameters.items()} | values).items():
            setattr(self, name, parameter_named(name, parameters).checked(value))

    def __repr__(self) -> str:
        values = (f"{name}={getattr(self, name)!r}" for name in _parameters(type(self)))
        return f"{type(self).__name__}({', '.join(values)})"

    def setup(self) -> None:
        """Prepare a run, such as by making the first model."""

    def ask(self) -> ArrayLike:
        """Return the sequences to evaluate, one a row. Each holds 0 to `size` - 1 once."""
        raise NotImplementedError

    def tell(self, sequences: NDArray[np.int64], costs: NDArray[np.float64]) -> None:
        """Learn from the costs of what `ask` returned.

        Args:
            sequences: The rows of `ask`, in their order. At the end of a run they are only as many
                as the budget paid for, and at least one. In the first generation, any starting
                sequences take the place of the first rows.
            costs: The cost of each row, in the problem's own unit. Lower is better.
        """

    def model(self) -> Mapping[str, ArrayLike]:
        """Return matrices by name, to be drawn as heatmaps. It is called after each `tell`.

        The axes of "positions" are labelled as [item, position], and those of "neighbours" as
        [item, next item].
        """
        return {}


def params_from(algorithm: Algorithm | type[Algorithm]) -> Params:
    """Return the parameters of a class, or of an object of it, which carry its definition.

    The version of a user's class is that of its code as it is now.
    """
    cls = algorithm if isinstance(algorithm, type) else type(algorithm)
    if cls.ask is Algorithm.ask:
        raise BBEDAError(f"{cls.__name__} needs a method ask, which returns sequences to evaluate.")
    parameters = _parameters(cls)
    state = {} if algorithm is cls else dict(vars(algorithm))
    values = {name: state.pop(name) for name in parameters if name in state}
    if state:  # It was given more than parameters, so each run gets a copy of it.
        code: Any = partial(deepcopy, deepcopy(algorithm))
    else:
        code = cls
        _check_needs_no_arguments(cls)
    if user_code.is_built_in(cls) and not state:
        version = ""
    else:
        version = user_code.class_version(cls, state)
    name = checked_name(state.get("name", vars(cls).get("name", cls.__name__.lower())))
    label = str(state.get("label", vars(cls).get("label", ""))).strip()[:60] or name
    summary = " ".join(cleandoc(cls.__doc__ or "").split("\n\n")[0].split())[:300]
    return params_of(Definition(name, label, summary, parameters, version, code), values)


def checked_name(name: object) -> str:
    """Return an algorithm's name, or raise if commands and links could not hold it."""
    if not (isinstance(name, str) and NAME.fullmatch(name)):
        raise BBEDAError(
            f"{repr(name)[:40]} cannot be an algorithm's name. Set `name` to at most 40 lower-case "
            "letters, digits, - and _, beginning with a letter. `label` may be any text."
        )
    return name


def _check_needs_no_arguments(cls: type[Algorithm]) -> None:
    try:
        signature(cls.__init__).bind(None)
    except TypeError as error:
        raise BBEDAError(
            f"{cls.__name__}() cannot be called without arguments: {error}. Declare each as a "
            "Parameter, and prepare a run in `setup` in place of `__init__`."
        ) from None


def _parameters(cls: type[Algorithm]) -> dict[str, Parameter]:
    """Return a class's checked parameters. A subclass may give one a plain value as its default."""
    found: dict[str, Parameter] = {}
    for base in reversed(cls.__mro__):
        for name, value in vars(base).items():
            if isinstance(value, Parameter):
                found[name] = value
            elif name in found:
                found[name] = replace(found[name], default=value)
    try:
        return {name: checked_declaration(name, _inferred(p)) for name, p in found.items()}
    except BBEDAError as error:
        raise BBEDAError(f"In {cls.__name__}: {error}") from None


def _inferred(parameter: Parameter) -> Parameter:
    """Return the parameter with the type that its default shows."""
    default, low, high = parameter.default, parameter.low, parameter.high
    if isinstance(default, bool | np.bool_):
        return replace(parameter, boolean=True, choices=NO_OR_YES)
    ints = all(isinstance(number, Integral) for number in (default, low, high))
    return replace(parameter, whole=True) if ints and (low, high) != (0, 1) else parameter


def checked_declaration(name: str, parameter: Parameter) -> Parameter:
    """Return a user's parameter with its name, label and plain types, or raise."""
    if not _PARAMETER_NAME.fullmatch(name):
        raise BBEDAError(
            f"A parameter's name is up to 40 letters, digits and _, not {name[:60]!r}."
        )
    if name in _TAKEN or name in vars(Algorithm) or callable(getattr(Params, name, None)):
        raise BBEDAError(f"The name {name} is taken. Give the parameter another.")
    low, high, choices, usual = parameter.low, parameter.high, parameter.choices, parameter.usual
    if not (isinstance(choices, list | tuple) and all(map(_is_choice, choices))):
        raise BBEDAError(f"The choices of {name} must be a list of single words, such as 'swap'.")
    if not _is_range((low, high), -_LARGEST, _LARGEST):
        raise BBEDAError(
            f"{name} needs finite numbers with low below high, not low={low!r:.20} and "
            f"high={high!r:.20}. They are 0 and 1 unless you give them."
        )
    if not (usual is None or _is_range(usual, low, high)):
        raise BBEDAError(f"The usual range of {name} must be two numbers from low to high.")
    words = name.replace("_", " ")
    number = int if parameter.whole else float
    parameter = replace(
        parameter,
        name=name,
        label=str(parameter.label).strip()[:60] or words[0].upper() + words[1:],
        help=str(parameter.help)[:500],
        low=number(low),
        high=number(high),
        usual=usual and (number(usual[0]), number(usual[1])),
        choices=tuple(choices),
    )
    try:
        return replace(parameter, default=parameter.checked(parameter.default))
    except BBEDAError as error:
        hint = "Give it choices=(...)" if isinstance(parameter.default, str) else "Set low and high"
        raise BBEDAError(f"The default of {error} {hint} to allow that.") from None


def _is_choice(word: object) -> bool:
    return isinstance(word, str) and bool(_CHOICE.fullmatch(word))


def _is_range(ends: Any, least: float, most: float) -> bool:
    paired = isinstance(ends, list | tuple) and len(ends) == 2
    numbers = paired and all(isinstance(end, Real) and isfinite(end) for end in ends)
    return numbers and least <= ends[0] < ends[1] <= most
