"""The controls that choose the problem: an instance by name, and for a shop, what is minimised."""

from collections.abc import Iterable
from functools import partial
from typing import Any

import streamlit as st

from bbeda_core.figures.labels import capital, known_label
from bbeda_core.problems import catalog
from bbeda_core.problems.flowshop.instance import Instance
from bbeda_core.problems.flowshop.shop_rules import OBJECTIVES
from bbeda_core.problems.problem import MAX_JOBS, Problem
from pages.parts import text
from pages.parts.parameter_input import holding
from pages.parts.rules import carried_over, with_rules
from pages.parts.setting import change_setting, setting
from pages.serving.reachable_instances import held_instance, visitors_instance, visitors_names

_MEANINGS = {
    "makespan": "When the last job ends. The paper's cost.",
    "flowtime": "The time from each job's release to its end, summed.",
    "tardiness": "How late each job ends, summed.",
}


def instance_picker(label: str = "Instance", max_jobs: int = MAX_JOBS) -> Problem:
    """Offers instances of up to `max_jobs`, and the current one whatever its size."""
    instance_box(label, [name for name in visitors_names() if _jobs(name) <= max_jobs])
    problem_facts()
    return setting().instance


def instance_box(label: str, names: list[str]) -> None:
    instance = setting().instance
    st.selectbox(
        label,
        names if instance.name in names else [instance.name, *names],
        format_func=_described,
        help="A shop to schedule (jobs × machines) or a map to tour; larger ones take longer and "
        "end further from the best known. Type to search, and add your own on the Instances page.",
        **holding("setting-instance", instance.name, _choose_instance),
    )


def problem_facts() -> None:
    """One line: the cost, which opens a shop's rules, and the best that is known of it."""
    problem = setting().instance
    known = known_label(problem)
    if not isinstance(problem, Instance):
        st.caption(", ".join(filter(None, [capital(problem.cost_name), known.lower()])))
        return
    with st.container(key="problem-facts", horizontal=True, vertical_alignment="center", gap=None):
        label = capital(problem.cost_name) + ", no-wait" * problem.no_wait
        with st.popover(label, type="tertiary", key="rules"):
            _rule_inputs(problem)
        if known:
            st.caption(known.lower(), width="content")


def instances_picker(
    key: str, default_names: Iterable[str], label: str = "Instances"
) -> list[Problem]:
    """Several instances. Plain shops get the objective and rule that the setting has chosen."""
    names, now = visitors_names(), setting()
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
            same = name == now.instance.name
            instances.append(now.instance if same else _under_chosen_rules(name))
    return instances


def _rule_inputs(shop: Instance) -> None:
    st.caption(", ".join([shop.dimensions, *(rule for rule in shop.rules if rule != "no-wait")]))
    meanings = dict(_MEANINGS)
    if shop.due is None:
        meanings["tardiness"] += " Needs due dates."
    st.radio(
        "Minimise",
        list(OBJECTIVES),
        format_func=lambda name: capital(OBJECTIVES[name]),
        captions=[meanings[name] for name in OBJECTIVES],
        **holding("setting-objective", shop.objective, partial(_choose_rule, "objective")),
    )
    st.toggle(
        "No-wait",
        help="A job, once started, goes from machine to machine without a pause. "
        "Neighbours then matter far more than positions.",
        **holding("setting-no_wait", shop.no_wait, partial(_choose_rule, "no_wait")),
    )


def _choose_instance(name: str) -> None:
    change_setting(instance=_under_chosen_rules(name))


def _under_chosen_rules(name: str) -> Problem:
    return carried_over(visitors_instance(name), setting().chosen_rules)


def _choose_rule(rule: str, value: Any) -> None:
    now = setting()
    # From the named instance, whose own best known cost returns with its own rules.
    named = held_instance(now.instance.name) or now.instance
    change_setting(instance=with_rules(named, now.chosen_rules | {rule: value}))


def _jobs(name: str) -> int:
    return (catalog.entries().get(name.lower()) or visitors_instance(name)).jobs


def _described(name: str) -> str:
    entry = catalog.entries().get(name.lower())
    return f"{name} ({entry.size})" if entry else name
