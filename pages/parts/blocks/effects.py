"""Cause, not company: blocks are grafted into sequences that lack them."""

from math import floor, log10
from weakref import WeakKeyDictionary

import numpy as np
import streamlit as st

from bbeda_core.errors import BBEDAError
from bbeda_core.experiments.statistics import interval
from bbeda_core.figures.block_effects import block_effects
from bbeda_core.inspection.block_history import BlockHistory
from bbeda_core.inspection.block_statistics import evenly
from bbeda_core.inspection.effect import RANDOM_BLOCKS, Trial, trial
from bbeda_core.jit import Floats
from pages.parts import text
from pages.parts.blocks.charts import clicked_number, show
from pages.parts.blocks.selection import selection
from pages.serving.live_run import LiveRun
from pages.serving.visitor import tab

_MOST_BLOCKS, _MOST_OF_A_LARGE_PROBLEM, _LARGE = 30, 8, 4_000
_MOST_REMEMBERED = 100
_IF_FLOATING = (
    "Most changes harm a good sequence, so a block can be worth trying though its mean is above 0: "
    "selection keeps only the grafts that win."
)
_IF_PLACED = (
    "A good block need not help the run: the roulette alone may put the same jobs there. To find "
    "out, compare with an archive size of 0."
)


def trial_of(run: LiveRun, block_history: BlockHistory, row: int) -> Trial | None:
    """Remembered, since it reads only generations that are over."""
    made = tab().store.setdefault("block-trials", WeakKeyDictionary()).setdefault(run, {})
    key = int(block_history.blocks.ids[row]), block_history.result.history.stride
    if key not in made:
        if len(made) == _MOST_REMEMBERED:
            made.clear()
        made[key] = trial(block_history, row)
    found: Trial | None = made[key]
    return found


def estimate(values: Floats, signed: bool = True) -> str:
    """The mean with its 95% interval, in the digits that the interval deserves."""
    mean, _, high, _ = interval(values)
    margin = high - mean
    digits = min(max(1 - floor(log10(margin if margin > 1e-9 else abs(mean) or 10)), 0), 9)
    number = f"{mean:+,.{digits}f}" if signed else f"{abs(mean):,.{digits}f}"
    return f"{number.replace('-', '−')}\u00a0±\u00a0{margin:,.{digits}f}"


def against_chance(advantages: Floats) -> str:
    _, low, high, _ = interval(advantages)
    if low <= 0 <= high:
        return "not clearly unlike random blocks"
    verdict = "better" if low > 0 else "worse"
    return f"{estimate(advantages, signed=False)} {verdict} than random blocks"


def show_effects(run: LiveRun, block_history: BlockHistory) -> None:
    problem, chosen = block_history.result.instance, selection(run)
    if run.running:
        text.notice("Pause the run, or let it end, to test a sample of its blocks.")
        return
    most = _MOST_OF_A_LARGE_PROBLEM if problem.operations > _LARGE else _MOST_BLOCKS
    try:
        tried = {
            row: trial_of(run, block_history, row)
            for row in evenly(len(block_history), most).tolist()
        }
    except BBEDAError as error:
        text.error(error)
        return
    trials = {row: found for row, found in tried.items() if found}
    if len(trials) < 2:
        text.notice("Too few sequences lacked these blocks to measure what they cause.")
        return
    changes, advantages = np.array(
        [(t.changes.mean(), t.advantages.mean()) for t in trials.values()]
    ).T
    helped = sum(interval(found.changes).high < 0 for found in trials.values())
    st.markdown(
        f"A graft of one of these {len(trials)} blocks changed the {problem.cost_name} by "
        f"**{estimate(changes)}** on average, which is **{against_chance(advantages)}**. "
        f"{helped or 'None'} of them clearly improved the sequences that it went into."
    )
    figure = block_effects(block_history, trials, chosen.row(block_history))
    click = show(run, figure, "block-effects", clickable=True, screen_share=0.42)
    if click and (block := clicked_number(click)) > 0:
        chosen.pick_block(block)
        st.rerun()
    st.caption(
        f"{len(trials)} of {len(block_history):,} blocks, spread over the run. Each went "
        "into members of "
        "the elite that lacked it at its birth, and each member is compared with itself before. "
        f"{RANDOM_BLOCKS} random blocks of that size went into the same members in the same way. "
        f"Bars and ± are 95% intervals. "
        f"{_IF_FLOATING if block_history.floating.any() else _IF_PLACED}"
    )
