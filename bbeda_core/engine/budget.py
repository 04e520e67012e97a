"""`Budget`: how much a run may spend before it ends."""

from dataclasses import dataclass
from math import inf
from numbers import Real

from bbeda_core.errors import BBEDAError
from bbeda_core.problems.problem import Problem

BUDGET_KINDS = ("chromosomes", "evaluations", "seconds")
_LIMITS = {"chromosomes": (1, 10**12), "evaluations": (1, 10**15), "seconds": (0.001, 10**7)}


@dataclass(frozen=True)
class Budget:
    """So many chromosomes, evaluations or seconds. A counted budget is never overspent."""

    kind: str
    amount: float

    def __post_init__(self) -> None:
        if self.kind not in BUDGET_KINDS:
            raise BBEDAError(f"A budget is in {', '.join(BUDGET_KINDS)}, not {self.kind!r}.")
        (low, high), amount, counted = _LIMITS[self.kind], self.amount, self.kind != "seconds"
        if not isinstance(amount, Real) or not low <= amount <= high or (counted and amount % 1):
            number = "a whole number" if counted else "a number"
            raise BBEDAError(
                f"{self.kind} must be {number} from {low:,} to {high:,}, not {amount!r}."
            )
        object.__setattr__(self, "amount", int(amount) if counted else float(amount))

    def __str__(self) -> str:
        return f"{self.amount:,.15g} {self.kind}"

    @classmethod
    def default(cls, instance: Problem) -> "Budget":
        """Return the paper's 50 * jobs * machines chromosomes, held between 2,000 and 100,000."""
        return cls("chromosomes", min(max(50 * instance.operations, 2_000), 100_000))

    @classmethod
    def one_of(
        cls, chromosomes: int | None, evaluations: int | None, seconds: float | None
    ) -> "Budget | None":
        """Return the budget among these three that is not None, if any. Two are an error."""
        amounts = zip(BUDGET_KINDS, (chromosomes, evaluations, seconds), strict=True)
        given = [cls(kind, amount) for kind, amount in amounts if amount is not None]
        if len(given) > 1:
            raise BBEDAError(f"Give one budget, not {' and '.join(b.kind for b in given)}.")
        return given[0] if given else None

    def left(self, kind: str, spent: float) -> float:
        """Return how much of `kind` is left after `spent`; infinity if the budget is in another."""
        return self.amount - spent if kind == self.kind else inf
