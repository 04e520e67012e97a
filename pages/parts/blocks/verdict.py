"""The verdict that opens the Blocks page: how many blocks are right, and did the archive help."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import streamlit as st

from bbeda_core.algorithms.bbeda.archive import archive_of
from bbeda_core.errors import BBEDAError
from bbeda_core.experiments.competitors import without_local_search
from bbeda_core.experiments.preview import Preview, paired_verdict
from bbeda_core.experiments.verdict import NO_CLEAR_DIFFERENCE
from bbeda_core.figures.labels import capital
from bbeda_core.inspection.block_history import BlockHistory
from bbeda_core.inspection.right_blocks import Criterion, Evidence, Tally, criterion_for
from bbeda_core.jit import Jobs
from bbeda_core.problems.answer import known_answer
from bbeda_core.problems.problem import Problem
from pages.parts import text
from pages.parts.blocks.no_blocks import why_no_blocks
from pages.parts.previews import preview_status, previews_of
from pages.parts.setting import PageSetting, setting

Statement = tuple[str, str]  # a headline, and the sentences under it

_STYLE = Path(__file__).with_suffix(".css")
_NAMES = ("the setting without", "the setting with it")
_ARE_THEY_RIGHT, _DID_IT_HELP = "Are the blocks right?", "Did the archive help?"


def show_verdict(history: BlockHistory | None = None, unfinished: bool = False) -> None:
    """Draw the verdict on a run or, without one, on the setting. Nothing if it has no archive."""
    now, caveat = _with_archive(history)
    if now is None:
        return
    control = replace(now, params=now.params.changed({"archive_size": 0}))
    refusal = _why_not_repeatable(now.instance)
    previews = previews_of([] if refusal else [now, control])
    own = previews[0] if previews and previews[0].complete else None

    st.html(_STYLE)
    left, right = st.container(key="blocks-verdict").columns([5, 4], gap="small")
    with left, st.container(gap=None):
        headline, details = (
            _of_seed(own, now.seed) if history is None else _of_run(history, own, unfinished)
        )
        st.markdown(f"**{headline}**")
        st.markdown(details)
    with right, st.container(gap=None):
        if refusal:
            st.markdown(f"**{_DID_IT_HELP}**")
            st.markdown(f"It takes other runs to tell. {text.plain(refusal)}")
        elif own and previews[1].complete:
            headline, details = archive_statement(own, previews[1])
            _headline_with_link(headline, now, control)
            st.markdown(f"{details} {caveat}")
        else:
            _headline_with_link(_DID_IT_HELP, now, control)
            preview_status()


def archive_statement(own: Preview, control: Preview) -> Statement:
    """Say whether a setting did better than its control, which has no archive."""
    verdict = paired_verdict(control, own, _NAMES)
    sentences = [capital(verdict.sentence.removeprefix(f"{NO_CLEAR_DIFFERENCE}: "))]
    sentences += [verdict.effort_note] * bool(verdict.effort_note)
    outcome = "helped" if verdict.difference < 0 else "did harm"
    if not verdict.clear:
        outcome = "made no clear difference"
        if without_local_search(own.algorithm, own.params) != own.params:
            sentences.append("Local search may hide a difference.")
    return f"The archive {outcome}.", " ".join(sentences)


def tally_statement(criterion: Criterion, tally: Tally, when: str = "") -> Statement:
    """Say how many of an archive's blocks are right, against chance, and what right means."""
    verbs = ("looks", "look") if criterion.evidence == Evidence.SEEDS else ("is", "are")
    blocks, verb = text.counted(tally.total, "block"), verbs[tally.right != 1]
    headline = f"{tally.right:,} of the archive’s {blocks} {verb} right{when}."
    return headline, f"Chance alone would give {_odds(tally.chance)}. {_meaning(criterion)}"


def _of_run(history: BlockHistory, own: Preview | None, unfinished: bool) -> Statement:
    """Judge the latest archive of a run, and then all blocks that it has had."""
    result, archive = history.result, archive_of(history.latest).blocks
    if not len(history):
        return "The archive is empty.", "It has had no block that could be right or wrong."
    optimum = history.latest.sequence if result.optimal else None
    criterion = criterion_for(history.problem, result.seed, optimum, _bests(own))
    if criterion is None:
        return _ARE_THEY_RIGHT, (
            "No answer is known, and this run has no proven optimum. Only other seeds can tell."
        )
    headline, details = "The archive is empty now.", _meaning(criterion)
    if len(archive.ids):
        headline, details = tally_statement(
            criterion, criterion.tally(archive), " so far" * unfinished
        )
    if len(history) > len(archive.ids):
        ever = criterion.right(history.blocks) if history.in_answer is None else history.in_answer
        details += f" Whole run: {ever.sum():,} of {len(history):,}."
    return headline, details


def _of_seed(own: Preview | None, seed: int) -> Statement:
    """Judge the last archive of the preview's run with this seed, or else of its first run."""
    if own is None:
        return _ARE_THEY_RIGHT, "The seeds of this setting will tell."
    run = next((run for run in own.runs if run.seed == seed), own.runs[0])
    if not len(run.blocks.ids):
        return "The archive is empty.", f"Seed {run.seed} ends without a block."
    bound = own.problem.best_lower_bound
    optimum = run.sequence if bound is not None and run.cost <= bound else None
    criterion = criterion_for(own.problem, run.seed, optimum, _bests(own))
    assert criterion is not None
    tally = criterion.tally(run.blocks)
    return tally_statement(criterion, tally, f", with seed {run.seed}")


def _bests(preview: Preview | None) -> dict[int, Jobs]:
    return {run.seed: run.sequence for run in preview.runs} if preview else {}


def _meaning(criterion: Criterion) -> str:
    if answer := known_answer(criterion.problem):
        return f"A block is right if {answer.meaning}."
    if criterion.evidence == Evidence.OPTIMUM:
        return "Right means in the optimum that the run reached; other optima may differ."
    seeds = f"{criterion.least} or more of {len(criterion.sequences)} other seeds"
    return f"Right means that it recurs, in the best sequences of {seeds}."


def _odds(chance: float) -> str:
    if chance < 1e-6:
        return "under 1 in a million" if chance else "none"
    return f"{chance:.0%}" if chance >= 0.1 else f"1 in {1 / chance:,.0f}"


def _with_archive(history: BlockHistory | None) -> tuple[PageSetting | None, str]:
    """Return the latest setting that had an archive, and how the run differs from its seeds."""
    now = setting()
    if history is None:
        return None if why_no_blocks(now) else now, ""
    result = history.result
    phases = {0: result.params} | result.history.changes
    firsts = [first for first in phases if not why_no_blocks(replace(now, params=phases[first]))]
    if not firsts:
        return None, ""
    caveats = [f"The seeds keep the parameters of generation {max(firsts):,}."] * (len(phases) > 1)
    caveats += ["The seeds lack this run’s starting sequences."] * bool(result.start)
    return replace(now, params=phases[max(firsts)]), " ".join(caveats)


def _why_not_repeatable(problem: Problem) -> str:
    """Return why the problem cannot compute a cost, as a saved function cannot; else ""."""
    try:
        problem.cost_of(np.arange(problem.jobs))
    except BBEDAError as error:
        return str(error)
    return ""


def _headline_with_link(headline: str, now: PageSetting, control: PageSetting) -> None:
    """Draw the headline, and a link that opens both settings on the Run page."""
    query = replace(now, pinned=control.text).query()
    with st.container(horizontal=True, vertical_alignment="center", key="blocks-headline"):
        st.markdown(f"**{headline}**", width="content")
        st.page_link("pages/run.py", label="Watch both →", query_params=query)
