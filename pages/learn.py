"""Learn: one generation step by step, and experiments."""

import streamlit as st

from pages.parts.frame import start_page
from pages.parts.learn import lesson

start_page()
st.html(lesson.STYLE)
with st.container(key="learn"):
    stop = lesson.navigation()
    if stop == lesson.EXPERIMENTS:
        lesson.show_experiments()
    else:
        lesson.show_step(stop)
