"""Step 1: order the jobs by hand."""

from pathlib import Path

import streamlit as st

from bbeda_core.figures.gantt import gantt
from bbeda_core.figures.labels import capital
from bbeda_core.figures.landscape import landscape_chart
from bbeda_core.lessons.example import landscape
from bbeda_core.problems.flowshop.instance import Instance
from bbeda_core.problems.flowshop.schedule import Schedule
from pages.parts.chart import chart
from pages.parts.learn import place
from pages.parts.learn.scene import Scene, job_look
from pages.parts.text import counted

_TILES = Path(__file__).with_name("tiles.js").read_text(encoding="utf-8")
_MEANINGS = {
    "makespan": "is when the last job is done. Gaps in the chart are idle machines. "
    "<b>Drag the jobs</b> to close the gaps.",
    "flowtime": "adds up how long each job is in the shop. <b>Drag the jobs</b> to lower it.",
    "tardiness": "adds up how late each job ends. <b>Drag the jobs</b> to lower it.",
}


def show(scene: Scene) -> None:
    instance, order = scene.instance, _order(scene.instance)
    schedule, every = Schedule.of(instance, order), landscape(instance)
    optimum, total = int(every.costs[0]), int(every.counts.sum())
    until = int(every.costs[-1]) if instance.objective == "makespan" else None
    with scene.picture:
        _tiles(instance, order)
        chart(gantt(schedule, until=until, height=310), "learn-gantt")
        chart(landscape_chart(instance, every, schedule.cost, 180), "learn-landscape")
    scene.say(
        f"Each of {instance.jobs} jobs passes through {counted(instance.machines, 'machine')}, top "
        "to bottom. All you choose is their order.",
        f"The <b>{instance.cost_name}</b> {_MEANINGS[instance.objective]} "
        "Can you beat the optimum?",
    )
    with scene.words.container(horizontal=True):
        st.metric(capital(instance.cost_name), instance.format_cost(schedule.cost))
        st.metric(
            "Idle time",
            instance.format_time(sum(schedule.idle.tolist())),
            help="How long the machines wait, in all, before each finishes its last job.",
        )
        st.metric("Optimum", instance.format_cost(optimum))
    if schedule.cost == optimum:
        scene.narrate(
            f"<b>That is optimal</b>, like {every.counts[0]:,} of the {total:,} orders. Nothing "
            "beats it: we tried them all. With 20 jobs, at a billion orders a second, that would "
            "take 77 years. Hence a search that learns."
        )
    else:
        better = int(every.counts[every.costs < schedule.cost].sum())
        scene.narrate(
            f"You are {scene.time(schedule.cost - optimum)} above the optimum. Orders better "
            f"than yours: <b>{better:,}</b> of {total:,}."
        )
    with scene.words.container(horizontal=True):
        best = every.optimal.tolist()
        st.button("Show an optimum", icon=":material/lightbulb:", on_click=_reorder, args=[best])
        st.button("Start again", icon=":material/replay:", on_click=place.go)


def _order(instance: Instance) -> list[int]:
    numbers = [str(job + 1) for job in range(instance.jobs)]
    if (text := place.given("order")) is not None:
        if sorted(words := text.split("-")) == sorted(numbers):
            return [numbers.index(word) for word in words]
        place.refuse("order", f"each job's number once, such as {'-'.join(numbers)}")
    return list(range(instance.jobs))


def _reorder(order: list[int]) -> None:
    place.put(order="-".join(str(job + 1) for job in order))


def _tiles(instance: Instance, order: list[int]) -> None:
    tiles = [
        {
            "number": job + 1,
            "name": instance.job_names[job],
            "fill": job_look(instance, job)[0],
            "ink": job_look(instance, job)[1],
        }
        for job in order
    ]
    draw = st.components.v2.component("bbeda_tiles", js=_TILES, isolate_styles=False)
    draw(key="learn-tiles", data=tiles, height=56, on_order_change=_dropped)


def _dropped() -> None:
    place.put(order=st.session_state["learn-tiles"].get("order"))
