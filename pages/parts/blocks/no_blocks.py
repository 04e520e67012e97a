"""What the Blocks page shows while there is no run, or the run has no blocks."""

import streamlit as st

from bbeda_core.engine import Params, algorithm_of
from bbeda_core.engine.params import definition_of
from pages.parts import text
from pages.parts.current_run import reset_run, start_run
from pages.parts.downloads import run_opener
from pages.parts.setting import PageSetting, change_setting, setting
from pages.serving.live_run import LiveRun

_WHAT_A_BLOCK_IS = (
    "A **block** is a few jobs in a row, at fixed positions, that the best sequences share. "
    "BBEDA mines blocks from its two matrices, keeps the best in an **archive**, and builds "
    "artificial chromosomes (**ACs**) around them. This page follows every block of a run: "
    "when it was mined, how it scored, and why it was removed. With our own preset "
    "**graft**, blocks float: they have no position, and are put into existing sequences."
)


def show_no_run(now: PageSetting) -> None:
    """Explain what a block is, and offer to start a run or open one."""
    left, right = st.columns([3, 2], border=True)
    with left:
        st.subheader("There is no run yet", anchor=False)
        st.markdown(_WHAT_A_BLOCK_IS)
        if cause := why_no_blocks(now):
            st.caption(f"{text.plain(cause)} This run will turn them on.")
        label = f"Run BBEDA on {text.plain(now.instance.name[:40])}"
        st.button(label, type="primary", icon=":material/play_arrow:", on_click=_run_with_blocks)
    with right:
        st.subheader("Or open a saved run", anchor=False)
        run_opener()


def show_no_blocks(run: LiveRun) -> None:
    """Say why the run has no blocks, and offer one with blocks if it never will."""
    if cause := why_no_blocks(setting()):
        text.notice(cause)
        if st.button("Run BBEDA with blocks", type="primary", icon=":material/play_arrow:"):
            _run_with_blocks()
            st.rerun()
    elif run.finished:
        text.notice("This run ended before it mined a block. Raise the budget, or mine sooner.")
    elif run.progress < (start := setting().params.mining_start):
        text.notice(f"No block has been mined yet. Mining starts at {start:.0%} of the budget.")
    else:
        text.notice("No block has been mined yet. The next generation will bring the first.")


def why_no_blocks(now: PageSetting) -> str:
    """Return why a setting mines no blocks, or "" if it does."""
    if not algorithm_of(now).shares("block_size"):
        return f"{algorithm_of(now).label} mines no blocks."
    return "With an archive size of 0, no blocks are mined." if now.params.archive_size == 0 else ""


def _run_with_blocks() -> None:
    """Start a run at full speed, first changing the setting if it mines no blocks."""
    now = setting()
    reset_run()
    if why_no_blocks(now):
        params = Params() if definition_of(now.params) else now.params
        params = params.changed({"archive_size": params.archive_size or None})
        change_setting(algorithm="bbeda", params=params)
    start_run(full_speed=True)
