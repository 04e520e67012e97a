"""What every step is given: the example, and a place for its picture and its words."""

import html
from collections.abc import Iterable
from typing import NamedTuple

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from bbeda_core.algorithms.bbeda.generation import Trace
from bbeda_core.figures import style
from bbeda_core.lessons.example import WorkedExample
from bbeda_core.problems.flowshop.instance import Instance
from bbeda_core.problems.problem import Problem
from bbeda_core.problems.tour.tour import Tour
from pages.parts.learn import place
from pages.parts.learn.player import player
from pages.parts.parameter_input import holding

HEIGHT = 516  # of a picture, so that it fits 768 lines with the controls above and below
_LONGEST_NAME = 18


class Scene(NamedTuple):
    example: WorkedExample
    generation: int
    picture: DeltaGenerator
    controls: DeltaGenerator
    words: DeltaGenerator

    @property
    def instance(self) -> Instance:
        return self.example.instance

    @property
    def trace(self) -> Trace:
        return self.example.traces[self.generation]

    def move(self, noun: str, first: int, last: int, default: int | None = None) -> int:
        with self.controls:
            return player(noun, first, last, default)

    def row(self, label: str, count: int, default: int) -> int:
        """Which of the generation's sequences to follow, from 0."""
        with self.words:
            return chosen_row(label, count, default)

    def say(self, *paragraphs: str) -> None:
        with self.words:
            prose("words", paragraphs)

    def narrate(self, *paragraphs: str) -> None:
        """What has just happened in the picture."""
        with self.words:
            prose("now", paragraphs)

    def name(self, job: int) -> str:
        return job_names(self.instance, [job])

    def names(self, jobs: Iterable[int]) -> str:
        return job_names(self.instance, jobs)

    def time(self, ticks: int) -> str:
        return f"<b>{self.instance.format_cost(ticks)}</b>"


def chosen_row(label: str, count: int, default: int) -> int:
    row = place.number("row", 1, count, default + 1)
    st.selectbox(
        label,
        range(1, count + 1),
        format_func=lambda number: f"{label} {number} of {count}",
        label_visibility="collapsed",
        **holding(f"learn-row-{label}-{count}", row, lambda chosen: place.go(row=chosen)),
    )
    return row - 1


def job_look(problem: Problem, job: int) -> tuple[str, str]:
    """Fill and ink, as in the problem's picture. A map's cities have no colours."""
    if isinstance(problem, Tour):
        return "light-dark(#dde3ec, #364258)", "inherit"
    shade = int(style.shades_of(problem)[job])
    return style.shade_colour(shade), style.shade_text_colour(shade)


def job_names(problem: Problem, jobs: Iterable[int]) -> str:
    """Each in its colour, as HTML."""
    tiles = []
    for job in jobs:
        name, (fill, ink) = problem.job_names[job], job_look(problem, job)
        name = html.escape(name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + "…")
        tiles.append(f'<span class="learn-job" style="background:{fill};color:{ink}">{name}</span>')
    return "<wbr>".join(tiles)


def prose(kind: str, paragraphs: Iterable[str]) -> None:
    """The paragraphs are HTML, which is never read as Markdown. Escape a user's text."""
    body = "".join(f"<p>{paragraph}</p>" for paragraph in paragraphs if paragraph)
    st.html(f'<div class="learn-{kind}">{body}</div>')


def switch(*choices: place.Word) -> place.Word:
    """A choice between views of one picture."""
    shown = place.word("show", choices)
    st.segmented_control(
        "Show",
        choices,
        required=True,
        format_func=str.capitalize,
        label_visibility="collapsed",
        **holding(f"learn-show-{choices[0]}", shown, lambda choice: place.put(show=choice)),
    )
    return shown
