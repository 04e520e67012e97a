"""Steps 2 and 3: one graft and one exchange, each from the parent to the finished child."""

from collections.abc import Sequence
from itertools import pairwise
from typing import TypeVar

from bbeda_core.figures import style
from bbeda_core.figures.move_charts import MoveView
from bbeda_core.lessons import neighbours
from bbeda_core.lessons.neighbours import Change, ExchangeMove, GraftExample, GraftMove
from pages.parts.learn.neighbours import pictures
from pages.parts.learn.neighbours.pictures import CHILD, LIFTED, PARENT, Mark, in_lane
from pages.parts.learn.scene import Scene, cost_html, job_html
from pages.parts.text import counted

Move = TypeVar("Move", GraftMove, ExchangeMove)

OFFERED, TAKEN_OUT, HOLE_DRAWN = range(3)  # the phases of a graft
WEIGHTED, CUT, LIFTED_OUT = range(3)  # the phases of an exchange
DONE = 3  # the last phase of both
_HEIGHT = 350  # of the chart under a strip of three lanes


def show_graft(scene: Scene, example: GraftExample) -> None:
    scene.explain(
        "Here a block is <b>floating</b>: it has no fixed position. A <b>graft</b> copies a "
        "parent, and moves one block's items together."
    )
    moves = neighbours.grafts(example.chosen.problem, example.trace)
    if not (graft := _choose_move(scene, "Graft", moves)):
        return
    at, change = scene.playback("Move", 0, DONE, default=0), graft.change
    block = graft.block[::-1] if graft.backwards and at == DONE else graft.block
    start = change.child.index(graft.block[-1] if graft.backwards else graft.block[0])
    child = in_lane(change.child if at == DONE else change.parent, CHILD)
    if at == OFFERED:
        marks = [Mark("outline", CHILD, change.parent.index(job)) for job in block]
    elif at == DONE:
        marks = [Mark("outline", CHILD, start, len(block)), *_edge_marks(change)]
    else:
        start = start if at == HOLE_DRAWN else (change.problem.jobs - len(block)) // 2
        child |= in_lane(block, LIFTED, start)
        marks = [Mark("outline", LIFTED, start, len(block)), *_hole_marks(graft, at == HOLE_DRAWN)]
    with scene.top:
        lanes = "Parent", "Block" if at in (TAKEN_OUT, HOLE_DRAWN) else "", "Child"
        pictures.draw_strip(change, lanes, child, marks, bright=block)
    with scene.picture:
        pictures.draw_chart(_view(change, at, [block]), example.trace)
    scene.narrate(*_outcome("graft", change, moves) if at == DONE else [_graft_text(graft, at)])


def show_exchange(scene: Scene, example: GraftExample) -> None:
    scene.explain(
        "The other children come from an <b>exchange</b>. It tends to cut edges of low "
        "probability, and to keep the others."
    )
    moves = neighbours.exchanges(example.chosen.problem, example.trace)
    if not (exchange := _choose_move(scene, "Exchange", moves)):
        return
    at, (change, chances, cuts) = scene.playback("Move", 0, DONE, default=0), exchange
    segments = [change.parent[start:end] for start, end in pairwise(cuts)] if at >= CUT else []
    child = in_lane(change.child if at >= LIFTED_OUT else change.parent, CHILD)
    marks = []
    if at <= CUT:
        marks = [
            Mark("bar drawn" if at == CUT and cut in cuts else "bar", LIFTED, cut, size=size)
            for cut, size in enumerate((chances / chances.max()).tolist())
        ]
    elif at == LIFTED_OUT:
        child |= in_lane(segments[0], LIFTED, cuts[0])
    for kind, segment in zip(("outline", "outline second"), segments, strict=False):
        marks.append(Mark(kind, *min(child[job] for job in segment), len(segment)))
    if at == DONE:
        marks += _edge_marks(change)
    elif at >= CUT:
        marks += [Mark("cut", PARENT, cut) for cut in cuts]
    with scene.top:
        lanes = "Parent", "Chance" if at <= CUT else "", "Child"
        pictures.draw_strip(change, lanes, child, marks)
    with scene.picture:
        pictures.draw_chart(_view(change, at, segments), example.trace)
    story = _outcome("exchange", change, moves) if at == DONE else [_exchange_text(exchange, at)]
    scene.narrate(*story)


def _choose_move(scene: Scene, noun: str, moves: Sequence[Move]) -> Move | None:
    """Return the move that the user picks: by default, the one that gained most."""
    if not moves:
        scene.explain(f"This generation made no {noun.lower()}. Choose another in the menu.")
        return None
    best = max(range(len(moves)), key=lambda row: moves[row].change.gain)
    return moves[scene.choose_row(noun, len(moves), best)]


def _edge_marks(change: Change) -> list[Mark]:
    """Return marks for the edges that the parent loses and the child gains."""
    cut = [Mark("cut", PARENT, slot) for slot in change.removed_edges]
    return cut + [Mark("new", CHILD, slot) for slot in change.added_edges]


def _view(change: Change, at: int, segments: Sequence[Sequence[int]]) -> MoveView:
    title = "Child" if at == DONE else "Parent"
    coloured = list(zip(segments, (style.BLOCK, style.PRIMARY), strict=False))
    return MoveView(change, title, _HEIGHT, done=at == DONE, cut=at > 0, segments=coloured)


def _outcome(noun: str, change: Change, moves: Sequence[Move]) -> list[str]:
    problem, result = change.problem, "better, and replaces its parent"
    if change.gain <= 0:
        result = "worse, and is dropped" if change.gain else "as good, and replaces its parent"
    wins = sum(move.change.gain > 0 for move in moves)
    return [
        f"Red edges are cut, and green ones are new. The {problem.cost_name} goes from "
        f"{cost_html(problem, change.parent_cost)} to {cost_html(problem, change.child_cost)}. "
        f"The child is {result}.",
        f"Of this generation's {counted(len(moves), noun)}, <b>{wins}</b> lowered the cost.",
    ]


def _hole_marks(graft: GraftMove, drawn: bool) -> list[Mark]:
    """Return a mark for each hole, with its chance once one is `drawn`. Adjacent holes join."""
    parent = graft.change.parent
    marks: list[Mark] = []
    for slot, job in enumerate(parent):
        if job not in graft.block:
            continue
        if slot and parent[slot - 1] in graft.block:
            marks[-1] = marks[-1]._replace(width=marks[-1].width + 1)
        else:
            kind = "hole drawn" if drawn and slot == graft.hole else "hole"
            chance = _percent(graft.holes[slot]) if drawn and slot in graft.holes else ""
            marks.append(Mark(kind, CHILD, slot, text=chance))
    return marks


def _percent(chance: float) -> str:
    return "<1%" if chance < 0.005 else f"{chance:.0%}"


def _graft_text(graft: GraftMove, at: int) -> str:
    problem, holes = graft.change.problem, len(graft.holes)
    if at == OFFERED:
        return (
            f"The archive offers {job_html(problem, *graft.block)}, a block that the roulette "
            "drew from the matrices. This parent does not have it yet."
        )
    if at == TAKEN_OUT:
        left = "one hole" if holes == 1 else f"<b>{holes}</b> holes"
        return f"The block's {problem.items} are taken out of the copy. They leave {left}."
    direction = " The block goes in backwards." if graft.backwards else ""
    if holes == 1:
        return f"With one hole, there is nothing to choose.{direction}"
    chance = _percent(graft.holes[graft.hole]).replace("<", "under ")
    return (
        "A hole's chance grows with the probabilities of the two edges that the block would make "
        f"there. The wheel draws the green one, whose chance was <b>{chance}</b>.{direction}"
    )


def _exchange_text(exchange: ExchangeMove, at: int) -> str:
    chances, reverses = exchange.chances, len(exchange.cuts) == 2
    if at == WEIGHTED:
        times = chances.max() / chances[chances > 0].min()
        return (
            "The fewer members of the population have an edge, the likelier a cut there. The "
            f"longest bar has <b>{times:.1f}</b> times the chance of the shortest."
        )
    if at == CUT and reverses:
        return (
            "The wheel draws <b>two</b> cuts. A tour is equally long in both directions, so half "
            "of its exchanges reverse one segment."
        )
    if at == CUT:
        return "The wheel draws <b>three</b> cuts. Between them lie two segments."
    if reverses:
        return "The segment comes out whole, and will go back in reversed."
    return "The first segment comes out whole, and the second slides into its place."
