"""Step 2: one graft, from the archive's offer to the child's fate."""

from bbeda_core.figures import style
from bbeda_core.lessons.moves import Graft, grafts
from pages.parts.learn.neighbours.stage import Stage
from pages.parts.learn.neighbours.strip import CHILD, LIFTED, Mark, laid, links_changed, strip

OFFERED, TAKEN_OUT, WEIGHED, PUT_BACK = range(4)


def show(stage: Stage) -> None:
    stage.say(
        "Our blocks <b>float</b>: they have no position. A <b>graft</b> copies a parent, and "
        "changes only what one block needs."
    )
    made = grafts(stage.problem, stage.trace)
    if not (graft := stage.follow("Graft", made)):
        return
    at, change = stage.move("Move", PUT_BACK), graft.change
    run = graft.block[::-1] if graft.backwards and at == PUT_BACK else graft.block
    start = change.child.index(graft.block[-1] if graft.backwards else graft.block[0])
    child, marks = laid(change.parent, CHILD), []
    if at == OFFERED:
        marks = [Mark("ring", CHILD, change.parent.index(job)) for job in run]
    elif at == PUT_BACK:
        child = laid(change.child, CHILD)
        marks = [Mark("ring", CHILD, start, len(run)), *links_changed(change)]
    else:
        start = start if at == WEIGHED else (stage.problem.jobs - len(run)) // 2
        child |= laid(run, LIFTED, start)
        marks = [Mark("ring", LIFTED, start, len(run)), *_holes(graft, at == WEIGHED)]
    with stage.top:
        lanes = "Parent", "Block" if at in (TAKEN_OUT, WEIGHED) else "", "Child"
        strip(change, lanes, child, marks, bright=run)
    stage.draw(change, [(run, style.BLOCK)], cut=at >= TAKEN_OUT, done=at == PUT_BACK)
    if at == PUT_BACK:
        stage.narrate(*stage.outcome("graft", change, made))
    else:
        stage.narrate(_story(stage, graft, at))


def _holes(graft: Graft, weighed: bool) -> list[Mark]:
    """Jobs that stood side by side leave one hole."""
    parent = graft.change.parent
    marks: list[Mark] = []
    for slot, job in enumerate(parent):
        if job not in graft.block:
            continue
        if slot and parent[slot - 1] in graft.block:
            marks[-1] = marks[-1]._replace(width=marks[-1].width + 1)
        else:
            kind = "hole drawn" if weighed and slot == graft.hole else "hole"
            chance = _percent(graft.holes[slot]) if weighed and slot in graft.holes else ""
            marks.append(Mark(kind, CHILD, slot, text=chance))
    return marks


def _percent(chance: float) -> str:
    return "<1%" if chance < 0.005 else f"{chance:.0%}"


def _story(stage: Stage, graft: Graft, at: int) -> str:
    holes, items = len(graft.holes), stage.problem.items
    if at == OFFERED:
        return (
            f"The archive offers {stage.names(graft.block)}, a run that the roulette drew from the "
            "matrices. This parent does not have it yet."
        )
    if at == TAKEN_OUT:
        left = "one hole" if holes == 1 else f"<b>{holes}</b> holes"
        return f"The block's {items} come out of the copy and line up. They leave {left}."
    turned = " The block goes in backwards." if graft.backwards else ""
    if holes == 1:
        return f"With one hole, there is no place to choose.{turned}"
    chance = _percent(graft.holes[graft.hole]).replace("<", "under ")
    return (
        "A hole is likelier, the more the model believes in the two links that the block would "
        f"make there. The wheel picks the green one, whose chance was <b>{chance}</b>.{turned}"
    )
