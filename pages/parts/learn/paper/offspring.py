"""Steps 6 and 7: AC1 and AC2 build new sequences from the archive, and mEHBSA improves them."""

import numpy as np
import streamlit as st

from bbeda_core.algorithms.bbeda.assembly import BY_ROULETTE, Assembly
from bbeda_core.figures import style
from bbeda_core.figures.board import Outline, TileRow, archive_row, board, with_costs
from bbeda_core.figures.labels import capital
from bbeda_core.lessons.paper import Placement, WorkedExample, placements, swaps
from pages.parts.chart import chart
from pages.parts.learn.scene import HEIGHT, Scene, cost_html, job_html


def show_assembly(scene: Scene, example: WorkedExample) -> None:
    built, archive = example.trace.built, style.placed(example.trace.archive)
    instance = example.instance
    assert built
    scene.explain(
        "Both rules build an <b>artificial chromosome</b>, an AC. <b>AC1</b> spins, and takes a "
        "block only if it draws the block's first job at the block's position. <b>AC2</b> places "
        "all blocks first, so its sequences are more alike."
    )
    pairs = built.by_ac1
    # The best example takes one block and misses another.
    default = max(range(pairs), key=lambda row: _blocks_used(built, row) == 1)
    pair = scene.choose_row("Pair", pairs, default)
    sides = {"AC1": pair, "AC2": pairs + pair}
    made = {rule: placements(built, row) for rule, row in sides.items()}
    longest = max(map(len, made.values()))
    at = scene.playback("Turn", 0, longest)
    narration = []
    with scene.picture:
        for column, (rule, row) in zip(st.columns(2), sides.items(), strict=True):
            rows = [_turn_row(number, turn) for number, turn in enumerate(made[rule][:at], 1)]
            blank = [TileRow("")] * (longest - len(rows))
            rows = [archive_row(instance, archive), *rows, *blank]
            title, sentence = rule, _describe_turn(example, rule, made[rule][:at])
            if at >= len(made[rule]):
                title += f": {instance.cost_name} {instance.format_cost(built.costs[row])}"
                done = f"is done, with {_blocks_used(built, row)} of {len(archive)} blocks."
                sentence = done if at > len(made[rule]) else f"{sentence} It {done}"
            narration.append(f"<b>{rule}</b> {sentence}")
            with column:
                figure = board(instance, rows, HEIGHT, title=title, notes_width=2, text_size=14)
                chart(figure, f"learn-{rule.lower()}")
    scene.narrate(*narration)
    used = [_blocks_used(built, row) for row in range(2 * pairs)]
    ac1, ac2 = sum(used[:pairs]), sum(used[pairs:])
    scene.remark(
        f"In all {pairs} pairs, AC1 took <b>{ac1}</b> of the {pairs * len(archive)} blocks on "
        f"offer, and AC2 took <b>{ac2}</b>."
    )


def _blocks_used(built: Assembly, row: int) -> int:
    return len(set(built.sources[row].tolist()) - {BY_ROULETTE})


def _turn_row(number: int, turn: Placement) -> TileRow:
    start, length = turn.position, turn.length
    outlines = [] if turn.block == BY_ROULETTE else [Outline(start, length, style.BLOCK)]
    return TileRow(f"Turn {number}", turn.after, range(start, start + length), outlines)


def _describe_turn(example: WorkedExample, rule: str, made: list[Placement]) -> str:
    if not made:
        return "starts with an empty sequence."
    instance, turn, archive = example.instance, made[-1], style.placed(example.trace.archive)
    draw = f"draws {job_html(instance, turn.job)} for position {turn.position + 1}"
    if turn.block != BY_ROULETTE:
        block = job_html(instance, *archive[turn.block].jobs)
        if rule == "AC2":
            return f"places {block} at position {turn.position + 1}, without a spin."
        return f"{draw}. That starts a block, so all of {block} goes in."
    missed = next((each.jobs for each in archive if each.start == turn.position), None)
    if missed is None:
        return f"{draw}."
    block = job_html(instance, *missed)
    if turn.job != missed[0]:
        return f"{draw}, so the block {block} is not used."
    return f"{draw}, but {block} cannot follow: one of its other jobs or positions is taken."


def show_local_search(scene: Scene, example: WorkedExample) -> None:
    walks, instance = example.trace.walks, example.instance
    assert walks
    scene.explain(
        "<b>mEHBSA</b> improves each new AC. It picks a segment, and moves its first job to its "
        "end, one swap at a time. That is one <b>walk</b>. Each job of the segment makes one.",
        "Every swap is evaluated, and the best sequence seen is kept.",
    )
    gains = walks.costs_before - walks.costs
    row = scene.choose_row("Sequence", len(gains), int(gains.argmax()))
    made, before = swaps(walks, row), int(walks.costs_before[row])
    at = scene.playback("Swap", 0, len(made))
    segment = range(walks.starts[row], walks.starts[row] + walks.lengths[row])
    costs = [before, *(swap.cost for swap in made)]
    # As in the engine, the first of the best swaps wins, even against an equal original.
    best = 1 + int(np.argmin(costs[1 : at + 1])) if at else 0
    if at < len(made) and costs[best] > before:
        best = 0

    rows = [TileRow("Start", walks.before[row], segment)]
    for swap in made[:at]:
        label = f"Walk {swap.walk + 1}" if swap.position == segment.start + 1 else ""
        rows.append(TileRow(label, swap.sequence, [swap.position]))
    note = "<b>kept</b>" if at == len(made) else "<b>best</b>"
    rows[best] = rows[best]._replace(note=note, outlines=[Outline(0, instance.jobs, style.GOOD)])
    outline = Outline(segment.start, len(segment), style.INK, rows=at + 1)
    rows[0] = rows[0]._replace(outlines=[outline, *rows[0].outlines])
    rows += [TileRow("")] * (len(made) - at)
    colours = [style.GOOD if number == best else style.MUTED for number in range(at + 1)]
    figure = board(instance, rows, HEIGHT, notes_width=45)
    figure = with_costs(figure, instance, costs[: at + 1], colours, (min(costs), max(costs)))
    with scene.picture:
        chart(figure, "learn-board")

    action = f"The segment is positions {segment[0] + 1} to {segment[-1] + 1}"
    if at:
        swap = made[at - 1]
        passed, moved = swap.sequence[swap.position - 1 : swap.position + 1].tolist()
        action = f"{job_html(instance, moved)} swaps with {job_html(instance, passed)}"
    outcome = f"The best so far is {cost_html(instance, costs[best])}."
    if at == len(made):
        kept, gain = cost_html(instance, walks.costs[row]), cost_html(instance, gains[row])
        outcome = (
            f"The segment is back as it began. mEHBSA keeps {kept}, from swap {best}: "
            f"a gain of {gain} for {len(made)} evaluations."
        )
    cost = cost_html(instance, costs[at])
    scene.narrate(f"{action}. {capital(instance.cost_name)}: {cost}.", outcome)
