"""The controls that a sweep and a tuning both have."""

from collections.abc import Sequence

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from bbeda_core.figures.labels import choice_label
from bbeda_core.search.algorithms import ALGORITHMS
from bbeda_core.search.params import PARAMETERS
from bbeda_core.study.design import Case, seeds_from
from pages.parts.controls import instances_picker
from pages.parts.setting import setting

_MOST_SEEDS = 1_000


def readable_parameters() -> Sequence[str]:
    """Those of the sidebar's algorithm. Where it has none, says so."""
    algorithm = ALGORITHMS[setting().algorithm]
    if not algorithm.parameters:
        st.info(f"{algorithm.label} has no parameters. Choose another algorithm in the sidebar.")
    return algorithm.parameters


def row() -> DeltaGenerator:
    return st.container(horizontal=True, vertical_alignment="bottom", wrap=False)


def parameter_label(name: str) -> str:
    return PARAMETERS[name].label


def values_input(name: str, label: str, usual: str, key: str) -> str:
    """The values to try, as text for `Axis.read`. Each parameter remembers its own."""
    parameter = PARAMETERS[name]
    if parameter.choices:
        chosen = st.multiselect(
            label,
            parameter.choices,
            parameter.choices,
            format_func=choice_label,
            placeholder="all",
            help=parameter.help,
            select_all=False,
            key=f"{key}-{name}",
            persist_state="session",
        )
        return ",".join(chosen)
    return st.text_input(
        label,
        max_chars=1_000,
        placeholder=usual,
        help=f"{parameter.help}\n\nType values, such as `2, 3, 5`, or a range as `low:high` or "
        f"`low:high:step`. Each is {parameter.allowed}. Left empty, the usual ones are tried.",
        key=f"{key}-{name}",
        persist_state="session",
    )


def seeds_input(key: str) -> tuple[int, ...]:
    count = st.number_input(
        "Seeds",
        1,
        _MOST_SEEDS,
        5,
        help="Runs of each setting on each instance, from the sidebar's seed on. All settings get "
        "the same seeds; four times as many halve the noise.",
        key=key,
        persist_state="session",
    )
    return seeds_from(setting().seed, count)


def cases_input() -> list[Case]:
    """The sidebar's instance, and any others. Without a chosen budget, each has its default."""
    now = setting()
    others = instances_picker("tune-instances", [], label="More instances")
    instances = {instance.name: instance for instance in (now.instance, *others)}
    return [Case.of(instance, now.chosen_budget) for instance in instances.values()]
