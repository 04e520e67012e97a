"""Sweeps that start in one click, and leave their choices in the sidebar."""

import streamlit as st

from bbeda_core.experiments.design import seeds_from
from bbeda_core.experiments.example_sweeps import EXAMPLES, ExampleSweep
from pages.parts import studies
from pages.parts.notices import errors_notified
from pages.parts.setting import change_setting, setting
from pages.parts.tune import plan
from pages.parts.tune.choices import replace_choices
from pages.serving.reachable_instances import findable


def show_examples(expanded: bool) -> None:
    with st.expander("Examples", expanded, icon=":material/science:"):
        for column, example in zip(st.columns(len(EXAMPLES)), EXAMPLES, strict=True):
            column.button(example.title, on_click=_start, args=[example], width="stretch")
            column.caption(example.watch)


def _start(example: ExampleSweep) -> None:
    case, (first, second) = example.case, example.values
    with errors_notified():
        change_setting(
            instance=findable(case.instance),
            algorithm="bbeda",
            preset=example.preset,
            params=example.params,
            chosen_budget=case.budget,
        )
        values = {f"sweep-{name}": text for name, text in example.values.items()}
        replace_choices("sweep-", {"sweep-parameter": first, "sweep-second": second} | values)
        plan.drop_more_instances()
        studies.start(example.design(seeds_from(setting().seed, plan.SEEDS)))
