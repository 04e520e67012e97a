"""The Instances page: browse the catalog, and upload, edit or generate instances."""

import streamlit as st

from pages.parts.instances.browse import catalog_tab
from pages.parts.instances.create import edit_tab, generate_tab
from pages.parts.instances.preview import EDIT_TAB, SEQUENCE_TAB, TAB_KEY
from pages.parts.instances.sequence import sequence_tab
from pages.parts.instances.upload import paste_tab, upload_tab
from pages.parts.layout import start_page

start_page("Instances", "Pick a benchmark or a puzzle, or bring your own shop or map.")

TABS = {
    "Catalog": catalog_tab,
    "Upload": upload_tab,
    "Paste": paste_tab,
    EDIT_TAB: edit_tab,
    "Generate": generate_tab,
    SEQUENCE_TAB: sequence_tab,
}
tabs = st.tabs(list(TABS), key=TAB_KEY, on_change="rerun", bind="query-params")
for tab, draw in zip(tabs, TABS.values(), strict=True):
    if tab.open:
        with tab:
            draw()
