"""Step 1: change a good order's positions, then its edges, and compare the rise in cost."""

from bbeda_core.figures.labels import capital
from bbeda_core.figures.move_charts import MoveView
from bbeda_core.lessons import neighbours
from bbeda_core.lessons.neighbours import PROBLEMS, Change, ExampleProblem, GraftExample
from pages.parts.learn.neighbours.pictures import PARENT, Mark, draw_chart, draw_strip, in_lane
from pages.parts.learn.scene import Scene, cost_html

_AFTER = 1  # the strip's second lane
_HEIGHT = 397  # of the chart under a strip of two lanes
_TITLES = ("A good order", "Halves swapped", "Interleaved")


def show(scene: Scene, example: GraftExample) -> None:
    problem, changes = example.chosen.problem, neighbours.reorderings(example.chosen)
    at = scene.playback("Change", 0, 2, default=0)
    change, half = changes[at], problem.jobs // 2
    marks = [Mark("cut", PARENT, slot) for slot in change.removed_edges]
    if at == 1:
        marks += [Mark("outline", PARENT, 0, half), Mark("outline", _AFTER, half, half)]
    with scene.top:
        draw_strip(change, ("Before", "After"), in_lane(change.child, _AFTER), marks)
    with scene.picture:
        child_alone = change._replace(parent=change.child)  # so that no edge is marked
        worst = max(each.child_cost for each in changes)
        draw_chart(MoveView(child_alone, _TITLES[at], _HEIGHT, done=True, until=worst))
    scene.explain(
        "A sequence gives each item a <b>position</b>, and an <b>edge</b> to the next item. "
        "Which of the two does the cost depend on?"
    )
    scene.narrate(*_narration(example.chosen, change, at))
    scene.outcome.html(_table(example.chosen, at))


def _narration(example: ExampleProblem, change: Change, at: int) -> list[str]:
    problem, before = example.problem, cost_html(example.problem, change.parent_cost)
    if not at:
        optimal = problem.gap(problem.cost_in_units(change.parent_cost)) == 0
        return [
            f"{example.cost_source} This {'optimal' if optimal else 'good'} order has a "
            f"{problem.cost_name} of {before}.",
            "We will change it in two ways. Guess which costs more: new positions, or new edges?",
        ]
    total = len(neighbours.edges(problem, change.parent))
    kept = total - len(change.removed_edges)
    share = "all" if kept == total else f"{kept} of the" if kept else "none of the"
    effect = (
        "The halves swap. Every position is new"
        if at == 1
        else f"No {problem.item} moves more than two positions"
    )
    effect += f", but <b>{share} {total} edges</b> stay."
    result = f"goes from {before} to {cost_html(problem, change.child_cost)}"
    return [effect, f"The {problem.cost_name} {result if change.gain else f'is still {before}'}."]


def _table(shown: ExampleProblem, at: int) -> str:
    """Return an HTML table of each problem's rise in cost, for the changes made so far."""
    rows = ["<tr><th>Cost of</th><th>new positions</th><th>new edges</th></tr>"]
    for example in PROBLEMS.values():
        rises = [-each.gain / each.parent_cost for each in neighbours.reorderings(example)]
        cells = "".join(f"<td>{rises[n]:+.0%}</td>" if n <= at else "<td>?</td>" for n in (1, 2))
        css_class = "shown" if example == shown else ""
        rows.append(f'<tr class="{css_class}"><th>{capital(example.label)}</th>{cells}</tr>')
    return f'<div class="learn-table"><table class="learn-rises">{"".join(rows)}</table></div>'
