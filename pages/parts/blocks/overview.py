"""The map, the selected block's story, and the views in which that block is lit."""

import numpy as np
import streamlit as st

from bbeda_core.engine.history import Frame
from bbeda_core.export.tables import thinning_note
from bbeda_core.figures import block_map as maps
from bbeda_core.figures import style
from bbeda_core.figures.archive_strip import archive_strip
from bbeda_core.figures.block_life import block_life
from bbeda_core.figures.graft_wins import graft_wins, winners
from bbeda_core.figures.labels import capital
from bbeda_core.inspection.block_history import BlockHistory
from bbeda_core.inspection.block_table import GAIN_CAVEAT
from pages.parts import text
from pages.parts.blocks.charts import clicked_number, show
from pages.parts.blocks.lit_views import show_lit_views
from pages.parts.blocks.selection import BlockSelection, selection
from pages.parts.blocks.story import displaced_by, measured_effect, story_card
from pages.parts.chart import Click
from pages.parts.playback import scrubber
from pages.serving.live_run import LiveRun

_JOB = "blocks-job"
_MOST_JOBS_AT_A_GLANCE, _LANES = 40, 7
_HEADINGS = {
    "model": "**Floating blocks** are ours, not the paper’s.",
    "random": "**The control:** floating blocks, drawn at random.",
}
_KEYS = {
    "Job": "Click a block: each is a tile in its {items}’ colours, as wide as its life.",
    "Score": "The colour is a block’s score for each of its {items}, as it stood at that time.",
    "Gain": "Blue blocks came with lower costs, red ones with higher; grey is no difference, "
    f"or nothing to compare. {GAIN_CAVEAT}",
    "In best": "Green blocks stand in the best sequence, at their own positions.",
}


def show_overview(run: LiveRun, block_history: BlockHistory) -> None:
    chosen = selection(run)
    row = chosen.row(block_history)
    left, right = st.columns([8, 5], gap="medium")
    with left, st.container(gap="xxsmall"):
        draw = _floating_blocks if block_history.floating[row] else _blocks_by_position
        frame, notes = draw(run, block_history, chosen, row)
        st.caption(" ".join([*notes, *_notes(block_history, chosen, row)]))
    with right, st.container(gap="xxsmall"):
        st.html(story_card(block_history, row, measured_effect(run, block_history, row)))
        _neighbours(run, block_history, chosen, row)
        view = str(block_history.blocks.ids[row])
        show(
            run,
            block_life(block_history, row, height=240),
            "block-life",
            view=view,
            screen_share=0.34,
        )
    show_lit_views(run, block_history, chosen, row, frame)


def _blocks_by_position(
    run: LiveRun, block_history: BlockHistory, chosen: BlockSelection, row: int
) -> tuple[Frame, list[str]]:
    instance, minings = block_history.result.instance, len(block_history.openings) - 1
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.markdown("Colour by", width="content")
        colouring = st.segmented_control(
            "Colour by",
            maps.COLOURINGS,
            default=maps.COLOURINGS[0],
            format_func=lambda name: capital(instance.item) if name == "Job" else name,
            required=True,
            label_visibility="collapsed",
            key="blocks-colouring",
            persist_state="session",
        )
        _job_picker(block_history, chosen)
    marked, colouring = _marked(block_history, chosen), str(colouring)
    figure = maps.block_map(
        block_history, colouring, lit=row, marked=marked, generation=run.rewound_to
    )
    _follow(show(run, figure, "block-map", clickable=True, screen_share=0.6), block_history, chosen)

    notes = [_KEYS[colouring].format(item=instance.item, items=instance.items)]
    if maps.has_backdrop(block_history, colouring):
        notes.append("Pale behind them is the best sequence so far.")
    if instance.jobs > _MOST_JOBS_AT_A_GLANCE:
        notes.append("Drag to zoom in.")
    if (shown := len(set(maps.columns(block_history)[1].tolist()))) < minings:
        notes.append(
            f"The map has room for {shown} of {minings:,} minings; the table has every block."
        )
    return block_history.result.history.at(scrubber(run).generation), notes


def _floating_blocks(
    run: LiveRun, block_history: BlockHistory, chosen: BlockSelection, row: int
) -> tuple[Frame, list[str]]:
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.markdown(_HEADINGS[block_history.result.params.block_source], width="content")
        _job_picker(block_history, chosen)
    figure = graft_wins(
        block_history, lit=row, marked=_marked(block_history, chosen), generation=run.rewound_to
    )
    _follow(
        show(run, figure, "block-wins", clickable=True, screen_share=0.37), block_history, chosen
    )
    frame = block_history.result.history.at(scrubber(run).generation)
    title = style.titled("The archive", f"in generation {frame.generation:,}")
    figure = archive_strip(
        block_history.result.instance,
        frame,
        title=title,
        lanes=_LANES,
        lit=int(block_history.blocks.ids[row]),
    )
    _follow(
        show(run, figure, "block-archive", clickable=True, screen_share=0.28), block_history, chosen
    )

    won, shown = np.count_nonzero(block_history.counted("won")), len(winners(block_history))
    notes = [
        f"A dot is a block whose grafts beat a parent, larger the more often: {won:,} of "
        f"{block_history.floating.sum():,} did"
        + (f", and {shown:,} are drawn." if shown < won else "."),
        "Below, each block hovers over the part of the best sequence that is most like it.",
    ]
    return frame, notes


def _job_picker(block_history: BlockHistory, chosen: BlockSelection) -> None:
    names, item = block_history.result.instance.job_names, block_history.result.instance.item
    # Streamlit tells options apart by their labels, and two jobs may have one name.
    numbered = len(set(names)) < len(names)
    if st.session_state.get(_JOB) != chosen.job:
        st.session_state[_JOB] = chosen.job
    st.selectbox(
        capital(item),
        range(len(names)),
        index=None,
        format_func=lambda job: f"{capital(item)} {names[job]}" + f" (number {job + 1})" * numbered,
        placeholder=f"Follow one {item}",
        label_visibility="collapsed",
        width=190,
        key=_JOB,
        on_change=lambda: chosen.pick_job(st.session_state[_JOB]),
    )


def _marked(block_history: BlockHistory, chosen: BlockSelection) -> list[int]:
    return [] if chosen.job is None else np.flatnonzero(block_history.with_job(chosen.job)).tolist()


def _follow(click: Click | None, block_history: BlockHistory, chosen: BlockSelection) -> None:
    if click:
        if (number := clicked_number(click)) > 0:
            chosen.pick_block(number)
        else:
            chosen.toggle_job(block_history, -number)
        st.rerun()


def _notes(block_history: BlockHistory, chosen: BlockSelection, row: int) -> list[str]:
    instance, notes = block_history.result.instance, []
    if chosen.job is not None:
        count, name = int(block_history.with_job(chosen.job).sum()), instance.job_names[chosen.job]
        blocks = {0: "no block", 1: "one block, outlined"}.get(count, f"{count:,} blocks, outlined")
        notes.append(f"**{capital(instance.item)} {text.plain(name)} is in {blocks}.**")
    if chosen.block is None:
        foremost = "A frequent winner" if block_history.floating[row] else "The longest-lived"
        notes.append(f"{foremost} is selected.")
    elif block_history.row_of(chosen.block) is None:
        notes.append(f"**The history has no block {chosen.block}.**")
    if block_history.floating.any() and not block_history.floating.all():
        notes.append("This run has both kinds of block. To see the other, pick one in the table.")
    return [*notes, thinning_note(block_history.result)]


def _neighbours(
    run: LiveRun, block_history: BlockHistory, chosen: BlockSelection, row: int
) -> None:
    """Steps along the line of succession, and back to the moment of birth."""
    losers, born = displaced_by(block_history, row), int(block_history.blocks.born[row])
    relatives = {"arrow_back": int(losers[-1]) if len(losers) else 0}
    relatives["arrow_forward"] = int(block_history.displaced_by[row])
    with st.container(horizontal=True, gap="small"):
        st.button(
            "Rewind to its birth",
            key="blocks-birth",
            type="tertiary",
            icon=":material/history:",
            on_click=_rewind,
            args=(run, chosen, int(block_history.blocks.ids[row]), born),
        )
        for icon, block in relatives.items():
            if block_history.row_of(block) is not None:
                st.button(
                    f"Block {block}",
                    key=f"blocks-{icon}",
                    type="tertiary",
                    icon=f":material/{icon}:",
                    on_click=chosen.pick_block,
                    args=(block,),
                )


def _rewind(run: LiveRun, chosen: BlockSelection, block: int, born: int) -> None:
    """To the first generation that the history has of the block's life."""
    history = run.result.history
    kept = born + -born % history.stride
    run.rewound_to = kept if kept < history.latest.generation else None
    chosen.pick_block(block)
