"""The browser tab's one run, which the Run and Blocks pages both show, and its pace."""

import time
from dataclasses import replace
from functools import partial

import streamlit as st

from bbeda_core.engine import Result, Search, algorithm_of
from bbeda_core.errors import BBEDAError
from bbeda_core.experiments.runtime_estimate import warn_of_slow_calls
from bbeda_core.plugin_files import reload_edited
from bbeda_core.storage.problem_record import same_problem
from pages.parts import text
from pages.parts.plugins import use_latest_code
from pages.parts.setting import PageSetting, set_setting, setting
from pages.serving.instance_lookup import register_instance
from pages.serving.live_run import LiveRun
from pages.serving.session import hosting, tab

# Generations a second, by name; None is full speed.
PACES: dict[str, int | None] = {str(rate): rate for rate in (1, 2, 5, 10, 20, 50, 100)}
PACES["max"] = None
CHOSEN_PACE = "chosen-pace"  # the session's key for the name of the pace that the user chose
SLOW_COST = "slow-cost"  # in a run's store: a warning, once its first calls have been timed
WHOLE_PAGE = "redraw-whole-page"  # the session's key for `redraw_whole_page`
_SECONDS_TO_WATCH = 15
_KEY, _SETTING = "run", "setting"  # the run, and in its store the last setting that reached it
_BRIEF_WAIT = 0.15  # Most generations end within this, which saves the page a round of polling.


def current_run() -> LiveRun | None:
    """Return the setting's run, if any. New parameters reach it; any other change ends it.

    A finished run can take none. It is kept out of sight until they are changed back.
    """
    run: LiveRun | None = tab().store.get(_KEY)
    if run is None:
        return None
    now, result, last = setting(), run.result, run.store[_SETTING]
    if now is last:
        return run
    same = (now.algorithm, now.seed, now.budget) == (result.algorithm, result.seed, result.budget)
    same = same and (now.pinned, now.versions) == (last.pinned, last.versions)
    if not (same and same_problem(now.instance, result.instance)):
        reset_run()
        return None
    if run.finished and now.params != last.params:
        return None
    if run.search:
        run.search.update(now.params)
    run.store[_SETTING] = now
    return run


def start_run(full_speed: bool = False) -> None:
    """Resume a paused run, or start a new one."""
    run = current_run()
    if (run is None or run.finished) and not (run := _new_run()):
        return
    run.pace, run.rewound_to = None if full_speed else PACES[pace_name()], None
    if not run.playing:
        _submit(run, once=False)


def pause_run() -> None:
    """Pause the run at the end of the generation under way."""
    run = current_run()
    if run and run.task:
        run.task.cancel()
        run.task.wait(_BRIEF_WAIT)


def step_run() -> None:
    """Run one generation or, if the views are rewound, move them one forward."""
    if not (run := current_run() or _new_run()):
        return
    if run.rewound_to is not None:
        history = run.result.history
        following = run.shown_frame.generation + history.stride
        run.rewound_to = following if following < history.latest.generation else None
    elif not run.finished and not run.running:
        _submit(run, once=True)


def reset_run() -> None:
    """End the run and clear the views."""
    if run := tab().store.pop(_KEY, None):
        run.stop()


def open_result(result: Result) -> None:
    """Make a finished run the current one, and take over its setting."""
    instance = register_instance(result.instance)
    # A saved function has lost its code and equals no other problem, so the run needs this object.
    if not same_problem(instance, result.instance):
        result = replace(result, instance=instance)
    reset_run()
    set_setting(replace(PageSetting.of(result), instance=instance))
    run = tab().store[_KEY] = LiveRun(result)
    run.store[_SETTING] = setting()


def _new_run() -> LiveRun | None:
    """Replace the run by a new one, with the latest code. If that cannot start, say why."""
    reload_edited()
    if use_latest_code():
        redraw_whole_page()
    now = setting()
    try:
        search, pinned = _search(now), _search(now.pinned_setting) if now.pinned_setting else None
    except BBEDAError as error:
        text.notify(error)
        redraw_whole_page()
        return None
    reset_run()
    run = tab().store[_KEY] = LiveRun(search.result(), search, pinned)
    run.store[_SETTING] = now
    for each in filter(None, (search, pinned)):
        warn_of_slow_calls(each, partial(run.store.__setitem__, SLOW_COST))
    return run


def redraw_whole_page() -> None:
    """Have the run's fragment redraw the page around it too. A callback cannot do that itself."""
    st.session_state[WHOLE_PAGE] = True


def _search(setting: PageSetting) -> Search:
    kind = algorithm_of(setting)
    return kind(setting.instance, setting.params, setting.budget, setting.seed)


def _submit(run: LiveRun, once: bool) -> None:
    """Queue one generation, or all that are left, and wait briefly for one to show."""
    work = partial(run.advance, once=once, time_limit=hosting().longest_run)
    try:
        run.task = tab().submit("The run", work)
    except BBEDAError as error:
        text.notify(error)
        return
    run.single_step = once
    deadline = time.monotonic() + _BRIEF_WAIT
    while (once or not run.ready) and time.monotonic() < deadline and not run.task.wait(0.005):
        pass


def pace_name() -> str:
    """Return the chosen pace or, by default, the fastest at which the run can be watched."""
    if CHOSEN_PACE in st.session_state:
        return str(st.session_state[CHOSEN_PACE])
    now = setting()
    if now.budget.kind != "chromosomes":
        return "max" if now.budget.kind == "seconds" else "10"
    generations = now.budget.amount / algorithm_of(now).step_size(now.values)
    fastest = generations / _SECONDS_TO_WATCH
    if fastest > 1_000:
        return "max"
    return next((name for name, rate in reversed(PACES.items()) if rate and rate <= fastest), "1")
