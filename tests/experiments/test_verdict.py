import numpy as np
import pytest

from bbeda_core.experiments.statistics import compare_settings
from bbeda_core.experiments.verdict import paired_sentence


def sentence(differences, subject="B", other="A", **words):
    """Return the sentence for a B whose scores are above A's by these differences."""
    base = 10.0 + np.arange(len(differences))
    comparison = compare_settings({"A": base, "B": base + differences})
    return paired_sentence(comparison, subject, other, **words)


@pytest.mark.parametrize(
    ("differences", "expected"),
    [
        ([5.7] * 16, "B ends 5.7 points worse than A, in 16 of 16 seeds."),
        ([-2] * 15 + [1], "B ends 1.8 points better than A, in 15 of 16 seeds."),
        (
            [-1] * 12 + [0] * 4,
            "B ends 0.75 points better than A, in 12 of 16 seeds, and equal in 4.",
        ),
        ([0.000012] * 8, "B ends 0.000012 points worse than A, in 8 of 8 seeds."),
        ([1250.4] * 8, "B ends 1,250 points worse than A, in 8 of 8 seeds."),
        ([-1] * 9 + [1] * 7, "No clear difference: B was better in 9 of 16 seeds."),
        ([-1] * 9 + [2] * 7, "No clear difference: B was better in 9 of 16 seeds."),
        ([-1] + [0] * 15, "No clear difference: B was better in 1 of 16 seeds, and equal in 15."),
        ([0] * 16, "No clear difference: B and A ended equal in 16 of 16 seeds."),
        (
            [-3],
            "No clear difference: B was better in 1 of 1 seed. It takes at least 6 seeds to tell.",
        ),
        ([np.nan], "B and A have no finished seeds to compare yet."),
    ],
)
def test_each_outcome_has_its_words(differences, expected):
    assert sentence(differences) == expected


def test_the_subject_comes_first_and_the_words_can_be_chosen():
    said = sentence([3] * 8, "A", "B", unit="", counted="runs")
    assert said == "A ends 3.0 better than B, in 8 of 8 runs."


@pytest.mark.parametrize("outlier", [15, 100])
@pytest.mark.parametrize("sign", [1, -1])
def test_counts_that_the_mean_does_not_bear_out_are_no_clear_difference(outlier, sign):
    said = sentence(sign * np.array([-1] * 15 + [outlier]))
    assert said == (
        f"No clear difference: B was better in {15 if sign > 0 else 1} of 16 seeds. "
        "A few large differences go the other way."
    )


def test_a_line_in_a_list_names_both_settings():
    said = sentence([1, -1] * 4, called=("yours", "GA"), name_other=True)
    assert said == "No clear difference from GA: yours was better in 4 of 8 seeds."


def test_the_sentence_follows_the_correction_for_all_pairs():
    scores = {name: np.arange(6.0) + shift for shift, name in enumerate("ABC")}
    assert paired_sentence(compare_settings(scores), "A", "B").startswith("No clear difference")
    del scores["C"]
    assert paired_sentence(compare_settings(scores), "A", "B").startswith("A ends 1.0 points")
