"""The upper half of the Blocks page: the block map, and the selected block in detail."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
import streamlit as st

from bbeda_core.algorithms.bbeda.archive import archive_of
from bbeda_core.algorithms.bbeda.model import counts_of
from bbeda_core.engine import Frame
from bbeda_core.export.tables import thinning_note
from bbeda_core.figures import style
from bbeda_core.figures.archive_strip import archive_strip
from bbeda_core.figures.block_details import block_life
from bbeda_core.figures.block_map import block_map, colourings, has_backdrop, map_columns
from bbeda_core.figures.graft_wins import MOST_DOTS, graft_wins
from bbeda_core.figures.labels import capital
from bbeda_core.figures.matrix import Kind, matrix
from bbeda_core.figures.picture import picture
from bbeda_core.inspection.block_table import GAIN_CAVEAT
from bbeda_core.inspection.structure import structure_named, structure_names
from pages.parts import text
from pages.parts.blocks.card import block_card
from pages.parts.blocks.effects import effect_html
from pages.parts.blocks.page import BlocksPage, clicked_number
from pages.parts.playback import scrubber

_JOB = "blocks-job"
_MOST_JOBS_AT_A_GLANCE, _FEW_JOBS, _MOST_MACHINE_TICKS, _LANES = 40, 10, 12, 7
_HEADINGS = {
    "model": "**Floating blocks** are our extension of the paper.",
    "random": "**The control:** floating blocks, drawn at random.",
}
_COLOUR_NOTES = {
    "Job": "Click a block: each is a tile in its {items}’ colours, as wide as its lifetime.",
    "Score": "The colour is a block’s score at that time, divided by its number of {items}.",
    "Gain": "Blue blocks came with lower costs, red ones with higher; grey is no difference, "
    f"or nothing to compare. {GAIN_CAVEAT}",
    "In best": "Green blocks are in the best sequence, at their own positions.",
    "Right": "Green blocks agree with the puzzle’s answer, and red ones do not.",
}


def show_overview(page: BlocksPage) -> None:
    """Draw all blocks on the left, the selected one's card on the right, and the model below."""
    history, row = page.history, page.row
    left, right = st.columns([8, 5], gap="medium")
    with left, st.container(gap="xxsmall"):
        frame, notes = _floating_blocks(page) if history.floating[row] else _placed_blocks(page)
        st.caption(" ".join([*notes, *_selection_notes(page), thinning_note(history.result)]))
    with right, st.container(gap="xxsmall"):
        st.html(block_card(history, row, effect_html(page)))
        _card_buttons(page)
        figure = block_life(history, row, height=240)
        page.chart(figure, "block-life", str(page.block_id), screen_share=0.34)
    _highlighted_views(page, frame)


def _placed_blocks(page: BlocksPage) -> tuple[Frame, list[str]]:
    """Draw the block map and the scrubber. Return the scrubber's frame, and the caption."""
    history, problem = page.history, page.history.problem
    with _control_row():
        names = colourings(history)
        labels = {name: capital(problem.item) if name == "Job" else name for name in names}
        colouring = _choice("Colour by", names, "blocks-colouring", format_func=labels.get)
        marked = _job_picker(page)
    figure = block_map(
        history, colouring, selected=page.row, marked=marked, generation=page.run.rewound_to
    )
    page.block_chart(figure, "block-map", 0.6)

    notes = [_COLOUR_NOTES[colouring].format(items=problem.items)]
    if has_backdrop(history, colouring):
        notes.append("The pale background is the best sequence so far.")
    if problem.jobs > _MOST_JOBS_AT_A_GLANCE:
        notes.append("Drag to zoom in.")
    shown, minings = len(np.unique(map_columns(history)[1])), len(history.mining_generations)
    if shown < minings:
        notes.append(f"The map shows {shown} of {minings:,} minings; the table has every block.")
    return _scrubbed_frame(page), notes


def _floating_blocks(page: BlocksPage) -> tuple[Frame, list[str]]:
    """Draw the winning blocks, the scrubber and the archive. Return the frame and the caption."""
    history = page.history
    with _control_row():
        st.markdown(_HEADINGS[history.result.params.block_source], width="content")
        marked = _job_picker(page)
    figure = graft_wins(
        history, selected=page.row, marked=marked, generation=page.run.rewound_to, height=250
    )
    page.block_chart(figure, "block-wins", 0.32)
    frame = _scrubbed_frame(page)
    title = style.titled("The archive", f"in generation {frame.generation:,}")
    figure = archive_strip(
        history.problem, frame, title=title, lanes=_LANES, selected_id=page.block_id
    )
    page.block_chart(figure, "block-archive", 0.28)

    won = np.count_nonzero(history.usage_of("won"))
    drawn = f", and {MOST_DOTS:,} are drawn" if won > MOST_DOTS else ""
    return frame, [
        f"A dot is a block whose grafts beat a parent; {won:,} of {history.floating.sum():,} did"
        f"{drawn}. Larger dots won more often.",
        "Below, each block lies above the part of the best sequence that it matches best.",
    ]


def _scrubbed_frame(page: BlocksPage) -> Frame:
    """Draw the scrubber, and return its frame from the page's copy of the history."""
    frame = scrubber(page.run) or page.run.shown_frame
    return page.history.result.history.at(frame.generation)


def _job_picker(page: BlocksPage) -> list[int]:
    """Draw the box that selects a job, and return the rows of that job's blocks."""
    selection, problem = page.selection, page.history.problem
    names, item = problem.job_names, capital(problem.item)
    # Streamlit tells options apart by their labels, and two jobs may have one name.
    numbered = len(set(names)) < len(names)
    if st.session_state.get(_JOB) != selection.job:
        st.session_state[_JOB] = selection.job
    st.selectbox(
        item,
        range(len(names)),
        index=None,
        format_func=lambda job: f"{item} {names[job]}" + f" (number {job + 1})" * numbered,
        placeholder=f"Follow one {problem.item}",
        label_visibility="collapsed",
        width=190,
        key=_JOB,
        on_change=lambda: selection.pick_job(st.session_state[_JOB]),
    )
    if selection.job is None:
        return []
    return np.flatnonzero(page.history.with_job(selection.job)).tolist()


def _selection_notes(page: BlocksPage) -> list[str]:
    history, selection, notes = page.history, page.selection, []
    if selection.job is not None:
        count = int(history.with_job(selection.job).sum())
        blocks = {0: "no block", 1: "one block, outlined"}.get(count, f"{count:,} blocks, outlined")
        name = text.plain(history.problem.job_names[selection.job])
        notes.append(f"**{capital(history.problem.item)} {name} is in {blocks}.**")
    if selection.block is None:
        default = "A frequent winner" if history.floating[page.row] else "The longest-lived block"
        notes.append(f"{default} is selected.")
    elif history.row_of(selection.block) is None:
        notes.append(f"**The history has no block {selection.block}.**")
    if history.floating.any() and not history.floating.all():
        notes.append("This run has both kinds of block. To see the other, pick one in the table.")
    return notes


def _card_buttons(page: BlocksPage) -> None:
    """Draw buttons that lead to the block's birth, the block it displaced, and its displacer."""
    history, displaced = page.history, page.history.displaced_ids(page.row)
    related = {"arrow_back": displaced[-1] if displaced else 0}
    related["arrow_forward"] = int(history.displaced_by[page.row])
    link, rewind = partial(st.button, type="tertiary"), partial(_rewind_to_birth, page)
    with st.container(horizontal=True, gap="small"):
        link("Rewind to its birth", "blocks-birth", icon=":material/history:", on_click=rewind)
        for icon, block in related.items():
            if history.row_of(block) is not None:
                pick = partial(page.selection.pick_block, block)
                link(f"Block {block}", f"blocks-{icon}", icon=f":material/{icon}:", on_click=pick)


def _rewind_to_birth(page: BlocksPage) -> None:
    """Rewind to the first generation of the selected block's life that the history has kept."""
    live, born = page.run.result.history, int(page.history.blocks.born[page.row])
    kept = born + -born % live.stride
    page.run.rewound_to = kept if kept < live.latest.generation else None
    page.selection.pick_block(page.block_id)
    st.rerun()  # The Step button is outside the fragment, and depends on this.


def _highlighted_views(page: BlocksPage, frame: Frame) -> None:
    """Draw both matrices and the best sequence's picture, with the selected block highlighted."""
    problem, blocks = page.history.problem, style.placed(archive_of(frame).blocks)
    [selected] = style.placed(page.history.blocks.pick(np.array([page.row])))
    dominance, dependency = counts_of(frame).matrices().probabilities()
    values: dict[Kind, Any] = {"dominance": dominance.T, "dependency": dependency}
    order_name, order = _order_picker(page, frame)
    few = problem.jobs <= _FEW_JOBS  # Their cells show numbers, which need room but no scale.
    *squares, wide = st.columns(3 if few else [2, 2, 3])
    for column, kind in zip(squares, values, strict=True):
        figure = matrix(
            problem,
            values[kind],
            kind,
            blocks,
            selected_block=selected,
            order=order,
            top=1,
            height=300,
        )
        figure["data"][0]["showscale"] = not few
        with column:
            page.chart(figure, f"block-{kind}", order_name, screen_share=0.39)
    title = style.titled(f"Best {problem.sequence_noun}", f"generation {frame.generation:,} ·")
    job = page.selection.job
    figure = picture(
        problem, frame.sequence, selected_block=selected, selected_job=job, title=title, height=300
    )
    if len(problem.machine_names) > _MOST_MACHINE_TICKS:
        for part in ("tickvals", "ticktext"):
            figure["layout"]["yaxis"][part] = figure["layout"]["yaxis"][part][::2]
    with wide:
        click = page.chart(figure, "block-picture", clickable=True, screen_share=0.39)
    if click:
        page.toggle_job(clicked_number(click))
        st.rerun()


def _order_picker(page: BlocksPage, frame: Frame) -> tuple[str, Any]:
    """Draw the choice of the matrices' order. Return its name and its jobs; None if as listed."""
    problem = page.history.problem
    orders: dict[str, Any] = {"List": None, "Best sequence": frame.sequence}
    known = structure_names(problem)
    with _control_row():
        key = f"blocks-order-{'-'.join(known)}"
        name = _choice("Order the matrices by", [*orders, *known], key)
        if name in known and (structure := structure_named(problem, name)):
            orders[name] = structure.order
        elif name in known:
            st.caption("The exact solver found no optimum in time.")
    return name, orders.get(name)


def _control_row() -> Any:
    return st.container(horizontal=True, vertical_alignment="center", gap="xsmall")


def _choice(label: str, options: Sequence[str], key: str, **look: Any) -> str:
    """Draw a label with a segmented control beside it, and return the chosen option."""
    st.markdown(label, width="content")
    look |= {"label_visibility": "collapsed", "persist_state": "session", "required": True}
    return str(st.segmented_control(label, options, default=options[0], key=key, **look))
