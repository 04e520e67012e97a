"""The outcome of a paired test, in words that a student knows."""

from collections.abc import Mapping

import numpy as np

from bbeda_core.experiments.statistics import ALPHA, Comparison, fewest_runs, join_names
from bbeda_core.jit import Floats

NO_CLEAR_DIFFERENCE = "No clear difference"
UNEQUAL_EFFORT = 1.1  # Above this ratio of evaluations, a verdict says that they were unequal.


def paired_sentence(
    comparison: Comparison,
    subject: str,
    other: str,
    *,
    unit: str = "points",
    counted: str = "seeds",
    called: tuple[str, str] | None = None,
    name_other: bool = False,
) -> str:
    """Say how the setting `subject` did against `other`, as one sentence of plain text.

    For example, "AC2 ends 5.7 points worse than AC1, in 16 of 16 seeds." The test is corrected for
    all pairs of `comparison`. `unit` is that of a difference, and empty for a plain cost.
    `counted` is the plural of what was paired: "seeds", or "runs" over several instances.
    `called` gives the two other names than they have in `comparison`. With `name_other`, every
    outcome names `other`, for a list of such sentences.
    """
    runs, (first, second) = comparison.runs, called or (subject, other)
    if not runs:
        return f"{first} and {second} have no finished {counted} to compare yet."
    pair = comparison.pair(subject, other)
    leads = pair.better == subject
    if pair.significant:
        ends = ends_text(pair.gain.mean if leads else -pair.gain.mean, unit)
        return f"{first} {ends} than {second}, {count_text(pair.wins, pair.ties, runs, counted)}."
    if pair.ties == runs:
        always = count_text(runs, 0, runs, counted)
        return f"{NO_CLEAR_DIFFERENCE}: {first} and {second} ended equal {always}."
    start = NO_CLEAR_DIFFERENCE + (f" from {second}" if name_other else "")
    wins = pair.wins if leads else pair.losses
    sentence = f"{start}: {first} was better {count_text(wins, pair.ties, runs, counted)}."
    if runs < (needed := fewest_runs(len(comparison.names))):
        return f"{sentence} It takes at least {needed} {counted} to tell."
    if pair.p_holm < ALPHA:
        return f"{sentence} A few large differences go the other way."
    return sentence


def ends_text(gain: float, unit: str) -> str:
    """Describe a mean gain as "ends 5.7 points better", or a negative one as worse."""
    size = (_rounded(abs(gain)), unit) if np.isfinite(gain) else ()
    words = "ends", *size, "better" if gain > 0 else "worse"
    return " ".join(filter(None, words))


def count_text(wins: int, ties: int, runs: int, counted: str = "seeds") -> str:
    """Count wins as "in 12 of 16 seeds", followed by any ties."""
    noun = counted.removesuffix("s") if runs == 1 else counted
    return f"in {wins:,} of {runs:,} {noun}" + (f", and equal in {ties:,}" if ties else "")


def no_sequence_text(scores: Mapping[str, Floats]) -> str:
    """Say in how many runs each setting found no allowed sequence; "" if all runs found one."""
    counts = [
        f"{name} {count_text(failed, 0, int((~np.isnan(runs)).sum()), 'runs')}"
        for name, runs in scores.items()
        if (failed := int(np.isinf(runs).sum()))
    ]
    if not counts:
        return ""
    return (
        f"Some runs found no allowed sequence: {join_names(counts)}. Such a run counts as worse "
        "than any other, and makes its setting's mean infinite."
    )


def times_text(ratio: float) -> str:
    """Format a ratio of efforts as "1.4 times" or "139 times"."""
    return f"{ratio:,.{int(ratio < 10)}f} times"


def _rounded(number: float) -> str:
    """Format a positive difference as 1,250, 5.7 or 0.034, so that it never reads as 0."""
    if not 1e-6 <= number < 1e9:
        return f"{number:.2g}"
    if number >= 1:
        return f"{number:,.{0 if number >= 100 else 1}f}"
    return np.format_float_positional(number, 2, fractional=False, trim="0")
