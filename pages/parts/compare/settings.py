"""Sets up a comparison: who takes part, where, and what is held equal."""

import streamlit as st

from bbeda_core.search.algorithms import ALGORITHMS
from bbeda_core.search.params import PRESETS
from bbeda_core.search.stop import BUDGET_KINDS, Budget
from bbeda_core.study.comparison import lineup
from bbeda_core.study.design import Case, Design, Setting, seeds_from
from pages.parts import controls, studies, text
from pages.parts.compare.findings import show_findings
from pages.parts.parameter_input import holding
from pages.parts.setting import setting

_YOURS = "yours"
_UNIVARIATE = ["eda", "eda,ac1", "eda-classic", "eda-classic,ac1"]
_OFFERED = [*PRESETS, *_UNIVARIATE, *(a for a in ALGORITHMS if a not in ("bbeda", *_UNIVARIATE))]
_FIRST_LINEUP = [_YOURS, "eda", "ga", "ig"]
_FIRST_AMOUNTS = {  # for a run, and for each job and machine
    "chromosomes": (10_000, 50),
    "evaluations": (300_000, 1_000),
    "seconds": (0.2, 0.002),
}
_MOST_RUNS = 1_000
_EMPTY = (
    "Press Compare. Every setting runs on the same instances with the same seeds, and you get "
    "their curves, where they ended, and a test of whether the difference is real."
)


def settings_tab() -> None:
    with st.sidebar:
        name = setting().instance.name
        instances = controls.instances_picker(f"compare-instances-{name}", [name])
        kind, amount, scaled = _budget_inputs()
        runs = st.number_input(
            "Runs",
            1,
            _MOST_RUNS,
            10,
            help="Seeds for each setting and instance; more can tell smaller gains from noise.",
            key="compare-runs",
            persist_state="session",
        )
        controls.seed_input()
        _own_setting()
    choice, launch = st.columns([5, 2], vertical_alignment="bottom")
    with choice:
        settings = _lineup_picker()
    warning = st.container()
    with launch, text.errors_shown():
        cases = lineup.cases_for(instances, Budget(kind, amount), scaled)
        design = _launcher(settings, cases, runs)
        shown = studies.current(lineup.KIND)
        # Once it runs, the findings say how unequal it is.
        foreseen = lineup.foreseen_inequality(design)
        if foreseen and not (shown and shown.design.fingerprint == design.fingerprint):
            with warning:
                text.warning(foreseen)
    studies.viewer(lineup.KIND, show_findings, _EMPTY)
    studies.shelf(lineup.KIND)


def _launcher(settings: list[Setting], cases: list[Case], runs: int) -> Design:
    design = lineup.comparison_design(settings, cases, seeds_from(setting().seed, runs))
    studies.launcher(design, "Compare")
    return design


def _budget_inputs() -> tuple[str, float, bool]:
    chosen = setting().chosen_budget
    kind = st.radio(
        "Hold equal",
        BUDGET_KINDS,
        BUDGET_KINDS.index(chosen.kind if chosen else "evaluations"),
        format_func=str.capitalize,
        captions=[
            "As the paper; local search is free",
            "Every makespan computed",
            "Rewards fast code; not repeatable",
        ],
        help="What every run may spend. Evaluations treat all makespans alike, although local "
        "search computes its own much faster; seconds depend on the machine and its load.",
        key="compare-kind",
        persist_state="session",
    )
    amount_place = st.container()
    scaled = st.checkbox(
        "Times jobs × machines",
        help="Multiplies the budget by each instance's size, so that larger ones get more.",
        key="compare-scaled",
        persist_state="session",
    )
    follows = chosen and chosen.kind == kind and not scaled
    first = chosen.amount if chosen and follows else _FIRST_AMOUNTS[kind][scaled]
    amount = amount_place.number_input(
        f"{kind.capitalize()} per {'job and machine' if scaled else 'run'}",
        value=first,
        step=_FIRST_AMOUNTS[kind][scaled],
        format="%g" if kind == "seconds" else "%d",
        help="More gives every setting shorter makespans, and may change who wins.",
        key=f"compare-{kind}-{scaled}-{first}",
        persist_state="session",
    )
    return kind, amount, scaled


def _own_setting() -> None:
    st.markdown("**Your setting**")
    controls.algorithm_picker()
    controls.preset_picker()
    controls.parameter_panel()
    st.button(
        "Keep as a rival",
        icon=":material/push_pin:",
        help="Adds this setting as it is now. Then change yours, and compare the two.",
        on_click=lambda: _set_lineup([*_lineup(), _own_text()]),
        width="stretch",
    )


def _lineup_picker() -> list[Setting]:
    st.multiselect(
        "Settings",
        list(dict.fromkeys([_YOURS, *_OFFERED, *_lineup()])),
        format_func=lambda key: "Your setting" if key == _YOURS else lineup.setting_from(key).label,
        help="Your setting is the one in the sidebar, which all pages share. "
        "To compare variants of it, press *Keep as a rival* there and change it.",
        select_all=False,
        **holding("compare-picker", _lineup(), _set_lineup),
    )
    chosen = (lineup.setting_from(_own_text() if key == _YOURS else key) for key in _lineup())
    return list({each.label: each for each in chosen}.values())


def _own_text() -> str:
    now = setting()
    return lineup.setting_text(now.algorithm, now.preset, now.params)


def _lineup() -> list[str]:
    return list(st.session_state.get("compare-lineup", _FIRST_LINEUP))


def _set_lineup(keys: list[str]) -> None:
    # The picker tells its options apart by their labels, and two texts may share one.
    offered = {lineup.setting_from(key).label: key for key in _OFFERED}
    usual = (k if k == _YOURS else offered.get(lineup.setting_from(k).label, k) for k in keys)
    st.session_state["compare-lineup"] = list(dict.fromkeys(usual))
