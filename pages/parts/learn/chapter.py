"""The page's frame: chapters of steps and experiments, with Back and Next through them all."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from bbeda_core.lessons.experiments import Experiment
from bbeda_core.problems.problem import Problem
from pages.parts import text
from pages.parts.binding import bind_widget
from pages.parts.learn import url_state
from pages.parts.learn.scene import Scene, one_of, show_scene
from pages.parts.setting import setting

STYLE = Path(__file__).with_name("learn.css")
EXPERIMENTS = "experiments"
Slide = dict[str, str]  # a step or an experiment, as its keys in the URL


class Step(NamedTuple):
    """One step of a chapter: a short name for the menu, a title, and how to draw it."""

    name: str
    title: str
    show: Callable[[Scene, Any], None]  # also given the example, whose type is the chapter's own


class Chapter(NamedTuple):
    """A chapter's contents, and two functions that draw the heading of a step or an experiment."""

    title: str
    steps: Mapping[str, Step]
    experiments: Mapping[str, Experiment]
    open_step: Callable[[Step], object]  # returns the example that the step shows
    open_experiment: Callable[[Experiment], Mapping[str, Problem]]  # returns its problems, by label

    @property
    def slides(self) -> list[Slide]:
        steps = [{"step": step} for step in self.steps]
        return steps + [{"step": EXPERIMENTS, "experiment": name} for name in self.experiments]


def show(chapters: Mapping[str, Chapter]) -> None:
    """Draw the navigation, and the step or experiment that the URL names."""
    now = setting()
    url_state.read((now.instance.fingerprint, now.seed, now.params))
    name = url_state.choice("chapter", chapters)
    chapter = chapters[name]
    step = url_state.choice("step", [*chapter.steps, EXPERIMENTS])
    slide = {"step": step}
    if step == EXPERIMENTS:
        slide["experiment"] = url_state.choice("experiment", chapter.experiments)
    _navigation(chapters, name, slide)
    if key := slide.get("experiment"):
        from pages.parts.learn import experiment  # SciPy is slow to import.

        experiment.show(chapter.experiments, key, chapter.open_experiment(chapter.experiments[key]))
    else:
        example = chapter.open_step(chapter.steps[step])
        show_scene(lambda scene: chapter.steps[step].show(scene, example))


def heading(title: str) -> DeltaGenerator:
    """Draw the title, and return its row, to which controls can be added."""
    row = st.container(horizontal=True, vertical_alignment="center", key="learn-heading")
    row.title(title, anchor=False)
    return row


def example_menu(summary: str) -> DeltaGenerator:
    """Return the menu beside the title, in which the example can be changed."""
    return st.popover(text.plain(summary), icon=":material/tune:", key="learn-example-menu")


def generation_slider(generation: int, last: int) -> None:
    """Draw a slider that goes to another generation of the example."""
    key = f"learn-generation-{last}"
    held = bind_widget(key, generation, lambda to: url_state.go_to(generation=to))
    st.slider("Generation", 1, last, **held)


def _navigation(chapters: Mapping[str, Chapter], name: str, slide: Slide) -> None:
    """Draw Back, Next and the menus. A presenter's remote sends Page Up and Page Down."""
    slides = [(key, each) for key, chapter in chapters.items() for each in chapter.slides]
    index, names = slides.index((name, slide)), list(chapters)
    steps = {key: f"**{key}** {step.name}" for key, step in chapters[name].steps.items()}
    steps[EXPERIMENTS] = "Experiments"

    def turn_to(chapter: str, slide: Slide) -> None:
        if chapter != name:
            url_state.open_chapter(None if chapter == names[0] else chapter)
        url_state.go_to(**slide)

    with st.container(horizontal=True, horizontal_alignment="distribute", key="learn-steps"):
        st.button(
            "Back",
            key="learn-back",
            icon=":material/arrow_back:",
            shortcut="PageUp",
            disabled=index == 0,
            on_click=lambda: turn_to(*slides[index - 1]),
        )
        with st.popover(f"Chapter {names.index(name) + 1}", key=f"learn-chapters-{name}"):
            for number, (key, chapter) in enumerate(chapters.items(), 1):
                st.button(
                    f"**{number}** {chapter.title}",
                    key=f"learn-chapter-{key}",
                    type="tertiary",
                    on_click=turn_to,
                    args=(key, chapter.slides[0]),
                )
        widget = f"learn-step-{name}"
        menu = one_of(steps, widget, slide["step"], lambda to: url_state.go_to(step=to))
        st.segmented_control("Step", **menu)
        st.button(
            "Next",
            key="learn-next-step",
            type="primary",
            icon=":material/arrow_forward:",
            icon_position="right",
            shortcut="PageDown",
            disabled=index == len(slides) - 1,
            on_click=lambda: turn_to(*slides[index + 1]),
        )
