"""What the chapter's scenes share: the strip across the top, a picture, and the closing words."""

from collections.abc import Sequence
from typing import NamedTuple, TypeVar

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from bbeda_core.algorithms.block_records import FLOATING
from bbeda_core.algorithms.graft.generation import GraftTrace
from bbeda_core.figures import style
from bbeda_core.figures.change_map import change_map
from bbeda_core.figures.gantt import gantt
from bbeda_core.figures.labels import capital
from bbeda_core.figures.tour_map import tour_map
from bbeda_core.lessons.moves import Change, Exchange, Graft, links
from bbeda_core.lessons.neighbours import Subject
from bbeda_core.problems.flowshop.instance import Instance
from bbeda_core.problems.flowshop.schedule import Schedule
from bbeda_core.problems.problem import Problem
from bbeda_core.problems.tour.tour import Tour
from pages.parts.chart import chart
from pages.parts.learn.player import player
from pages.parts.learn.scene import chosen_row, job_names, prose
from pages.parts.text import counted

HEIGHT = 350  # of the picture under a strip of three lanes
Move = TypeVar("Move", Graft, Exchange)
Band = tuple[Sequence[int], str]


class Stage(NamedTuple):
    subject: Subject
    trace: GraftTrace
    top: DeltaGenerator
    picture: DeltaGenerator
    controls: DeltaGenerator
    words: DeltaGenerator

    @property
    def problem(self) -> Problem:
        return self.subject.problem

    def move(self, noun: str, last: int) -> int:
        with self.controls:
            return player(noun, 0, last, default=0)

    def follow(self, noun: str, moves: Sequence[Move]) -> Move | None:
        """The move that the user picks; at first, the one that gained most."""
        if not moves:
            self.say(f"This generation made no {noun.lower()}. Choose another in the menu.")
            return None
        best = max(range(len(moves)), key=lambda row: moves[row].change.gain)
        with self.words:
            return moves[chosen_row(noun, len(moves), best)]

    def say(self, *paragraphs: str) -> None:
        with self.words:
            prose("words", paragraphs)

    def narrate(self, *paragraphs: str) -> None:
        with self.words:
            prose("now", paragraphs)

    def names(self, jobs: Sequence[int]) -> str:
        return job_names(self.problem, jobs)

    def cost(self, ticks: int) -> str:
        return f"<b>{self.problem.format_cost(ticks)}</b>"

    def outcome(self, noun: str, change: Change, moves: Sequence[Move]) -> list[str]:
        reason = "better, and takes its parent's place"
        if change.gain <= 0:
            reason = "worse, and is dropped" if change.gain else "as good, and takes its place"
        wins = sum(move.change.gain > 0 for move in moves)
        return [
            f"Links go (red) and come (green). The {self.problem.cost_name} goes from "
            f"{self.cost(change.parent_cost)} to {self.cost(change.child_cost)}. The child is "
            f"{reason}.",
            f"Of this generation's {counted(len(moves), noun)}, <b>{wins}</b> gained.",
        ]

    def draw(self, change: Change, bands: Sequence[Band], *, cut: bool, done: bool) -> None:
        """The parent, its links `cut` or not, or when `done` the child. Beside a map, the model."""
        problem, title = self.problem, "Child" if done else "Parent"
        with self.picture:
            if isinstance(problem, Instance):
                chart(
                    shop_picture(problem, change, bands, done, title, HEIGHT), "learn-shop-change"
                )
                return
            assert isinstance(problem, Tour)
            believed = self.trace.model.matrices().probabilities()[1]
            model = tour_map(problem, dependency=believed, height=HEIGHT)
            model["layout"]["showlegend"] = False
            figures = {
                "learn-model": style.headed(model, "Model", "the thicker, the more tours use it"),
                "learn-change": map_picture(problem, change, bands, cut, done, title, HEIGHT),
            }
            for column, (key, figure) in zip(st.columns(2), figures.items(), strict=True):
                with column:
                    chart(figure, key, still=True)


def shop_picture(
    shop: Instance, change: Change, bands: Sequence[Band], done: bool, title: str, height: int
) -> style.Figure:
    """On one time axis for parent and child, so that the end is seen to move."""
    schedule = Schedule.of(shop, change.child if done else change.parent)
    until = max(change.parent_cost, change.child_cost)
    figure = gantt(schedule, until=until, title=title, height=height)
    for jobs, colour in bands:
        outline = next(
            trace
            for trace in gantt(schedule, lit_block=style.Span(FLOATING, tuple(jobs)))["data"]
            if trace["name"] == "Selected"
        )
        outline["line"] |= {"color": colour, "width": 3.5}
        figure["data"].append(outline | {"showlegend": False})
    return figure


def map_picture(
    tour: Tour,
    change: Change,
    bands: Sequence[Band],
    cut: bool,
    done: bool,
    title: str,
    height: int,
) -> style.Figure:
    lost = change.lost if cut else {}
    kept = [link for at, link in links(tour, change.parent).items() if at not in lost]
    cost = tour.format_cost(change.child_cost if done else change.parent_cost)
    figure = change_map(
        tour,
        kept,
        cut=lost.values(),
        new=change.made.values() if done else (),
        bands=bands,
        title="",
        height=height,
    )
    return style.headed(figure, title, f"{capital(tour.cost_name)} {cost}")
