"""The choice of algorithm: a menu by family, with a sentence for each."""

import streamlit as st

from bbeda_core.engine.registry import ALGORITHMS, families
from pages.parts.setting import change_setting, setting

_MENU = "algorithm-menu"


def algorithm_picker() -> None:
    """Draw the menu of algorithms, by family and with a sentence on each."""
    current = ALGORITHMS[setting().algorithm]
    with st.container(key="algorithm-picker", gap=None):
        st.markdown("Algorithm", help=f"Grouped by what the model learns. Now: {current.summary}")
        menu = st.popover(current.label, width="stretch", key=_MENU, on_change="rerun")
    if not menu.open:
        return
    with menu, st.container(key="algorithm-families"):
        for family, names in families().items():
            with st.container(key=f"choices-{family}", gap=None):
                st.caption(family)
                for kind in (ALGORITHMS[name] for name in names):
                    if kind.population_based or kind is current:
                        st.button(
                            f"**{kind.label}** {kind.summary}",
                            key=f"algorithm-{kind.name}",
                            type="secondary" if kind is current else "tertiary",
                            width="stretch",
                            on_click=_choose_algorithm,
                            args=(kind.name,),
                        )


def _choose_algorithm(name: str) -> None:
    """Change the algorithm. Among BBEDA's variants the parameters stay, for a fair comparison."""
    now = setting()
    if name == now.algorithm or (now.has_presets and now.changed(algorithm=name).has_presets):
        change_setting(algorithm=name)
    else:
        change_setting(algorithm=name, preset="paper")
    st.session_state[_MENU] = False
