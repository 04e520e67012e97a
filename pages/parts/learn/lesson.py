"""The page's skeleton: the steps in order, Back and Next, and the choice of example."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from bbeda_core.figures.labels import value_label
from bbeda_core.problem.instance import Instance
from bbeda_core.problem.loading import named_instance
from bbeda_core.search.params import PARAMETERS, PRESETS
from bbeda_core.study.lesson import example, experiments
from pages.parts import text
from pages.parts.controls import instance_picker, seed_input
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
from pages.parts.learn.player import SECONDS_A_MOVE
from pages.parts.learn.scene import Scene
from pages.parts.parameter_input import holding
from pages.parts.progress import poll
from pages.parts.setting import setting

STYLE = Path(__file__).with_name("learn.css")


class Step(NamedTuple):
    name: str
    title: str
    show: Callable[[Scene], None]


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
EXPERIMENTS = "experiments"
_STOPS = [*STEPS, EXPERIMENTS]
# What Back and Next go through: the steps, and then each experiment.
_SLIDES = [
    *({"step": step} for step in STEPS),
    *({"step": EXPERIMENTS, "experiment": name} for name in experiments.EXPERIMENTS),
]


def navigation() -> str:
    """Back, the steps and Next. Page Up and Page Down are what a presenter's remote sends."""
    now = setting()
    place.read_place((now.instance.fingerprint, now.seed, now.params))
    stop = place.word("step", _STOPS)
    slide = {"step": stop} if stop in STEPS else {"step": stop, "experiment": _experiment()}
    index = _SLIDES.index(slide)
    with st.container(horizontal=True, horizontal_alignment="distribute", key="learn-steps"):
        st.button(
            "Back",
            key="learn-back",
            icon=":material/arrow_back:",
            shortcut="PageUp",
            disabled=index == 0,
            on_click=lambda: place.go(**_SLIDES[index - 1]),
        )
        st.segmented_control(
            "Step",
            _STOPS,
            required=True,
            format_func=lambda key: (
                f"**{key}** {STEPS[key].name}" if key in STEPS else "Experiments"
            ),
            label_visibility="collapsed",
            **holding("learn-step", stop, lambda chosen: place.go(step=chosen)),
        )
        st.button(
            "Next",
            key="learn-next-step",
            type="primary",
            icon=":material/arrow_forward:",
            icon_position="right",
            shortcut="PageDown",
            disabled=slide == _SLIDES[-1],
            on_click=lambda: place.go(**_SLIDES[index + 1]),
        )
    return stop


def show_step(stop: str) -> None:
    now = setting()
    instance = (
        now.instance if example.fits(now.instance) else named_instance(example.DEFAULT_INSTANCE)
    )
    generation = place.number("generation", 1, example.GENERATIONS, 1)
    changes = now.params.differences(PRESETS[now.preset])
    with _heading(STEPS[stop].title, f"{instance.name}, seed {now.seed}, generation {generation}"):
        _choose_instance(instance, example.FEWEST_JOBS, example.MOST_JOBS, example.MOST_MACHINES)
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


def show_experiments() -> None:
    from pages.parts.learn import experiments as page  # SciPy is slow to import.

    instance, name = setting().instance, _experiment()
    if not experiments.fits(instance):
        instance = named_instance(experiments.DEFAULT_INSTANCE)
    summary = f"{instance.name}, seeds from {setting().seed}"
    with _heading(experiments.EXPERIMENTS[name].question, summary):
        limits = experiments.FEWEST_JOBS, experiments.MOST_JOBS, experiments.MOST_MACHINES
        _choose_instance(instance, *limits)
    place.write_place()
    page.show(name, instance)


def _experiment() -> str:
    return place.word("experiment", experiments.EXPERIMENTS)


def _heading(title: str, summary: str) -> DeltaGenerator:
    with st.container(horizontal=True, vertical_alignment="center", key="learn-heading"):
        st.title(title, anchor=False)
        return st.popover(text.plain(summary), icon=":material/tune:", key="learn-example-menu")


def _choose_instance(used: Instance, fewest: int, most: int, machines: int) -> None:
    own = instance_picker(max_jobs=most)
    if own is not used:
        text.notice(
            f"This view takes {fewest} to {most} jobs on up to {machines} machines, so it shows "
            f"{used.name} in place of {own.name}."
        )
    seed_input()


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
