"""The "Show me" buttons beside the controls, and the note on the demonstration that one opens."""

from collections.abc import Sequence
from dataclasses import replace

import streamlit as st

from bbeda_core.experiments.demonstrations import DEMONSTRATIONS, Demonstration
from pages.parts import text
from pages.parts.current_run import current_run
from pages.parts.setting import PageSetting, set_setting, setting


def show_me_buttons(row: Sequence[str]) -> None:
    """Draw a button under each parameter of a row of controls that has a demonstration."""
    demos = {name: d for p in row for name, d in DEMONSTRATIONS.items() if d.parameters[0] == p}
    if not demos:
        return
    with st.container(horizontal=True, gap="xsmall", key=f"show-me-{row[0]}"):
        for name, demo in demos.items():
            st.button(
                "Show me",
                key=f"demo-{name}",
                type="tertiary",
                width="stretch",
                on_click=_open,
                args=(demo, demo.a, demo.b),
            )


def open_demonstration() -> tuple[Demonstration, bool] | None:
    """Return the demonstration that the setting is a pair of, and whether it is its second."""
    now = setting()
    if now.demo:
        return DEMONSTRATIONS[now.demo], False
    for demo in DEMONSTRATIONS.values():
        if demo.next_try and now.is_pair(demo, demo.next_try.a, demo.next_try.b):
            return demo, True
    return None


def show_demonstration(demo: Demonstration, second: bool) -> None:
    """Draw what to watch and why, with a button for the demonstration's other pair."""
    following = demo.next_try
    with st.container(key="demonstration", gap="xsmall"):
        st.markdown(f"#### {text.plain(demo.title)}", anchors=False)
        st.markdown(text.plain(following.sentence if following and second else demo.watch))
        if current_run() is None:
            st.markdown("Press **Run** to play both, with their matrices, archives and cards.")
        if following is None:
            return
        if not second:
            st.caption(text.plain(following.sentence))
        label, pair = ("Back to the first pair", demo) if second else (following.label, following)
        st.button(label, key="demo-next", on_click=_open, args=(demo, pair.a, pair.b))


def _open(demo: Demonstration, a: str, b: str) -> None:
    set_setting(replace(PageSetting.demonstrating(demo, a, b), seed=setting().seed))
    st.rerun()  # The sidebar and the URL are outside the fragment that a note is drawn in.
