"""The chapter's steps and experiments, and the choice of problem."""

import streamlit as st

from bbeda_core.figures.labels import capital
from bbeda_core.lessons.experiments import NEIGHBOUR_EXPERIMENTS
from bbeda_core.lessons.neighbours import (
    GENERATIONS,
    PROBLEMS,
    GraftExample,
    default_generation,
    graft_traces,
)
from pages.parts.controls import seed_input
from pages.parts.learn import url_state
from pages.parts.learn.chapter import (
    COMPILING,
    Chapter,
    Step,
    example_menu,
    generation_slider,
    heading,
)
from pages.parts.learn.neighbours import costs, moves
from pages.parts.learn.scene import show_scene
from pages.parts.parameter_input import bind_widget
from pages.parts.setting import setting

STEPS = {
    "1": Step("Three costs", "When do neighbours matter?", costs.show),
    "2": Step("Graft", "Graft a block into a parent", moves.show_graft),
    "3": Step("Exchange", "Cut the edges that few members share", moves.show_exchange),
}
_OWN_PROBLEMS = (
    "This chapter compares three problems of its own, so it ignores the instance and the "
    "parameters that you choose elsewhere."
)


def _show_step(key: str) -> None:
    problem_key, seed = url_state.choice("problem", PROBLEMS, default="map"), setting().seed
    step, chosen = STEPS[key], PROBLEMS[problem_key]
    with st.spinner(COMPILING):
        run = graft_traces(chosen, seed)
    generation = url_state.integer("generation", 1, GENERATIONS, default_generation(run))
    with heading(step.title):
        st.segmented_control(
            "Problem",
            PROBLEMS,
            required=True,
            format_func=lambda key: capital(PROBLEMS[key].label),
            label_visibility="collapsed",
            **bind_widget("learn-problem", problem_key, _switch_problem),
        )
        if step.show is costs.show:  # It shows no run.
            example_menu(chosen.instance).caption(_OWN_PROBLEMS)
        else:
            with example_menu(f"{chosen.instance}, seed {seed}, generation {generation}"):
                st.caption(f"{_OWN_PROBLEMS} The moves come from a run of the preset graft.")
                seed_input()
                generation_slider(generation, GENERATIONS)
    show_scene(lambda scene: step.show(scene, GraftExample(chosen, run[generation])))


def _show_experiment(key: str) -> None:
    from pages.parts.learn import experiment  # SciPy is slow to import.

    with heading(NEIGHBOUR_EXPERIMENTS[key].question), example_menu(f"Seeds from {setting().seed}"):
        st.caption(_OWN_PROBLEMS)
        seed_input()
    problems = {each.label: each.problem for each in PROBLEMS.values()}
    experiment.show(NEIGHBOUR_EXPERIMENTS, key, problems)


def _switch_problem(problem: str) -> None:
    """Go to another problem at the same move, so that the three can be compared."""
    url_state.go_to(problem=problem, at=url_state.raw("at"))


NEIGHBOURS_CHAPTER = Chapter(
    "When do neighbours matter?", STEPS, tuple(NEIGHBOUR_EXPERIMENTS), _show_step, _show_experiment
)
