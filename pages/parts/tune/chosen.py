"""The setting that the user has picked in a chart or the table, and the way on to the Run page."""

from collections.abc import Mapping, Sequence
from functools import partial

import streamlit as st

from bbeda_core.engine.budget import Budget
from bbeda_core.engine.parameters import PARAMETERS, PRESETS
from bbeda_core.engine.registry import ALGORITHMS
from bbeda_core.experiments.axis import Axis
from bbeda_core.experiments.scores import Scores
from bbeda_core.experiments.study import Study
from bbeda_core.figures import style
from bbeda_core.figures.labels import value_label
from bbeda_core.figures.median_convergence import median_convergence
from bbeda_core.files import safe_filename
from pages.parts import text
from pages.parts.chart import Click, chart
from pages.parts.current_run import reset_run
from pages.parts.downloads import table_download
from pages.parts.setting import nearest_preset, open_run_page
from pages.serving.reachable_instances import findable

_SCREEN_SHARE = 0.48


def chosen_setting(study: Study, scores: Scores) -> int | None:
    """The best so far, until the user picks one."""
    picked, count = st.session_state.get(_key(study)), len(scores.intervals)
    return picked if isinstance(picked, int) and 0 <= picked < count else scores.best


def choose(study: Study, setting: object) -> None:
    st.session_state[_key(study)] = setting
    st.rerun()


def picking_chart(study: Study, figure: style.Figure, key: str) -> Click | None:
    view = study.design.fingerprint
    return chart(figure, key, clickable=True, view=view, screen_share=_SCREEN_SHARE)


def show_convergence(study: Study, scores: Scores, settings: Mapping[str, int]) -> None:
    """The runs of these settings, on one instance at a time: budgets and gaps differ among them."""
    design, place = study.design, st.container()
    case = _case_input(study)
    axis, measure = design.cases[case].budget.kind, scores.measure
    curves = {
        name: [
            (getattr(run.curve, axis), measure.of(run.curve.best, case))
            for run in study.runs(setting, case)
            if run.key.seed in design.seeds
        ]
        for name, setting in settings.items()
    }
    height = 370 if len(design.cases) == 1 else 314
    figure = median_convergence(curves, x=axis.capitalize(), y=measure.title, height=height)
    figure["layout"]["title"]["text"] = style.titled("Convergence", "median and middle half")
    figure["layout"]["margin"]["t"] += 22
    with place:
        key, view = f"{design.kind}-convergence", f"{design.fingerprint} {case}"
        chart(figure, key, view=view, screen_share=_SCREEN_SHARE * height / 370)


def show_choice(
    study: Study, scores: Scores, setting: int, name: str, axes: Sequence[Axis]
) -> None:
    params, score = study.settings[setting].params, scores.text(setting)
    values = ", ".join(
        f"{a.parameter.label} {value_label(a.sets[0], a.value_in(params))}" for a in axes
    )
    left, right = st.container(key="chosen").columns([7, 2], vertical_alignment="center")
    left.markdown(f"**{text.plain(name)}:** {text.plain(values)}. {score}.")
    with right:
        opening = st.button(
            "Open on the Run page",
            key=f"run-{study.design.kind}",
            icon=":material/play_circle:",
            width="stretch",
            help="With this study's instance, budget and first seed, so that Run repeats its run.",
        )
    if opening:
        _open_run_page(study, setting)


def show_conditions(study: Study, axes: Sequence[Axis]) -> None:
    """The sidebar may have moved on since, so the study says what it held fixed."""
    design, first = study.design, study.settings[0]
    kind = ALGORITHMS[first.algorithm]
    fixed = set(kind.parameters) - {name for axis in axes for name in axis.sets}
    apart = {
        name: {k: v for k, v in first.params.differences(kind.preset(name)).items() if k in fixed}
        for name in PRESETS
    }
    preset = min(apart, key=lambda name: len(apart[name]))
    changes = ", ".join(_named_value(name, value) for name, value in apart[preset].items())
    budgets = {case.budget for case in design.cases}
    budget = f"{budgets.pop()} a run" if len(budgets) == 1 else "each instance's own budget"
    seeds = f"seed {design.seeds[0]}"
    if len(design.seeds) > 1:
        seeds = f"seeds {design.seeds[0]} to {design.seeds[-1]}"
    start = "its own defaults" if kind.own_defaults() and preset == "paper" else f"preset {preset}"
    held = [kind.label, start, changes, budget, seeds]
    st.caption(text.plain(f"Held fixed: {', '.join(filter(None, held))}."))


def show_table(study: Study, scores: Scores, axes: Sequence[Axis], named: bool) -> None:
    kind, table = study.design.kind, scores.table(study, axes)
    number, measure = st.column_config.NumberColumn, scores.measure
    st.markdown("**All settings tried**, best first. Tick one to see it above.")
    st.dataframe(
        table,
        hide_index=True,
        placeholder="",
        column_order=dict.fromkeys(["setting", measure.key, *table.columns]) if named else None,
        column_config={
            "setting": "Setting" if named else None,
            **{axis.name: axis.parameter.label for axis in axes},
            measure.key: number(measure.with_unit(f"Mean {measure.name}"), format="%.2f"),
            "low": number("95% from", format="%.2f"),
            "high": number("95% to", format="%.2f"),
            "seeds": "Seeds",
            "evaluations": number("Evaluations", format="localized", help="Mean of a run"),
            "seconds": number("Seconds", format="%.3f", help="Mean of a run"),
        },
        key=f"table-{study.design.fingerprint}",
        on_select=partial(_choose_row, study, table.index.tolist()),
        selection_mode="single-row",
    )
    stem = safe_filename(study.design.title)
    with st.container(horizontal=True):
        table_download("Settings (CSV)", table.copy, f"{stem}-settings.csv", key=f"{kind}-settings")
        table_download("Runs (CSV)", study.table, f"{stem}-runs.csv", key=f"{kind}-runs")


def _choose_row(study: Study, order: list[int]) -> None:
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
    instance = findable(case.instance)
    reset_run()  # A live run would take the new parameters midway.
    open_run_page(
        instance=instance,
        algorithm=setting.algorithm,
        preset=nearest_preset(setting.params),
        params=setting.params,
        seed=design.seeds[0],
        chosen_budget=None if case.budget == Budget.default(instance) else case.budget,
    )


def _named_value(name: str, value: object) -> str:
    return f"{PARAMETERS[name].label} {value_label(name, value)}"


def _key(study: Study) -> str:
    return f"chosen-{study.design.fingerprint}"
