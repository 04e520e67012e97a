"""A sequence above the one that is made of it, as tiles that slide from move to move."""

from collections.abc import Container, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import streamlit as st

from bbeda_core.lessons.moves import Change
from bbeda_core.problems.problem import Problem
from pages.parts.learn.scene import job_look

PARENT, LIFTED, CHILD = range(3)
_SCRIPT = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")


class Mark(NamedTuple):
    kind: str  # its classes in learn.css
    lane: int
    slot: int  # a position, or the cut before it
    width: int = 1
    size: float = 0  # of a bar, from 0 to 1
    text: str = ""


def laid(jobs: Sequence[int], lane: int, start: int = 0) -> dict[int, tuple[int, int]]:
    """The lane and position of each job."""
    return {job: (lane, slot) for slot, job in enumerate(jobs, start)}


def links_changed(change: Change, lane: int = CHILD) -> list[Mark]:
    cut = [Mark("cut", PARENT, slot) for slot in change.lost]
    return cut + [Mark("new", lane, slot) for slot in change.made]


def strip(
    change: Change,
    lanes: Sequence[str],
    child: Mapping[int, tuple[int, int]],
    marks: Iterable[Mark],
    bright: Container[int] | None = None,
) -> None:
    """Of the parent, only the `bright` jobs are not dimmed, if they are given."""
    problem = change.problem
    tiles = [
        _tile(problem, "parent", job, *at) | {"dim": bright is not None and job not in bright}
        for job, at in laid(change.parent, PARENT).items()
    ]
    tiles += [_tile(problem, "child", job, *at) for job, at in child.items()]
    labels = [Mark("label", lane, 0, text=label) for lane, label in enumerate(lanes)]
    data = {
        "view": f"{problem.name} {len(lanes)}",
        "count": problem.jobs,
        "lanes": len(lanes),
        "tiles": tiles,
        "marks": [mark._asdict() for mark in (*labels, *marks)],
    }
    draw = st.components.v2.component("bbeda_strip", js=_SCRIPT, isolate_styles=False)
    draw(key="learn-strip", data=data)


def _tile(problem: Problem, whose: str, job: int, lane: int, slot: int) -> dict[str, Any]:
    name, (fill, ink) = problem.job_names[job], job_look(problem, job)
    if problem.families:  # The tile's colour says it.
        name = name.removeprefix(f"{problem.families[job]} ")
    place = {"key": f"{whose}-{job}", "lane": lane, "slot": slot, "dim": False}
    return place | {"name": name, "fill": fill, "ink": ink}
