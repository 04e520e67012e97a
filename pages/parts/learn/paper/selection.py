"""Step 8: tournament selection, and the matrices that it leads to."""

import streamlit as st

from bbeda_core.figures.lesson_charts import MATRIX_KINDS, small_matrix, tournament_pool
from bbeda_core.lessons.paper import GENERATIONS, WorkedExample, copies_selected
from bbeda_core.problems.flowshop.instance import Instance
from pages.parts.chart import chart
from pages.parts.learn import url_state
from pages.parts.learn.scene import HEIGHT, Scene, cost_html, view_switch
from pages.parts.text import counted

_POOL_HEIGHT = 180
_MATRIX_HEIGHT = HEIGHT - _POOL_HEIGHT - 8


def show(scene: Scene, example: WorkedExample) -> None:
    instance, selection = example.instance, example.trace.selection
    size = len(example.trace.population)
    at = scene.playback("Tournament", 0, len(selection.tournaments))
    entrants = selection.tournaments[at - 1].tolist() if at else []
    costs = selection.costs[selection.distinct].tolist()
    is_offspring = (selection.distinct < len(selection.pool) - size).tolist()
    copies = copies_selected(selection, at).tolist()
    most = int(copies_selected(selection, len(selection.tournaments)).max())
    pool = tournament_pool(instance, costs, is_offspring, copies, entrants, most, _POOL_HEIGHT)
    scene.explain(
        f"Offspring and parents form one pool: {len(costs)} sequences once duplicates are "
        f"dropped. The best always survives. Each other survivor is the best of "
        f"{selection.tournaments.shape[1]} picked at random: a <b>tournament</b>."
    )
    scene.narrate(_narration(instance, costs, entrants))
    scene.remark(_sharpness(example))
    with scene.outcome.container(horizontal=True, gap="xsmall"):
        kind = view_switch(*MATRIX_KINDS)
        following = example.generation + 1
        if following <= GENERATIONS and st.button(
            f"On to generation {following}", icon=":material/autorenew:"
        ):
            url_state.go_to(step=2, generation=following)
            st.rerun()
    with scene.picture:
        chart(pool, "learn-pool")
        for column, later, name in zip(st.columns(2), (0, 1), ("this", "next"), strict=True):
            generation = example.generation + later
            model = example.traces[generation].model.matrices()
            title = f"{kind.capitalize()} probabilities, generation {generation}"
            figure = small_matrix(instance, model, kind, top=1, title=title, height=_MATRIX_HEIGHT)
            with column:
                chart(figure, f"learn-{name}")


def _narration(instance: Instance, costs: list[int], entrants: list[int]) -> str:
    if not entrants:
        return f"Rank 1, with {cost_html(instance, costs[0])}, survives without a tournament."
    winner, *losers = sorted(set(entrants))
    who = f"Rank {winner + 1} ({cost_html(instance, costs[winner])})"
    if not losers:
        return f"{who} is the only one picked, so it is selected."
    if len(losers) > 1:
        return f"{who} beats {counted(len(losers), 'other')} and is selected."
    (loser,) = losers
    return f"{who} beats rank {loser + 1} ({cost_html(instance, costs[loser])}) and is selected."


def _sharpness(example: WorkedExample) -> str:
    history = example.history
    now, then = (round(history.at(example.generation + later).entropy, 2) for later in (0, 1))
    change = f"the entropy of dominance goes from <b>{now:.2f}</b> to <b>{then:.2f}</b>"
    if then < now:
        finding = f"The new elite agrees more, so the next matrices are <b>sharper</b>: {change}."
    else:
        finding = f"This time the next matrices are <b>no sharper</b>: {change}."
    return f"The best survivors are the next elite. {finding} At 0, each position is certain."
