"""The Sweep tab."""

from collections.abc import Sequence

import numpy as np
import streamlit as st

from bbeda_core.experiments.axis import SWEEP_POINTS, Axis
from bbeda_core.experiments.design import seeds_from
from bbeda_core.experiments.study import Study
from bbeda_core.experiments.sweep import EXAMPLES, INVALID, KIND, ExampleSweep, Sweep, sweep_design
from bbeda_core.figures.sweep import sweep_curve, sweep_heatmap
from pages.parts import text
from pages.parts.setting import change_setting, setting
from pages.parts.studies import running, storage
from pages.parts.studies.viewer import show_study, show_study_list
from pages.parts.tune import inputs, results
from pages.serving.instance_lookup import register_instance

_DEFAULT_PARAMETERS = ("elite_share", "refresh_threshold")


def sweep_tab() -> None:
    inputs.show_inputs(_show_inputs)
    show_study(
        KIND,
        _show_results,
        "Choose what to sweep in the sidebar, and press **Start the sweep**. One parameter gives "
        "a curve, and two give a heatmap that fills in as the runs finish.",
    )
    _show_examples(expanded=storage.current_path(KIND) is None)
    show_study_list(KIND)


def _show_inputs(names: Sequence[str]) -> None:
    default = [*(name for name in _DEFAULT_PARAMETERS if name in names), *names]
    with st.sidebar:
        st.subheader("What to sweep", anchor=False)
        first = _parameter_input("Parameter", names, default[0])
        wanted = {first: _values_input(first)}
        others = ["", *(name for name in names if name != first)]
        if second := _parameter_input("Second parameter", others, default[1 % len(default)]):
            wanted[second] = _values_input(second)
        seeds, cases = inputs.seeds_input("sweep-seeds"), inputs.cases_input()
    now = setting()
    axes = [Axis.read(name, values, SWEEP_POINTS, now.params) for name, values in wanted.items()]
    design = sweep_design(axes, cases, seeds, now.params, now.algorithm)
    running.start_button(design, "Start the sweep")


def _parameter_input(label: str, names: Sequence[str], default: str) -> str:
    default = default if default in names else names[0]
    return st.selectbox(
        label,
        names,
        format_func=lambda name: inputs.parameter_label(name) if name else "None",
        **inputs.url_widget(f"sweep-{label.split()[0].lower()}", default, names.__contains__),
    )


def _values_input(name: str) -> str:
    default = Axis.read(name, "", SWEEP_POINTS, setting().params)
    return inputs.values_input(name, "Values to try", ", ".join(default.texts), "sweep")


def _show_results(study: Study) -> None:
    sweep = Sweep(study)
    scores, selected = sweep.scores, results.selected_setting(sweep)
    left, right = st.columns([3, 2])
    with left:
        if len(sweep.axes) == 1:
            results.selection_chart(study, sweep_curve(sweep, selected), "sweep")
        else:
            grid = np.ndenumerate(sweep.grid)
            cells = {(x + 1, y + 1): int(cell) for (x, y), cell in grid if cell != INVALID}
            results.selection_chart(study, sweep_heatmap(sweep, selected), "sweep", cells)
    if selected is None or scores.best is None:
        return
    is_best = selected == scores.best
    with right:
        curves = {"Best": scores.best} | ({} if is_best else {"Selected": selected})
        results.show_convergence(sweep, curves)
    best = "Best" if study.complete else "Best so far"
    results.show_selection(sweep, selected, best if is_best else "Selected")
    st.markdown(text.plain(" ".join([*sweep.findings(), scores.measure.why_no_gap])))
    results.show_fixed_values(sweep)
    results.show_table(sweep, named=False)


def _show_examples(expanded: bool) -> None:
    with st.expander("Examples", expanded, icon=":material/science:"):
        for column, example in zip(st.columns(len(EXAMPLES)), EXAMPLES, strict=True):
            column.button(example.title, on_click=_start_example, args=[example], width="stretch")
            column.caption(example.description)


def _start_example(example: ExampleSweep) -> None:
    """Start an example sweep, and put its choices into the sidebar."""
    case, (first, second) = example.case, example.values
    with text.errors_notified():
        change_setting(
            instance=register_instance(case.instance),
            algorithm="bbeda",
            preset=example.preset,
            params=example.params,
            chosen_budget=case.budget,
        )
        inputs.reset_sweep_inputs({"parameter": first, "second": second, **example.values})
        running.start(example.design(seeds_from(setting().seed, inputs.DEFAULT_SEEDS)))
