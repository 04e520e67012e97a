"""The archive of the current run, block by block."""

import streamlit as st

from pages.parts.blocks.ledgers import block_history_of
from pages.parts.blocks.overview import show_overview
from pages.parts.blocks.start import show_invitation, show_missing_blocks
from pages.parts.blocks.tabs import show_tabs
from pages.parts.controls import setting_sidebar
from pages.parts.current_run import current_run
from pages.parts.downloads import files_menu
from pages.parts.frame import start_page
from pages.parts.playback import live, run_buttons, run_status

start_page()
now = setting_sidebar(folded=True)
run = current_run()

with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
    st.title("Blocks", anchor=False, width="content")
    st.caption("Where did each block come from, and did it help?")
    if run:
        run_buttons()
        files_menu(run)


def show_archive() -> None:
    with st.container():
        run_status(run)
    if run is None or not run.ready:
        return
    block_history = block_history_of(run)
    if len(block_history):
        show_overview(run, block_history)
        show_tabs(run, block_history)
    else:
        show_missing_blocks(run)


if run:
    live(show_archive)
else:
    show_invitation(now)
