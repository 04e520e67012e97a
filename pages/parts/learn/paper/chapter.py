"""The chapter's steps and experiments, and the choice of the example that they run on."""

from functools import lru_cache
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from bbeda_core.engine import PARAMETERS, PRESETS
from bbeda_core.engine.params import definition_of
from bbeda_core.figures.labels import value_label
from bbeda_core.lessons import experiments, paper
from bbeda_core.lessons.experiments import PAPER_EXPERIMENTS, Experiment
from bbeda_core.problems.flowshop.instance import as_shop
from bbeda_core.problems.problem import Problem
from bbeda_core.reading.loading import named_instance
from pages.parts import text
from pages.parts.controls import seed_input
from pages.parts.learn import url_state
from pages.parts.learn.chapter import Chapter, Step, example_menu, generation_slider, heading
from pages.parts.learn.paper import counting, mining, offspring, problem, roulette, selection
from pages.parts.learn.scene import COMPILING
from pages.parts.problem_picker import instance_picker
from pages.parts.setting import DEFAULT_INSTANCE, setting
from pages.serving.instance_lookup import with_applicable_rules

STEPS = {
    "1": Step("Problem", "Find the order that finishes first", problem.show),
    "2": Step("Elite", "Start with many, learn from the best", counting.show_elite),
    "3": Step("Counting", "Count what the elite has in common", counting.show_counts),
    "4": Step("Roulette", "Turn the counts into a roulette wheel", roulette.show),
    "5": Step("Mining", "Mine blocks, and keep the best", mining.show),
    "6": Step("AC1, AC2", "Build new sequences around the blocks", offspring.show_assembly),
    "7": Step("mEHBSA", "Improve each one, swap by swap", offspring.show_local_search),
    "8": Step("Tournament", "Select the next population", selection.show),
}


def _open_step(step: Step) -> paper.WorkedExample:
    now = setting()
    unfit = paper.unfit_reason(now.instance)
    used = _substitute(paper.DEFAULT_INSTANCE, **now.chosen_rules) if unfit else now.instance
    shop = as_shop(used)
    assert shop is not None
    generation = url_state.integer("generation", 1, paper.GENERATIONS, 1)
    changes = {} if definition_of(now.params) else now.params.differences(PRESETS[now.preset])
    title = step.title
    if step.show is problem.show and shop.objective != "makespan":
        title = f"Find the order with the least {shop.cost_name}"
    summary = f"{shop.name}, seed {now.seed}, generation {generation}"
    with _heading_with_menu(title, summary, shop, unfit, paper.MOST_JOBS):
        generation_slider(generation, paper.GENERATIONS)
        _list_changes(changes)
        st.caption("Page Down and Page Up change the step. The arrow keys move within a step.")
    with st.spinner(COMPILING):
        return paper.record_example(shop, now.seed, changes, generation)


def _open_experiment(experiment: Experiment) -> dict[str, Problem]:
    now = setting()
    unfit = experiments.unfit_reason(now.instance)
    used = _substitute(experiments.DEFAULT_INSTANCE, **now.chosen_rules) if unfit else now.instance
    summary = f"{used.name}, seeds from {now.seed}"
    _heading_with_menu(experiment.question, summary, used, unfit, experiments.MOST_JOBS)
    return {used.name: used}


@lru_cache(maxsize=16)  # The same object each time, so that `cost_distribution` finds it cached.
def _substitute(name: str, **rules: Any) -> Problem:
    """Return the named instance, with the user's objective and rule as far as it can take them."""
    return with_applicable_rules(named_instance(name), rules)


def _heading_with_menu(
    title: str, summary: str, used: Problem, unfit: str, most_jobs: int
) -> DeltaGenerator:
    """Draw the title, and return the example's menu. `unfit` is why `used` is a substitute."""
    own = setting().instance
    notice = f"{unfit}, so this is {used.name} in place of {own.name}."
    with heading(title):
        if unfit and own.name != DEFAULT_INSTANCE:  # A newcomer has not chosen that one.
            st.caption(text.plain(notice), width=300)
        menu = example_menu(summary)
    with menu:
        instance_picker(max_jobs=most_jobs)
        if unfit:
            text.notice(notice)
        seed_input()
    return menu


def _list_changes(changes: dict[str, object]) -> None:
    taken = [
        f"{PARAMETERS[name].label} {value_label(PARAMETERS[name], value)}"
        for name, value in changes.items()
        if name in paper.ADJUSTABLE
    ]
    st.caption(
        "The lesson runs the real algorithm with a small population. It uses your changes "
        "on the Run page to the elite, tournament, model, block size and archive size"
        + (f": {text.plain(', '.join(taken))}." if taken else ".")
    )


PAPER_CHAPTER = Chapter(
    "One generation of BBEDA", STEPS, PAPER_EXPERIMENTS, _open_step, _open_experiment
)
