"""Step 6: AC1 and AC2 build a sequence each from the same archive."""

import streamlit as st

from bbeda_core.algorithms.bbeda.assembly import BY_ROULETTE, Assembly
from bbeda_core.figures import style
from bbeda_core.figures.board import Outline, TileRow, archive_row, board
from bbeda_core.lessons.replay import Placement, block_starting_at, turns
from pages.parts.chart import chart
from pages.parts.learn.scene import HEIGHT, Scene


def show(scene: Scene) -> None:
    built, archive = scene.trace.built, style.placed(scene.trace.archive)
    shop = scene.instance
    assert built
    scene.say(
        "Both rules build an <b>artificial chromosome</b>, an AC. <b>AC1</b> spins, and takes a "
        "block only if its first job comes up in its place. <b>AC2</b> lays all the blocks down "
        "first, so its sequences are more alike."
    )
    pairs = built.by_ac1
    # The best example takes one block and misses another.
    telling = max(range(pairs), key=lambda row: _blocks_used(built, row) == 1)
    pair = scene.row("Pair", pairs, telling)
    sides = {"AC1": pair, "AC2": pairs + pair}
    made = {rule: turns(built, row) for rule, row in sides.items()}
    longest = max(map(len, made.values()))
    at = scene.move("Turn", 0, longest)
    story = []
    with scene.picture:
        for column, (rule, row) in zip(st.columns(2), sides.items(), strict=True):
            rows = [_row(number, turn) for number, turn in enumerate(made[rule][:at], 1)]
            rows = [
                archive_row(scene.instance, archive),
                *rows,
                *[TileRow("")] * (longest - len(rows)),
            ]
            title, told = rule, _story(scene, rule, made[rule][:at])
            if at >= len(made[rule]):
                title += f": {shop.cost_name} {shop.format_cost(built.costs[row])}"
                done = f"is done, with {_blocks_used(built, row)} of {len(archive)} blocks."
                told = done if at > len(made[rule]) else f"{told} It {done}"
            story.append(f"<b>{rule}</b> {told}")
            with column:
                figure = board(
                    scene.instance, rows, HEIGHT, title=title, notes_width=2, text_size=14
                )
                chart(figure, f"learn-{rule.lower()}")
    scene.narrate(*story)
    rules = slice(pairs), slice(pairs, None)
    ac1, ac2 = (sum(_blocks_used(built, row) for row in range(2 * pairs)[rule]) for rule in rules)
    scene.say(
        f"In all {pairs} pairs, AC1 took <b>{ac1}</b> of the {pairs * len(archive)} blocks on "
        f"offer, and AC2 took <b>{ac2}</b>."
    )


def _blocks_used(built: Assembly, row: int) -> int:
    return len(set(built.sources[row].tolist()) - {BY_ROULETTE})


def _row(number: int, turn: Placement) -> TileRow:
    rings = [] if turn.block == BY_ROULETTE else [Outline(turn.position, turn.length, style.BLOCK)]
    return TileRow(
        f"Turn {number}", turn.after, range(turn.position, turn.position + turn.length), rings
    )


def _story(scene: Scene, rule: str, made: list[Placement]) -> str:
    if not made:
        return "starts with an empty sequence."
    turn, archive = made[-1], scene.trace.archive
    spin = f"spins {scene.name(turn.job)} for position {turn.position + 1}"
    if turn.block != BY_ROULETTE:
        block = scene.names(archive.jobs_of(turn.block).tolist())
        if rule == "AC2":
            return f"lays {block} down at position {turn.position + 1}, without a spin."
        return f"{spin}. That starts a block, so all of {block} goes in."
    missed = block_starting_at(archive, turn.position)
    if missed is None:
        return f"{spin}."
    block = scene.names(archive.jobs_of(missed).tolist())
    if turn.job != archive.jobs[missed, 0]:
        return f"{spin}, so the block {block} misses its chance."
    return f"{spin}, but {block} cannot follow: one of its other jobs or positions is taken."
