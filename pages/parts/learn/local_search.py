"""Step 7: mEHBSA on one new sequence, swap by swap."""

import numpy as np

from bbeda_core.figures import style
from bbeda_core.figures.board import Outline, TileRow, board, with_costs
from bbeda_core.figures.labels import capital
from bbeda_core.lessons.replay import swaps
from pages.parts.chart import chart
from pages.parts.learn.scene import HEIGHT, Scene


def show(scene: Scene) -> None:
    walks, instance = scene.trace.walks, scene.instance
    assert walks
    scene.say(
        "<b>mEHBSA</b> polishes each new AC. It picks a segment, and walks the segment's first job "
        "to its end, one swap at a time. Then the next job walks, until each has had its turn.",
        "Every swap is evaluated, and the best sequence seen is kept.",
    )
    gains = walks.costs_before - walks.costs
    row = scene.row("Sequence", len(gains), int(gains.argmax()))
    made, before = swaps(walks, row), int(walks.costs_before[row])
    at = scene.move("Swap", 0, len(made))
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
    rows[best] = rows[best]._replace(note=note, rings=[Outline(0, instance.jobs, style.GOOD)])
    outline = Outline(segment.start, len(segment), style.INK, rows=at + 1)
    rows[0] = rows[0]._replace(rings=[outline, *rows[0].rings])
    rows += [TileRow("")] * (len(made) - at)
    colours = [style.GOOD if number == best else style.MUTED for number in range(at + 1)]
    span = min(costs), max(costs)
    figure = with_costs(
        board(instance, rows, HEIGHT, notes_width=45), instance, costs[: at + 1], colours, span
    )
    with scene.picture:
        chart(figure, "learn-board")

    story = f"The segment is positions {segment[0] + 1} to {segment[-1] + 1}"
    if at:
        swap = made[at - 1]
        passed, walker = swap.sequence[swap.position - 1 : swap.position + 1].tolist()
        story = f"{scene.name(walker)} swaps with {scene.name(passed)}"
    outcome = f"The best so far is {scene.time(costs[best])}."
    if at == len(made):
        outcome = (
            f"The segment is back as it began. mEHBSA keeps {scene.time(walks.costs[row])}, "
            f"from swap {best}: a gain of {scene.time(gains[row])} for {len(made)} evaluations."
        )
    scene.narrate(f"{story}. {capital(instance.cost_name)}: {scene.time(costs[at])}.", outcome)
