"""The controls of the shared setting. Each draws where it is called, once on a page."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import Any, Literal

import streamlit as st

from bbeda_core.figures.ramp import ramp
from bbeda_core.problem import catalog
from bbeda_core.problem.instance import MAX_JOBS, Instance
from bbeda_core.search.algorithms import ALGORITHMS
from bbeda_core.search.engine import MAX_SEED
from bbeda_core.search.params import GROUPS, PARAMETERS, PRESET_HELP, PRESETS
from bbeda_core.search.stop import BUDGET_KINDS, Budget
from pages.parts import text
from pages.parts.chart import chart
from pages.parts.holdings import visitors_instance, visitors_names
from pages.parts.parameter_input import holding, parameter_input
from pages.parts.setting import Setting, change_setting, setting

_MAIN_ROWS = (
    ("w_dep_start", "w_dep_end"),
    ("w_dep_ramp", "block_size"),
    ("refresh_threshold", "mining_threshold"),
    ("mode",),
    ("local_search",),
)
_FIRST_AMOUNTS = {"evaluations": 1_000_000, "seconds": 5}


def setting_sidebar(folded: bool = False) -> Setting:
    with st.sidebar, st.container(key="setting-sidebar"):
        with _side_by_side():
            _instance_box("Instance", visitors_names())
            seed_input(width=76)
        _instance_facts()
        with _side_by_side(setting().algorithm == "bbeda"):  # The other names need the width.
            algorithm_picker()
            preset_picker()
        main = _open_parameters(folded)
        budget_input()
        _folded_parameters(main)
    return setting()


def instance_picker(label: str = "Instance", max_jobs: int = MAX_JOBS) -> Instance:
    """Offers instances of up to `max_jobs`, and the current one whatever its size."""
    _instance_box(label, [name for name in visitors_names() if _jobs(name) <= max_jobs])
    _instance_facts()
    return setting().instance


def _instance_box(label: str, names: list[str]) -> None:
    instance = setting().instance
    st.selectbox(
        label,
        names if instance.name in names else [instance.name, *names],
        format_func=_described,
        help="The jobs and machines to schedule; larger ones take longer and end further from "
        "the best known. Type to search, and add your own on the Instances page.",
        **holding("setting-instance", instance.name, _choose_instance),
    )


def _instance_facts() -> None:
    instance = setting().instance
    facts = text.size_of(instance)
    if instance.best_known:
        facts += f", {'optimum' if instance.proven_optimal else 'best known'} {instance.best_known}"
    st.caption(facts)


def instances_picker(
    key: str, default_names: Iterable[str], label: str = "Instances"
) -> list[Instance]:
    """Several instances, apart from the shared setting."""
    names = visitors_names()
    chosen = st.multiselect(
        label,
        names,
        [name for name in default_names if name in names],
        format_func=_described,
        help="Every setting runs on each of these; more give a verdict that holds more widely.",
        select_all=False,
        key=key,
        persist_state="session",
    )
    instances = []
    for name in chosen:
        with text.errors_shown():
            instances.append(visitors_instance(name))
    return instances


def algorithm_picker() -> None:
    current = setting().algorithm
    st.selectbox(
        "Algorithm",
        [name for name, kind in ALGORITHMS.items() if kind.population_based or name == current],
        format_func=lambda name: ALGORITHMS[name].label,
        help=f"BBEDA, or a baseline to judge it by. Now: {ALGORITHMS[current].summary}",
        **holding("setting-algorithm", current, lambda name: change_setting(algorithm=name)),
    )


def preset_picker() -> None:
    now = setting()
    shown = now.preset if now.params == PRESETS[now.preset] else f"{now.preset}, edited"

    def choose(name: str) -> None:
        if name in PRESETS:
            change_setting(preset=name)

    st.selectbox(
        "Preset",
        list(dict.fromkeys([*PRESETS, shown])),
        help="Sets all parameters at once, and undoes your edits.\n\n"
        + "\n".join(f"- **{name}**: {meaning}" for name, meaning in PRESET_HELP.items()),
        **holding("setting-preset", shown, choose),
    )


def seed_input(width: int | Literal["stretch"] = "stretch") -> None:
    st.number_input(
        "Seed",
        min_value=0,
        max_value=MAX_SEED,
        width=width,
        help="Fixes the random choices: the same seed repeats a run, another shows what is luck.",
        **holding("setting-seed", setting().seed, lambda seed: change_setting(seed=seed)),
    )


def budget_input() -> None:
    budget = setting().budget
    with _side_by_side():
        st.number_input(
            "Budget",
            step=1.0 if budget.kind == "seconds" else 1_000,
            format="%g" if budget.kind == "seconds" else "%d",
            help="When the run ends; more gives shorter makespans, at a falling rate.",
            **holding(
                f"setting-{budget.kind}",
                budget.amount,
                lambda amount: change_setting(chosen_budget=Budget(budget.kind, amount)),
            ),
        )
        st.selectbox(
            "Counted in",
            BUDGET_KINDS,
            width=140,
            help="Chromosomes are the paper's measure and leave local search free of charge; "
            "evaluations count every makespan computed; seconds differ from run to run.",
            **holding("setting-budget-kind", budget.kind, _choose_budget_kind),
        )


def parameter_panel() -> None:
    """The parameters that the algorithm reads, folded away."""
    _folded_parameters([])


def _open_parameters(folded: bool) -> list[str]:
    now, shown = setting(), []
    for row in () if folded else _MAIN_ROWS:
        names = [name for name in row if name in ALGORITHMS[now.algorithm].parameters]
        if "w_dep_start" in names:
            chart(ramp(now.params), "w-dep-ramp", still=True)
        if names:
            with _side_by_side():
                for name in names:
                    _parameter(name)
        shown += names
    return shown


def _folded_parameters(shown: list[str]) -> None:
    names = [name for name in ALGORITHMS[setting().algorithm].parameters if name not in shown]
    if not names:
        return
    fold = st.expander("More parameters" if shown else "Parameters", key="more", on_change="rerun")
    if not fold.open:
        return
    with fold:
        for group in GROUPS:
            members = [name for name in names if PARAMETERS[name].group == group]
            if members:
                st.markdown(f"**{group}**")
            for name in members:
                _parameter(name)


def _parameter(name: str) -> None:
    value = getattr(setting().params, name)
    parameter = replace(PARAMETERS[name], label=PARAMETERS[name].label.replace(" at the ", " at "))
    parameter_input(parameter, value, f"setting-{name}", partial(_set_parameter, name))


def _set_parameter(name: str, value: Any) -> None:
    change_setting(params=setting().params.changed({name: value}))


def _choose_instance(name: str) -> None:
    change_setting(instance=visitors_instance(name))


def _choose_budget_kind(kind: str) -> None:
    amount = _FIRST_AMOUNTS.get(kind)
    change_setting(chosen_budget=Budget(kind, amount) if amount else None)


def _side_by_side(fits: bool = True) -> Any:
    if not fits:
        return st.container()
    return st.container(horizontal=True, vertical_alignment="bottom", wrap=False, gap="xsmall")


def _jobs(name: str) -> int:
    return (catalog.entries().get(name.lower()) or visitors_instance(name)).jobs


def _described(name: str) -> str:
    entry = catalog.entries().get(name.lower())
    return f"{name} ({entry.jobs} × {entry.machines})" if entry else name
