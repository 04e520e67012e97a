"""The lower half of the page. Only the open tab is computed; the URL holds it as `view`."""

import streamlit as st

from bbeda_core.figures.archive_trends import coverage_chart, turnover_chart
from bbeda_core.figures.graft_wins import wins_by_size
from bbeda_core.inspection.block_history import BlockHistory
from bbeda_core.inspection.block_table import FATES
from pages.parts.blocks.charts import show
from pages.parts.blocks.effects import show_effects
from pages.parts.blocks.generations import show_generations
from pages.parts.blocks.reference import show_reference
from pages.parts.blocks.seeds import show_seeds
from pages.parts.blocks.selection import keep_in_address
from pages.parts.blocks.structure import show_structure
from pages.parts.blocks.table import show_table
from pages.serving.live_run import LiveRun


def show_tabs(run: LiveRun, block_history: BlockHistory) -> None:
    views = {
        "table": ("All blocks", show_table),
        "effects": ("Effects", show_effects),
        "structure": ("Known structure", show_structure),
        "turnover": ("Turnover and coverage", _show_turnover),
        "generations": ("Two generations", show_generations),
        "seeds": ("Other seeds", show_seeds),
        "reference": ("Reference sequence", show_reference),
    }
    linked = st.session_state.setdefault("blocks-linked-view", st.query_params.get("view"))
    labels = [label for label, _ in views.values()]
    default = views[linked][0] if linked in views else None
    tabs = st.tabs(labels, default=default, key="blocks-view", on_change="rerun")
    for tab, (name, (_, draw)) in zip(tabs, views.items(), strict=True):
        if tab.open:
            keep_in_address("view", None if name == "table" else name)
            with tab:
                draw(run, block_history)


def _show_turnover(run: LiveRun, block_history: BlockHistory) -> None:
    left, right = st.columns([3, 2])
    with left:
        show(run, turnover_chart(block_history), "turnover", screen_share=0.4)
    with right:
        draw = wins_by_size if block_history.floating.any() else coverage_chart
        show(run, draw(block_history), "coverage", screen_share=0.4)
    counts = {word: (block_history.reasons == fate).sum() for fate, word in FATES.items()}
    reasons = ", ".join(f"{count:,} {word}" for word, count in counts.items() if count)
    thinned = block_history.result.history.stride > 1
    since = "the last generation that was kept" if thinned else "the mining before"
    counted = f" kept, of at least {block_history.ever_born:,} born" if thinned else ""
    st.caption(
        f"Blocks{counted}: {len(block_history):,} ({reasons}). *New blocks* is the share "
        "of the archive "
        f"that is new since {since}; where it stays at 0, the search has settled."
    )
