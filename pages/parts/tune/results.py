"""The results that sweeps and tuning both show: the selected setting, its curves and a table."""

from collections.abc import Iterable, Mapping
from functools import partial
from typing import Any

import streamlit as st

from bbeda_core.engine import PRESETS, Budget, algorithm_of
from bbeda_core.engine.params import nearest_preset
from bbeda_core.experiments.scores import column_of
from bbeda_core.experiments.study import Study
from bbeda_core.experiments.sweep import Sweep
from bbeda_core.experiments.tuning import Tuning
from bbeda_core.figures import style
from bbeda_core.figures.comparison import median_convergence
from bbeda_core.figures.labels import differences_label
from bbeda_core.figures.sweep import values_label
from bbeda_core.files import safe_filename
from pages.parts import text
from pages.parts.chart import chart
from pages.parts.current_run import reset_run
from pages.parts.downloads import table_download
from pages.parts.plugins import has_earlier_code
from pages.parts.setting import PageSetting, open_run_page
from pages.serving.instance_lookup import register_instance

_SCREEN_SHARE = 0.48


def selected_setting(found: Sweep | Tuning, default: int | None) -> int | None:
    """Return the index of the setting that the user selected, or else `default`."""
    selected, count = st.session_state.get(_key(found.study)), len(found.scores.intervals)
    return selected if isinstance(selected, int) and 0 <= selected < count else default


def show_verdict(sentences: Iterable[str], is_gain: bool) -> None:
    """Show the finding, as a success only if a setting is clearly better."""
    words = text.plain(" ".join(sentences))
    if is_gain:
        st.success(words, icon=":material/check_circle:")
    else:
        st.info(words, icon=":material/balance:")


def selection_chart(
    study: Study, figure: style.Figure, key: str, cells: Mapping[tuple[Any, Any], int] | None = None
) -> None:
    """Draw a chart in which a click selects a setting.

    The setting is the point's custom data or, in a heatmap, the one that `cells` has for (x, y).
    """
    view = study.design.fingerprint
    click = chart(figure, key, clickable=True, view=view, screen_share=_SCREEN_SHARE)
    if click and (cells is None or (click.x, click.y) in cells):
        setting = click.customdata if cells is None else cells[click.x, click.y]
        st.session_state[_key(study)] = setting
        st.rerun()


def show_convergence(found: Sweep | Tuning, settings: Mapping[str, int]) -> None:
    """Draw these settings' curves for one instance at a time, as budgets and gaps differ."""
    study, design, place = found.study, found.study.design, st.container()
    case = _case_input(study)
    axis, measure, seeds = design.cases[case].budget.kind, found.scores.measure, design.seeds
    curves = {
        name: [measure.curve(r, axis) for r in study.runs(index, case) if r.key.seed in seeds]
        for name, index in settings.items()
    }
    height = 370 if len(design.cases) == 1 else 314
    title = style.titled("Convergence", "median and middle half")
    x, y = axis.capitalize(), measure.title
    figure = median_convergence(curves, x=x, y=y, title=title, height=height)
    with place:
        key, view = f"{design.kind}-convergence", f"{design.fingerprint} {case}"
        chart(figure, key, view=view, screen_share=_SCREEN_SHARE * height / 370)


def show_selection(found: Sweep | Tuning, setting: int, name: str) -> None:
    """Show a setting's values and score, and a button that opens it on the Run page."""
    study, score = found.study, found.scores.text(setting)
    values = values_label(found.axes, study.settings[setting].params)
    left, right = st.container(key="selection").columns([7, 2], vertical_alignment="center")
    left.markdown(f"**{text.plain(name)}:** {text.plain(values)}. {score}.")
    if right.button(
        "Open on the Run page",
        key=f"run-{study.design.kind}",
        icon=":material/play_circle:",
        width="stretch",
        help="Takes this study's instance, budget and first seed along, to repeat that run.",
    ):
        _open_run_page(study, setting)


def show_fixed_values(found: Sweep | Tuning) -> None:
    """Say what the study held fixed, since the sidebar may have changed meanwhile."""
    design, first = found.study.design, found.study.settings[0]
    kind = algorithm_of(first)
    fixed = set(kind.parameters) - {name for axis in found.axes for name in axis.sets}
    preset = min(PRESETS, key=lambda p: len(fixed & set(first.params.differences(kind.preset(p)))))
    changes = differences_label(first.params, kind.preset(preset), fixed)
    budgets = {case.budget for case in design.cases}
    budget = f"{budgets.pop()} a run" if len(budgets) == 1 else "each instance's own budget"
    seeds = f"seed {design.seeds[0]}"
    if len(design.seeds) > 1:
        seeds = f"seeds {design.seeds[0]} to {design.seeds[-1]}"
    has_own = kind.own_defaults() or kind.definition
    start = "its own defaults" if has_own and preset == "paper" else f"preset {preset}"
    held = [kind.label, start, changes, budget, seeds]
    scale = found.scores.measure.why_no_gap
    st.caption(text.plain(f"Held fixed: {', '.join(filter(None, held))}. {scale}"))


def show_table(found: Sweep | Tuning, named: bool) -> None:
    """List all settings by their mean, with downloads. With `named`, show their labels too."""
    study, scores, axes = found.study, found.scores, found.axes
    kind, table = study.design.kind, scores.table(study, axes)
    number, measure = st.column_config.NumberColumn, scores.measure
    st.markdown("**All settings tried**, lowest mean first. Tick one to select it.")
    st.dataframe(
        table,
        hide_index=True,
        placeholder="",
        column_order=dict.fromkeys(["setting", measure.key, *table.columns]) if named else None,
        column_config={
            "setting": "Setting" if named else None,
            **{column_of(axis): axis.parameter.label for axis in axes},
            measure.key: number(measure.with_unit(f"Mean {measure.name}"), format="%.2f"),
            "low": number("95% from", format="%.2f"),
            "high": number("95% to", format="%.2f"),
            "seeds": "Seeds",
            "evaluations": number("Evaluations", format="localized", help="Mean of a run"),
            "seconds": number("Seconds", format="%.3f", help="Mean of a run"),
        },
        key=f"table-{study.design.fingerprint}",
        on_select=partial(_select_row, study, table.index.tolist()),
        selection_mode="single-row",
    )
    stem = safe_filename(study.design.title)
    with st.container(horizontal=True):
        table_download("Settings (CSV)", table.copy, f"{stem}-settings.csv", key=f"{kind}-settings")
        table_download("Runs (CSV)", study.table, f"{stem}-runs.csv", key=f"{kind}-runs")


def _select_row(study: Study, order: list[int]) -> None:
    rows = st.session_state[f"table-{study.design.fingerprint}"]["selection"]["rows"]
    st.session_state[_key(study)] = order[rows[0]] if rows and rows[0] < len(order) else None


def _case_input(study: Study) -> int:
    cases = study.design.cases
    if len(cases) == 1:
        return 0
    return st.selectbox(
        "Instance of the curves",
        range(len(cases)),
        format_func=lambda case: f"On {cases[case].name}",
        label_visibility="collapsed",
        key=f"case-{study.design.fingerprint}",
    )


def _open_run_page(study: Study, index: int) -> None:
    design, setting = study.design, study.settings[index]
    case = design.cases[st.session_state.get(f"case-{design.fingerprint}", 0)]
    instance = register_instance(case.instance)
    if has_earlier_code(PageSetting(instance, setting.algorithm, params=setting.params)):
        text.notify("The study was made with other code. Runs here use the code as it is now.")
    reset_run()  # A live run would take the new parameters midway.
    open_run_page(
        instance=instance,
        algorithm=setting.algorithm,
        preset=nearest_preset(setting.params),
        params=setting.params,
        seed=design.seeds[0],
        chosen_budget=None if case.budget == Budget.default(instance) else case.budget,
    )


def _key(study: Study) -> str:
    return f"selection-{study.design.fingerprint}"
