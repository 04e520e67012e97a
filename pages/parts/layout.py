"""What surrounds every page: navigation, styling, the visitor's cookie and the URL state."""

from contextvars import ContextVar
from pathlib import Path

import streamlit as st

from bbeda_core.errors import BBEDAError
from pages.parts import text
from pages.parts.binding import end_drawing
from pages.parts.current_run import WHOLE_PAGE, current_run
from pages.parts.plugins import plugin_errors, use_latest_code
from pages.parts.url_state import read_url, write_url
from pages.serving.session import cookie_script, drawing_page, hosting

_PARTS = Path(__file__).parent
_STYLE = "".join((_PARTS / name).read_text("utf-8") for name in ("layout.css", "manual/link.css"))
_ICONS = {
    "run": "play_circle",
    "learn": "school",
    "blocks": "view_week",
    "tune": "tune",
    "compare": "balance",
    "instances": "table_chart",
}
_NO_LOGIN = (
    ":material/groups: This is a shared server with no login: anyone who can reach it can use it. "
    "Your runs and uploads are tied to this browser, and are removed after you leave."
)
_navigating = ContextVar("navigating", default=False)


def navigate() -> None:
    """Draw the navigation, and run the page that the URL asks for."""
    st.set_page_config(page_icon=_PARTS / "icon.svg", layout="wide")
    page = st.navigation(_pages(), position="top")
    st.set_page_config(page_title=f"{page.title} · BBEDA Explorer")
    st.logo(_PARTS / "logo.svg", icon_image=_PARTS / "icon.svg", size="large")
    frame = st.container(key="frame")
    frame.html(f"<style>{_STYLE}</style>")
    with st.container(key="manual-link", width="content"):
        st.page_link(_PARTS.parent / "manual.py", label="Manual", icon=":material/menu_book:")
    outside = _navigating.set(True)
    try:
        frame.html(f"<script>{cookie_script()}</script>", unsafe_allow_javascript=True)
        errors = plugin_errors()
        read_url(page.url_path)
        if page.title not in ("Run", "Blocks") or current_run() is None:
            use_latest_code()  # Otherwise the run on show keeps its own, until the next one.
        st.session_state.pop(WHOLE_PAGE, None)
        write_url()
        with text.notices_above(errors), text.errors_shown(), drawing_page():
            page.run()
        write_url()
        end_drawing()
    except BBEDAError as error:
        text.error(error)
    finally:
        _navigating.reset(outside)
    if hosting().shared:
        st.caption(_NO_LOGIN)


def start_page(title: str = "", purpose: str = "") -> None:
    """Begin a page, with a heading if it has a title. Every page calls this first.

    On a fresh server a deep link runs the page without app.py, so this then calls `navigate`.
    """
    if not _navigating.get():
        navigate()
        st.stop()
    if title:
        with st.container(key="heading", horizontal=True):
            st.title(title, anchor=False, width="content")
            st.caption(purpose)


def _pages() -> list[st.Page]:
    pages = [
        st.Page(
            _PARTS.parent / f"{name}.py",
            title=name.capitalize(),
            icon=f":material/{icon}:",
            url_path="home" if name == "run" else name,
            default=name == "run",
        )
        for name, icon in _ICONS.items()
    ]
    return [
        *pages,
        st.Page(_PARTS.parent / "manual.py", title="Manual", visibility="hidden"),
        st.Page(_go_home, title="Run", url_path="run", visibility="hidden"),
    ]


def _go_home() -> None:
    """Redirect `/run`, which people will guess, to the Run page at `/`."""
    st.switch_page("pages/run.py", query_params=st.query_params.to_dict())
