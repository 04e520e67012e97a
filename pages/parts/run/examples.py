"""What the Run page offers before a run: a sentence on what it is, and examples to start."""

import streamlit as st

from bbeda_core.experiments.example_runs import EXAMPLES, ExampleRun
from pages.parts.current_run import start_run
from pages.parts.run.pair import forget_finished
from pages.parts.setting import PageSetting, set_setting, setting
from pages.serving.instance_lookup import register_instance


def show_introduction() -> None:
    """Draw one sentence on what this is, with links to Learn and to the manual."""
    with st.container(key="introduction", horizontal=True, vertical_alignment="center", gap=None):
        st.markdown(
            f"BBEDA looks for the best order of {setting().instance.items} by learning what good "
            "orders have in common.",
            width="content",
        )
        st.page_link("pages/learn.py", label="Learn how it works")
        st.page_link("pages/manual.py", label="Read the manual")


def show_examples() -> None:
    """Draw a button for each example."""
    with st.container(key="choices-examples", gap=None):
        st.caption("Press **Run**, or start an example")
        for name, example in EXAMPLES.items():
            # A callback: a chart that scrolls into view may restart the script before this line.
            st.button(
                f"**{example.title}** {example.description}",
                key=f"example-{name}",
                icon=":material/play_arrow:",
                width="stretch",
                on_click=_start_example,
                args=(example,),
            )


def _start_example(example: ExampleRun) -> None:
    problem, preset, params = register_instance(example.problem), example.preset, example.params
    forget_finished()
    set_setting(PageSetting(problem, preset=preset, params=params, chosen_budget=example.budget))
    start_run()
    st.rerun()  # The sidebar is outside the fragment that the examples are drawn in.
