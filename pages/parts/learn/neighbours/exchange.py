"""Step 3: one exchange, from the weights of its cuts to the child's fate."""

from itertools import pairwise

from bbeda_core.figures import style
from bbeda_core.lessons.moves import Exchange, exchanges
from pages.parts.learn.neighbours.stage import Stage
from pages.parts.learn.neighbours.strip import (
    CHILD,
    LIFTED,
    PARENT,
    Mark,
    laid,
    links_changed,
    strip,
)

WEIGHED, CUT, LIFTED_OUT, JOINED = range(4)
_RINGS, _COLOURS = ("ring", "ring second"), (style.BLOCK, style.PRIMARY)


def show(stage: Stage) -> None:
    stage.say(
        "The other children come from an <b>exchange</b>. It cuts where the model doubts, so the "
        "runs that it believes in move whole."
    )
    made = exchanges(stage.problem, stage.trace)
    if not (exchange := stage.follow("Exchange", made)):
        return
    at, (change, chances, cuts) = stage.move("Move", JOINED), exchange
    parts = [change.parent[start:end] for start, end in pairwise(cuts)] if at >= CUT else []
    child = laid(change.child if at >= LIFTED_OUT else change.parent, CHILD)
    marks = []
    if at <= CUT:
        marks = [
            Mark("bar drawn" if at == CUT and cut in cuts else "bar", LIFTED, cut, size=size)
            for cut, size in enumerate((chances / chances.max()).tolist())
        ]
    elif at == LIFTED_OUT:
        child |= laid(parts[0], LIFTED, cuts[0])
    for kind, part in zip(_RINGS, parts, strict=False):
        marks.append(Mark(kind, *min(child[job] for job in part), len(part)))
    if at == JOINED:
        marks += links_changed(change)
    elif at >= CUT:
        marks += [Mark("cut", PARENT, cut) for cut in cuts]
    with stage.top:
        strip(change, ("Parent", "Doubt" if at <= CUT else "", "Child"), child, marks)
    bands = list(zip(parts, _COLOURS, strict=False))
    stage.draw(change, bands, cut=at >= CUT, done=at == JOINED)
    if at == JOINED:
        stage.narrate(*stage.outcome("exchange", change, made))
    else:
        stage.narrate(_story(stage, exchange, at))


def _story(stage: Stage, exchange: Exchange, at: int) -> str:
    chances, cuts = exchange.chances, exchange.cuts
    if at == WEIGHED:
        times = chances.max() / chances[chances > 0].min()
        return (
            "The fewer members share a link, the longer its bar, and the likelier a cut. Here the "
            f"likeliest cut has <b>{times:.1f}</b> times the chance of the least likely."
        )
    if at == CUT:
        if len(cuts) == 2:
            return (
                "The wheel draws <b>two</b> cuts. A tour is as long in either direction, so half "
                "of its exchanges turn one part round."
            )
        return "The wheel draws <b>three</b> cuts. Between them lie two parts."
    if len(cuts) == 2:
        return "The part comes out whole, to go back in the other way round."
    return "The first part comes out whole, and the second slides into its place."
