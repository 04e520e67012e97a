"""The tabs in the lower half of the Blocks page. The three longest have modules of their own."""

from textwrap import shorten

import numpy as np
import pandas as pd
import streamlit as st

from bbeda_core.algorithms.bbeda.archive import archive_of
from bbeda_core.algorithms.bbeda.model import counts_of
from bbeda_core.engine import Frame
from bbeda_core.errors import BBEDAError
from bbeda_core.figures import archive_trends, style
from bbeda_core.figures.archive_strip import archive_strip
from bbeda_core.figures.graft_wins import wins_by_size
from bbeda_core.figures.labels import capital
from bbeda_core.figures.matrix import Kind, matrix
from bbeda_core.inspection.block_history import BlockHistory
from bbeda_core.inspection.block_statistics import Match, changes_between, matches
from bbeda_core.inspection.block_table import REASON_WORDS, join_names
from bbeda_core.inspection.structure import MOST_SOLVED, known_structures
from bbeda_core.jit import Ints
from bbeda_core.problems.evaluation import parse_sequence
from pages.parts import text
from pages.parts.blocks.effects import show_effects
from pages.parts.blocks.page import BlocksPage
from pages.parts.blocks.seeds import show_seeds
from pages.parts.blocks.table import show_table
from pages.parts.url_state import set_url_key

_MOST_LISTED, _LONGEST_ENTRY = 4, 60
_MAX_CHARACTERS = 200_000
_MATCH_WORDS = {
    Match.IN_PLACE: "in place",
    Match.SHIFTED: "whole but shifted",
    Match.PARTLY: "in part",
    Match.NONE: "not at all",
}
_FLOATING_WORDS = {Match.SHIFTED: "whole", Match.PARTLY: "in part", Match.NONE: "not at all"}


def show_tabs(page: BlocksPage) -> None:
    """Draw the tabs. Only the open one is computed, and the URL holds it as `view`."""
    views = {
        "table": ("All blocks", show_table),
        "effects": ("Effects", show_effects),
        "structure": ("Known structure", _show_structure),
        "turnover": ("Turnover and coverage", _show_turnover),
        "generations": ("Two generations", _show_generations),
        "seeds": ("Other seeds", show_seeds),
        "reference": ("Reference sequence", _show_reference),
    }
    linked = st.session_state.setdefault("blocks-linked-view", st.query_params.get("view"))
    labels = [label for label, _ in views.values()]
    default = views[linked][0] if linked in views else None
    tabs = st.tabs(labels, default=default, key="blocks-view", on_change="rerun")
    for tab, (name, (_, draw)) in zip(tabs, views.items(), strict=True):
        if tab.open:
            set_url_key("view", None if name == "table" else name)
            with tab, text.errors_shown():
                draw(page)


def _show_structure(page: BlocksPage) -> None:
    """Compare the archive with the problem's families or clusters, and an optimal sequence."""
    history, problem, rewound_to = page.history, page.history.problem, page.run.rewound_to
    with st.spinner("Solving the problem exactly"):
        structures = known_structures(problem)
    if not structures:
        text.notice(
            "This problem has no families or clusters, and no optimal sequence is known. Teaching "
            "instances have one, and so do most maps and no-wait makespans of up to "
            f"{MOST_SOLVED} cities or jobs. You can paste a sequence under Reference sequence."
        )
        return
    frame = history.latest if rewound_to is None else history.result.history.at(rewound_to)
    dependency = counts_of(frame).matrices().probabilities()[1]
    for structure in structures:
        key, (left, right) = structure.name.lower(), st.columns([3, 2])
        figure = archive_trends.known_edges_chart(history, structure)
        with left:
            page.chart(figure, f"found-{key}", screen_share=0.42)
        title = style.titled("Dependency", f"ordered by {key}, generation {frame.generation:,}")
        figure = matrix(problem, dependency, "dependency", order=structure.order, title=title)
        with right:
            page.chart(figure, f"dependency-by-{key}", screen_share=0.42)
    st.caption(
        f"An edge is two {problem.items} in a row. *Archive* and *Best* are the shares of their "
        f"edges that are known ones, and *covered* is the share of {problem.items} that the "
        "archive has in such an edge. In the matrix, the known edges lie along the diagonal. "
        "Sequences with other edges may be optimal too."
    )


def _show_turnover(page: BlocksPage) -> None:
    history = page.history
    left, right = st.columns([3, 2])
    with left:
        page.chart(archive_trends.turnover_chart(history), "turnover", screen_share=0.4)
    with right:
        draw = wins_by_size if history.floating.any() else archive_trends.coverage_chart
        page.chart(draw(history), "coverage", screen_share=0.4)
    counts = {word: (history.reasons == reason).sum() for reason, word in REASON_WORDS.items()}
    reasons = ", ".join(f"{count:,} {word}" for word, count in counts.items() if count)
    thinned = history.result.history.stride > 1
    since = "the last generation that was kept" if thinned else "the mining before"
    kept = f" kept, of at least {history.ever_born:,} born" if thinned else ""
    st.caption(
        f"Blocks{kept}: {len(history):,} ({reasons}). *New blocks* is the share of the archive "
        f"that is new since {since}; where it stays at 0, the search has settled."
    )


def _show_generations(page: BlocksPage) -> None:
    """Draw the archive and the model of two generations side by side, and list what differs."""
    frames = page.history.result.history
    left, right = st.columns(2, gap="medium")
    with left:
        one = _show_generation(page, "first", frames.at(frames.stride))
    with right:
        other = _show_generation(page, "second", frames.latest)
    if one is other:
        st.caption("Both sides show the same generation.")
        return
    both, first_only, second_only = changes_between(page.history, one, other)
    groups = {
        f"Only in generation {one.generation:,}": first_only,
        "In both": both,
        f"Only in generation {other.generation:,}": second_only,
    }
    for column, (title, rows) in zip(st.columns(3, border=True), groups.items(), strict=True):
        column.markdown(f"**{title}** ({len(rows)})  \n{_block_list(page.history, rows)}")


def _show_generation(page: BlocksPage, side: str, default: Frame) -> Frame:
    """Draw a field for a generation and that generation's charts, and return its frame."""
    history, problem = page.history, page.history.problem
    # No upper limit, because a live run would change it and so reset the field.
    wanted = st.number_input(
        f"{side.capitalize()} generation",
        min_value=0,
        value=None,
        placeholder=f"Type one from 0 to {history.latest.generation}",
        key=f"blocks-{side}-generation",
    )
    frame = default if wanted is None else history.result.history.at(wanted)
    title = f"Generation {frame.generation:,}"
    if wanted not in (None, frame.generation):
        title += ", the nearest earlier one in the history"
    cost = f"best {problem.cost_name} {problem.format_cost(frame.best)}"
    page.chart(archive_strip(problem, frame, title=style.titled(title, cost)), f"{side}-archive")
    dominance, dependency = counts_of(frame).matrices().probabilities()
    kind: Kind = "dependency" if history.floating.any() else "dominance"
    values = dependency if kind == "dependency" else dominance.T
    blocks = style.placed(archive_of(frame).blocks)
    figure = matrix(problem, values, kind, blocks, top=1, height=280)
    page.chart(figure, f"{side}-{kind}", screen_share=0.35)
    return frame


def _block_list(history: BlockHistory, rows: Ints) -> str:
    blocks, lines = history.blocks, []
    for row in rows[:_MOST_LISTED]:
        jobs = text.plain(shorten(join_names(history.problem, blocks.jobs_of(row)), _LONGEST_ENTRY))
        place = "" if history.floating[row] else f" at {blocks.starts[row] + 1}"
        lines.append(f"Block {blocks.ids[row]}: {jobs}{place}")
    more = [f"and {len(rows) - _MOST_LISTED} more"] * (len(rows) > _MOST_LISTED)
    return "  \n".join(lines + more)


def _show_reference(page: BlocksPage) -> None:
    """Compare the blocks with a sequence that the user pastes, or else with the run's best."""
    history, problem = page.history, page.history.problem
    with (
        st.form("reference", border=False),
        st.container(horizontal=True, vertical_alignment="bottom"),
    ):
        typed = st.text_area(
            "Paste a sequence, such as a published best one: names, or numbers from 1",
            height=68,
            key=f"blocks-reference-{problem.fingerprint}",
            persist_state="session",
        )
        st.form_submit_button("Compare", type="primary")
    sequence = history.latest.sequence
    reference = "Until you paste one, the reference is this run’s own best sequence."
    if typed.strip():
        if len(typed) > _MAX_CHARACTERS:
            raise BBEDAError(f"A sequence may have up to {_MAX_CHARACTERS:,} characters.")
        sequence = parse_sequence(problem, typed).astype(np.int16)
        cost, ours = map(problem.format_cost, (problem.cost_of(sequence), history.latest.best))
        reference = f"The reference has {problem.cost_name} **{cost}**, and this run {ours}."
    levels, shifts = matches(history, sequence)
    words = _FLOATING_WORDS if history.floating.all() else _MATCH_WORDS
    tally = ", ".join(f"{(levels == level).sum():,} {word}" for level, word in words.items())
    st.markdown(f"{reference} Of the run’s {len(history):,} blocks, it has {tally}.")
    left, right = st.columns(2)
    with left:
        page.chart(archive_trends.agreement_chart(history, sequence), "agreement")
    table = _match_table(history, levels, shifts)
    right.dataframe(table, hide_index=True, height=320, row_height=30)
    st.caption(
        "Many quite different sequences are about equally good, so a block that disagrees with "
        "one of them need not be a bad block."
    )


def _match_table(history: BlockHistory, levels: Ints, shifts: Ints) -> pd.DataFrame:
    """Return the result of `matches` as a table, with the best matches first."""

    def verdict(row: int) -> str:
        if levels[row] == Match.SHIFTED and not history.floating[row]:
            return f"whole, {abs(shifts[row])} {'later' if shifts[row] > 0 else 'earlier'}"
        return (_FLOATING_WORDS if history.floating[row] else _MATCH_WORDS)[Match(levels[row])]

    problem, blocks = history.problem, history.blocks
    rows = np.lexsort((-history.lifetimes, -levels))
    table = {
        "Block": blocks.ids[rows],
        capital(problem.items): [join_names(problem, blocks.jobs_of(row).tolist()) for row in rows],
        "Start": pd.arrays.IntegerArray(blocks.starts[rows] + 1, history.floating[rows]),
        "The reference has it": [verdict(row) for row in rows],
    }
    if history.floating.all():
        del table["Start"]
    return pd.DataFrame(table)
