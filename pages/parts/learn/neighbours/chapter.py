"""The chapter's steps, and the choice of problem."""

import streamlit as st

from bbeda_core.figures.labels import capital
from bbeda_core.lessons.neighbours import GENERATIONS, SUBJECTS, telling_generation, traces
from bbeda_core.lessons.surveys import SURVEYS
from pages.parts.controls import seed_input
from pages.parts.learn import place
from pages.parts.learn.chapter import Chapter, Step, example_menu, heading
from pages.parts.learn.neighbours import costs, exchange, graft
from pages.parts.learn.neighbours.stage import Stage
from pages.parts.learn.player import SECONDS_A_MOVE
from pages.parts.parameter_input import holding
from pages.parts.progress import poll
from pages.parts.setting import setting

STEPS = {
    "1": Step("Three costs", "When do neighbours matter?", costs.show),
    "2": Step("Graft", "Graft a block into a parent", graft.show),
    "3": Step("Exchange", "Cut where the model doubts", exchange.show),
}
_OWN_PROBLEMS = (
    "This chapter compares three problems of its own, so it does not follow the instance or the "
    "parameters that you choose elsewhere."
)


def show_step(stop: str) -> None:
    key, seed = place.word("problem", SUBJECTS, default="map"), setting().seed
    subject, runs = SUBJECTS[key], STEPS[stop].show is not costs.show
    with st.spinner("Starting. The very first run compiles the algorithm, for up to a minute."):
        run = traces(subject, seed)
    generation = place.number("generation", 1, GENERATIONS, telling_generation(run))
    with heading(STEPS[stop].title):
        st.segmented_control(
            "Problem",
            SUBJECTS,
            required=True,
            format_func=lambda key: capital(SUBJECTS[key].noun),
            label_visibility="collapsed",
            **holding("learn-problem", key, _turn_to),
        )
        with example_menu(subject.instance + f", seed {seed}, generation {generation}" * runs):
            st.caption(_OWN_PROBLEMS + " The moves are those of the preset graft." * runs)
            if runs:
                seed_input()
                held = holding("learn-graft-age", generation, lambda to: place.go(generation=to))
                st.slider("Generation", 1, GENERATIONS, **held)

    def body() -> None:
        top = st.container()
        left, words = st.columns([2.35, 1], gap="medium")
        picture = left.container(gap="xsmall", key="learn-picture")
        stage = Stage(subject, run[generation], top, picture, left.container(), words)
        STEPS[stop].show(stage)
        place.write_place()

    poll(body, place.playing, every=SECONDS_A_MOVE)


def show_experiment(name: str) -> None:
    from pages.parts.learn.neighbours import surveys  # SciPy is slow to import.

    with heading(SURVEYS[name].question), example_menu(f"Seeds from {setting().seed}"):
        st.caption(_OWN_PROBLEMS)
        seed_input()
    place.write_place()
    surveys.show(name)


def _turn_to(problem: str) -> None:
    """At the same move, so that the three can be compared."""
    place.go(problem=problem, at=place.given("at"))


CHAPTER = Chapter(
    "When do neighbours matter?",
    STEPS,
    tuple(SURVEYS),
    show_step,
    show_experiment,
)
