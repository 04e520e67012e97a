"""Step 2: the population and its elite."""

from bbeda_core.figures import style
from bbeda_core.figures.board import TileRow, board, with_costs
from pages.parts.chart import chart
from pages.parts.learn.scene import HEIGHT, Scene


def show(scene: Scene) -> None:
    trace, instance = scene.trace, scene.instance
    size, elite, costs = len(trace.population), len(trace.elite), trace.costs.tolist()
    rows = [
        TileRow(f"<b>Elite {rank}</b>", jobs)
        if rank <= elite
        else TileRow(str(rank), jobs, bright=())
        for rank, jobs in enumerate(trace.population, 1)
    ]
    colours = [style.PRIMARY] * elite + [style.MUTED] * (size - elite)
    # One axis for all generations, so that the dots are seen to move left.
    every = [m for each in scene.example.traces.values() for m in each.costs.tolist()]
    figure = board(instance, rows, HEIGHT + 40, y="Rank")
    figure = with_costs(figure, instance, costs, colours, (min(every), max(every)))
    with scene.picture:
        chart(figure, "learn-board")
    origin = "shuffled at random" if scene.generation == 1 else "left by the last tournament"
    scene.say(
        f"The search holds a <b>population</b> of {size} sequences, or chromosomes, here {origin} "
        f"and sorted by {instance.cost_name}.",
        f"The best {elite} are the <b>elite</b>. A genetic algorithm would cross and mutate them. "
        "An EDA asks instead what they have in common, and makes more like that.",
        "Look down the bright rows. Which jobs keep to one place, and which stick together?",
    )
    means = (
        instance.cost_in_units(trace.costs[:elite].mean()),
        instance.cost_in_units(trace.costs.mean()),
    )
    decimals = instance.cost_decimals + 1
    scene.narrate(
        f"The best {instance.cost_name} is {scene.time(costs[0])}. The elite averages "
        f"<b>{means[0]:.{decimals}f}</b>, the whole population <b>{means[1]:.{decimals}f}</b>."
    )
