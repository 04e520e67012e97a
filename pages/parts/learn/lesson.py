"""The first chapter: one generation of the paper's algorithm, and the choice of example."""

from functools import lru_cache
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from bbeda_core.engine.parameters import PARAMETERS, PRESETS
from bbeda_core.figures.labels import value_label
from bbeda_core.lessons import example, experiments
from bbeda_core.problems.flowshop.instance import Instance
from bbeda_core.problems.problem import Problem
from bbeda_core.reading.loading import named_instance
from pages.parts import text
from pages.parts.controls import seed_input
from pages.parts.learn import (
    assembly,
    counting,
    elite,
    local_search,
    mining,
    place,
    problem,
    roulette,
    selection,
)
from pages.parts.learn.chapter import Chapter, Step, example_menu, heading
from pages.parts.learn.player import SECONDS_A_MOVE
from pages.parts.learn.scene import Scene
from pages.parts.parameter_input import holding
from pages.parts.problem_picker import instance_picker
from pages.parts.progress import poll
from pages.parts.rules import carried_over
from pages.parts.setting import DEFAULT_INSTANCE, setting

STEPS = {
    "1": Step("Problem", "Find the order that finishes first", problem.show),
    "2": Step("Elite", "Start with many, learn from the best", elite.show),
    "3": Step("Counting", "Count what the elite has in common", counting.show),
    "4": Step("Roulette", "Turn the counts into a roulette wheel", roulette.show),
    "5": Step("Mining", "Mine blocks, and keep the best", mining.show),
    "6": Step("AC1, AC2", "Build new sequences around the blocks", assembly.show),
    "7": Step("mEHBSA", "Polish each one, swap by swap", local_search.show),
    "8": Step("Tournament", "Let the better ones live on", selection.show),
}


def show_step(stop: str) -> None:
    now = setting()
    why_not = example.why_not(now.instance)
    instance = _stand_in(example.DEFAULT_INSTANCE, **now.chosen_rules) if why_not else now.instance
    assert isinstance(instance, Instance)
    generation = place.number("generation", 1, example.GENERATIONS, 1)
    changes = now.params.differences(PRESETS[now.preset])
    title = STEPS[stop].title
    if STEPS[stop].show is problem.show and instance.objective != "makespan":
        title = f"Find the order with the least {instance.cost_name}"
    summary = f"{instance.name}, seed {now.seed}, generation {generation}"
    with _menu_beside(title, summary, instance, why_not, example.MOST_JOBS):
        held = holding("learn-generation", generation, lambda to: place.go(generation=to))
        st.slider("Generation", 1, example.GENERATIONS, **held)
        _list_changes(changes)
        st.caption("Page Down and Page Up turn the steps. The arrow keys move within one.")
    with st.spinner("Starting. The very first run compiles the algorithm, for up to a minute."):
        recorded = example.record_example(instance, now.seed, changes)

    def body() -> None:
        left, words = st.columns([2.35, 1], gap="medium")
        picture = left.container(gap="xsmall", key="learn-picture")
        STEPS[stop].show(Scene(recorded, generation, picture, left.container(), words))
        place.write_place()

    poll(body, place.playing, every=SECONDS_A_MOVE)


def show_experiment(name: str) -> None:
    from pages.parts.learn import experiments as page  # SciPy is slow to import.

    now = setting()
    why_not = experiments.why_not(now.instance)
    instance = (
        _stand_in(experiments.DEFAULT_INSTANCE, **now.chosen_rules) if why_not else now.instance
    )
    question = experiments.EXPERIMENTS[name].question
    summary = f"{instance.name}, seeds from {now.seed}"
    _menu_beside(question, summary, instance, why_not, experiments.MOST_JOBS)
    place.write_place()
    page.show(name, instance)


@lru_cache(maxsize=16)  # The same object each time, so that its landscape is found again.
def _stand_in(name: str, **rules: Any) -> Problem:
    """With the objective and rule that the user has chosen, as far as it can take them."""
    return carried_over(named_instance(name), rules)


def _menu_beside(
    title: str, summary: str, used: Problem, why_not: str, most_jobs: int
) -> DeltaGenerator:
    own = setting().instance
    swap = f"{why_not}, so this is {used.name} in place of {own.name}."
    with heading(title):
        if why_not and own.name != DEFAULT_INSTANCE:  # A newcomer has not chosen that one.
            st.caption(text.plain(swap), width=300)
        menu = example_menu(summary)
    with menu:
        instance_picker(max_jobs=most_jobs)
        if why_not:
            text.notice(swap)
        seed_input()
    return menu


def _list_changes(changes: dict[str, object]) -> None:
    taken = [
        f"{PARAMETERS[name].label} {value_label(name, value)}"
        for name, value in changes.items()
        if name in example.ADJUSTABLE
    ]
    st.caption(
        "The lesson runs the real algorithm with a small population. It follows what you change "
        "on the Run page in the elite, tournament, model, block size and archive size"
        + (f": {text.plain(', '.join(taken))}." if taken else ".")
    )


CHAPTER = Chapter(
    "One generation of BBEDA", STEPS, tuple(experiments.EXPERIMENTS), show_step, show_experiment
)
