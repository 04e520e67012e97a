"""Parameters: how an algorithm declares them, and `Params`, which holds their values."""

from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, field, make_dataclass, replace
from difflib import get_close_matches
from numbers import Real
from typing import TYPE_CHECKING, Any

from bbeda_core.errors import BBEDAError

AUTO: Any = "auto"  # The value is left to the algorithm; see `Parameter.own_default`.
OWN_GROUP, BEYOND = "This algorithm's own", "Beyond the paper"  # headings for parameters


@dataclass(frozen=True)
class Parameter:
    """The declaration of one parameter.

    Widgets, `--set`, URLs, sweeps and the manual's tables are all made from these.
    """

    default: Any  # its value in `Params()`; never change it, as stored files rely on it
    label: str
    help: str  # one sentence for a user
    _: KW_ONLY
    name: str = ""  # filled in by `declare`
    group: str = OWN_GROUP  # the heading that it stands under
    symbol: str = ""  # in the paper
    low: float = 0
    high: float = 1
    whole: bool = False
    usual: tuple[float, float] | None = None  # the range worth exploring, if not low to high
    at_least: str = ""  # the name of a parameter that this one may not be below
    choices: tuple[str, ...] = ()
    beyond_paper: tuple[str, ...] = ()  # those of the choices that the paper does not have
    none_word: str = ""  # how None is written, where None is allowed
    automatic: bool = False  # whether AUTO is allowed; it always is if that is the default
    own_default: Any = field(default=None, compare=False)  # for AUTO: a value, or f(job count)
    warm_up: Any = None  # a value with which a very short run reaches every kernel

    def with_default(self, value: Any) -> "Parameter":
        """Return a copy for an algorithm that shares this parameter but has its own default."""
        return replace(self, own_default=value)

    @property
    def usual_range(self) -> tuple[float, float]:
        return self.usual or (self.low, self.high)

    def usual_choices(self, start: Any) -> tuple[str, ...]:
        """Return the choices worth exploring: those beyond the paper only if `start` is one."""
        beyond = self.beyond_paper
        usual = tuple(c for c in self.choices if c not in beyond or start in beyond)
        return (*usual, AUTO) if usual and start == AUTO else usual

    @property
    def allowed(self) -> str:
        """The allowed values, in words."""
        if self.choices:
            return "one of " + ", ".join(self.choices)
        number = "a whole number" if self.whole else "a number"
        or_none = f", or {self.none_word}" if self.none_word else ""
        return f"{number} from {self.low:,g} to {self.high:,.15g}{or_none}"

    def checked(self, value: Any) -> Any:
        """Return the value in this parameter's type, or raise. Text is read as people type it."""
        typed = self._read(value.strip().lower()) if isinstance(value, str) else value
        if typed is None and self.none_word:
            return None
        words = (*self.choices, AUTO) if self.automatic or self.default == AUTO else self.choices
        if isinstance(typed, str) and typed in words:
            return typed
        is_number = isinstance(typed, Real) and not isinstance(typed, bool) and not self.choices
        if is_number and self.low <= typed <= self.high and not (self.whole and typed % 1):
            return int(typed) if self.whole else float(typed)
        raise BBEDAError(f"{self.name} must be {self.allowed}, not {repr(value)[:40]}.")

    def format(self, value: Any) -> str:
        """Return the value as text that `checked` reads back exactly."""
        return self.none_word if value is None else str(value).removesuffix(".0")

    def _read(self, text: str) -> Any:
        if self.choices:
            return text.replace("_", "-")
        if self.none_word and text in (self.none_word, "none"):
            return None
        try:
            return float(text)
        except ValueError:
            return text


def declare(**parameters: Parameter) -> dict[str, Parameter]:
    """Name each parameter after its keyword. The result is an algorithm's `parameters`."""
    return {name: replace(parameter, name=name) for name, parameter in parameters.items()}


# `registry.register` fills these with what the algorithms declare.
PARAMETERS: dict[str, Parameter] = {}
PRESETS: dict[str, "Params"] = {}
PRESET_HELP: dict[str, str] = {}


@dataclass(frozen=True, init=False, repr=False, eq=False)
class Params:
    """The parameter values of a run: checked, and frozen.

    `Params()` is the preset `paper`. It takes the parameters of all algorithms as keywords, and
    each algorithm reads its own. A value may be text, such as "0.5"; "auto" leaves it to the
    algorithm, where that is allowed. A value out of range raises `BBEDAError`.

    Args:"""

    def __init__(self, **values: Any) -> None:
        if unknown := values.keys() - PARAMETERS.keys():
            raise TypeError(_no_such_parameter(min(unknown)))
        for name, parameter in PARAMETERS.items():
            value = parameter.checked(values[name]) if name in values else parameter.default
            if parameter.at_least and value is not None:
                _check_at_least(parameter, value, getattr(self, parameter.at_least))
            object.__setattr__(self, name, value)

    if TYPE_CHECKING:  # The attributes come from the registry, which a type checker cannot see.

        def __getattr__(self, name: str) -> Any: ...

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Params) and self.non_defaults() == other.non_defaults()

    def __hash__(self) -> int:
        return hash(tuple(self.non_defaults().items()))

    def __repr__(self) -> str:
        changed = self.non_defaults()
        shown = [n for n, p in PARAMETERS.items() if p.group != OWN_GROUP or n in changed]
        return f"Params({', '.join(f'{name}={getattr(self, name)!r}' for name in shown)})"

    @classmethod
    def preset(cls, name: str, **changes: Any) -> "Params":
        """Return a preset, with any parameters changed.

        Args:
            name: `paper`, `paper-ac2`, `ac1`, `ac2`, `graft` or `tuned`.
            **changes: New values, as for `Params`.
        """
        if name not in PRESETS:
            raise BBEDAError(f"There is no preset {name!r}. Use one of: {', '.join(PRESETS)}.")
        return PRESETS[name].changed(changes)

    def changed(self, changes: Mapping[str, Any]) -> "Params":
        """Return a copy with other values.

        Args:
            changes: The new values by parameter name. They may be text.
        """
        for name in changes:
            parameter_named(name)
        return type(self)(**{**self.non_defaults(), **changes})

    def differences(self, base: "Params") -> dict[str, Any]:
        """Return, by name, the values that differ from those of other parameters.

        Args:
            base: The parameters to compare with.
        """
        values = ((name, getattr(self, name)) for name in PARAMETERS)
        return {name: value for name, value in values if value != getattr(base, name)}

    def non_defaults(self) -> dict[str, Any]:
        """Return, by name, the values that differ from those of `Params()`."""
        return {n: value for n, value in vars(self).items() if value != PARAMETERS[n].default}

    def stored(self, own: Iterable[str]) -> dict[str, Any]:
        """Return the values that a file keeps: an algorithm's own, and any other that was set.

        Args:
            own: The names of the algorithm's parameters.
        """
        return {name: getattr(self, name) for name in own} | self.non_defaults()


def add_parameter(parameter: Parameter) -> None:
    """Make `Params` take this parameter. Algorithms that share a name must mean the same by it."""
    name = parameter.name
    if name not in PARAMETERS:
        PARAMETERS[name] = parameter.with_default(None)
        setattr(Params, name, parameter.default)  # for objects that were made before this
        Params.__doc__ = f"{Params.__doc__}\n        {name}: {parameter.help}"
        # As a dataclass field too, for those who call `dataclasses.replace` or `asdict`.
        spec = name, Any, field(default=parameter.default, kw_only=True)
        holder: Any = make_dataclass("Params", [spec], init=False, repr=False, eq=False)
        Params.__dataclass_fields__.update(holder.__dataclass_fields__)
    elif PARAMETERS[name] != parameter:
        raise BBEDAError(f"Another algorithm has a different parameter named {name!r}.")


def parameter_named(name: str) -> Parameter:
    """Look a parameter up. The error for an unknown name suggests the closest one."""
    if name not in PARAMETERS:
        raise BBEDAError(_no_such_parameter(name))
    return PARAMETERS[name]


def parameter_groups() -> list[str]:
    """Return the headings that parameters stand under, in the order in which they are shown."""
    return list(dict.fromkeys(parameter.group for parameter in PARAMETERS.values()))


def _check_at_least(parameter: Parameter, value: float, least: float) -> None:
    if value < least:
        raise BBEDAError(
            f"{parameter.name} must be from {parameter.at_least} ({least:g}) to "
            f"{parameter.high:,g}, not {value:g}."
        )


def _no_such_parameter(name: str) -> str:
    close = get_close_matches(name, PARAMETERS, n=1)
    hint = f"Did you mean {close[0]}?" if close else f"Use one of: {', '.join(PARAMETERS)}."
    return f"There is no parameter {name[:40]!r}. {hint}"
