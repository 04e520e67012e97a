"""The Blocks page: a verdict on the current run's archive, and then its blocks one by one."""

from collections.abc import Callable

import streamlit as st

from pages.parts.blocks.no_blocks import show_no_blocks, show_no_run
from pages.parts.blocks.overview import show_overview
from pages.parts.blocks.page import BlocksPage, block_history_of
from pages.parts.blocks.tabs import show_tabs
from pages.parts.blocks.verdict import show_verdict
from pages.parts.controls import setting_sidebar
from pages.parts.current_run import current_run
from pages.parts.downloads import files_menu
from pages.parts.layout import start_page
from pages.parts.playback import redraw_live, run_buttons, run_status

start_page()
now = setting_sidebar(folded=True)
run = current_run()

with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
    st.title("Blocks", anchor=False, width="content")
    st.caption("Where did each block come from, and did it help?")
    if run:
        run_buttons()
        files_menu(run)


def show_run_verdict() -> None:
    if run and run.ready:
        unfinished = run.progress < 1 and not run.result.history.proven
        show_verdict(block_history_of(run), unfinished)


def show_archive(verdict: Callable[[], None]) -> None:
    with st.container():
        run_status(run)
        verdict()
    if run is None or not run.ready:
        return
    history = block_history_of(run)
    if len(history):
        page = BlocksPage(run, history)
        show_overview(page)
        show_tabs(page)
    else:
        show_no_blocks(run)


if run is None:
    redraw_live(show_verdict)
    show_no_run(now)
elif run.running:
    redraw_live(lambda: show_archive(show_run_verdict))
else:  # While seeds come in, which may take minutes, only the verdict is redrawn.
    redraw_live(lambda: show_archive(lambda: redraw_live(show_run_verdict)), previews=False)
