"""The chapter's steps and experiments, and the choice of problem."""

import streamlit as st

from bbeda_core.figures.labels import capital
from bbeda_core.lessons import neighbours
from bbeda_core.lessons.experiments import NEIGHBOUR_EXPERIMENTS, Experiment
from bbeda_core.lessons.neighbours import GENERATIONS, PROBLEMS, GraftExample
from bbeda_core.problems.problem import Problem
from pages.parts.controls import seed_input
from pages.parts.learn import url_state
from pages.parts.learn.chapter import Chapter, Step, example_menu, generation_slider, heading
from pages.parts.learn.neighbours import costs, moves
from pages.parts.learn.scene import COMPILING, one_of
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


def _open_step(step: Step) -> GraftExample:
    key, seed = url_state.choice("problem", PROBLEMS, default="map"), setting().seed
    chosen = PROBLEMS[key]
    with st.spinner(COMPILING):
        run = neighbours.graft_traces(chosen, seed)
    generation = url_state.integer("generation", 1, GENERATIONS, neighbours.default_generation(run))
    with heading(step.title):
        names = {name: capital(each.label) for name, each in PROBLEMS.items()}
        st.segmented_control("Problem", **one_of(names, "learn-problem", key, _switch_problem))
        if step.show is costs.show:  # It shows no run.
            example_menu(chosen.instance).caption(_OWN_PROBLEMS)
        else:
            with example_menu(f"{chosen.instance}, seed {seed}, generation {generation}"):
                st.caption(f"{_OWN_PROBLEMS} The moves come from a run of the preset graft.")
                seed_input()
                generation_slider(generation, GENERATIONS)
    return GraftExample(chosen, run[generation])


def _open_experiment(experiment: Experiment) -> dict[str, Problem]:
    with heading(experiment.question), example_menu(f"Seeds from {setting().seed}"):
        st.caption(_OWN_PROBLEMS)
        seed_input()
    return {each.label: each.problem for each in PROBLEMS.values()}


def _switch_problem(problem: str) -> None:
    """Go to another problem at the same move, so that the three can be compared."""
    url_state.go_to(problem=problem, at=url_state.raw("at"))


NEIGHBOURS_CHAPTER = Chapter(
    "When do neighbours matter?", STEPS, NEIGHBOUR_EXPERIMENTS, _open_step, _open_experiment
)
