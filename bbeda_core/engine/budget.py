"""`Budget`: how much a run may spend before it ends."""

from dataclasses import dataclass
from functools import cached_property
from math import inf
from numbers import Real

from bbeda_core.errors import BBEDAError
from bbeda_core.problems.problem import Problem

BUDGET_KINDS = ("chromosomes", "evaluations", "seconds")
LIMITS = (*BUDGET_KINDS, "patience")  # as keywords, options and stored keys
_RANGES = {"chromosomes": (1, 10**12), "evaluations": (1, 10**15), "seconds": (0.001, 10**7)}
_RANGES["patience"] = (1, 10**12)
_LEAST_SHARE_OF_TIME = 0.1


@dataclass(frozen=True)
class Budget:
    """So many chromosomes, evaluations or seconds. A counted budget is never overspent.

    A run ends when the first of its limits is reached. Charts measure it in `kind`.
    """

    kind: str
    amount: float
    others: tuple["Budget", ...] = ()  # of the other kinds
    patience: float | None = None  # generations in a row without a better sequence

    def __post_init__(self) -> None:
        if self.kind not in BUDGET_KINDS:
            raise BBEDAError(f"A budget is in {', '.join(BUDGET_KINDS)}, not {self.kind!r}.")
        object.__setattr__(self, "amount", _checked(self.kind, self.amount))
        if self.patience is not None:
            object.__setattr__(self, "patience", _checked("patience", self.patience))

    def __str__(self) -> str:
        parts = [f"{amount:,.15g} {kind}" for kind, amount in self.amounts.items()]
        if self.patience:
            parts.append(f"{self.patience:,} generation{'s' * (self.patience > 1)} without a gain")
        return " or ".join(parts)

    @classmethod
    def default(cls, instance: Problem) -> "Budget":
        """Return the paper's 50 * jobs * machines chromosomes, held between 2,000 and 100,000."""
        return cls("chromosomes", min(max(50 * instance.operations, 2_000), 100_000))

    @classmethod
    def of(cls, problem: Problem, **limits: float | None) -> "Budget":
        """Return the budget with those `LIMITS` that are not None; by default, the problem's."""
        given = [cls(kind, n) for kind in BUDGET_KINDS if (n := limits.get(kind)) is not None]
        first, *others = given or [cls.default(problem)]
        return cls(first.kind, first.amount, tuple(others), limits.get("patience"))

    @cached_property
    def amounts(self) -> dict[str, float]:
        """The amount of each kind that is limited."""
        return {each.kind: each.amount for each in (self, *self.others)}

    @property
    def limits(self) -> dict[str, float]:
        """All limits, as the keywords of `of` and of `solve`."""
        return self.amounts | ({"patience": self.patience} if self.patience else {})

    def left(self, kind: str, spent: float) -> float:
        """Return how much of `kind` is left after `spent`; infinity if it is not limited."""
        return self.amounts.get(kind, inf) - spent

    def share(self, spent: object) -> float:
        """Return the share, up to 1, that a search or a frame has spent of the tightest amount.

        Beside a counted amount, the first tenth of the seconds does not count. Algorithms plan by
        this share, so a generous time limit leaves a seed's result as it is.
        """
        if not self.others:
            return min(1.0, getattr(spent, self.kind) / self.amount)
        shares = {kind: getattr(spent, kind) / amount for kind, amount in self.amounts.items()}
        if shares.get("seconds", 1) < _LEAST_SHARE_OF_TIME:
            del shares["seconds"]
        return min(1.0, max(shares.values()))

    def reached(self, spent: object) -> str | None:
        """Return the kind of which a search has spent all, if any.

        Seconds go first, as they may have cut short the generation that used up another amount.
        """
        for kind in reversed(BUDGET_KINDS):
            if kind in self.amounts and getattr(spent, kind) >= self.amounts[kind]:
                return kind
        return None


def _checked(name: str, amount: float) -> float:
    (low, high), counted = _RANGES[name], name != "seconds"
    if not isinstance(amount, Real) or not low <= amount <= high or (counted and amount % 1):
        number = "a whole number" if counted else "a number"
        raise BBEDAError(f"{name} must be {number} from {low:,} to {high:,}, not {amount!r}.")
    return int(amount) if counted else float(amount)
