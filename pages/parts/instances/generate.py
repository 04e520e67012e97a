"""A random shop or map of any size."""

from typing import Any

import streamlit as st

from bbeda_core.problems.flowshop import generator
from bbeda_core.problems.flowshop.generator import KINDS, MAX_DRAWN
from bbeda_core.problems.flowshop.instance import MAX_MACHINES, Instance
from bbeda_core.problems.problem import MAX_JOBS, MAX_PAIRS
from bbeda_core.problems.random_stream import MAX_SEED
from bbeda_core.problems.tour.generator import MAP_KINDS, generate_map
from bbeda_core.problems.tour.tour import Tour
from pages.parts import text
from pages.parts.instances import edit_shop
from pages.parts.instances.preview import halves, preview


def generate_tab() -> None:
    left, right = halves()
    with right, text.errors_shown():
        with left:
            makers = {"Flow shop": _shop, "Map": _map}
            chosen = st.segmented_control(
                "Problem",
                list(makers),
                default="Flow shop",
                required=True,
                label_visibility="collapsed",
                **_kept("problem"),
            )
            problem = makers[chosen]()
            st.caption("The same choices and seed always give the same instance.")
        preview(problem)


def _shop() -> Instance:
    with st.container(horizontal=True):
        jobs = _count("Jobs", 1, MAX_JOBS, 20)
        machines = _count("Machines", 1, MAX_MACHINES, 5)
        seed = _count("Seed", 0, MAX_SEED, 1)
    kind = _kind("Times", KINDS, "kind")
    with st.expander(edit_shop.RULES_TITLE, key="generate-rules"):
        rules = _costs() | _setups(jobs)
    return generator.generate_shop(jobs, machines, seed, kind, **rules)


def _costs() -> dict[str, Any]:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        rules: dict[str, Any] = {"objective": edit_shop.objective_input(**_kept("objective"))}
        if rules["objective"] != "makespan":
            rules["heaviest"] = _count("Weights up to", 1, MAX_DRAWN, 1)
        rules["no_wait"] = st.toggle("No-wait", help=edit_shop.NO_WAIT_HELP, **_kept("no-wait"))
    with st.container(horizontal=True):
        if rules["objective"] == "tardiness":
            meaning = "Due dates lie this share before the makespan's lower bound, on average."
            rules["tightness"] = _share("Tightness", 1, generator.TIGHTNESS, meaning)
            meaning = "Due dates spread over this share of the makespan's lower bound."
            rules["due_range"] = _share("Due date range", 2, generator.DUE_RANGE, meaning)
        meaning = "Jobs are released from 0 up to this share of the makespan's lower bound."
        rules["release_range"] = _share("Release range", 1, 0, meaning)
    return rules


def _setups(jobs: int) -> dict[str, Any]:
    with st.container(horizontal=True):
        meaning = f"Matrices may hold {MAX_PAIRS:,} set-ups in all."
        kind = st.selectbox("Set-ups", edit_shop.SETUPS, help=meaning, **_kept("setups"))
        if kind == edit_shop.NONE:
            return {}
        if kind == edit_shop.FAMILIES:
            return {
                "families": min(jobs, _count("Families", 2, MAX_JOBS, 4)),
                "changeover": _count("Changeover", 1, MAX_DRAWN, generator.CHANGEOVER),
            }
        longest = _count("Longest set-up", 1, MAX_DRAWN, generator.CHANGEOVER)
        return {"longest_setup": longest, "setups_by_machine": kind == edit_shop.EACH}


def _map() -> Tour:
    with st.container(horizontal=True):
        cities = _count("Cities", 1, MAX_JOBS, 40)
        seed = _count("Seed", 0, MAX_SEED, 1)
    kind = _kind("Where they lie", MAP_KINDS, "map-kind")
    clusters = min(cities, _count("Clusters", 1, MAX_JOBS, 5)) if kind == "clustered" else None
    return generate_map(cities, seed, kind, clusters)


def _kind(label: str, kinds: dict[str, str], key: str) -> str:
    captions = list(kinds.values())
    return st.radio(label, list(kinds), format_func=str.capitalize, captions=captions, **_kept(key))


def _count(label: str, least: int, most: int, usual: int) -> int:
    return st.number_input(label, least, most, usual, **_kept(label))


def _share(label: str, most: float, usual: float, meaning: str) -> float:
    return st.slider(label, 0.0, float(most), float(usual), 0.05, help=meaning, **_kept(label))


def _kept(name: str) -> dict[str, Any]:
    return {"key": f"generate-{name.lower().replace(' ', '-')}", "persist_state": "session"}
