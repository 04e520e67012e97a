"""The Manual page: a menu, and the page and section that the URL names."""

import html
from collections.abc import Collection
from pathlib import Path

import streamlit as st
from streamlit.components.v1 import declare_component

from bbeda_core.export.downloads import Download
from pages.parts import text
from pages.parts.downloads import download_button
from pages.parts.manual.contents import FIRST_PAGE, IMAGES, manual_pages, menu, page_url
from pages.parts.url_state import BAD_LINK, set_url_key, setting_keys

_HERE = Path(__file__).parent
_SCRIPT = (_HERE / "manual.js").read_text(encoding="utf-8")


def show_manual() -> None:
    """Draw the menu and the page. A page that is not Markdown can be downloaded too."""
    key = _url_choice("page", manual_pages(), "The manual has no page") or FIRST_PAGE
    page = manual_pages()[key]
    section = _url_choice("section", page.sections, "This page has no section")
    st.set_page_config(page_title=f"{page.title} · Manual")
    st.html(_HERE / "manual.css")
    if page.source.is_file() and page.source.suffix != ".md":
        file = Download("Download", page.source.name, page.source.read_bytes)
        download_button(file, "manual-download")
    # Streamlit serves the folder of a component, as it does Plotly's for the charts.
    images = f"component/{declare_component('images', path=IMAGES).name}/"
    data = {"html": f"{_menu(key)}<article>{page.html}</article>", "images": images}
    draw = st.components.v2.component("bbeda_manual", js=_SCRIPT, isolate_styles=False)
    draw(key="manual", data=data | {"page": key, "section": section}, on_link_change=_follow_link)


def _url_choice(key: str, choices: Collection[str], complaint: str) -> str:
    """Return a URL key's value if it is one of `choices`. Any other is dropped, with a notice."""
    value = st.query_params.get(key, "")
    if not value or value in choices:
        return value
    text.notify(f"{BAD_LINK}{complaint} {value[:40]!r}.")
    set_url_key(key, None)
    return ""


def _follow_link() -> None:
    """Go to the clicked link in one step of the browser's history, and keep the setting."""
    link = st.session_state["manual"]["link"]
    kept = setting_keys()
    st.query_params.from_dict(kept | {key: link[key] for key in ("page", "section") if key in link})


def _menu(shown: str) -> str:
    links = (
        f'<a href="{page_url(key)}" aria-current="{"page" if key == shown else "false"}">'
        f"{html.escape(manual_pages()[key].title)}</a>"
        for key in menu()
    )
    return f'<nav aria-label="Pages of the manual">{"".join(links)}</nav>'
