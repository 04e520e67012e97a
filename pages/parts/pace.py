"""How fast the Run page plays: generations a second, or None for flat out."""

import streamlit as st

from bbeda_core.engine.registry import ALGORITHMS
from pages.parts.notices import notify
from pages.parts.setting import setting

PACES: dict[str, int | None] = {str(rate): rate for rate in (1, 2, 5, 10, 20, 50, 100)}
PACES["max"] = None
_SECONDS_TO_WATCH = 15
_KEY = "chosen-pace"


def pace() -> int | None:
    return PACES[pace_name()]


def pace_name() -> str:
    """As the user chose it; until then, the fastest at which a run lasts long enough to watch."""
    if _KEY in st.session_state:
        return str(st.session_state[_KEY])
    now = setting()
    if now.budget.kind != "chromosomes":
        return "max" if now.budget.kind == "seconds" else "10"
    generations = now.budget.amount / ALGORITHMS[now.algorithm].step_size(now.values)
    fastest = generations / _SECONDS_TO_WATCH
    if fastest > 1_000:
        return "max"
    return next((name for name, rate in reversed(PACES.items()) if rate and rate <= fastest), "1")


def choose_pace(name: str) -> None:
    st.session_state[_KEY] = name


def keep_pace_in_address() -> None:
    asked = st.query_params.get("pace")
    if asked is not None and asked not in PACES:
        notify(f"Part of the link was left out. pace must be one of {', '.join(PACES)}.")
        del st.query_params["pace"]
    elif asked is not None and _KEY not in st.session_state:
        choose_pace(asked)
    if st.session_state.get(_KEY, asked) != asked:
        st.query_params["pace"] = st.session_state[_KEY]
