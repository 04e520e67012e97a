"""Find better parameters, and learn whether the gain is real."""

import streamlit as st

from pages.parts.controls import setting_sidebar
from pages.parts.layout import start_page
from pages.parts.tune.inputs import read_url_state, write_url_state
from pages.parts.tune.sweep import sweep_tab
from pages.parts.tune.tuning import tuning_tab

start_page("Tune", "Find better parameters than the sidebar's, and see whether the gain is real.")
read_url_state()
setting_sidebar(folded=True)

sweeping, tuning = st.tabs(
    ["Sweep", "Automatic tuning"], key="method", on_change="rerun", bind="query-params"
)
if sweeping.open:
    with sweeping:
        sweep_tab()
if tuning.open:
    with tuning:
        tuning_tab()
write_url_state()
