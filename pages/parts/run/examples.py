"""The one-click examples of the empty Run page."""

import streamlit as st

from bbeda_core.experiments.example_runs import EXAMPLES, ExampleRun
from pages.parts.current_run import start_run
from pages.parts.parameter_input import expect_echoes
from pages.parts.setting import PageSetting, set_setting
from pages.serving.reachable_instances import findable


def show_examples() -> None:
    with st.container(key="choices-examples", gap=None):
        st.caption("Or start an example")
        for name, example in EXAMPLES.items():
            # A callback: a chart that comes into sight may cut the script short before this line.
            st.button(
                f"**{example.title}** {example.watch}",
                key=f"example-{name}",
                icon=":material/play_arrow:",
                width="stretch",
                on_click=_start,
                args=(example,),
            )


def _start(example: ExampleRun) -> None:
    problem = findable(example.problem)
    expect_echoes()
    set_setting(
        PageSetting(
            problem, preset=example.preset, params=example.params, chosen_budget=example.budget
        )
    )
    start_run()
    st.rerun()  # The sidebar is outside the fragment that the examples are drawn in.
