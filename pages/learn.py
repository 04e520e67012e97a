"""Learn: the algorithm step by step, and experiments."""

import streamlit as st

from pages.parts.frame import start_page
from pages.parts.learn import chapter, lesson
from pages.parts.learn.neighbours import chapter as neighbours

start_page()
st.html(chapter.STYLE)
with st.container(key="learn"):
    chapter.show({"paper": lesson.CHAPTER, "neighbours": neighbours.CHAPTER})
