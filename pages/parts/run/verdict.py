"""The line above the charts: what the seeds say about the setting or the pair, and Pin."""

from dataclasses import replace

import numpy as np
import streamlit as st

from bbeda_core.engine import PRESETS
from bbeda_core.engine.params import definition_of
from bbeda_core.experiments.competitors import without_local_search
from bbeda_core.experiments.preview import SEEDS, Preview, paired_verdict, scores
from bbeda_core.experiments.statistics import p_text
from bbeda_core.figures.labels import capital
from bbeda_core.figures.pair_names import pair_names
from bbeda_core.problems.description import number
from pages.parts import text
from pages.parts.previews import preview_status
from pages.parts.run.pair import Pair
from pages.parts.setting import PageSetting, set_setting, setting

_A, _B = "\ue000", "\ue001"  # stand for the names until the sentence is escaped
_METHOD = (
    f"Each setting ran with the seeds 1 to {len(SEEDS)}. The chart has their median, in a band "
    "that holds the middle 80%."
)


def show_verdict(pair: Pair) -> None:
    """Draw one sentence on the seeds or, until they are done, their progress."""
    previews = [side.preview for side in (pair.a, pair.b) if side]
    if not pair.b.setting.has_code:
        st.markdown("The code that made this run is not loaded, so there are no other seeds.")
    elif not all(preview.complete for preview in previews):
        preview_status()
    elif pair.a is None:
        st.markdown(f"{_summary(pair.b.preview)} Change a control to compare.", help=_METHOD)
    elif not any(pair.names):
        st.markdown(":violet[**A**] is pinned. Change a control to make :blue[**B**] differ.")
    else:
        _show_test(pair, pair.a.setting, pair.a.preview)


def pin_button() -> None:
    """Draw Pin, or Unpin."""
    pinned = setting().pinned
    st.button(
        "Unpin" if pinned else "Pin",
        key="pin",
        disabled=not setting().has_code,
        icon=":material/keep_off:" if pinned else ":material/keep:",
        help="Go back to one setting."
        if pinned
        else "Keep this setting as A. The sidebar is then B, and Run plays both.",
        on_click=lambda: _choose(setting().changed(pinned="" if pinned else setting().text)),
    )


def _summary(preview: Preview) -> str:
    values, problem = scores(preview), preview.problem
    if failed := int(np.isinf(values).sum()):
        return f"{failed} of {len(SEEDS)} seeds find no order that is allowed."
    low, middle, high = np.percentile(values, (0, 50, 100))
    if not problem.best_known:
        form = f".{problem.cost_decimals + 1}f" if problem.storable else ".6g"
        shown = [number(float(format(each, form))) for each in (low, middle, high)]
        ends = f"{len(SEEDS)} seeds end with a {problem.cost_name} of"
    else:
        shown = [f"{each:.2f}%" for each in (low, middle, high)]
        ends = f"{len(SEEDS)} seeds end with a gap of"
    if low == high:
        return text.plain(f"All {ends} {shown[0]}.")
    return text.plain(f"{ends} {shown[0]} to {shown[2]}, typically {shown[1]}.")


def _show_test(pair: Pair, a: PageSetting, preview_a: Preview) -> None:
    verdict, (name_a, name_b) = paired_verdict(preview_a, pair.b.preview, (_A, _B)), pair.names
    first_b = capital(name_b) if verdict.sentence.startswith(_B) else name_b

    def named(sentence: str, name_b: str) -> str:
        coloured = text.plain(sentence).replace(_A, f":violet[**{text.plain(name_a)}**]")
        return coloured.replace(_B, f":blue[**{text.plain(name_b)}**]")

    note = named(verdict.effort_note, name_b)
    sides = zip("AB", pair.differences, strict=True)
    listed = "".join(f"\n\n**{side}**: {text.plain(', '.join(own))}" for side, own in sides if own)
    points = " A point is 1% of the best known cost." * bool(a.instance.best_known)
    st.markdown(
        named(verdict.sentence, first_b) + (note and f" :small[{note}]"),
        help=f"{_METHOD}{points} Wilcoxon's signed-rank test gives {p_text(verdict.p)}.{listed}",
    )
    if not verdict.clear and (plain := _without_local_search(a, pair.b.setting)):
        st.button(
            "Try both without local search",
            key="no-local-search",
            help="Local search does most of the work, and may hide what the model does.",
            on_click=_choose,
            args=(plain,),
        )


def _without_local_search(a: PageSetting, b: PageSetting) -> PageSetting | None:
    """Return the pinned pair without local search, if it has some and then still differs."""
    plain = []
    for each in (a, b):
        params = without_local_search(each.algorithm, each.params)
        start = each.unedited if definition_of(params) else PRESETS[each.preset]
        base = without_local_search(each.algorithm, start)  # of `paper`, it is `ac1`
        preset = next((name for name, values in PRESETS.items() if values == base), each.preset)
        plain.append(replace(each, params=params, preset=preset, chosen_budget=b.chosen_budget))
    if [each.params for each in plain] == [a.params, b.params]:
        return None
    return replace(plain[1], pinned=plain[0].text) if any(pair_names(b.instance, *plain)) else None


def _choose(new: PageSetting) -> None:
    set_setting(new)
    st.rerun()  # The sidebar and the URL are outside the fragment that the button is drawn in.
