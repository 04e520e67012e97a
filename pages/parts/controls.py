"""The widgets that edit the shared setting. Each may be drawn once on a page."""

from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import replace
from functools import partial
from typing import Any, Literal

import streamlit as st

from bbeda_core.engine import (
    ALGORITHMS,
    BUDGET_KINDS,
    PRESETS,
    Budget,
    algorithm_of,
    families,
)
from bbeda_core.engine.parameters import parameter_groups
from bbeda_core.engine.params import PRESET_HELP
from bbeda_core.engine.search import MAX_SEED
from bbeda_core.figures.learning import ramp
from pages.parts import text
from pages.parts.binding import bind_widget
from pages.parts.chart import chart
from pages.parts.demonstrations import show_me_buttons
from pages.parts.parameter_input import as_markdown, label_and_summary, parameter_input
from pages.parts.problem_picker import instance_menu, problem_facts
from pages.parts.setting import PageSetting, change_setting, setting, url_key
from pages.serving.instance_lookup import visitor_instance_names

_MENU = "algorithm-menu"
_MAIN_ROWS = (
    ("w_dep_start", "w_dep_end"),
    ("w_dep_ramp", "block_size"),
    ("refresh_threshold", "mining_threshold"),
    ("mode",),
    ("local_search",),
)
_MOST_MAIN = 6
_DEFAULT_AMOUNTS = {"evaluations": 1_000_000, "seconds": 5}


def setting_sidebar(folded: bool = False) -> PageSetting:
    """Draw the sidebar and return the setting. If `folded`, no parameter shows at first."""
    with st.sidebar, st.container(key="setting-sidebar"):
        with _side_by_side():
            instance_menu("Instance", visitor_instance_names())
            seed_input(width=76)
        problem_facts()
        with _side_by_side(setting().algorithm == "bbeda"):  # The other names need the width.
            algorithm_picker()
            preset_picker()
        main = [] if folded else _main_parameters()
        _budget_input()
        parameter_panel(main)
    return setting()


def preset_picker() -> None:
    """Draw the choice of preset or, for an algorithm without presets, a reset button."""
    now = setting()
    if not now.has_presets:
        if now.values != now.changed(preset="paper").values:
            undo = partial(change_setting, preset="paper")
            st.button(
                "Back to its defaults",
                key="setting-defaults",
                icon=":material/undo:",
                type="tertiary",
                on_click=undo,
            )
        return
    shown = now.preset if now.params == now.unedited else f"{now.preset}, edited"

    def choose(name: str) -> None:
        if name in PRESETS:
            change_setting(preset=name)

    st.selectbox(
        "Preset",
        list(dict.fromkeys([*PRESETS, shown])),
        help="Sets all parameters at once, and undoes your edits.\n\n"
        + "\n".join(f"- **{name}**: {meaning}" for name, meaning in PRESET_HELP.items()),
        **bind_widget("setting-preset", shown, choose),
    )


def seed_input(width: int | Literal["stretch"] = "stretch") -> None:
    """Draw the field for the seed."""
    st.number_input(
        "Seed",
        min_value=0,
        max_value=MAX_SEED,
        width=width,
        help="Fixes the random choices. The same seed repeats a run, "
        "and another shows how much is luck.",
        **bind_widget("setting-seed", setting().seed, lambda seed: change_setting(seed=seed)),
    )


def _budget_input() -> None:
    budget = setting().budget
    with _side_by_side():
        st.number_input(
            "Budget",
            step=1.0 if budget.kind == "seconds" else 1_000,
            format="%g" if budget.kind == "seconds" else "%d",
            help="When the run ends. A larger budget gives lower costs, with diminishing returns.",
            **bind_widget(
                f"setting-{budget.kind}",
                budget.amount,
                lambda amount: change_setting(chosen_budget=replace(budget, amount=amount)),
            ),
        )
        st.selectbox(
            "Counted in",
            BUDGET_KINDS,
            width=140,
            help="Chromosomes are the paper's measure and do not count local search; "
            "evaluations count every cost computed; seconds differ from run to run.",
            **bind_widget("setting-budget-kind", budget.kind, _choose_budget_kind),
        )
    if len(budget.limits) > 1:  # from a link or a run file
        alone = partial(change_setting, chosen_budget=Budget(budget.kind, budget.amount))
        st.button(
            f"Or {str(budget).partition(' or ')[2]}",
            key="setting-other-limits",
            icon=":material/close:",
            help="The first limit to be reached ends the run. Click to keep only the one above.",
            type="tertiary",
            on_click=alone,
        )


def _main_parameters() -> list[str]:
    """Draw the parameters that are always visible, and return their names."""
    now, shown = setting(), []
    own = algorithm_of(now).parameters
    rows = _MAIN_ROWS if now.has_presets else [(name,) for name in list(own)[:_MOST_MAIN]]
    for row in rows:
        names = [name for name in row if name in own]
        if "w_dep_start" in names and algorithm_of(now).shares("w_dep_end"):
            chart(ramp(now.values), "w-dep-ramp", still=True)
        if names:
            with _side_by_side() if len(names) > 1 else nullcontext():
                for name in names:
                    _parameter(name)
        if now.algorithm == "bbeda":
            show_me_buttons(names)
        shown += names
    return shown


def parameter_panel(shown: Sequence[str] = ()) -> None:
    """Draw the parameters that are not yet `shown` in an expander, by group."""
    own = algorithm_of(setting()).parameters
    names = [name for name in own if name not in shown]
    if not names:
        return
    more = st.expander("More parameters" if shown else "Parameters", key="more", on_change="rerun")
    if not more.open:
        return
    with more:
        for group in dict.fromkeys([*parameter_groups(), *(own[name].group for name in names)]):
            members = [name for name in names if own[name].group == group]
            if members:
                st.markdown(f"**{text.plain(group)}**")
            for name in members:
                _parameter(name)


def _parameter(name: str) -> None:
    now, key = setting(), f"setting-{url_key(name)}"
    parameter = algorithm_of(now).parameters[name]
    parameter = replace(parameter, label=parameter.label.replace(" at the ", " at "))
    parameter = as_markdown(parameter, now.params)
    parameter_input(parameter, getattr(now.values, name), key, partial(_set_parameter, name))


def _set_parameter(name: str, value: Any) -> None:
    params, changes = setting().params, {name: value}
    if name == "block_size" and setting().has_presets and value > (params.block_size_max or value):
        changes["block_size_max"] = value  # It is hidden, and must not refuse the new size.
    change_setting(params=params.changed(changes))


def _choose_budget_kind(kind: str) -> None:
    amount = _DEFAULT_AMOUNTS.get(kind)  # The default for chromosomes depends on the instance.
    change_setting(chosen_budget=Budget(kind, amount) if amount else None)


def _side_by_side(fits: bool = True) -> Any:
    if not fits:
        return st.container()
    return st.container(horizontal=True, vertical_alignment="bottom", wrap=False, gap="xsmall")


def algorithm_picker() -> None:
    """Draw the menu of algorithms, by family and with a sentence on each."""
    current = algorithm_of(setting())
    label, summary = label_and_summary(current)
    with st.container(key="algorithm-picker", gap=None):
        st.markdown("Algorithm", help=f"Grouped by what the model learns. Now: {summary}")
        menu = st.popover(label, width="stretch", key=_MENU, on_change="rerun")
    if not menu.open:
        return
    with menu, st.container(key="algorithm-families"):
        for family, names in families().items():
            with st.container(key=f"choices-{family}", gap=None):
                st.caption(family)
                for kind in (ALGORITHMS[name] for name in names):
                    if kind.population_based or kind is current:
                        st.button(
                            "**{}** {}".format(*label_and_summary(kind)),
                            key=f"algorithm-{kind.name}",
                            type="secondary" if kind is current else "tertiary",
                            width="stretch",
                            on_click=_choose_algorithm,
                            args=(kind.name,),
                        )


def _choose_algorithm(name: str) -> None:
    """Change the algorithm. Among BBEDA's variants the parameters stay, for a fair comparison."""
    now = setting()
    if name == now.algorithm or (now.has_presets and now.changed(algorithm=name).has_presets):
        change_setting(algorithm=name)
    else:
        change_setting(algorithm=name, preset="paper")
    st.session_state[_MENU] = False
