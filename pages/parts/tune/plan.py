"""The controls that a sweep and a tuning both have."""

from collections.abc import Sequence
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from bbeda_core.engine.registry import ALGORITHMS
from bbeda_core.experiments.axis import variable_named, variables_of
from bbeda_core.experiments.design import Case, seeds_from
from bbeda_core.figures.labels import choice_label
from pages.parts.problem_picker import instances_picker
from pages.parts.setting import setting
from pages.parts.tune.choices import choice, choose, chosen

SEEDS, _MOST_SEEDS = 5, 1_000
_INSTANCES = "tune-instances"


def readable_parameters() -> Sequence[str]:
    """Those of the sidebar's algorithm. Where it has none, says so."""
    algorithm = ALGORITHMS[setting().algorithm]
    if not algorithm.parameters:
        st.info(f"{algorithm.label} has no parameters. Choose another algorithm in the sidebar.")
    return variables_of(algorithm.name)


def row() -> DeltaGenerator:
    return st.container(horizontal=True, vertical_alignment="bottom", wrap=False)


def parameter_label(name: str) -> str:
    return variable_named(name).label


def values_input(name: str, label: str, usual: str, key: str) -> str:
    """The values to try, as text for `Axis.read`. Each parameter remembers its own."""
    parameter = variable_named(name)
    if parameter.choices:
        first = parameter.usual_choices(getattr(setting().params, name))
        picked = st.multiselect(
            label,
            parameter.choices,
            format_func=choice_label,
            placeholder="the usual ones",
            help=parameter.help,
            select_all=False,
            **list_choice(f"{key}-{name}", first, parameter.choices),
        )
        return ",".join(picked)
    return st.text_input(
        label,
        max_chars=1_000,
        placeholder=usual,
        help=f"{parameter.help}\n\nType values, such as `2, 3, 5`, or a range as `low:high` or "
        f"`low:high:step`. Each is {parameter.allowed}. Left empty, the usual ones are tried.",
        **choice(f"{key}-{name}", ""),
    )


def list_choice(key: str, usual: Sequence[str], offered: Sequence[str]) -> dict[str, Any]:
    return choice(key, list(usual), set(offered).issuperset)


def seeds_input(key: str) -> tuple[int, ...]:
    count = st.number_input(
        "Seeds",
        1,
        _MOST_SEEDS,
        help="Runs of each setting on each instance, from the sidebar's seed on. All settings get "
        "the same seeds; four times as many halve the noise.",
        **choice(key, SEEDS, lambda count: 1 <= count <= _MOST_SEEDS),
    )
    return seeds_from(setting().seed, count)


def drop_more_instances() -> None:
    choose(_INSTANCES, [], [])
    st.session_state[_INSTANCES] = []


def cases_input() -> list[Case]:
    """The sidebar's instance, and any others. Without a chosen budget, each has its default."""
    now = setting()
    others = instances_picker(_INSTANCES, chosen(_INSTANCES, []), label="More instances")
    choose(_INSTANCES, st.session_state[_INSTANCES], [])
    instances = {instance.name: instance for instance in (now.instance, *others)}
    return [Case.of(instance, now.chosen_budget) for instance in instances.values()]
