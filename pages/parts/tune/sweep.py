"""The Sweep tab."""

from collections.abc import Sequence

import numpy as np
import streamlit as st

from bbeda_core.experiments.axis import SWEEP_POINTS, Axis
from bbeda_core.experiments.design import seeds_from
from bbeda_core.experiments.study import Study
from bbeda_core.experiments.sweep import EXAMPLES, INVALID, KIND, ExampleSweep, Sweep, sweep_design
from bbeda_core.figures.labels import value_label
from bbeda_core.figures.sweep import sweep_curve, sweep_heatmap, sweep_seeds, values_label
from pages.parts import text
from pages.parts.setting import change_setting, setting
from pages.parts.studies import running, storage
from pages.parts.studies.viewer import show_study, show_study_list
from pages.parts.tune import inputs, results
from pages.serving.instance_lookup import register_instance

_DEFAULT_PARAMETERS = ("elite_share", "refresh_threshold")
_MAX_CURVES = 7


def sweep_tab() -> None:
    inputs.show_inputs(_show_inputs)
    show_study(
        KIND,
        _show_results,
        "Press **Start the sweep** to see whether this parameter matters. Everything else stays "
        "as it is in the sidebar.",
    )
    _show_examples(expanded=storage.current_path(KIND) is None)
    show_study_list(KIND)


def _show_inputs(names: Sequence[str]) -> None:
    default = [*(name for name in _DEFAULT_PARAMETERS if name in names), *names]
    with st.container(horizontal=True, vertical_alignment="bottom"):
        first = _parameter_input("Parameter", names, default[0])
        wanted = {first: _values_input(first)}
        others = ["", *(name for name in names if name != first)]
        if second := _second_parameter_input(others, default[1 % len(default)]):
            wanted[second] = _values_input(second)
    with st.sidebar:
        seeds, cases = inputs.seeds_input("sweep-seeds"), inputs.cases_input()
    now = setting()
    axes = [Axis.read(name, values, SWEEP_POINTS, now.params) for name, values in wanted.items()]
    design = sweep_design(axes, cases, seeds, now.params, now.algorithm)
    running.start_button(design, "Start the sweep")


def _second_parameter_input(names: Sequence[str], default: str) -> str:
    """Ask for a second parameter. Until there is one, the question is folded away."""
    default = default if default in names else ""
    if inputs.url_value("sweep-second", default, names.__contains__):
        return _parameter_input("Second parameter", names, default)
    with st.popover("Add a second parameter", type="tertiary", disabled=len(names) < 2):
        return _parameter_input("Second parameter", names, default)


def _parameter_input(label: str, names: Sequence[str], default: str) -> str:
    return st.selectbox(
        label,
        names,
        format_func=inputs.parameter_labels(names),
        **inputs.url_widget(f"sweep-{label.split()[0].lower()}", default, names.__contains__),
    )


def _values_input(name: str) -> str:
    default = Axis.read(name, "", SWEEP_POINTS, setting().params)
    return inputs.values_input(name, "Values to try", ", ".join(default.texts), "sweep")


def _show_results(study: Study) -> None:
    sweep = Sweep(study)
    selected = results.selected_setting(sweep, sweep.winner if study.complete else None)
    with st.container(key="verdict"):
        findings = sweep.findings(lambda at: values_label(sweep.axes, study.settings[at].params))
        unfinished = "" if study.complete else "Not all runs have finished."
        results.show_verdict([*findings, unfinished], study.complete and sweep.winner is not None)
    (_one_parameter if len(sweep.axes) == 1 else _two_parameters)(sweep, selected)
    results.show_fixed_values(sweep)
    results.show_table(sweep, named=False)


def _one_parameter(sweep: Sweep, selected: int | None) -> None:
    [axis], settings = sweep.axes, sweep.study.settings
    left, right = st.columns([3, 2])
    with left:
        results.selection_chart(sweep.study, sweep_curve(sweep, selected), "sweep")
    shown = set(np.linspace(0, len(settings) - 1, _MAX_CURVES).round().astype(int).tolist())
    if selected is not None and selected != sweep.winner:
        shown = {sweep.scores.best or 0}
    curves = {
        value_label(axis.parameter, axis.value_in(settings[index].params)): index
        for index in sorted(shown if selected is None else {*shown, selected})
    }
    with right:
        results.show_convergence(sweep, curves)
    _show_selection(sweep, selected)


def _two_parameters(sweep: Sweep, selected: int | None) -> None:
    grid = np.ndenumerate(sweep.grid)
    cells = {(x + 1, y + 1): int(cell) for (x, y), cell in grid if cell != INVALID}
    left, right = st.columns([5, 4])
    with left:
        results.selection_chart(sweep.study, sweep_seeds(sweep, selected), "sweep-every-seed")
    with right:
        results.selection_chart(sweep.study, sweep_heatmap(sweep, selected), "sweep", cells)
    _show_selection(sweep, selected)
    if selected is not None and (lowest := sweep.scores.best) is not None:
        others = {} if selected == lowest else {"Lowest mean": lowest}
        results.show_convergence(sweep, others | {"Selected": selected})


def _show_selection(sweep: Sweep, selected: int | None) -> None:
    if selected is None:
        st.caption("Click a setting in a chart to see its curve, or to open it on the Run page.")
    else:
        results.show_selection(sweep, selected, "Best" if selected == sweep.winner else "Selected")


def _show_examples(expanded: bool) -> None:
    with st.expander("Examples", expanded, icon=":material/science:"):
        for column, example in zip(st.columns(len(EXAMPLES)), EXAMPLES, strict=True):
            column.button(example.title, on_click=_start_example, args=[example], width="stretch")
            column.caption(example.description)


def _start_example(example: ExampleSweep) -> None:
    """Start an example sweep, and put its choices into the inputs."""
    case, (first, second, *_) = example.case, (*example.values, "")
    with text.errors_notified():
        change_setting(
            instance=register_instance(case.instance),
            algorithm="bbeda",
            preset=example.preset,
            params=example.params,
            chosen_budget=case.budget,
        )
        chosen = {"parameter": first, "second": second, "seeds": str(example.seeds)}
        inputs.reset_sweep_inputs({**chosen, **example.values})
        running.start(example.design(seeds_from(setting().seed, example.seeds)))
