"""BBEDA Explorer. Start it with `bbeda` or `streamlit run app.py`."""

from pages.parts.layout import navigate

navigate()
