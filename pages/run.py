"""The home page: watch one run."""

import streamlit as st

from pages.parts.controls import setting_sidebar
from pages.parts.current_run import current_run
from pages.parts.downloads import files_menu
from pages.parts.frame import start_page
from pages.parts.pace import keep_pace_in_address
from pages.parts.playback import draw_scrubber, live, run_buttons, run_status
from pages.parts.run.options import pace_input, view_options
from pages.parts.run.readings import show_readings
from pages.parts.run.views import show_views

start_page()
keep_pace_in_address()
now = setting_sidebar()
run = current_run()

with st.container(key="run-bar", gap="xxsmall"):
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        run_buttons()
        pace_input(run)
        options = view_options()
        files_menu(run)
        readings = st.container(key="readings")
    timeline = st.container()


def show_run() -> None:
    with timeline:
        frame = draw_scrubber(run)
    with readings:
        show_readings(now.instance, run, frame)
    with st.container(key="run-status"):
        run_status(run)
    show_views(run, frame, options)


with st.container(key="run-views"):
    live(show_run)
