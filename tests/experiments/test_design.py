import pytest

from bbeda_core import BBEDAError
from bbeda_core.experiments.design import Setting, seeds_from
from tests.studies import case, small_design


def test_every_setting_gets_a_seed_before_any_gets_the_next():
    keys = list(small_design().keys())
    assert len(set(keys)) == small_design().total == 12
    assert [key.seed for key in keys] == [3] * 4 + [4] * 4 + [5] * 4


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"settings": []}, "at least one setting"),
        ({"settings": [Setting("a"), Setting("a")]}, "setting a is in the study 2 times"),
        ({"cases": [case(), case()]}, "instance ta011"),
        ({"seeds": [1, 1]}, "seed 1"),
        ({"seeds": [-1]}, "seed must be"),
        ({"kind": "../up"}, "kind"),
        ({"further_runs": 10**6}, "at most 1,000,000 runs"),
    ],
)
def test_a_senseless_design_is_refused(changes, cause):
    with pytest.raises(BBEDAError, match=cause):
        small_design(**changes)


@pytest.mark.parametrize(("first", "count"), [(1, 0), (1, 10**12), (-1, 2), (10**15, 2)])
def test_seeds_out_of_range_are_refused_before_they_are_listed(first, count):
    with pytest.raises(BBEDAError):
        seeds_from(first, count)
