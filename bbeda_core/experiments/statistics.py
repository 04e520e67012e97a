"""Is a difference between settings beyond noise? Lower scores are better throughout."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from math import ceil, comb, log2, nan
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from bbeda_core.errors import BBEDAError
from bbeda_core.experiments.friedman import Friedman, friedman
from bbeda_core.jit import Floats

ALPHA = 0.05
_MOST_FOR_AN_EXACT_TEST = 50


class Interval(NamedTuple):
    """A mean with its 95% confidence interval, from `runs` values."""

    mean: float
    low: float
    high: float
    runs: int


class Pair(NamedTuple):
    """Two settings, run for run. `better` has the lower mean."""

    better: str
    worse: str
    gain: Interval
    wins: int
    ties: int
    losses: int
    p: float  # Wilcoxon's signed-rank test, two-sided
    p_holm: float  # corrected for the number of pairs
    ranks_agree: bool  # False where a few outliers give `better` its mean

    @property
    def significant(self) -> bool:
        return self.p_holm < ALPHA and self.ranks_agree


@dataclass(frozen=True)
class Comparison:
    names: tuple[str, ...]  # best mean first
    runs: int
    means: dict[str, Interval]
    ranks: dict[str, float]
    friedman: Friedman | None
    pairs: tuple[Pair, ...]
    unit: str

    @property
    def best(self) -> str:
        return self.names[0]

    @property
    def winner(self) -> str | None:
        """The setting that beats all others beyond noise, if there is one."""
        return self.best if self.pairs and not self._level_with_best() else None

    def pair(self, one: str, other: str) -> Pair:
        return next(pair for pair in self.pairs if {pair.better, pair.worse} == {one, other})

    def beats(self, one: str, other: str) -> bool:
        pair = self.pair(one, other)
        return pair.significant and pair.better == one

    @property
    def verdict(self) -> str:
        """One sentence."""
        if not self.runs:
            return "No run has finished for every setting yet, so there is nothing to compare."
        runs = f"{self.runs:,} paired run{'s' * (self.runs > 1)}"
        if not self.pairs:
            return f"{self.best} is the only setting, so there is nothing to compare."
        if all(pair.ties == self.runs for pair in self.pairs):
            return f"The settings gave the same results in {runs}."
        closest = self.pair(*self.names[:2])
        gain = f"{_short(closest.gain.mean)} {self.unit}".strip()
        lead = f"{self.best} leads {closest.worse} by {gain} on average"
        if not closest.gain.mean:
            lead = f"{self.best} and {closest.worse} have the same mean"
        needed = fewest_runs(len(self.names))
        if self.runs < needed:
            return f"{lead}, but {runs} cannot tell a gain from noise: it takes at least {needed}."
        level = self._level_with_best()
        if not level:
            worst_p = p_text(max(pair.p_holm for pair in self.pairs if pair.better == self.best))
            whom = "that is" if len(self.pairs) == 1 else "beats every other setting"
            return f"{lead}, and {whom} beyond noise ({worst_p}, {runs})."
        if len(self.pairs) > 1:
            beaten = [name for name in self.names[1:] if name not in level]
            beats = f"beats {listed(beaten)} beyond noise" if beaten else "has the lowest mean"
            return f"{self.best} {beats}, but shows no clear gain over {listed(level)} ({runs})."
        if closest.p_holm < ALPHA:
            return f"{lead}, but owes that to a few runs: it lost {closest.losses} of {runs}."
        return f"{lead}, which is within noise ({p_text(closest.p_holm)}, {runs})."

    def _level_with_best(self) -> list[str]:
        return [name for name in self.names[1:] if not self.beats(self.best, name)]


def interval(values: ArrayLike) -> Interval:
    """Student's interval for the mean. Missing values are left out; one value has no width."""
    known = np.asarray(values, float).ravel()
    known = known[np.isfinite(known)]
    if not len(known):
        return Interval(nan, nan, nan, 0)
    mean, half = float(known.mean()), 0.0
    if len(known) > 1:
        error = known.std(ddof=1) / np.sqrt(len(known))
        half = float(stats.t.ppf(1 - ALPHA / 2, len(known) - 1) * error)
    return Interval(mean, mean - half, mean + half, len(known))


def compare_settings(
    scores: Mapping[str, ArrayLike], unit: str = "percentage points"
) -> Comparison:
    """Compare scores that are paired by place: the same instance and the same seed."""
    rows = {name: np.asarray(values, float).ravel() for name, values in scores.items()}
    if len({len(row) for row in rows.values()}) != 1:
        raise BBEDAError("A comparison needs settings with the same instances and seeds.")
    complete = np.isfinite(list(rows.values())).all(axis=0)
    rows = {name: row[complete] for name, row in rows.items()}
    means = {name: interval(row) for name, row in rows.items()}
    names = tuple(sorted(rows, key=lambda name: means[name].mean))
    table, runs = np.array([rows[name] for name in names]), int(complete.sum())
    ranks = stats.rankdata(table, axis=0).mean(axis=1) if runs else np.full(len(names), nan)
    pairs = [_pair(one, other, rows[other] - rows[one]) for one, other in combinations(names, 2)]
    corrected = holm([pair.p for pair in pairs])
    return Comparison(
        names,
        runs,
        means,
        dict(zip(names, ranks.tolist(), strict=True)),
        friedman(table),
        tuple(pair._replace(p_holm=p) for pair, p in zip(pairs, corrected, strict=True)),
        unit,
    )


def holm(p_values: Sequence[float]) -> list[float]:
    """Holm's step-down correction."""
    order = np.argsort(p_values, kind="stable")
    stepped = np.maximum.accumulate(np.asarray(p_values)[order] * np.arange(len(order), 0, -1))
    return np.minimum(stepped, 1.0)[np.argsort(order)].tolist()


def fewest_runs(settings: int) -> int:
    """With fewer paired runs, not even winning all of them is significant."""
    return ceil(log2(2 * max(1, comb(settings, 2)) / ALPHA))


def p_text(p: float) -> str:
    return "p < 0.001" if p < 0.001 else f"p = {p:.3f}" if p < 0.1 else f"p = {p:.2f}"


def _pair(better: str, worse: str, gains: Floats) -> Pair:
    # Gaps are quotients: without rounding, equal differences would not rank as ties.
    gains = np.round(gains, 10)
    wins, losses = int((gains > 0).sum()), int((gains < 0).sum())
    p, ranks_agree = _signed_rank(gains[gains != 0])
    gain = interval(gains)
    gain = gain._replace(mean=abs(round(gain.mean, 9)))
    return Pair(better, worse, gain, wins, len(gains) - wins - losses, losses, p, p, ranks_agree)


def _signed_rank(gains: Floats) -> tuple[float, bool]:
    """Wilcoxon's two-sided p for gains that are not zero, and whether the ranks favour a gain."""
    if not len(gains):
        return 1.0, False
    doubled = np.rint(2 * stats.rankdata(np.abs(gains))).astype(int)  # Tied ranks end in a half.
    won, lost = doubled[gains > 0].sum(), doubled[gains < 0].sum()
    if len(gains) > _MOST_FOR_AN_EXACT_TEST or len(set(doubled)) == len(gains):
        return float(stats.wilcoxon(gains).pvalue), bool(won > lost)
    # With ties, SciPy is exact only up to 13 runs, and slowly: count the sign patterns instead.
    chances = np.zeros(won + lost + 1)
    chances[0] = 1
    for rank in doubled:
        chances = (chances + np.roll(chances, rank)) / 2
    return min(1.0, 2 * float(chances[: min(won, lost) + 1].sum())), bool(won > lost)


def _short(number: float) -> str:
    return f"{number:,.2f}" if number >= 0.1 else f"{number:.2g}"


def listed(names: Sequence[str]) -> str:
    if len(names) > 3:
        return f"{names[0]}, {names[1]} and {len(names) - 2} others"
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))
