"""The Run page, which is the home page: watch one run."""

import streamlit as st

from pages.parts.controls import setting_sidebar
from pages.parts.current_run import current_run
from pages.parts.downloads import files_menu
from pages.parts.layout import start_page
from pages.parts.playback import redraw_live, run_buttons, run_status, scrubber
from pages.parts.run.toolbar import pace_input, show_metrics, sync_pace_with_url, view_options
from pages.parts.run.views import show_views

start_page()
sync_pace_with_url()
now = setting_sidebar()
run = current_run()

with st.container(key="run-bar", gap="xxsmall"):
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        run_buttons()
        pace_input(run)
        options = view_options()
        files_menu(run)
        metrics = st.container(key="metrics")
    timeline = st.container()


def show_run() -> None:
    with timeline:
        frame = scrubber(run)
    with metrics:
        show_metrics(now.instance, run, frame)
    with st.container(key="run-status"):
        run_status(run)
    show_views(run, frame, options)


with st.container(key="run-views"):
    redraw_live(show_run)
