"""What a study scores its runs by, and what it calls that."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from bbeda_core.experiments.design import Case
from bbeda_core.jit import Floats


class Measure:
    """The gap to each case's best known cost or, without one, to the best that was `found`.

    Nothing is so many percent above 0. So where a reference is 0, such as a tardiness with no job
    late, all cases are scored by the cost above their reference, in its own unit.
    """

    def __init__(self, cases: Sequence[Case], found: Floats) -> None:
        known = np.array([case.instance.best_known for case in cases], float)
        listed = ~np.isnan(known)
        self.references: Floats = np.where(listed, known, found)
        self.reference_name = (
            "best known" if all(listed) else "best known or found" if any(listed) else "best found"
        )
        names = {case.instance.cost_name for case in cases}
        self.cost_name = names.pop() if len(names) == 1 else "cost"
        # A makespan of 0 means that all times are 0, and so is every gap.
        self.relative = self.cost_name == "makespan" or not np.any(self.references == 0)
        self.sign, self.unit = ("%", "percentage points") if self.relative else ("", "")
        self._all_zero = not np.nansum(np.abs(self.references))

    def of(self, costs: Any, cases: Any = np.s_[:, np.newaxis]) -> Floats:
        """Scores for costs [..., case, seed], or for those of the given case or cases."""
        references = self.references[cases]
        return percent_above(costs, references) if self.relative else costs - references

    @property
    def key(self) -> str:
        """For a column or a JSON key."""
        return "gap" if self.relative else "excess"

    @property
    def name(self) -> str:
        """As in "the mean gap"."""
        if self.relative:
            return "gap"
        return self.cost_name if self._all_zero else f"excess {self.cost_name}"

    @property
    def phrase(self) -> str:
        """The name, with what it is measured against."""
        if self.relative:
            cost = "" if self.cost_name == "makespan" else self.cost_name.removeprefix("total ")
            return f"gap to the {self.reference_name} {cost}".strip()
        return self.name if self._all_zero else f"{self.cost_name} above the {self.reference_name}"

    @property
    def title(self) -> str:
        """For an axis."""
        return self.with_unit(self.phrase.capitalize())

    @property
    def why_no_gap(self) -> str:
        if self.relative:
            return ""
        where = "" if self._all_zero else " on some instance"
        return (
            f"The {self.reference_name} {self.cost_name} is 0{where}, so there is no gap in "
            f"percent: the figures are the {self.phrase}."
        )

    def within(self, target: float) -> str:
        """As in "runs within 2% of the best"."""
        return f"within {target:g}{self.sign} of the best" if target else "as good as the best"

    def with_unit(self, label: str) -> str:
        return f"{label} (%)" if self.relative else label


def percent_above(costs: Floats, references: Floats) -> Floats:
    return 100 * (costs - references) / np.where(references == 0, 1, np.abs(references))
