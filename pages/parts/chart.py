"""The chart component. It uses `Plotly.react`, as `st.plotly_chart` flickers and loses the zoom."""

from collections.abc import Callable, Hashable
from importlib.metadata import version
from pathlib import Path
from typing import Any, NamedTuple

import streamlit as st
from streamlit.components.v1 import declare_component

from bbeda_core.figures import style
from pages.serving.session import tab

_draw = st.components.v2.component(
    "bbeda_chart",
    js=Path(__file__).with_suffix(".js").read_text(encoding="utf-8"),
    isolate_styles=False,
)


class Click(NamedTuple):
    """A clicked point, as the browser reports it."""

    x: Any
    y: Any
    customdata: Any


def chart(
    figure: style.Figure,
    key: str,
    *,
    clickable: bool = False,
    filename: str = "",
    view: str = "",
    still: bool = False,
    screen_share: float = 0,
) -> Click | None:
    """Show a figure and return a fresh click on it. The zoom lasts until `view` changes.

    A `still` chart has no zoom, hover or toolbar. On a tall screen, a chart grows to take
    `screen_share` of the window's height.
    """
    data = _data(figure, key, filename, view)
    data |= {"clickable": clickable, "still": still, "share": screen_share}
    height: Any = "content" if screen_share else data["height"]
    click: Any = _draw(key=key, data=data, height=height, on_click_change=lambda: None).get("click")
    return Click._make(map(click.get, Click._fields)) if isinstance(click, dict) else None


def live_chart(
    build: Callable[[], style.Figure],
    key: str,
    *,
    version: Hashable,
    live: bool,
    deferred: bool,
    filename: str,
    view: str,
    screen_share: float = 0,
) -> None:
    """Show a chart of a run, which is built once for each `version`.

    The browser keeps the last one while it is `deferred`, or `live` but off screen.
    """
    built = tab().store.setdefault("live-charts", {})
    data: dict[str, Any] = {"hidden": live and bool(st.session_state.get(key, {}).get("hidden"))}
    if not (deferred or data["hidden"]):
        if key not in built or built[key][0] != version:
            built[key] = version, _data(build(), key, filename, view)
        data = built[key][1] | {"tracksVisibility": True, "share": screen_share}
    _draw(key=key, data=data, height="content", on_hidden_change=lambda: None)


def _data(figure: style.Figure, key: str, filename: str, view: str) -> dict[str, Any]:
    return {
        "figure": style.to_json(figure, theme=None),
        "height": figure["layout"].get("height", 320),
        "themes": style.THEMES,
        "library": _plotly_url(),
        "id": key,
        "view": view,
        "filename": filename or key,
    }


@st.cache_resource(show_spinner=False)
def _plotly_url() -> str:
    """Serve Plotly.js from the installed package, so that a browser fetches it once, from us."""
    folder = declare_component("plotly", path=style.PLOTLY_JS.parent)
    return f"component/{folder.name}/{style.PLOTLY_JS.name}?v={version('plotly')}"
