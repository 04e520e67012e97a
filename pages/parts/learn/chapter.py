"""The page's skeleton: chapters of steps and experiments, with Back and Next through them all."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pages.parts import text
from pages.parts.learn import place
from pages.parts.parameter_input import holding
from pages.parts.setting import setting

STYLE = Path(__file__).with_name("learn.css")
EXPERIMENTS = "experiments"
Slide = dict[str, str]  # its keys in the URL


class Step(NamedTuple):
    name: str
    title: str
    show: Callable[[Any], None]  # given its chapter's kind of scene


class Chapter(NamedTuple):
    title: str
    steps: Mapping[str, Step]
    experiments: Sequence[str]
    show_step: Callable[[str], None]
    show_experiment: Callable[[str], None]

    @property
    def slides(self) -> list[Slide]:
        steps = [{"step": step} for step in self.steps]
        return steps + [{"step": EXPERIMENTS, "experiment": name} for name in self.experiments]


def show(chapters: Mapping[str, Chapter]) -> None:
    now = setting()
    place.read_place((now.instance.fingerprint, now.seed, now.params))
    name = place.word("chapter", chapters)
    chapter = chapters[name]
    stop = place.word("step", [*chapter.steps, EXPERIMENTS])
    slide = {"step": stop}
    if stop == EXPERIMENTS:
        slide["experiment"] = place.word("experiment", chapter.experiments)
    _navigation(chapters, name, slide)
    if stop == EXPERIMENTS:
        chapter.show_experiment(slide["experiment"])
    else:
        chapter.show_step(stop)


def heading(title: str) -> DeltaGenerator:
    """The title's row, with room for more."""
    row = st.container(horizontal=True, vertical_alignment="center", key="learn-heading")
    row.title(title, anchor=False)
    return row


def example_menu(summary: str) -> DeltaGenerator:
    return st.popover(text.plain(summary), icon=":material/tune:", key="learn-example-menu")


def _navigation(chapters: Mapping[str, Chapter], name: str, slide: Slide) -> None:
    """Page Up and Page Down are what a presenter's remote sends."""
    slides = [(key, each) for key, chapter in chapters.items() for each in chapter.slides]
    index, steps, names = slides.index((name, slide)), chapters[name].steps, list(chapters)

    def turn_to(chapter: str, slide: Slide) -> None:
        if chapter != name:
            place.open_chapter(None if chapter == names[0] else chapter)
        place.go(**slide)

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
        st.segmented_control(
            "Step",
            [*steps, EXPERIMENTS],
            required=True,
            format_func=lambda key: f"**{key}** {steps[key].name}" if key in steps else key.title(),
            label_visibility="collapsed",
            **holding(f"learn-step-{name}", slide["step"], lambda chosen: place.go(step=chosen)),
        )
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
