"""A random instance of any size."""

import streamlit as st

from bbeda_core.problem.generator import KINDS, MAX_SEED, generate
from bbeda_core.problem.instance import MAX_JOBS, MAX_MACHINES
from pages.parts.instances.preview import halves, preview


def generate_tab() -> None:
    left, right = halves()
    with left:
        with st.container(horizontal=True):
            jobs = _count("Jobs", 1, MAX_JOBS, 20)
            machines = _count("Machines", 1, MAX_MACHINES, 5)
            seed = _count("Seed", 0, MAX_SEED, 1)
        kind = st.radio(
            "Times",
            list(KINDS),
            format_func=str.capitalize,
            captions=list(KINDS.values()),
            key="generate-kind",
            persist_state="session",
        )
        st.caption("The same size, seed and kind always give the same instance.")
    with right:
        preview(generate(jobs, machines, seed, kind))


def _count(label: str, least: int, most: int, usual: int) -> int:
    key = f"generate-{label.lower()}"
    return st.number_input(label, least, most, usual, key=key, persist_state="session")
