"""The tab that sets up a comparison: its competitors, its instances and what is held equal."""

from contextlib import suppress
from functools import partial

import streamlit as st

from bbeda_core.engine import ALGORITHMS, BUDGET_KINDS, PRESETS, Budget, Family, families
from bbeda_core.engine.params import PRESET_HELP, version_of
from bbeda_core.errors import BBEDAError
from bbeda_core.experiments import competitors
from bbeda_core.experiments.competitors import KIND
from bbeda_core.experiments.design import Case, Setting, seeds_from
from bbeda_core.problems.problem import Problem
from pages.parts import controls, text
from pages.parts.binding import bind_widget
from pages.parts.compare.findings import show_findings
from pages.parts.parameter_input import label_and_summary
from pages.parts.problem_picker import instances_picker, problem_facts
from pages.parts.setting import cached_setting, change_setting, setting
from pages.parts.studies import storage
from pages.parts.studies.running import start_button
from pages.parts.studies.viewer import show_study, show_study_list

_DEFAULT_AMOUNTS = {  # per run, and per job and machine
    "chromosomes": (10_000, 50),
    "evaluations": (300_000, 1_000),
    "seconds": (0.2, 0.002),
}
_MAX_RUNS = 1_000
_EMPTY = (
    "Press Compare, to see how your setting does against each of the others. All run on the same "
    "instances with the same seeds, and a test says whether a difference is real."
)

# A competitor's key is a text for `parse_setting`, or this one for the sidebar's setting.
_YOURS = "yours"
_DEFAULT_COMPETITORS = [_YOURS, "eda", "ga", "ig"]
_AGAINST_A_PLUGIN = [_YOURS, "paper", "umda", "sa"]
_VARIANTS = {name: [name, f"{name},ac1"] for name in ("eda", "eda-classic")}
_VARIANTS["bbeda"] = list(PRESETS)


def settings_tab() -> None:
    with st.sidebar:
        instances = _instances_input()
        kind, amount, scaled = _budget_inputs()
        runs = st.number_input(
            "Runs",
            1,
            _MAX_RUNS,
            10,
            help="Seeds for each setting and instance; more can tell smaller gains from noise.",
            key="compare-runs",
            persist_state="session",
        )
        controls.seed_input()
        _own_setting()
    settings = _competitor_picker()
    with st.container(), text.errors_shown():
        cases = competitors.cases_for(instances, Budget(kind, amount), scaled)
        design = competitors.comparison_design(settings, cases, seeds_from(setting().seed, runs))
        start_button(design, "Compare")
        shown = storage.current(KIND)
        # Once the study has started, its findings give the measured ratio instead.
        warning = competitors.effort_warning(design)
        if warning and not (shown and shown.design.fingerprint == design.fingerprint):
            text.warning(warning)
    show_study(KIND, partial(show_findings, _sidebar_setting()), _EMPTY)
    show_study_list(KIND)


def _instances_input() -> list[Problem]:
    """Ask for the instances. One of them becomes the instance that all pages share."""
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
        st.caption(text.plain(f"The above applies to {shared.name}. {rest}"))
    return instances


def _budget_inputs() -> tuple[str, float, bool]:
    """Return the budget's kind and amount, and whether it is per job and machine."""
    chosen = setting().chosen_budget
    kind = st.radio(
        "Hold equal",
        BUDGET_KINDS,
        BUDGET_KINDS.index(chosen.kind if chosen else "evaluations"),
        format_func=str.capitalize,
        captions=[
            "As in the paper; local search is free",
            "Every cost computed",
            "Rewards fast code; not repeatable",
        ],
        help="What every run may spend. All evaluations count alike, although those of local "
        "search are much faster. Seconds depend on the machine and its load.",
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
    from_sidebar = chosen and chosen.kind == kind and not scaled
    default = chosen.amount if chosen and from_sidebar else _DEFAULT_AMOUNTS[kind][scaled]
    amount = amount_place.number_input(
        f"{kind.capitalize()} per {'job and machine' if scaled else 'run'}",
        value=default,
        step=_DEFAULT_AMOUNTS[kind][scaled],
        format="%g" if kind == "seconds" else "%d",
        help="A larger budget gives better results, and may change which setting wins.",
        key=f"compare-{kind}-{scaled}-{default}",
        persist_state="session",
    )
    return kind, amount, scaled


def _own_setting() -> None:
    st.markdown("**Your setting**")
    controls.algorithm_picker()
    controls.preset_picker()
    controls.parameter_panel()
    st.button(
        "Add a copy",
        icon=":material/push_pin:",
        help="Adds this setting to the comparison as it is now. Then change yours, to compare.",
        on_click=lambda: _set_competitors([*_competitors(), setting().text]),
        width="stretch",
        disabled=not setting().has_code,
    )


def _by_family() -> dict[str, list[str]]:
    return {
        family: [key for name in names for key in _VARIANTS.get(name, [name])]
        for family, names in families().items()
    }


def _keys_by_label() -> dict[str, str]:
    return {_label(key): key for keys in _by_family().values() for key in keys}


def _competitor_picker() -> list[Setting]:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.multiselect(
            "Settings",
            list(dict.fromkeys([_YOURS, *_keys_by_label().values(), *_competitors()])),
            format_func=_label,
            help="Your setting is the one in the sidebar, which all pages share. To compare "
            "variants of it, press *Add a copy* there, then change it. Each other algorithm "
            "runs with its own defaults.",
            select_all=False,
            wrap=True,
            **bind_widget("compare-picker", _competitors(), _set_competitors),
        )
        with st.popover("By family", icon=":material/account_tree:", key="compare-families"):
            for family, keys in _by_family().items():
                _family_picker(family, keys)
    chosen = map(_setting_of, _competitors())
    return list({each.label: each for each in chosen}.values())


def _family_picker(family: str, keys: list[str]) -> None:
    competing = _competitors()
    chosen = [key for key in keys if key in competing]
    meanings = {
        text.plain(_label(key)): PRESET_HELP.get(key) or label_and_summary(ALGORITHMS[key])[1]
        for key in keys
        if key in PRESETS or key in ALGORITHMS
    }
    st.pills(
        family,
        keys,
        selection_mode="multi",
        format_func=lambda key: (
            text.plain(_label(key)) if family == Family.OWN.value else _label(key)
        ),
        help="\n".join(f"- **{label}**: {meaning}" for label, meaning in meanings.items()),
        **bind_widget(f"compare-family-{family}", chosen, partial(_set_family, keys)),
    )


def _set_family(keys: list[str], chosen: list[str]) -> None:
    kept = [key for key in _competitors() if key in chosen or key not in keys]
    _set_competitors([*kept, *chosen])


def _label(key: str) -> str:
    return "Your setting" if key == _YOURS else cached_setting(key).label


def _setting_of(key: str) -> Setting:
    return cached_setting(setting().text if key == _YOURS else key)


def _sidebar_setting() -> Setting:
    now = setting()
    return cached_setting(now.text) if now.has_code else Setting("", now.params, now.algorithm)


def _competitors() -> list[str]:
    """Return the chosen keys, less those that name what a plug-in does not offer any more."""
    default = _AGAINST_A_PLUGIN if version_of(setting().params) else _DEFAULT_COMPETITORS
    keys = []
    for key in st.session_state.get("compare-competitors", default):
        with suppress(BBEDAError):
            _setting_of(key)
            keys.append(key)
    return keys


def _set_competitors(keys: list[str]) -> None:
    # The picker tells its options apart by their labels, and two texts may share one.
    known = _keys_by_label()
    unique = (known.get(_label(key), key) for key in keys)
    st.session_state["compare-competitors"] = list(dict.fromkeys(unique))
