"""`Parameter`: how an algorithm declares a value that users may choose."""

from collections.abc import Collection, Mapping
from dataclasses import KW_ONLY, dataclass, field, replace
from difflib import get_close_matches
from numbers import Real
from typing import TYPE_CHECKING, Any

from bbeda_core.errors import BBEDAError

AUTO: Any = "auto"  # The value is left to the algorithm; see `Parameter.own_default`.
NO_OR_YES = "no", "yes"
OWN_GROUP, BEYOND = "This algorithm's own", "Beyond the paper"  # headings for parameters


@dataclass(frozen=True)
class Parameter:
    """The declaration of one parameter.

    Widgets, `--set`, URLs, sweeps and the manual's tables are all made from these. In an
    `Algorithm`, write `rate = Parameter(0.2, low=0, high=1, help="...")` and read `self.rate`.

    Args:
        default: A number, one of `choices`, or True or False.
        label: What pages call it; by default, its name.
        help: One sentence for a user.
        low: The least number allowed.
        high: The greatest number allowed.
        whole: Whether only whole numbers are allowed. In an `Algorithm` that also holds if
            `default`, `low` and `high` are all ints, unless the range is 0 to 1.
        usual: The range worth exploring in sweeps and tuning, if not `low` to `high`.
        choices: The words that are allowed, in place of a number.

    The others (name, group, symbol, at_least, boolean, beyond_paper, none_word, automatic,
    own_default and warm_up) are for the built-in algorithms.
    """

    default: Any  # Never change a built-in one, as stored files rely on it.
    label: str = ""
    help: str = ""
    _: KW_ONLY
    name: str = ""  # filled in by `declare`
    group: str = OWN_GROUP  # the heading that it stands under
    symbol: str = ""  # in the paper
    low: float = 0
    high: float = 1
    whole: bool = False
    usual: tuple[float, float] | None = None
    at_least: str = ""  # the name of a parameter that this one may not be below
    choices: tuple[str, ...] = ()
    boolean: bool = False  # Its choices are `NO_OR_YES`, which stand for False and True.
    beyond_paper: tuple[str, ...] = ()  # those of the choices that the paper does not have
    none_word: str = ""  # how None is written, where None is allowed
    automatic: bool = False  # whether AUTO is allowed; it always is if that is the default
    own_default: Any = field(default=None, compare=False)  # for AUTO: a value, or f(job count)
    warm_up: Any = None  # a value with which a very short run reaches every kernel

    if TYPE_CHECKING:  # In an `Algorithm`, `self.rate` is the value.

        def __get__(self, algorithm: object, owner: type) -> Any: ...

    def with_default(self, value: Any) -> "Parameter":
        """Return a copy for an algorithm that shares this parameter but has its own default.

        Args:
            value: That default, or a function of the number of jobs.
        """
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
        """Return a value in this parameter's type, or raise. Text is read as people type it."""
        is_text = isinstance(value, str) or self.boolean
        typed = self._read(str(value).strip().lower()) if is_text else value
        if typed is None and self.none_word:
            return None
        words = (*self.choices, AUTO) if self.automatic or self.default == AUTO else self.choices
        if isinstance(typed, str) and typed in words:
            return typed == "yes" if self.boolean else typed
        is_number = isinstance(typed, Real) and not isinstance(typed, bool) and not self.choices
        if is_number and self.low <= typed <= self.high and not (self.whole and typed % 1):
            return int(typed) if self.whole else float(typed)
        raise BBEDAError(f"{self.name} must be {self.allowed}, not {repr(value)[:40]}.")

    def format(self, value: Any) -> str:
        """Return the value as text that `checked` reads back exactly."""
        if isinstance(value, str | bool):
            return NO_OR_YES[value] if isinstance(value, bool) else value
        return self.none_word if value is None else str(value).removesuffix(".0")

    def _read(self, text: str) -> Any:
        if self.boolean:
            return {"false": "no", "0": "no", "true": "yes", "1": "yes"}.get(text, text)
        if self.choices:
            plain = _spelt_plainly(text)
            return next((c for c in self.choices if _spelt_plainly(c) == plain), plain)
        if self.none_word and text in (self.none_word, "none"):
            return None
        try:
            return float(text)
        except ValueError:
            return text


def declare(**parameters: Parameter) -> dict[str, Parameter]:
    """Name each parameter after its keyword. The result is an algorithm's `parameters`."""
    return {name: replace(parameter, name=name) for name, parameter in parameters.items()}


# The parameters that the built-in searches share, by name. `registry.register` fills it.
PARAMETERS: dict[str, Parameter] = {}


def parameter_named(name: str, among: Mapping[str, Parameter] = PARAMETERS) -> Parameter:
    """Look a parameter up. The error for an unknown name suggests the closest one."""
    if name not in among:
        raise BBEDAError(no_such_parameter(name, among))
    return among[name]


def no_such_parameter(name: str, known: Collection[str]) -> str:
    """Return the message for a name that is none of the `known`."""
    close = get_close_matches(name, known, n=1)
    hint = f"Use one of: {', '.join(known)}." if known else "This algorithm has none."
    return f"There is no parameter {name[:40]!r}. {f'Did you mean {close[0]}?' if close else hint}"


def parameter_groups() -> list[str]:
    """Return the headings that parameters stand under, in the order in which they are shown."""
    return list(dict.fromkeys(parameter.group for parameter in PARAMETERS.values()))


def _spelt_plainly(choice: str) -> str:
    return choice.lower().replace("_", "-")
