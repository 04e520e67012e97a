"""Learn: the algorithm step by step, and experiments."""

import streamlit as st

from pages.parts.layout import start_page
from pages.parts.learn import chapter
from pages.parts.learn.neighbours.chapter import NEIGHBOURS_CHAPTER
from pages.parts.learn.paper.chapter import PAPER_CHAPTER

start_page()
st.html(chapter.STYLE)
with st.container(key="learn"):
    chapter.show({"paper": PAPER_CHAPTER, "neighbours": NEIGHBOURS_CHAPTER})
