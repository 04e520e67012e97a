"""Settings and baselines on an equal budget, and the paper's tables beside ours."""

import streamlit as st

from pages.parts.compare.paper import TABLE_KEY, paper_tab
from pages.parts.compare.settings import settings_tab
from pages.parts.layout import start_page

start_page("Compare", "Which is better on an equal budget, and is the gain beyond noise?")

TABS = ["Settings and baselines", "The paper's tables"]
st.session_state.setdefault("compare-tab", TABS[TABLE_KEY in st.query_params])
settings, paper = st.tabs(TABS, key="compare-tab", on_change="rerun")
if paper.open:
    with paper:
        paper_tab()
else:
    st.query_params.pop(TABLE_KEY, None)
    with settings:
        settings_tab()
