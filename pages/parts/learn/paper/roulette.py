"""Step 4: one spin of the roulette wheel, taken from the recorded run."""

import numpy as np
import streamlit as st

from bbeda_core.algorithms.bbeda.generation import Trace
from bbeda_core.algorithms.bbeda.roulette import NO_JOB
from bbeda_core.figures import style
from bbeda_core.figures.board import Outline, TileRow, board
from bbeda_core.figures.lesson_charts import roulette_wheel, slice_bars
from bbeda_core.jit import Floats
from bbeda_core.lessons.paper import Placement, WorkedExample, placements, wheel_of
from pages.parts.binding import bind_widget
from pages.parts.chart import chart
from pages.parts.learn import url_state
from pages.parts.learn.scene import HEIGHT, Scene, job_html

_BOARD_HEIGHT = 92


def show(scene: Scene, example: WorkedExample) -> None:
    trace, instance = example.trace, example.instance
    assert trace.built
    built = [placements(trace.built, row) for row in range(trace.built.by_ac1)]
    interest = [[_interest(trace, turn) for turn in draws] for draws in built]
    row = max(range(len(built)), key=lambda row: max(interest[row]))
    at = scene.playback("Spin", 1, len(built[row]), int(np.argmax(interest[row])) + 1)
    turn = built[row][at - 1]
    jobs, w_dep = turn.unscheduled.tolist(), url_state.fraction("weight", trace.w_dep)
    chosen = url_state.integer("job", 1, instance.jobs, turn.job + 1) - 1
    chosen = chosen if chosen in jobs else turn.job
    slices = wheel_of(trace, turn, w_dep)

    with scene.picture:
        so_far = TileRow(
            "So far", turn.before, outlines=[Outline(turn.position, 1, style.SELECTED)]
        )
        chart(board(instance, [so_far], _BOARD_HEIGHT), "learn-board")
        height = HEIGHT - _BOARD_HEIGHT - 8
        wheel_side, bar_side = st.columns(2)
        with wheel_side:
            chart(roulette_wheel(instance, jobs, slices[:, 3], turn.job, height), "learn-wheel")
        with bar_side:
            bars = slice_bars(instance, jobs, slices, chosen, height)
            click = chart(bars, "learn-slices", clickable=True)
    _spin_once(f"spin-{example.generation}-{at}")
    if click and click.customdata in jobs and click.customdata != chosen:
        url_state.update(job=click.customdata + 1)
        st.rerun()
    scene.explain(
        "A new sequence is filled one spin at a time. A job's slice is its <b>combined "
        "probability</b> (CP): how often the elite had it at this position, and after this "
        "neighbour."
    )
    label = f"W_dep, the weight of the neighbour (the run used {trace.w_dep:.2f})"
    held = bind_widget("learn-weight", w_dep, lambda to: url_state.update(weight=f"{to:.2f}"))
    scene.text.slider(label, 0.0, 1.0, step=0.01, **held)
    scene.narrate(*_formula(example, turn, chosen, w_dep, slices))
    scene.outcome.caption(
        "Click a bar for that job's formula. The floor gives every job a small chance."
    )


def _interest(trace: Trace, turn: Placement) -> float:
    """Score a spin as an example: many jobs, much effect of W_dep, a winner with unequal parts."""
    change = np.abs(wheel_of(trace, turn, 0) - wheel_of(trace, turn, 1))[:, 3].sum()
    dominance, dependency = wheel_of(trace, turn, 0.5)[turn.unscheduled == turn.job][0, :2]
    unequal = bool(dominance and dependency and dominance != dependency)
    return float(change * len(turn.unscheduled) * (1 + 2 * unequal))


def _spin_once(name: str) -> None:
    """Animate the wheel. A browser plays an animation again only when its name changes."""
    st.html(
        f"<style>@keyframes {name} {{ from {{ rotate: -500deg; }} }}"
        f".st-key-learn-wheel .pielayer {{ animation: {name} 0.9s ease-out; }}</style>"
    )


def _formula(
    example: WorkedExample, turn: Placement, job: int, w_dep: float, slices: Floats
) -> list[str]:
    instance, model = example.instance, example.trace.model.matrices()
    dominance, dependency, floor, chance = slices[turn.unscheduled == job][0]
    where = f"position {turn.position + 1}"
    p_dom = f"{model.dominance[turn.position, job]}/{model.counted}"
    if turn.left == NO_JOB:
        where += " has no left neighbour yet, so dominance alone counts"
        symbols, numbers = _coloured_sum("P<sub>dom</sub>"), _coloured_sum(p_dom)
    else:
        where += f", after {job_html(instance, turn.left)}"
        symbols = _coloured_sum(
            "W<sub>dom</sub> × P<sub>dom</sub>", "W<sub>dep</sub> × P<sub>dep</sub>"
        )
        p_dep = f"{model.dependency[turn.left, job]}/{model.counted}"
        numbers = _coloured_sum(f"{1 - w_dep:.3g} × {p_dom}", f"{w_dep:.3g} × {p_dep}")
    along = ", and its block went in with it" if turn.length > 1 else ""
    weight, total = dominance + dependency + floor, slices[:, :3].sum()
    return [
        f"{job_html(instance, job)} at {where}:",
        f"<span class='learn-formula'>CP = {symbols}<br>= {numbers} = "
        f"<b>{dominance + dependency:.3f}</b></span>",
        f"With the floor of {floor:.2g} that is {weight:.3f}, of {total:.3f} on the whole wheel: "
        f"a chance of <b>{chance:.0%}</b>. The run drew {job_html(instance, turn.job)}{along}.",
    ]


def _coloured_sum(*terms: str) -> str:
    kinds = zip(("dominance", "dependency"), terms, strict=False)
    return " + ".join(f"<b class='learn-{kind}'>{term}</b>" for kind, term in kinds)
