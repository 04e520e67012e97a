"""Step 1: spoil a good order in two ways, and see which of them each problem minds."""

from functools import cache

import streamlit as st

from bbeda_core.figures.labels import capital
from bbeda_core.lessons.moves import Change, links
from bbeda_core.lessons.neighbours import SUBJECTS, Subject, good_order, halves_swapped, interleaved
from bbeda_core.problems.flowshop.instance import Instance
from bbeda_core.problems.tour.tour import Tour
from pages.parts.chart import chart
from pages.parts.learn.neighbours.stage import HEIGHT, Stage, map_picture, shop_picture
from pages.parts.learn.neighbours.strip import PARENT, Mark, laid, strip

_AFTER = 1  # the lane
_TITLES = ("A good order", "Halves swapped", "Interleaved")


def show(stage: Stage) -> None:
    problem, at = stage.problem, stage.move("Change", 2)
    change = _changes(stage.subject)[at]
    with stage.top:
        cuts = [Mark("cut", PARENT, slot) for slot in change.lost]
        half = problem.jobs // 2
        rings = [Mark("ring", PARENT, 0, half), Mark("ring", _AFTER, half, half)] * (at == 1)
        strip(change, ("Before", "After"), laid(change.child, _AFTER), cuts + rings)
    if isinstance(problem, Instance):
        widest = change._replace(parent_cost=max(c.child_cost for c in _changes(stage.subject)))
        figure = shop_picture(problem, widest, (), True, _TITLES[at], HEIGHT + 47)
    else:
        assert isinstance(problem, Tour)
        whole = change._replace(parent=change.child)
        figure = map_picture(problem, whole, (), False, True, _TITLES[at], HEIGHT + 47)
    with stage.picture:
        on_map = isinstance(problem, Tour)
        chart(figure, "learn-change" if on_map else "learn-shop-change", still=on_map)
    stage.say(
        "A sequence gives each item a <b>position</b>, and a <b>link</b> to its neighbour. "
        "Which of the two does the cost care about?"
    )
    stage.narrate(*_story(stage, change, at))
    with stage.words:
        st.html(_table(stage.subject, at))


@cache
def _changes(subject: Subject) -> list[Change]:
    good = good_order(subject)
    orders = good, halves_swapped(good), interleaved(good)
    return [Change.of(subject.problem, good.tolist(), order.tolist()) for order in orders]


def _story(stage: Stage, change: Change, at: int) -> list[str]:
    problem, before = stage.problem, stage.cost(change.parent_cost)
    if not at:
        optimal = problem.gap(problem.cost_in_units(change.parent_cost)) == 0
        return [
            f"{stage.subject.about} This {'optimal' if optimal else 'good'} order has a "
            f"{problem.cost_name} of {before}.",
            "We will spoil it twice. Guess which hurts more: new positions, or new links?",
        ]
    total = len(links(problem, change.parent))
    kept = total - len(change.lost)
    share = "all" if kept == total else f"{kept} of the" if kept else "none of the"
    deed = (
        "The halves swap. Every position is new"
        if at == 1
        else f"No {problem.item} moves more than two places"
    )
    deed += f", but <b>{share} {total} links</b> stay."
    result = f"goes from {before} to {stage.cost(change.child_cost)}"
    return [deed, f"The {problem.cost_name} {result if change.gain else f'is still {before}'}."]


def _table(shown: Subject, at: int) -> str:
    """The rise in cost on every problem, for the changes made so far."""
    rows = ["<tr><th>Cost of</th><th>new positions</th><th>new links</th></tr>"]
    for subject in SUBJECTS.values():
        rises = [f"{-change.gain / change.parent_cost:+.0%}" for change in _changes(subject)]
        cells = "".join(f"<td>{rises[n] if n <= at else '?'}</td>" for n in (1, 2))
        look = "shown" if subject == shown else ""
        rows.append(f'<tr class="{look}"><th>{capital(subject.noun)}</th>{cells}</tr>')
    return f'<div class="learn-table"><table class="learn-rises">{"".join(rows)}</table></div>'
