"""The effects of blocks, measured by inserting them into sequences that lack them."""

from html import escape
from math import floor, log10

import numpy as np
import streamlit as st

from bbeda_core.errors import BBEDAError
from bbeda_core.experiments.statistics import interval
from bbeda_core.figures.block_details import block_effects
from bbeda_core.inspection.block_statistics import evenly_spaced
from bbeda_core.inspection.effect import RANDOM_BLOCKS, BlockEffect, measure_effect
from bbeda_core.jit import Floats
from pages.parts import text
from pages.parts.blocks.page import BlocksPage

_MOST_BLOCKS, _MOST_OF_A_LARGE_PROBLEM, _LARGE = 30, 8, 4_000
_MOST_CACHED = 100
_HELPED, _HARMED = "helped", "did harm"
_IF_FLOATING = (
    "Most changes harm a good sequence, so a block can be worth trying though its mean is above 0: "
    "selection keeps only the grafts that win."
)
_IF_PLACED = (
    "A good block need not help the run: the roulette alone may put the same jobs there. The "
    "top of this page compares whole runs, with and without the archive."
)


def show_effects(page: BlocksPage) -> None:
    """Draw the Effects tab: the effects of a sample of the run's blocks."""
    history = page.history
    if page.run.running:
        text.notice("Pause the run, or let it end, to test a sample of its blocks.")
        return
    most = _MOST_OF_A_LARGE_PROBLEM if history.problem.operations > _LARGE else _MOST_BLOCKS
    sample = evenly_spaced(len(history), most).tolist()
    effects = {row: effect for row in sample if (effect := _cached_effect(page, row))}
    if len(effects) < 2:
        text.notice("Too few sequences lacked these blocks to measure their effect.")
        return
    changes = np.array([effect.changes.mean() for effect in effects.values()])
    advantages = np.array([effect.advantages.mean() for effect in effects.values()])
    outcomes = [_outcome(effect.changes) for effect in effects.values()]
    st.markdown(
        f"**On average, inserting a block {_outcome(changes)}.** Of these {len(effects)} blocks, "
        f"{outcomes.count(_HELPED) or 'none'} clearly {_HELPED} and "
        f"{outcomes.count(_HARMED) or 'none'} clearly {_HARMED}. They changed the "
        f"{history.problem.cost_name} by {_estimate(changes)} on average. "
        f"Random blocks {_against_the_blocks(advantages)}."
    )
    page.block_chart(block_effects(history, effects, page.row), "block-effects", 0.42)
    st.caption(
        f"{len(effects)} of {len(history):,} blocks, spread over the run. Each was inserted into "
        "elite sequences that lacked it at its birth, and their costs were compared before and "
        f"after. The same was done with {RANDOM_BLOCKS} random blocks of that size. "
        f"Bars and ± are 95% intervals. {_IF_FLOATING if history.floating.any() else _IF_PLACED}"
    )


def effect_html(page: BlocksPage) -> str:
    """Describe the selected block's effect, for its card."""
    try:
        effect = _cached_effect(page, page.row)
    except BBEDAError as error:
        return escape(f"Not measured. {error}")
    if effect is None:
        return "Not measured: too few elite sequences lacked it."
    return (
        f"<b>It {_outcome(effect.changes)}.</b> Inserted into {len(effect.parents)} sequences that "
        f"lacked it, it changed their {page.history.problem.cost_name} by "
        f"{_estimate(effect.changes)}. Random blocks {_against_the_blocks(effect.advantages)}."
    )


def _cached_effect(page: BlocksPage, row: int) -> BlockEffect | None:
    """Measure a block's effect once. It depends only on generations that are over."""
    cache = page.run.store.setdefault("block-effects", {})
    key = int(page.history.blocks.ids[row]), page.history.result.history.stride
    if key not in cache:
        if len(cache) == _MOST_CACHED:
            cache.clear()
        cache[key] = measure_effect(page.history, row)
    return cache[key]


def _estimate(values: Floats, signed: bool = True) -> str:
    """Format the mean and its 95% interval, rounded to two digits of the interval."""
    mean, _, high, _ = interval(values)
    margin = high - mean
    digits = min(max(1 - floor(log10(margin if margin > 1e-9 else abs(mean) or 10)), 0), 9)
    number = f"{mean:+,.{digits}f}" if signed else f"{abs(mean):,.{digits}f}"
    return f"{number.replace('-', '−')}\u00a0±\u00a0{margin:,.{digits}f}"


def _outcome(changes: Floats) -> str:
    """Say whether changes in cost are clearly below 0, clearly above it, or neither."""
    _, low, high, _ = interval(changes)
    return _HELPED if high < 0 else _HARMED if low > 0 else "made no clear difference"


def _against_the_blocks(advantages: Floats) -> str:
    """Say how random blocks did. They are the subject, so that no block is praised for no gain."""
    _, low, high, _ = interval(advantages)
    if low <= 0 <= high:
        return "did not clearly differ"
    return f"did {'worse' if low > 0 else 'better'}, by {_estimate(advantages, signed=False)}"
