"""Confidence intervals and significance tests for settings. Lower scores are better throughout."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations, permutations
from math import ceil, comb, factorial, frexp, inf, isinf, log2, nan
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from bbeda_core.errors import BBEDAError
from bbeda_core.experiments.extreme_scores import score_text, scores_for_tests
from bbeda_core.jit import Floats, Ints

ALPHA = 0.05
MIN_SEEDS = 3  # for `contenders`
_MAX_EXACT_WILCOXON = 50  # non-zero differences
_MAX_COUNTING_STEPS = 400_000  # for Friedman's exact p; this many take about 0.1 s
_MAX_RUNS_TO_SHUFFLE = 30  # With more, the chi-squared approximation is close.
_SHUFFLES = 20_000


class Interval(NamedTuple):
    """A mean with its 95% confidence interval, from `runs` values."""

    mean: float
    low: float
    high: float
    runs: int


class PairedTest(NamedTuple):
    """Two settings compared on paired runs. `better` has the lower mean."""

    better: str
    worse: str
    gain: Interval  # Its mean is infinite if `worse` more often found no allowed sequence.
    wins: int
    ties: int
    losses: int
    p: float  # Wilcoxon's signed-rank test, two-sided
    p_holm: float  # corrected for the number of pairs
    ranks_agree: bool  # False where a few outliers give `better` its mean

    @property
    def significant(self) -> bool:
        return self.p_holm < ALPHA and self.ranks_agree and self.gain.mean > 0


class FriedmanTest(NamedTuple):
    statistic: float
    p: float
    method: str  # how p was found


@dataclass(frozen=True)
class Comparison:
    """The means of several settings and the tests between them; see `compare_settings`."""

    names: tuple[str, ...]  # best mean first
    runs: int
    means: dict[str, Interval]
    ranks: dict[str, float]  # the mean rank of each setting
    friedman: FriedmanTest | None
    pairs: tuple[PairedTest, ...]
    unit: str

    @property
    def best(self) -> str:
        return self.names[0]

    @property
    def winner(self) -> str | None:
        """The setting that is significantly better than all others, if there is one."""
        return self.best if self.pairs and not self._tied_with_best() else None

    def pair(self, one: str, other: str) -> PairedTest:
        return next(pair for pair in self.pairs if {pair.better, pair.worse} == {one, other})

    def beats(self, one: str, other: str) -> bool:
        """Return whether `one` is significantly better than `other`."""
        pair = self.pair(one, other)
        return pair.significant and pair.better == one

    @property
    def verdict(self) -> str:
        """The outcome in one sentence."""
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
        if isinf(closest.gain.mean):
            lead = f"{self.best} found an allowed sequence more often than {closest.worse}"
        if not closest.gain.mean:
            lead = f"{self.best} and {closest.worse} have the same mean"
        needed = fewest_runs(len(self.names))
        if self.runs < needed:
            return f"{lead}, but {runs} cannot tell a gain from noise: it takes at least {needed}."
        tied = self._tied_with_best()
        if not tied:
            worst_p = p_text(max(pair.p_holm for pair in self.pairs if pair.better == self.best))
            whom = "that is" if len(self.pairs) == 1 else "beats every other setting"
            return f"{lead}, and {whom} beyond noise ({worst_p}, {runs})."
        if isinf(self.means[self.best].mean):
            return f"Every setting ended some of its runs without an allowed sequence ({runs})."
        if len(self.pairs) > 1:
            beaten = [name for name in self.names[1:] if name not in tied]
            beats = f"beats {join_names(beaten)} beyond noise" if beaten else "has the lowest mean"
            return f"{self.best} {beats}, but shows no clear gain over {join_names(tied)} ({runs})."
        if closest.p_holm < ALPHA:
            return f"{lead}, but owes that to a few runs: it lost {closest.losses} of {runs}."
        return f"{lead}, which is within noise ({p_text(closest.p_holm)}, {runs})."

    def _tied_with_best(self) -> list[str]:
        return [name for name in self.names[1:] if not self.beats(self.best, name)]


def interval(values: ArrayLike) -> Interval:
    """Return the mean with Student's interval, of the finite values. One gives no width."""
    known = np.asarray(values, float).ravel()
    known = known[np.isfinite(known)]
    if not len(known):
        return Interval(nan, nan, nan, 0)
    unit = 2.0 ** (frexp(np.abs(known).max())[1] - 1)  # Squares stay in range, and digits as is.
    known = known / unit
    mean, half = unit * float(known.mean()), 0.0
    if len(known) > 1:
        error = known.std(ddof=1) / np.sqrt(len(known))
        half = unit * float(stats.t.ppf(1 - ALPHA / 2, len(known) - 1) * error)
    return Interval(mean, mean - half, mean + half, len(known))


def score_interval(scores: Floats) -> Interval:
    """Return the `interval` of runs' scores, which is infinite if one of them is."""
    if (scores == inf).any():
        return Interval(inf, inf, inf, int((~np.isnan(scores)).sum()))
    return interval(scores)


def compare_settings(
    scores: Mapping[str, ArrayLike], unit: str = "percentage points"
) -> Comparison:
    """Test all settings against each other.

    Scores at the same index must be from the same instance and seed. An index at which any setting
    has NaN is left out, and infinity is worse than all else.
    `unit` names the unit of a difference in the verdict.
    """
    rows = {name: np.asarray(values, float).ravel() for name, values in scores.items()}
    if len({len(row) for row in rows.values()}) != 1:
        raise BBEDAError("A comparison needs settings with the same instances and seeds.")
    complete = ~np.isnan(list(rows.values())).any(axis=0)
    rows = {name: row[complete] for name, row in rows.items()}
    means = {name: score_interval(row) for name, row in rows.items()}
    tested = dict(zip(rows, scores_for_tests(list(rows.values())), strict=True))
    names = tuple(sorted(rows, key=lambda name: interval(tested[name]).mean))
    table, runs = np.array([tested[name] for name in names]), int(complete.sum())
    ranks = stats.rankdata(table, axis=0).mean(axis=1) if runs else np.full(len(names), nan)
    pairs = [
        _test_pair(one, other, tested[other] - tested[one], _mean_gain(rows[one], rows[other]))
        for one, other in combinations(names, 2)
    ]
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


def _mean_gain(better: Floats, worse: Floats) -> Interval:
    """Return by how much paired scores are below others. Two infinite ones are equal."""
    failed, other_failed = better == inf, worse == inf
    gain = interval(np.where(other_failed, 0, worse) - np.where(failed, 0, better))
    if (failed == other_failed).all():
        return gain
    mean = gain.mean if failed.sum() == other_failed.sum() else inf
    return Interval(mean, -inf, inf, gain.runs)


def contenders(scores: Floats) -> list[int]:
    """Return the settings that may be the best, from finite scores [setting, seed].

    A setting drops out if it trails the lowest mean in a two-sided t-test, with Bonferroni's
    correction for all pairs, since the lowest is picked after the fact. The rest are then tested
    again, so that a bad setting's noise hides no difference between good ones. Wilcoxon's test
    would not do: on a few seeds, no difference is large enough to pass the correction.
    """
    kept, seeds = np.arange(len(scores)), scores.shape[1]
    while len(kept) > 1 and seeds >= MIN_SEEDS:
        rows = scores[kept]
        losses = rows - rows[rows.mean(axis=1).argmin()]
        _, _, error, _ = two_way_anova(rows)
        # The pooled variance is the steadier estimate, but would flatter a noisy setting.
        variances = np.maximum(2 * error.ms, losses.var(axis=1, ddof=1))
        critical = stats.t.isf(ALPHA / 2 / comb(len(kept), 2), error.df)
        worse = losses.mean(axis=1) > critical * np.sqrt(variances / seeds) + 1e-9
        if not worse.any():
            break
        kept = kept[~worse]
    return kept.tolist()


def holm(p_values: Sequence[float]) -> list[float]:
    """Return the p-values after Holm's step-down correction for multiple tests."""
    order = np.argsort(p_values, kind="stable")
    stepped = np.maximum.accumulate(np.asarray(p_values)[order] * np.arange(len(order), 0, -1))
    return np.minimum(stepped, 1.0)[np.argsort(order)].tolist()


def fewest_runs(settings: int) -> int:
    """Return the fewest paired runs with which winning all of them is significant."""
    return ceil(log2(2 * max(1, comb(settings, 2)) / ALPHA))


def p_text(p: float) -> str:
    """Format a p-value for a sentence, as in "p = 0.032"."""
    return "p < 0.001" if p < 0.001 else f"p = {p:.3f}" if p < 0.1 else f"p = {p:.2f}"


def _test_pair(better: str, worse: str, gains: Floats, gain: Interval) -> PairedTest:
    """Test the `gains` in `scores_for_tests`. `gain` is their mean in the scores' own unit."""
    # Gaps are quotients: without rounding, equal differences would not rank as ties.
    gains = np.round(gains, 10)
    wins, losses = int((gains > 0).sum()), int((gains < 0).sum())
    p, ranks_agree = _signed_rank(gains[gains != 0])
    differs = round(interval(gains).mean, 9)
    gain = gain._replace(mean=abs(float(f"{gain.mean:.10g}")) if differs else 0.0)
    return PairedTest(
        better, worse, gain, wins, len(gains) - wins - losses, losses, p, p, ranks_agree
    )


def _signed_rank(gains: Floats) -> tuple[float, bool]:
    """Return Wilcoxon's two-sided p for non-zero gains, and whether the ranks favour a gain."""
    if not len(gains):
        return 1.0, False
    doubled = np.rint(2 * stats.rankdata(np.abs(gains))).astype(int)  # Tied ranks end in a half.
    won, lost = doubled[gains > 0].sum(), doubled[gains < 0].sum()
    if len(gains) > _MAX_EXACT_WILCOXON or len(set(doubled)) == len(gains):
        return float(stats.wilcoxon(gains).pvalue), bool(won > lost)
    # With ties, SciPy is exact only up to 13 runs, and slowly: count the sign patterns instead.
    probabilities = np.zeros(won + lost + 1)
    probabilities[0] = 1
    for rank in doubled:
        probabilities = (probabilities + np.roll(probabilities, rank)) / 2
    return min(1.0, 2 * float(probabilities[: min(won, lost) + 1].sum())), bool(won > lost)


def _short(number: float) -> str:
    return score_text(number) if number >= 0.1 else f"{number:.2g}"


def join_names(names: Sequence[str]) -> str:
    """Join names as "a, b and c", or as "a, b and 2 others" if there are more than three."""
    if len(names) > 3:
        return f"{names[0]}, {names[1]} and {len(names) - 2} others"
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def friedman(table: Floats) -> FriedmanTest | None:
    """Test whether all settings rank alike in scores [setting, run], by Friedman's test.

    Under the null hypothesis, each run's ranks fall in any order. With few runs, p is exact.
    Returns None for fewer than three settings or two runs.
    """
    settings, runs = table.shape
    if settings < 3 or runs < 2:
        return None
    untied = table[:, np.ptp(table, axis=0) > 0]  # A run in which all tie changes nothing.
    if not untied.size:
        return FriedmanTest(0.0, 1.0, "exact")
    # Doubled, as tied ranks end in a half, and centred.
    ranks = np.rint(2 * stats.rankdata(untied, axis=0)).astype(np.int64).T - settings - 1
    observed = int((ranks.sum(axis=0) ** 2).sum())
    statistic = (settings - 1) * observed / float((ranks**2).sum())
    if len(ranks) > _MAX_RUNS_TO_SHUFFLE:
        return FriedmanTest(statistic, float(stats.chi2.sf(statistic, settings - 1)), "chi-squared")
    if (p := _exact_p(ranks, observed)) is not None:
        return FriedmanTest(statistic, p, "exact")
    return FriedmanTest(statistic, _shuffled_p(ranks, observed), f"from {_SHUFFLES:,} shuffles")


def _exact_p(ranks: Ints, observed: int) -> float | None:
    """Return Friedman's p from the chance of each sorted list of rank sums; None if too slow."""
    sums, steps = np.sort(ranks[:1]), 0
    probabilities: np.ndarray = np.ones(1)
    for run in ranks[1:].tolist():
        if (steps := steps + len(sums) * factorial(len(run))) > _MAX_COUNTING_STEPS:
            return None
        orders = np.array(sorted(set(permutations(run))))
        reached = np.sort((sums[:, None] + orders).reshape(-1, len(run)))
        _, first, which = np.unique(_row_keys(reached), return_index=True, return_inverse=True)
        sums = reached[first]
        probabilities = np.bincount(which, np.repeat(probabilities / len(orders), len(orders)))
    return min(1.0, float(probabilities[(sums**2).sum(axis=1) >= observed].sum()))


def _row_keys(rows: Ints) -> np.ndarray:
    """Pack each row into one value, which sorts much faster."""
    narrow = np.ascontiguousarray(rows, np.int16)
    return narrow.view(f"S{2 * rows.shape[1]}").ravel()


def _shuffled_p(ranks: Ints, observed: int) -> float:
    """Estimate Friedman's p by a seeded permutation test."""
    rng, sums = np.random.default_rng(0), np.zeros((_SHUFFLES, ranks.shape[1]), np.int64)
    for run in ranks:
        sums += rng.permuted(np.broadcast_to(run, sums.shape), axis=1)
    return (1 + int(((sums**2).sum(axis=1) >= observed).sum())) / (1 + _SHUFFLES)


class AnovaRow(NamedTuple):
    """A row of an ANOVA table, with NaN where it has no entry."""

    name: str
    df: int
    ss: float
    ms: float = nan
    f: float = nan
    p: float = nan


def two_way_anova(
    values: ArrayLike, rows: str = "Algorithms", columns: str = "Instances"
) -> tuple[AnovaRow, ...]:
    """Return the paper's ANOVA: two factors, one value in each cell, no interaction.

    The rows are the two factors, the error and the total. Without residual error there is no F.
    """
    table = np.asarray(values, float)
    centred = table - table.mean()
    by_row, by_column = centred.mean(axis=1, keepdims=True), centred.mean(axis=0, keepdims=True)
    height, width = table.shape
    # After an exact fit, rounding must not count as residual error: that would give a huge F.
    rounding_error = 1e-24 * float((table**2).sum())

    def source(name: str, df: int, deviations: ArrayLike) -> AnovaRow:
        ss = float((np.broadcast_to(deviations, table.shape) ** 2).sum())
        ss = ss if ss > rounding_error else 0.0
        return AnovaRow(name, df, ss, ss / df if df else nan)

    error = source("Error", (height - 1) * (width - 1), centred - by_row - by_column)

    def factor_row(name: str, df: int, deviations: ArrayLike) -> AnovaRow:
        factor = source(name, df, deviations)
        if not error.ms > 0:
            return factor
        f = factor.ms / error.ms
        return factor._replace(f=f, p=float(stats.f.sf(f, factor.df, error.df)))

    return (
        factor_row(rows, height - 1, by_row),
        factor_row(columns, width - 1, by_column),
        error,
        source("Total", table.size - 1, centred)._replace(ms=nan),
    )
