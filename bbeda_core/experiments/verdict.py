"""The outcome of a paired test, in words that a student knows."""

import numpy as np

from bbeda_core.experiments.statistics import ALPHA, Comparison, fewest_runs

NO_CLEAR_DIFFERENCE = "No clear difference"


def paired_sentence(
    comparison: Comparison,
    subject: str,
    other: str,
    *,
    unit: str = "points",
    counted: str = "seeds",
) -> str:
    """Say how the setting `subject` did against `other`, as one sentence of plain text.

    For example, "AC2 ends 5.7 points worse than AC1, in 16 of 16 seeds." The test is corrected for
    all pairs of `comparison`. `unit` is that of a difference, and empty for a plain cost.
    `counted` is the plural of what was paired: "seeds", or "runs" over several instances.
    """
    runs = comparison.runs
    if not runs:
        return f"{subject} and {other} have no finished {counted} to compare yet."
    pair = comparison.pair(subject, other)
    total = f"{runs:,} {counted.removesuffix('s') if runs == 1 else counted}"
    leads = pair.better == subject
    equal = f", and equal in {pair.ties:,}" if pair.ties else ""
    if pair.significant:
        gain = f"{_rounded(pair.gain.mean)} {unit}".strip()
        ends = f"ends {gain} {'better' if leads else 'worse'} than {other}"
        return f"{subject} {ends}, in {pair.wins:,} of {total}{equal}."
    if pair.ties == runs:
        return f"{NO_CLEAR_DIFFERENCE}: {subject} and {other} ended equal in {runs:,} of {total}."
    wins = pair.wins if leads else pair.losses
    sentence = f"{NO_CLEAR_DIFFERENCE}: {subject} was better in {wins:,} of {total}{equal}."
    if runs < (needed := fewest_runs(len(comparison.names))):
        return f"{sentence} It takes at least {needed} {counted} to tell."
    if pair.p_holm < ALPHA:
        return f"{sentence} A few large differences go the other way."
    return sentence


def _rounded(number: float) -> str:
    """Format a positive difference as 1,250, 5.7 or 0.034, so that it never reads as 0."""
    if number >= 1:
        return f"{number:,.{0 if number >= 100 else 1}f}"
    return np.format_float_positional(number, 2, fractional=False, trim="0")
