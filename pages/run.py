"""The Run page, which is the home page: see what a setting does, and watch it run."""

import streamlit as st

from pages.parts.controls import setting_sidebar
from pages.parts.current_run import current_run
from pages.parts.downloads import files_menu
from pages.parts.layout import start_page
from pages.parts.playback import redraw_live, run_buttons, run_status, scrubber
from pages.parts.run.examples import show_introduction
from pages.parts.run.pair import current_pair
from pages.parts.run.toolbar import pace_input, show_metrics, sync_pace_with_url, view_options
from pages.parts.run.verdict import pin_button, show_verdict
from pages.parts.run.views import show_views
from pages.parts.setting import setting

start_page()
sync_pace_with_url()
setting_sidebar()

with st.container(key="run-bar", gap="xxsmall"):
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        buttons = st.container(width="content")
        pace_input(current_run())
        options = view_options()
        files_menu(current_run())
        metrics = st.container(key="metrics")
    timeline = st.container()


def show_run() -> None:
    """Draw all that changes during a run. Its buttons then need no redraw of the sidebar."""
    run = current_run()
    state = run.state if run else "ready"  # First, so that a finished run shows its last frame.
    pair = current_pair(setting(), run)
    with buttons:
        run_buttons()
    with timeline:
        frame = scrubber(run) if run else None
        if run is None:
            show_introduction()
    with metrics:
        show_metrics(run, frame, state)
    with st.container(key="run-status"):
        run_status(run)
    with st.container(key="verdict", horizontal=True, vertical_alignment="center", gap="xsmall"):
        show_verdict(pair)
        pin_button()
    show_views(pair, run, frame, options)


with st.container(key="run-views"):
    redraw_live(show_run, has_buttons=True)
