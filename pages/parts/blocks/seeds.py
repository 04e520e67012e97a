"""The Other seeds tab: repeat the run, to see which blocks are more than chance."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from bbeda_core.engine import Result, Search, algorithm_of
from bbeda_core.engine.search import MAX_SEED
from bbeda_core.experiments.pool.pool import Pool
from bbeda_core.experiments.pool.tasks import RunTask
from bbeda_core.figures.block_details import MOST_RECURRING, recurring_blocks
from bbeda_core.inspection.block_history import BlockHistory
from bbeda_core.inspection.block_statistics import SeedSummary, recurrence
from bbeda_core.progress import duration_text
from pages.parts import text
from pages.parts.blocks.page import BlocksPage
from pages.parts.progress import poll, show_task
from pages.parts.studies.storage import check_size
from pages.serving.live_run import LiveRun
from pages.serving.session import hosting, visitor
from pages.serving.work_queue import Task

_KEY = "block-seeds"
_COUNTS = (4, 9, 19)


def show_seeds(page: BlocksPage) -> None:
    """Draw the button that repeats the run, and the blocks that several seeds found."""
    run, history = page.run, page.history
    with st.container(horizontal=True, vertical_alignment="center", gap="small"):
        count = st.selectbox(
            "Seeds",
            _COUNTS,
            index=1,
            format_func="{} more seeds".format,
            label_visibility="collapsed",
            filter_mode=None,
            width=160,
            key="blocks-seed-count",
        )
        started = st.button("Run them", type="primary", icon=":material/casino:")
        same = f"Count the same {history.problem.items} at any position"
        anywhere = bool(history.floating.all()) or st.toggle(same, key="blocks-anywhere")
        seconds = count * run.result.seconds / run.progress if run.progress else 0.0
        st.caption(f"This takes {duration_text(seconds)}.", width="content")
    if started:
        with text.errors_shown():
            _submit(run, history.result, count)
    if _KEY not in run.store:
        st.caption(
            "A block that only one seed finds may be luck. Repeat this run, with its parameters "
            "and budget, to see which blocks come up again."
        )
        return
    task, summaries = run.store[_KEY]
    poll(partial(_show_recurring, page, task, summaries, anywhere), lambda: task.active)


def _show_recurring(
    page: BlocksPage, task: Task, others: list[SeedSummary], anywhere: bool
) -> None:
    with st.container():
        show_task(task)
    summaries = [SeedSummary.of(page.history), *others]
    if len(summaries) == 1:
        return
    found, seeds = recurrence(summaries, anywhere=anywhere), [each.seed for each in summaries]
    if not found.patterns:
        hint = "" if anywhere else " Try counting them at any position."
        text.notice(f"None of the {found.distinct:,} blocks of {len(seeds)} seeds recurs.{hint}")
        return
    page.chart(recurring_blocks(page.history.problem, found, seeds), "recurring", str(anywhere))
    notes = [
        f"Of {found.distinct:,} different blocks, {len(found.patterns):,} came up with two or more "
        f"of these {len(seeds)} seeds. Seed {seeds[0]} is the current run"
        + (", so far." if page.run.progress < 1 else ".")
    ]
    if len(found.patterns) > MOST_RECURRING:
        notes.append(f"The chart has the {MOST_RECURRING} most common.")
    if any(summary.thinned for summary in summaries):
        notes.append("These runs are so long that their shortest-lived blocks were not kept.")
    st.caption(" ".join(notes))


def _submit(run: LiveRun, result: Result, count: int) -> None:
    check_size(count, "seeds")
    seeds = [(result.seed + step) % (MAX_SEED + 1) for step in range(1, count + 1)]
    summaries: list[SeedSummary] = []
    work = partial(_repeat, result, seeds, summaries, hosting().longest_run)
    run.store[_KEY] = visitor().submit(_KEY, "Other seeds", work), summaries


def _repeat(
    result: Result, seeds: list[int], summaries: list[SeedSummary], longest: float, task: Task
) -> None:
    """Run the other seeds in the background, and keep `summaries` filled in their order."""

    def summarise(search: Search, after_step: Callable[[], None]) -> SeedSummary:
        return SeedSummary.of(BlockHistory.of(search.run(result.history.changes, after_step)))

    search = partial(algorithm_of(result), result.instance, result.params, result.budget)
    runs = [RunTask(partial(search, seed, result.start), summarise) for seed in seeds]

    def add(found: list[SeedSummary]) -> None:
        by_seed = {each.seed: each for each in (*summaries, *found)}
        summaries[:] = [by_seed[seed] for seed in seeds if seed in by_seed]

    Pool(1, None, task, longest).run_tasks(runs, add, lambda: (len(summaries), len(seeds)))
