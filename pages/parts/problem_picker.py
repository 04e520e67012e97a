"""Widgets that choose the problem: an instance by name, a shop's rules, and missing benchmarks."""

from collections.abc import Iterable
from functools import partial
from typing import Any

import streamlit as st

from bbeda_core.errors import BBEDAError
from bbeda_core.figures.labels import capital, known_label
from bbeda_core.problems import catalog
from bbeda_core.problems.flowshop.instance import Instance, as_shop
from bbeda_core.problems.flowshop.shop_data import OBJECTIVES
from bbeda_core.problems.problem import MAX_JOBS, Problem
from pages.parts import text
from pages.parts.binding import bind_widget
from pages.parts.setting import change_setting, setting
from pages.serving.instance_lookup import (
    add_benchmarks,
    find_visitor_instance,
    visitor_instance,
    visitor_instance_names,
    with_applicable_rules,
    with_rules,
)
from pages.serving.session import hosting

NO_WAIT_HELP = "A job, once started, goes from machine to machine without a pause."
_OBJECTIVE_HELP = {
    "makespan": "When the last job ends. The paper's cost.",
    "flowtime": "The time from each job's release to its end, summed.",
    "tardiness": "How late each job ends, summed.",
}


def instance_picker(max_jobs: int = MAX_JOBS) -> Problem:
    """Draw a menu of the current instance and those of up to `max_jobs`; return the chosen one."""
    names = [name for name in visitor_instance_names() if _job_count(name) <= max_jobs]
    instance_menu("Instance", names)
    problem_facts()
    return setting().instance


def instance_menu(label: str, names: list[str]) -> None:
    """Draw a menu of `names` that changes the instance of the page's setting."""
    instance = setting().instance
    st.selectbox(
        label,
        names if instance.name in names else [instance.name, *names],
        format_func=_name_and_size,
        help="A shop to schedule (jobs × machines), a map to tour, or a puzzle whose answer is "
        "known. Larger ones take longer and end further from the best known. Type to search, and "
        "add your own on the Instances page.",
        **bind_widget("setting-instance", instance.name, _choose_instance),
    )


def problem_facts() -> None:
    """Draw a line with the cost's name and best known value. For a shop, it opens the rules."""
    problem = setting().instance
    known = known_label(problem)
    if not (shop := as_shop(problem)):
        entry = catalog.identify(problem)
        facts = ", ".join(filter(None, [capital(problem.cost_name), known.lower()]))
        st.caption(facts, help=entry.about if entry else None)
        return
    with st.container(key="problem-facts", horizontal=True, vertical_alignment="center", gap=None):
        label = capital(shop.cost_name) + ", no-wait" * shop.no_wait
        with st.popover(label, type="tertiary", key="rules"):
            _rule_inputs(shop)
        if known:
            st.caption(known.lower(), width="content")


def instances_picker(
    key: str, default_names: Iterable[str], label: str = "Instances"
) -> list[Problem]:
    """Draw a menu for several instances and return them, plain shops with the chosen rules."""
    names, now = visitor_instance_names(), setting()
    chosen = st.multiselect(
        label,
        names,
        [name for name in default_names if name in names],
        format_func=_name_and_size,
        help="Every setting runs on each of these; more instances give a more general result.",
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
    captions = dict(_OBJECTIVE_HELP)
    if shop.due is None:
        captions["tardiness"] += " Needs due dates."
    st.radio(
        "Minimise",
        list(OBJECTIVES),
        format_func=lambda name: capital(OBJECTIVES[name]),
        captions=[captions[name] for name in OBJECTIVES],
        **bind_widget("setting-objective", shop.objective, partial(_choose_rule, "objective")),
    )
    st.toggle(
        "No-wait",
        help=f"{NO_WAIT_HELP} Neighbours then matter far more than positions.",
        **bind_widget("setting-no_wait", shop.no_wait, partial(_choose_rule, "no_wait")),
    )


def _choose_instance(name: str) -> None:
    change_setting(instance=_under_chosen_rules(name))


def _under_chosen_rules(name: str) -> Problem:
    return with_applicable_rules(visitor_instance(name), setting().chosen_rules)


def _choose_rule(rule: str, value: Any) -> None:
    now = setting()
    # Start from the named instance, so that undoing a rule restores its best known cost.
    named = find_visitor_instance(now.instance.name) or now.instance
    change_setting(instance=with_rules(named, now.chosen_rules | {rule: value}))


def _job_count(name: str) -> int:
    return (catalog.entries().get(name.lower()) or visitor_instance(name)).jobs


def _name_and_size(name: str) -> str:
    entry = catalog.entries().get(name.lower())
    return f"{name} ({entry.size})" if entry else name


def where_kept() -> str:
    """Return the end of a sentence that says where added benchmarks are kept."""
    return "for this visit" if hosting().shared else "in your library, so this is needed only once"


def ask_for_benchmarks() -> None:
    """Draw an uploader for flowshop1.txt, whose instances the catalog lists but does not ship."""
    st.info(
        "The instances of Reeves, Carlier and Heller are not shipped. They come in `flowshop1.txt` "
        f"from J. E. Beasley's OR-Library. Upload that file here: they are kept {where_kept()}.",
        icon=":material/upload_file:",
    )
    upload = st.file_uploader(
        "flowshop1.txt", key="flowshop1", label_visibility="collapsed", max_upload_size=1
    )
    if upload:
        with text.errors_shown():
            if not add_benchmarks(upload.getvalue()):
                raise BBEDAError(f"{upload.name[:80]} does not hold the missing instances.")
            st.rerun()
