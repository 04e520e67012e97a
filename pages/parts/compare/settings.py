"""Sets up a comparison: who takes part, where, and what is held equal."""

import streamlit as st

from bbeda_core.engine.budget import BUDGET_KINDS, Budget
from bbeda_core.experiments import competitors as lineup
from bbeda_core.experiments.design import Case, Design, Setting, seeds_from
from bbeda_core.problems.problem import Problem
from pages.parts import controls, studies, text
from pages.parts.algorithm_picker import algorithm_picker
from pages.parts.compare.competitors import keep_own_setting, lineup_picker
from pages.parts.compare.findings import show_findings
from pages.parts.problem_picker import instances_picker, problem_facts
from pages.parts.setting import change_setting, setting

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
        instances = _instances_input()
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
    settings = lineup_picker()
    with st.container(), text.errors_shown():
        cases = lineup.cases_for(instances, Budget(kind, amount), scaled)
        design = _launcher(settings, cases, runs)
        shown = studies.current(lineup.KIND)
        # Once it runs, the findings say how unequal it is.
        foreseen = lineup.foreseen_inequality(design)
        if foreseen and not (shown and shown.design.fingerprint == design.fingerprint):
            text.warning(foreseen)
    studies.viewer(lineup.KIND, show_findings, _EMPTY)
    studies.show_study_list(lineup.KIND)


def _instances_input() -> list[Problem]:
    """One of them is the instance that all pages share, whose cost and rules stand below."""
    shared = setting().instance
    instances = instances_picker(f"compare-instances-{shared.name}", [shared.name])
    if instances and shared.name not in (instance.name for instance in instances):
        change_setting(instance=instances[0])
        names = [instance.name for instance in instances]
        st.session_state[f"compare-instances-{names[0]}"] = names
        st.rerun()
    if instances:
        problem_facts()
    if len(instances) > 1:
        costs = {Case.of(instance).objective for instance in instances}
        rest = "Each is judged by its own cost." if len(costs) > 1 else "All have this objective."
        st.caption(text.plain(f"That is for {shared.name}. {rest}"))
    return instances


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
            "Every cost computed",
            "Rewards fast code; not repeatable",
        ],
        help="What every run may spend. Evaluations treat all costs alike, although local "
        "search computes its own much faster; seconds depend on the machine and its load.",
        key="compare-kind",
        persist_state="session",
    )
    amount_place = st.container()
    scaled = st.checkbox(
        "Times jobs × machines",
        help="Multiplies the budget by each instance's size, so that larger ones get more. "
        "A map counts as its cities × 20.",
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
        help="More gives every setting better results, and may change who wins.",
        key=f"compare-{kind}-{scaled}-{first}",
        persist_state="session",
    )
    return kind, amount, scaled


def _own_setting() -> None:
    st.markdown("**Your setting**")
    algorithm_picker()
    controls.preset_picker()
    controls.parameter_panel()
    st.button(
        "Keep as a rival",
        icon=":material/push_pin:",
        help="Adds this setting as it is now. Then change yours, and compare the two.",
        on_click=keep_own_setting,
        width="stretch",
    )
