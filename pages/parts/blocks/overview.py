"""The map, the selected block's story, and the views in which that block is lit."""

from typing import Any

import numpy as np
import streamlit as st

from bbeda_core.export.tables import thinning_note
from bbeda_core.figures import block_map as maps
from bbeda_core.figures import style
from bbeda_core.figures.block_life import block_life
from bbeda_core.figures.gantt import gantt
from bbeda_core.figures.matrix import Kind, matrix
from bbeda_core.problem.schedule import Schedule
from bbeda_core.search.block_table import GAIN_CAVEAT
from bbeda_core.search.history import Frame
from bbeda_core.search.ledger import Ledger
from pages.parts import text
from pages.parts.blocks.charts import show
from pages.parts.blocks.selection import Selection, selection
from pages.parts.blocks.story import displaced_by, story_card
from pages.parts.live_run import Run
from pages.parts.transport import scrubber

_JOB = "blocks-job"
_MOST_MACHINE_TICKS = 12
_FEW_JOBS, _MOST_JOBS_AT_A_GLANCE = 10, 40
_KEYS = {
    "Job": "Click a block: each is a tile in its jobs’ colours, as wide as its life.",
    "Score": "The colour is a block’s score for each of its jobs, as it stood at that time.",
    "Gain": "Blue blocks came with shorter makespans, red ones with longer; grey is no difference, "
    f"or nothing to compare. {GAIN_CAVEAT}",
    "In best": "Green blocks stand in the best sequence, at their own positions.",
}


def show_overview(run: Run, ledger: Ledger) -> None:
    chosen = selection(run)
    row = chosen.row(ledger)
    left, right = st.columns([8, 5], gap="medium")
    with left, st.container(gap="xxsmall"):
        colouring = _map_options(ledger, chosen)
        frame = _map(run, ledger, chosen, row, colouring)
        st.caption(" ".join(_notes(ledger, chosen, colouring)))
    with right, st.container(gap="xxsmall"):
        st.html(story_card(ledger, row))
        _neighbours(run, ledger, chosen, row)
        view = str(ledger.blocks.ids[row])
        show(run, block_life(ledger, row, height=290), "block-life", view=view, screen_share=0.42)
    _lit_views(run, ledger, chosen, row, frame)


def _map_options(ledger: Ledger, chosen: Selection) -> str:
    names = ledger.result.instance.job_names
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.markdown("Colour by", width="content")
        colouring = st.segmented_control(
            "Colour by",
            maps.COLOURINGS,
            default=maps.COLOURINGS[0],
            required=True,
            label_visibility="collapsed",
            key="blocks-colouring",
            persist_state="session",
        )
        # Streamlit tells options apart by their labels, and two jobs may have one name.
        numbered = len(set(names)) < len(names)
        if st.session_state.get(_JOB) != chosen.job:
            st.session_state[_JOB] = chosen.job
        st.selectbox(
            "Job",
            range(len(names)),
            index=None,
            format_func=lambda job: f"Job {names[job]}" + f" (number {job + 1})" * numbered,
            placeholder="Follow a job",
            label_visibility="collapsed",
            width=190,
            key=_JOB,
            on_change=lambda: chosen.pick_job(st.session_state[_JOB]),
        )
    return str(colouring)


def _map(run: Run, ledger: Ledger, chosen: Selection, row: int, colouring: str) -> Frame:
    marked = () if chosen.job is None else np.flatnonzero(ledger.with_job(chosen.job))
    figure = maps.block_map(ledger, colouring, lit=row, marked=marked, generation=run.rewound_to)
    if click := show(run, figure, "block-map", clickable=True, screen_share=0.6):
        number = _first_number(click.customdata)
        if number > 0:
            chosen.pick_block(number)
        else:
            _pick_job(ledger, chosen, -number)
        st.rerun()
    return ledger.result.history.at(scrubber(run).generation)


def _notes(ledger: Ledger, chosen: Selection, colouring: str) -> list[str]:
    instance, minings = ledger.result.instance, len(ledger.openings) - 1
    notes = [_KEYS[colouring]]
    if maps.has_backdrop(ledger, colouring):
        notes.append("Pale behind them is the best sequence so far.")
    if instance.jobs > _MOST_JOBS_AT_A_GLANCE:
        notes.append("Drag to zoom in.")
    if chosen.job is not None:
        count = int(ledger.with_job(chosen.job).sum())
        blocks = {0: "no block", 1: "one block, outlined"}.get(count, f"{count:,} blocks, outlined")
        notes.append(f"**Job {text.plain(instance.job_names[chosen.job])} is in {blocks}.**")
    if chosen.block is None:
        notes.append("The longest-lived is selected.")
    elif ledger.row_of(chosen.block) is None:
        notes.append(f"**The history has no block {chosen.block}.**")
    if (shown := len(set(maps.columns(ledger)[1].tolist()))) < minings:
        notes.append(
            f"The map has room for {shown} of {minings:,} minings; the table has every block."
        )
    return [*notes, thinning_note(ledger.result)]


def _neighbours(run: Run, ledger: Ledger, chosen: Selection, row: int) -> None:
    """Steps along the line of succession, and back to the moment of birth."""
    losers, born = displaced_by(ledger, row), int(ledger.blocks.born[row])
    relatives = {"arrow_back": int(losers[-1]) if len(losers) else 0}
    relatives["arrow_forward"] = int(ledger.rivals[row])
    with st.container(horizontal=True, gap="small"):
        st.button(
            "Rewind to its birth",
            key="blocks-birth",
            type="tertiary",
            icon=":material/history:",
            on_click=_rewind,
            args=(run, chosen, int(ledger.blocks.ids[row]), born),
        )
        for icon, block in relatives.items():
            if ledger.row_of(block) is not None:
                st.button(
                    f"Block {block}",
                    key=f"blocks-{icon}",
                    type="tertiary",
                    icon=f":material/{icon}:",
                    on_click=chosen.pick_block,
                    args=(block,),
                )


def _lit_views(run: Run, ledger: Ledger, chosen: Selection, row: int, frame: Frame) -> None:
    instance, blocks = ledger.result.instance, style.placed(frame.blocks)
    [lit] = style.placed(ledger.blocks.pick(np.array([row])))
    dominance, dependency = frame.model.matrices().probabilities()
    values: dict[Kind, Any] = {"dominance": dominance.T, "dependency": dependency}
    few = instance.jobs <= _FEW_JOBS  # Their cells show numbers, which need room but no scale.
    *squares, wide = st.columns(3 if few else [2, 2, 3])
    for column, kind in zip(squares, values, strict=True):
        figure = matrix(instance, values[kind], kind, blocks, lit_block=lit, top=1, height=300)
        figure["data"][0]["showscale"] = not few
        with column:
            show(run, figure, f"block-{kind}", screen_share=0.39)
    title = style.titled("Best schedule", f"in generation {frame.generation:,}")
    schedule = Schedule.of(instance, frame.sequence)
    figure = gantt(schedule, lit_block=lit, lit_job=chosen.job, title=title, height=300)
    if instance.machines > _MOST_MACHINE_TICKS:
        for name in ("tickvals", "ticktext"):
            figure["layout"]["yaxis"][name] = figure["layout"]["yaxis"][name][::2]
    with wide:
        click = show(run, figure, "block-gantt", clickable=True, screen_share=0.39)
    if click:
        _pick_job(ledger, chosen, _first_number(click.customdata))
        st.rerun()


def _rewind(run: Run, chosen: Selection, block: int, born: int) -> None:
    """To the first generation that the history has of the block's life."""
    history = run.result.history
    kept = born + -born % history.stride
    run.rewound_to = kept if kept < history.latest.generation else None
    chosen.pick_block(block)


def _pick_job(ledger: Ledger, chosen: Selection, number: int) -> None:
    """A second click lets go of the job."""
    if 1 <= number <= ledger.result.instance.jobs:
        chosen.pick_job(None if chosen.job == number - 1 else number - 1)


def _first_number(customdata: Any) -> int:
    """It comes from the browser, and may be anything. 0 is no block and no job."""
    value = customdata[0] if isinstance(customdata, list) and customdata else customdata
    return int(value) if isinstance(value, int | float) and abs(value) < 2**53 else 0
