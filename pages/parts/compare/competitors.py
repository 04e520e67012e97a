"""Who takes part in a comparison."""

from functools import partial

import streamlit as st

from bbeda_core.engine.parameters import PRESET_HELP, PRESETS
from bbeda_core.engine.registry import ALGORITHMS, families
from bbeda_core.experiments.competitors import setting_from, setting_text
from bbeda_core.experiments.design import Setting
from pages.parts.parameter_input import holding
from pages.parts.setting import setting

_YOURS = "yours"
_FIRST_LINEUP = [_YOURS, "eda", "ga", "ig"]
_VARIANTS = {"bbeda": list(PRESETS)} | {
    name: [name, f"{name},ac1"] for name in ("eda", "eda-classic")
}
_BY_FAMILY = {
    family: [key for name in names for key in _VARIANTS.get(name, [name])]
    for family, names in families().items()
}
_OFFERED = {setting_from(key).label: key for keys in _BY_FAMILY.values() for key in keys}


def lineup_picker() -> list[Setting]:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.multiselect(
            "Settings",
            list(dict.fromkeys([_YOURS, *_OFFERED.values(), *_lineup()])),
            format_func=_label,
            help="Your setting is the one in the sidebar, which all pages share. To compare "
            "variants of it, press *Keep as a rival* there and change it. Each other algorithm "
            "runs with its own defaults.",
            select_all=False,
            wrap=True,
            **holding("compare-picker", _lineup(), _set_lineup),
        )
        with st.popover("By family", icon=":material/account_tree:", key="compare-families"):
            for family, keys in _BY_FAMILY.items():
                _family_picker(family, keys)
    chosen = (setting_from(_own_text() if key == _YOURS else key) for key in _lineup())
    return list({each.label: each for each in chosen}.values())


def keep_own_setting() -> None:
    _set_lineup([*_lineup(), _own_text()])


def _family_picker(family: str, keys: list[str]) -> None:
    chosen = [key for key in keys if key in _lineup()]
    meanings = {
        _label(key): PRESET_HELP[key] if key in PRESETS else ALGORITHMS[key].summary
        for key in keys
        if key in PRESETS or key in ALGORITHMS
    }
    st.pills(
        family,
        keys,
        selection_mode="multi",
        format_func=_label,
        help="\n".join(f"- **{label}**: {meaning}" for label, meaning in meanings.items()),
        **holding(f"compare-family-{family}", chosen, partial(_set_family, keys)),
    )


def _set_family(keys: list[str], chosen: list[str]) -> None:
    _set_lineup([*(key for key in _lineup() if key in chosen or key not in keys), *chosen])


def _label(key: str) -> str:
    return "Your setting" if key == _YOURS else setting_from(key).label


def _own_text() -> str:
    now = setting()
    return setting_text(now.algorithm, now.preset, now.params)


def _lineup() -> list[str]:
    return list(st.session_state.get("compare-lineup", _FIRST_LINEUP))


def _set_lineup(keys: list[str]) -> None:
    # The picker tells its options apart by their labels, and two texts may share one.
    usual = (_OFFERED.get(_label(key), key) for key in keys)
    st.session_state["compare-lineup"] = list(dict.fromkeys(usual))
