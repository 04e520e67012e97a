"""Step 2: the population and its elite."""

from bbeda_core.figures import style
from bbeda_core.figures.board import Row, board, with_makespans
from pages.parts.chart import chart
from pages.parts.learn.scene import HEIGHT, Scene


def show(scene: Scene) -> None:
    trace, instance = scene.trace, scene.instance
    size, elite, makespans = len(trace.population), len(trace.elite), trace.makespans.tolist()
    rows = [
        Row(f"<b>Elite {rank}</b>", jobs) if rank <= elite else Row(str(rank), jobs, bright=())
        for rank, jobs in enumerate(trace.population, 1)
    ]
    colours = [style.PRIMARY] * elite + [style.MUTED] * (size - elite)
    # One axis for all generations, so that the dots are seen to move left.
    every = [m for each in scene.example.traces.values() for m in each.makespans.tolist()]
    figure = board(instance, rows, HEIGHT + 40, y="Rank")
    figure = with_makespans(figure, instance, makespans, colours, (min(every), max(every)))
    with scene.picture:
        chart(figure, "learn-board")
    origin = "shuffled at random" if scene.generation == 1 else "left by the last tournament"
    scene.say(
        f"The search holds a <b>population</b> of {size} sequences, or chromosomes, here {origin} "
        "and sorted by makespan.",
        f"The best {elite} are the <b>elite</b>. A genetic algorithm would cross and mutate them. "
        "An EDA asks instead what they have in common, and makes more like that.",
        "Look down the bright rows. Which jobs keep to one place, and which stick together?",
    )
    means = (
        instance.in_units(trace.makespans[:elite].mean()),
        instance.in_units(trace.makespans.mean()),
    )
    decimals = instance.decimals + 1
    scene.narrate(
        f"The best makespan is {scene.time(makespans[0])}. The elite averages "
        f"<b>{means[0]:.{decimals}f}</b>, the whole population <b>{means[1]:.{decimals}f}</b>."
    )
