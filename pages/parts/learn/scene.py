"""The layout that every step draws into, its playback controls, and helpers for its text."""

import html
from collections.abc import Callable, Iterable, Mapping
from time import monotonic
from typing import Any, NamedTuple

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from bbeda_core.figures import style
from bbeda_core.problems.problem import Problem
from bbeda_core.problems.tour.tour import as_tour
from pages.parts.binding import bind_widget
from pages.parts.learn import url_state
from pages.parts.progress import poll

HEIGHT = 516  # of a picture, so that it fits a window 768 pixels high, controls included
COMPILING = "The very first run compiles the algorithm, which takes up to a minute."
_SECONDS_PER_MOVE = 1.6
_LAST_MOVE_TIME = "learn-moved"
_LONGEST_NAME = 18


class Scene(NamedTuple):
    """The areas of one step on the page. It knows nothing of the problem or the algorithm.

    They are in reading order, in which a phone shows them. learn.css places them on a wide screen.
    """

    text: DeltaGenerator  # the instructions, on the right
    top: DeltaGenerator  # across the full width
    picture: DeltaGenerator  # on the left
    controls: DeltaGenerator  # under the picture
    outcome: DeltaGenerator  # what the picture shows, under the instructions

    def playback(self, noun: str, first: int, last: int, default: int | None = None) -> int:
        """Draw the playback controls, and return the move to show: by default the last."""
        at = url_state.integer("at", first, last, last if default is None else default)
        waited = monotonic() - st.session_state.get(_LAST_MOVE_TIME, 0)
        if url_state.playing() and waited > 0.7 * _SECONDS_PER_MOVE:  # A timer may tick early.
            at = min(at + 1, last)
            _move(at, playing=at < last)
        with self.controls:
            _playback_controls(noun, first, last, at)
        return at

    def choose_row(self, label: str, count: int, default: int) -> int:
        """Draw a menu of `count` things to follow, and return the chosen one's index, from 0."""
        row = url_state.integer("row", 1, count, default + 1)
        self.text.selectbox(
            label,
            range(1, count + 1),
            format_func=lambda number: f"{label} {number} of {count}",
            label_visibility="collapsed",
            **bind_widget(f"learn-row-{label}-{count}", row, lambda to: url_state.go_to(row=to)),
        )
        return row - 1

    def explain(self, *paragraphs: str) -> None:
        """Write the step's instructions. They are HTML, not Markdown: escape a user's text."""
        self.text.html(_paragraphs("learn-explanation", paragraphs))

    def narrate(self, *paragraphs: str) -> None:
        """Write, in a box, what has just happened in the picture. This is HTML too."""
        self.outcome.html(_paragraphs("learn-narration", paragraphs))

    def remark(self, *paragraphs: str) -> None:
        """Write what follows from the picture. This is HTML too."""
        self.outcome.html(_paragraphs("learn-explanation", paragraphs))


def new_scene() -> Scene:
    """Lay out an empty scene."""
    with st.container(key="learn-scene"):
        text, top = st.container(key="learn-text"), st.container(key="learn-top")
        with st.container(key="learn-left"):
            picture, controls = st.container(gap="xsmall", key="learn-picture"), st.container()
        return Scene(text, top, picture, controls, st.container(key="learn-outcome"))


def show_scene(draw: Callable[[Scene], None]) -> None:
    """Let `draw` fill a new scene: once now, and again for each move during playback."""

    def body() -> None:
        draw(new_scene())
        url_state.write()

    poll(body, url_state.playing, every=_SECONDS_PER_MOVE)


def one_of(
    names: Mapping[Any, str], key: str, chosen: str, on_change: Callable[[Any], object]
) -> dict[str, Any]:
    """Return the arguments for a row of buttons, one for each of `names`, with one `chosen`."""
    look = {"format_func": names.__getitem__, "label_visibility": "collapsed"}
    return {"options": list(names), "required": True} | look | bind_widget(key, chosen, on_change)


def view_switch(*choices: url_state.Choice) -> url_state.Choice:
    """Draw a switch between views of one picture, and return the chosen view."""
    shown, key = url_state.choice("show", choices), f"learn-show-{choices[0]}"
    names = {each: each.capitalize() for each in choices}
    st.segmented_control("Show", **one_of(names, key, shown, lambda to: url_state.update(show=to)))
    return shown


def job_colours(problem: Problem, job: int) -> tuple[str, str]:
    """Return a job's fill and text colour, as in the problem's chart. Cities are all grey."""
    if as_tour(problem) is not None:
        return "light-dark(#dde3ec, #364258)", "inherit"
    shade = int(style.shades_of(problem)[job])
    return style.shade_colour(shade), style.shade_text_colour(shade)


def job_html(problem: Problem, *jobs: int) -> str:
    """Return the jobs' names as HTML, each escaped and on its colour."""
    tiles = []
    for job in jobs:
        name, (fill, ink) = problem.job_names[job], job_colours(problem, job)
        name = html.escape(name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + "…")
        tiles.append(f'<span class="learn-job" style="background:{fill};color:{ink}">{name}</span>')
    return "<wbr>".join(tiles)


def cost_html(problem: Problem, ticks: int) -> str:
    """Return a cost in the user's unit, in bold."""
    return f"<b>{problem.format_cost(ticks)}</b>"


def _paragraphs(css_class: str, paragraphs: Iterable[str]) -> str:
    body = "".join(f"<p>{paragraph}</p>" for paragraph in paragraphs if paragraph)
    return f'<div class="{css_class}">{body}</div>'


def _playback_controls(noun: str, first: int, last: int, at: int) -> None:
    playing = url_state.playing()
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="player"):
        st.button(
            "Pause" if playing else "Replay" if at == last else "Play",
            key="learn-play",
            icon=":material/pause:" if playing else ":material/play_arrow:",
            on_click=_move,
            args=(first if at == last else at, not playing),
            width=108,
        )
        for label, icon, key, target in (
            ("Start", "first_page", None, first),
            ("Earlier", "chevron_left", "Left", max(at - 1, first)),
            ("Later", "chevron_right", "Right", min(at + 1, last)),
        ):
            st.button(
                label,
                key=f"learn-{label.lower()}",
                icon=f":material/{icon}:",
                on_click=_move,
                args=(target,),
                disabled=target == at,
                shortcut=key,
            )
        st.markdown(f"{noun} **{at}** of {last}", width=150, text_alignment="center")
        if first < last:
            # A browser that lags sends an earlier move back, which must not be taken for a drag.
            moved = (lambda _: None) if playing else _move
            held = bind_widget(f"learn-at-{noun}-{last}-{playing}", at, moved)
            st.slider(noun, first, last, label_visibility="collapsed", disabled=playing, **held)


def _move(at: int, playing: bool = False) -> None:
    url_state.update(at=at)
    url_state.set_playing(playing)
    st.session_state[_LAST_MOVE_TIME] = monotonic()
