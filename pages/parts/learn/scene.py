"""What every step is given: the example, and a place for its picture and its words."""

import html
from collections.abc import Iterable
from typing import NamedTuple

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from bbeda_core.figures import style
from bbeda_core.problem.instance import Instance
from bbeda_core.search.trace import Trace
from bbeda_core.study.lesson.example import Example
from pages.parts.learn import place
from pages.parts.learn.player import player
from pages.parts.parameter_input import holding

HEIGHT = 516  # of a picture, so that it fits 768 lines with the controls above and below
_LONGEST_NAME = 18


class Scene(NamedTuple):
    example: Example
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
        row = place.number("row", 1, count, default + 1)
        held = holding(f"learn-row-{count}", row, lambda chosen: place.go(row=chosen))
        self.words.selectbox(
            label,
            range(1, count + 1),
            format_func=lambda number: f"{label} {number} of {count}",
            label_visibility="collapsed",
            **held,
        )
        return row - 1

    def say(self, *paragraphs: str) -> None:
        with self.words:
            prose("words", paragraphs)

    def narrate(self, *paragraphs: str) -> None:
        """What has just happened in the picture."""
        with self.words:
            prose("now", paragraphs)

    def name(self, job: int) -> str:
        """A job in its colour, as HTML."""
        name = self.instance.job_names[job]
        name = name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + "…"
        colours = f"background:{style.job_colour(job)};color:{style.job_text_colour(job)}"
        return f'<span class="learn-job" style="{colours}">{html.escape(name)}</span>'

    def names(self, jobs: Iterable[int]) -> str:
        return "<wbr>".join(map(self.name, jobs))

    def time(self, ticks: int) -> str:
        return f"<b>{self.instance.format_time(ticks)}</b>"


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
