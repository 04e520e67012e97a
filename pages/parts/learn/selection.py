"""Step 8: the tournament, and the matrices that it leads to."""

import streamlit as st

from bbeda_core.figures.small_matrix import KINDS, small_matrix
from bbeda_core.figures.tournament import tournament
from bbeda_core.lessons.example import GENERATIONS
from bbeda_core.lessons.replay import places_won
from pages.parts.chart import chart
from pages.parts.learn import place
from pages.parts.learn.scene import HEIGHT, Scene, switch
from pages.parts.text import counted

_POOL_HEIGHT = 180


def show(scene: Scene) -> None:
    selection, size = scene.trace.selection, len(scene.trace.population)
    at = scene.move("Tournament", 0, len(selection.tournaments))
    entrants = selection.tournaments[at - 1].tolist() if at else []
    costs = selection.costs[selection.distinct].tolist()
    pool = tournament(
        scene.instance,
        costs,
        (selection.distinct < len(selection.pool) - size).tolist(),
        places_won(selection, at).tolist(),
        entrants,
        int(places_won(selection, len(selection.tournaments)).max()),
        _POOL_HEIGHT,
    )
    scene.say(
        f"Offspring and parents form one pool: {len(costs)} sequences once duplicates are "
        f"dropped. The best goes through. Each other place goes to the best of "
        f"{selection.tournaments.shape[1]} picked at random: a <b>tournament</b>."
    )
    scene.narrate(_story(scene, costs, entrants))
    scene.say(_sharpness(scene))
    with scene.words.container(horizontal=True, gap="xsmall"):
        kind = switch(*KINDS)
        following = scene.generation + 1
        if following <= GENERATIONS and st.button(
            f"On to generation {following}", icon=":material/autorenew:"
        ):
            place.go(step=2, generation=following)
            st.rerun()
    with scene.picture:
        chart(pool, "learn-pool")
        for column, later, name in zip(st.columns(2), (0, 1), ("this", "next"), strict=True):
            generation = scene.generation + later
            figure = small_matrix(
                scene.instance,
                scene.example.traces[generation].model.matrices(),
                kind,
                top=1,
                title=f"{kind.capitalize()} probabilities, generation {generation}",
                height=HEIGHT - _POOL_HEIGHT - 8,
            )
            with column:
                chart(figure, f"learn-{name}")


def _story(scene: Scene, costs: list[int], entrants: list[int]) -> str:
    if not entrants:
        return f"Rank 1, with {scene.time(costs[0])}, keeps its place without a contest."
    winner, *losers = sorted(set(entrants))
    who = f"Rank {winner + 1} ({scene.time(costs[winner])})"
    if not losers:
        return f"{who} is the only one picked, so it wins a place."
    if len(losers) > 1:
        return f"{who} beats {counted(len(losers), 'other')} and wins a place."
    return f"{who} beats rank {losers[0] + 1} ({scene.time(costs[losers[0]])}) and wins a place."


def _sharpness(scene: Scene) -> str:
    history = scene.example.history
    now, then = (round(history.at(scene.generation + later).entropy, 2) for later in (0, 1))
    change = f"the entropy of dominance goes from <b>{now:.2f}</b> to <b>{then:.2f}</b>"
    if then < now:
        verdict = f"The new elite agrees more, so the next matrices are <b>sharper</b>: {change}."
    else:
        verdict = f"This time the next matrices are <b>no sharper</b>: {change}."
    return f"The best of the winners are the next elite. {verdict} At 0, each position is certain."
