"""Binds widgets to values that are stored elsewhere, so that only what the user changes applies.

With every click a browser sends the values of all widgets, and Streamlit takes each that differs
from its own for a change. But when the page itself has changed a widget, such as the preset after
an edit, the browser goes on sending the old value until the new one arrives. So each drawing of the
page ends with a hidden field that holds its number. The browser sends that back too, which tells a
value that it has not yet replaced from one that the user has chosen again.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from pages.parts import text
from pages.parts.url_state import current_page
from pages.serving.streamlit_internals import browser_sent, only_fragments_run

_STATE, _DRAWING = "bindings", "drawing"
# Widgets with such keys keep their identity in Streamlit while their `form` stays. One that
# does not, like any on another page, is a new widget and needs its value.
_STEADY = "setting-"


@dataclass
class _Bindings:
    drawing: int = 1  # the number of the one under way
    page: str | None = None  # the page, once it has been drawn to its end
    values: dict[str, Any] = field(default_factory=dict)  # by key: as last drawn or applied
    forms: dict[str, object] = field(default_factory=dict)  # by key: as last drawn
    # By key: the drawing that replaces these values in the browser.
    outdated: dict[str, tuple[int, list[Any]]] = field(default_factory=dict)

    def outdated_values(self, key: str) -> list[Any]:
        """Return the values that the browser may hold without the user having chosen them now."""
        replaced_in, values = self.outdated.get(key, (0, []))
        seen = st.session_state.get(_DRAWING, "")
        return values if seen.isdecimal() and int(seen) < replaced_in else []


def bind_widget(
    key: str, value: Any, on_change: Callable[[Any], object], form: object = None
) -> dict[str, Any]:
    """Return widget arguments that show `value` and report changes. A refused one is undone.

    `form` stands for the widget's type and bounds, where those may change under one key.
    """
    state, bindings = st.session_state, _bindings()

    def changed() -> None:
        if (sent := state[key]) in bindings.outdated_values(key):
            state[key] = bindings.values[key]
            return
        with text.errors_notified():
            if sent is not None:
                on_change(sent)
        bindings.values[key] = sent
        bindings.outdated.pop(key, None)

    if bindings.page != current_page():
        bindings.page = None
    same_form, bindings.forms[key] = bindings.forms.get(key) == form, form
    steady = key.startswith(_STEADY) and bindings.page is not None and same_form
    in_browser = steady and key in state and browser_sent(key)
    if in_browser and state[key] != bindings.values.get(key, state[key]):
        changed()  # A quick second click has stopped the script before this one's callback ended.
        st.rerun()
    if key in state and state[key] != value and not only_fragments_run():
        bindings.outdated[key] = bindings.drawing, [*bindings.outdated_values(key), state[key]]
    # Sending a value that the browser has would overwrite what the user has entered since. But a
    # widget that it mounts late, as in a menu, would start at its bare default without one.
    if not in_browser or state[key] != value:
        state[key] = value
    bindings.values[key] = value
    return {"key": key, "on_change": changed}


def end_drawing() -> None:
    """Draw the hidden field with this drawing's number. It must come after all bound widgets."""
    bindings = _bindings()
    st.session_state[_DRAWING] = str(bindings.drawing)
    bindings.drawing, bindings.page = bindings.drawing + 1, current_page()
    st.text_input("Drawing", key=_DRAWING, label_visibility="collapsed")


def _bindings() -> _Bindings:
    return st.session_state.setdefault(_STATE, _Bindings())
