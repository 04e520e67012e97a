"""The measure by which a study scores its runs, and its names in texts and charts."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from bbeda_core.experiments.design import Case
from bbeda_core.experiments.record import RunRecord
from bbeda_core.jit import Floats
from bbeda_core.problems.problem import percent_above

# One run as a step function: amounts of effort, and the best gap after each.
GapCurve = tuple[ArrayLike, ArrayLike]
_LARGEST = 1e300  # Scores are held below this, so that their sums stay finite.


class Measure:
    """Scores a cost by its gap: the percent by which it exceeds the reference of its case.

    The reference is the best known cost or, without one, the best that the study `found`. There is
    no percentage of 0. So if any reference is 0, such as a tardiness with no job late, `relative`
    is False and all cases are scored by the cost above their reference, in its own unit.
    A run that found no allowed sequence has an infinite cost, and so an infinite score.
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
        self._all_zero = not np.any(np.abs(self.references) > 0)

    def of(self, costs: Any, cases: Any = np.s_[:, np.newaxis]) -> Floats:
        """Return the scores of costs [..., case, seed], or of costs from the given `cases`."""
        references = self.references[cases]
        references = np.where(np.isinf(references), 1, references)  # So is every cost, then.
        with np.errstate(over="ignore"):
            excess = costs - references
            scores = percent_above(costs, references) if self.relative else excess
            # The same sum in another order may differ in its last bits.
            scores = np.where(np.abs(excess) <= 1e-15 * np.abs(references), 0.0, scores)
        return np.where(np.isinf(costs), costs, np.clip(scores, -_LARGEST, _LARGEST))

    def curve(self, run: RunRecord, axis: str) -> GapCurve:
        """Return a run's best score so far against chromosomes, evaluations or seconds."""
        return getattr(run.curve, axis), self.of(run.curve.best, run.key.case)

    @property
    def short_unit(self) -> str:
        """The unit of a difference in a verdict: "points", or none for a plain cost."""
        return "points" if self.relative else ""

    @property
    def key(self) -> str:
        """The name of the score as a column or a JSON key."""
        return "gap" if self.relative else "excess"

    @property
    def name(self) -> str:
        """The name of the score in a sentence, as in "the mean gap"."""
        if self.relative:
            return "gap"
        return self.cost_name if self._all_zero else f"excess {self.cost_name}"

    @property
    def phrase(self) -> str:
        """The name with its reference, as in "gap to the best known"."""
        if self.relative:
            cost = "" if self.cost_name == "makespan" else self.cost_name.removeprefix("total ")
            return f"gap to the {self.reference_name} {cost}".strip()
        return self.name if self._all_zero else f"{self.cost_name} above the {self.reference_name}"

    @property
    def title(self) -> str:
        """The title of a chart's axis."""
        return self.with_unit(self.phrase.capitalize())

    @property
    def why_no_gap(self) -> str:
        """A sentence on why the scores are not in percent; empty if they are."""
        if self.relative:
            return ""
        where = "" if self._all_zero else " on some instance"
        return (
            f"The {self.reference_name} {self.cost_name} is 0{where}, so there is no gap in "
            f"percent: the figures are the {self.phrase}."
        )

    def within(self, target: float) -> str:
        """Describe a target, as in "within 2% of the best"."""
        return f"within {target:g}{self.sign} of the best" if target else "as good as the best"

    def with_unit(self, label: str) -> str:
        return f"{label} (%)" if self.relative else label


def reaches(gaps: Floats, target: float) -> NDArray[np.bool_]:
    """Return which gaps are at most `target`."""
    # A gap is a quotient, so rounding may put one that equals the target just above it.
    return gaps <= target + 1e-9 * abs(target)
