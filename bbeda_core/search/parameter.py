"""What the table knows about one parameter."""

from dataclasses import dataclass
from numbers import Real
from typing import Any

from bbeda_core.errors import BBEDAError

AUTO: Any = "auto"  # Left to the algorithm, whose choice may depend on the size of the problem.


@dataclass(frozen=True)
class Parameter:
    """Widgets, `--set`, URLs, sweeps and the docs are all made from these."""

    name: str
    default: Any
    label: str
    help: str
    group: str
    symbol: str = ""  # in the paper
    low: float = 0
    high: float = 1
    whole: bool = False
    choices: tuple[str, ...] = ()
    ours: tuple[str, ...] = ()  # those of the choices that go beyond the paper
    none_word: str = ""  # how None is written, where None is allowed
    automatic: bool = False  # whether AUTO is allowed
    usual: tuple[float, float] | None = None  # worth exploring; the whole range if not given

    @property
    def usual_range(self) -> tuple[float, float]:
        return self.usual or (self.low, self.high)

    def usual_choices(self, start: Any) -> tuple[str, ...]:
        """Worth exploring: ours only for someone who starts from one of them."""
        usual = tuple(c for c in self.choices if c not in self.ours or start in self.ours)
        return (*usual, AUTO) if usual and start == AUTO else usual

    @property
    def allowed(self) -> str:
        if self.choices:
            return "one of " + ", ".join(self.choices)
        number = "a whole number" if self.whole else "a number"
        or_none = f", or {self.none_word}" if self.none_word else ""
        return f"{number} from {self.low:,g} to {self.high:,.15g}{or_none}"

    def checked(self, value: Any) -> Any:
        """The value in this parameter's own type. Text is read as a person would type it."""
        typed = self._read(value.strip().lower()) if isinstance(value, str) else value
        if typed is None and self.none_word:
            return None
        if isinstance(typed, str) and (typed in self.choices or (typed == AUTO and self.automatic)):
            return typed
        is_number = isinstance(typed, Real) and not isinstance(typed, bool) and not self.choices
        if is_number and self.low <= typed <= self.high and not (self.whole and typed % 1):
            return int(typed) if self.whole else float(typed)
        raise BBEDAError(f"{self.name} must be {self.allowed}, not {repr(value)[:40]}.")

    def format(self, value: Any) -> str:
        """Text that `checked` reads back exactly."""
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
