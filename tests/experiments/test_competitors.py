from itertools import product

import pytest

from bbeda_core import BBEDAError, Params, load_instance
from bbeda_core.engine import ALGORITHMS, PRESETS, Budget
from bbeda_core.experiments import competitors


@pytest.mark.parametrize(
    ("text", "label"),
    [
        ("bbeda", "BBEDA paper"),
        ("AC1, block-size=7", "BBEDA ac1 (block_size=7)"),
        ("eda", "Univariate EDA + mEHBSA"),
        ("eda,local_search=none", "Univariate EDA"),
        ("population=30,ga", "Genetic algorithm (population=30)"),
        ("ig,tuned", "Iterated greedy"),
    ],
)
def test_labels(text, label):
    assert competitors.parse_setting(text).label == label


def test_text_and_label_tell_apart_all_that_an_algorithm_reads():
    changes = [{}, {"population": 7, "refresh_threshold": None}, {"local_search": "none"}]
    by_label = {}
    for algorithm, preset, change in product(ALGORITHMS, PRESETS, changes):
        params = ALGORITHMS[algorithm].taken(Params.preset(preset, **change))
        setting = competitors.parse_setting(competitors.setting_text(algorithm, preset, params))
        read = {name: getattr(params, name) for name in ALGORITHMS[algorithm].parameters}
        assert read == {name: getattr(setting.params, name) for name in read}
        assert by_label.setdefault(setting.label, (algorithm, read)) == (setting.algorithm, read)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("tabu", "is not an algorithm"),
        ("", "is not an algorithm"),
        ("ga,ig", "both ga and ig"),
        ("ac1,ac2", "both ac1 and ac2"),
        ("ig,block_size=4", "does not use"),
        ("blocksize=4", "Did you mean block_size"),
        ("population=0", "from 1 to"),
    ],
)
def test_bad_settings_are_refused(text, cause):
    with pytest.raises(BBEDAError, match=cause):
        competitors.parse_setting(text)


def test_a_scaled_budget_follows_the_size():
    instances = [load_instance("ta001"), load_instance("ta031")]
    cases = competitors.cases_for(instances, Budget("seconds", 0.007), scaled=True)
    assert [case.budget.amount for case in cases] == [0.7, 1.75]


@pytest.mark.parametrize(
    ("texts", "kind", "warned"),
    [
        ("paper ga", "chromosomes", True),
        ("ig ga", "chromosomes", True),
        ("ac1 ga neh", "chromosomes", False),
        ("paper ga", "evaluations", False),
    ],
)
def test_local_search_on_equal_chromosomes_gets_a_warning(texts, kind, warned):
    cases = competitors.cases_for([load_instance("ta001")], Budget(kind, 100), scaled=False)
    design = competitors.comparison_design(
        list(map(competitors.parse_setting, texts.split())), cases, [1]
    )
    assert bool(competitors.effort_warning(design)) == warned


def test_a_baseline_starts_from_its_published_defaults_and_is_known_for_its_local_search():
    preda, shop = competitors.parse_setting("preda"), load_instance("ta001")
    assert ALGORITHMS["preda"].resolved(preda.params, shop).population == 10
    assert competitors.parse_setting("preda,population=100").label == "PREDA (population=100)"
    searching = [
        t
        for t in ("preda", "preda,descent_rate=0", "tuned", "ga")
        if competitors.searches_locally(competitors.parse_setting(t))
    ]
    assert searching == ["preda", "tuned"]
