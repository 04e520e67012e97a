"""The tab's one run, which the Run and Blocks pages both show."""

import time
from dataclasses import replace
from functools import partial

from bbeda_core.engine.registry import ALGORITHMS
from bbeda_core.engine.result import Result
from bbeda_core.errors import BBEDAError
from bbeda_core.storage.problem_record import same_problem
from pages.parts.earlier_runs import remember
from pages.parts.notices import notify
from pages.parts.pace import pace
from pages.parts.setting import PageSetting, set_setting, setting
from pages.serving.live_run import LiveRun
from pages.serving.reachable_instances import findable
from pages.serving.visitor import hosting, tab

_KEY = "run"
_BRIEF_WAIT = 0.15  # Most generations end within this, which saves the page a round of polling.


def current_run() -> LiveRun | None:
    """The run of the current setting. New parameters reach it; any other change ends it."""
    run: LiveRun | None = tab().store.get(_KEY)
    if run is None:
        return None
    now, result = setting(), run.result
    same_task = (now.algorithm, now.seed, now.budget) == (
        result.algorithm,
        result.seed,
        result.budget,
    )
    if not (same_task and same_problem(now.instance, result.instance)):
        reset_run()
        return None
    if run.search:
        run.search.update(now.params)
    return run


def start_run(flat_out: bool = False) -> None:
    """Go on with a paused run, or start a new one."""
    run = current_run()
    if run is None or run.finished:
        run = _new_run()
    run.pace, run.rewound_to = None if flat_out else pace(), None
    if not run.playing:
        _submit(run, once=False)


def pause_run() -> None:
    run = current_run()
    if run and run.task:
        run.task.cancel()
        run.task.wait(_BRIEF_WAIT)


def step_run() -> None:
    """Show the next generation: one that has been run, if the views are rewound."""
    run = current_run() or _new_run()
    if run.rewound_to is not None:
        history = run.result.history
        following = run.shown_frame.generation + history.stride
        run.rewound_to = following if following < history.latest.generation else None
    elif not run.finished and not run.running:
        _submit(run, once=True)


def reset_run() -> None:
    """Clear the views. The run stays as a faint curve."""
    run: LiveRun | None = tab().store.pop(_KEY, None)
    if run is None:
        return
    if run.ready:
        remember(run.result)
    if run.task and run.search:
        run.task.cancel()
        run.search.stop()


def open_result(result: Result) -> None:
    """Show a run that has ended, and take its setting."""
    instance = findable(result.instance)
    if not same_problem(instance, result.instance):  # A function without its code is only itself.
        result = replace(result, instance=instance)
    reset_run()
    set_setting(replace(PageSetting.of(result), instance=instance))
    tab().store[_KEY] = LiveRun(result)


def _new_run() -> LiveRun:
    reset_run()
    now = setting()
    search = ALGORITHMS[now.algorithm](now.instance, now.params, now.budget, now.seed)
    run = tab().store[_KEY] = LiveRun(search.result(), search)
    return run


def _submit(run: LiveRun, once: bool) -> None:
    minutes = hosting().limits.run_minutes if hosting().shared else None
    try:
        run.task = tab().submit("The run", partial(run.advance, once=once, most_minutes=minutes))
    except BBEDAError as refusal:
        notify(refusal)
        return
    run.single_step = once
    deadline = time.monotonic() + _BRIEF_WAIT
    while (once or not run.ready) and time.monotonic() < deadline and not run.task.wait(0.005):
        pass
