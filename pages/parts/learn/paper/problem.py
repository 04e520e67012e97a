"""Step 1: order the jobs by hand."""

from pathlib import Path

import streamlit as st

from bbeda_core.figures.gantt import gantt
from bbeda_core.figures.labels import capital
from bbeda_core.figures.lesson_charts import cost_histogram
from bbeda_core.lessons.paper import WorkedExample, cost_distribution
from bbeda_core.problems.flowshop.instance import Instance
from bbeda_core.problems.flowshop.schedule import Schedule
from pages.parts.chart import chart
from pages.parts.learn import url_state
from pages.parts.learn.scene import Scene, cost_html, job_colours
from pages.parts.text import counted

_TILES = Path(__file__).with_name("tiles.js").read_text(encoding="utf-8")
_MEANINGS = {
    "makespan": "is when the last job is done. Gaps in the chart are idle machines. "
    "<b>Drag the jobs</b> to close the gaps.",
    "flowtime": "adds up how long each job is in the shop. <b>Drag the jobs</b> to lower it.",
    "tardiness": "adds up how late each job ends. <b>Drag the jobs</b> to lower it.",
}


def show(scene: Scene, example: WorkedExample) -> None:
    instance, order = example.instance, _order(example.instance)
    schedule, distribution = Schedule.of(instance, order), cost_distribution(instance)
    optimum, total = int(distribution.costs[0]), int(distribution.counts.sum())
    until = int(distribution.costs[-1]) if instance.objective == "makespan" else None
    with scene.picture:
        _tiles(instance, order)
        chart(gantt(schedule, until=until, height=310), "learn-gantt")
        chart(cost_histogram(instance, distribution, schedule.cost, 180), "learn-histogram")
    scene.explain(
        f"Each of {instance.jobs} jobs passes through {counted(instance.machines, 'machine')}, top "
        "to bottom. All you choose is their order.",
        f"The <b>{instance.cost_name}</b> {_MEANINGS[instance.objective]} "
        "Can you reach the optimum?",
    )
    with scene.text.container(horizontal=True):
        st.metric(capital(instance.cost_name), instance.format_cost(schedule.cost))
        st.metric(
            "Idle time",
            instance.format_time(sum(schedule.idle.tolist())),
            help="How long the machines wait, in all, before each finishes its last job.",
        )
        st.metric("Optimum", instance.format_cost(optimum))
    if schedule.cost == optimum:
        scene.narrate(
            f"<b>That is optimal</b>, like {distribution.counts[0]:,} of the {total:,} orders. "
            "We tried them all. With 20 jobs, at a billion orders a second, that would take 77 "
            "years. So larger shops need a search that learns."
        )
    else:
        better = int(distribution.counts[distribution.costs < schedule.cost].sum())
        scene.narrate(
            f"You are {cost_html(instance, schedule.cost - optimum)} above the optimum. "
            f"Orders better than yours: <b>{better:,}</b> of {total:,}."
        )
    with scene.outcome.container(horizontal=True):
        best = distribution.optimal.tolist()
        st.button("Show an optimum", icon=":material/lightbulb:", on_click=_reorder, args=[best])
        st.button("Start again", icon=":material/replay:", on_click=url_state.go_to)


def _order(instance: Instance) -> list[int]:
    """Return the order of jobs that the URL gives, or else 1, 2, 3 and so on."""
    numbers = [str(job + 1) for job in range(instance.jobs)]
    given = (url_state.raw("order") or "").split("-")
    if sorted(given) == sorted(numbers):
        return [numbers.index(number) for number in given]
    url_state.reject("order", f"each job's number once, such as {'-'.join(numbers)}")
    return list(range(instance.jobs))


def _reorder(order: list[int]) -> None:
    url_state.update(order="-".join(str(job + 1) for job in order))


def _tiles(instance: Instance, order: list[int]) -> None:
    names = instance.job_names
    tiles = [
        {"number": job + 1, "name": names[job], "colours": job_colours(instance, job)}
        for job in order
    ]
    draw = st.components.v2.component("bbeda_tiles", js=_TILES, isolate_styles=False)
    draw(key="learn-tiles", data=tiles, height=56, on_order_change=_on_drag)


def _on_drag() -> None:
    url_state.update(order=st.session_state["learn-tiles"].get("order"))
