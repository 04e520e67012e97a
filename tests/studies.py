"""Small studies for tests, and ways to interrupt them."""

from bbeda_core import Instance, Params, load_instance
from bbeda_core.engine import Budget
from bbeda_core.experiments.design import Case, Design, Setting
from bbeda_core.experiments.pool.tasks import Supervisor

OWN = Instance.from_times(
    [
        [(7 * job * job + 13 * machine * job + machine) % 23 + 0.5 for machine in range(4)]
        for job in range(12)
    ],
    "own <b>shop</b>",
)


def case(name="ta011", chromosomes=300):
    return Case(OWN if name == "own" else load_instance(name), Budget("chromosomes", chromosomes))


def small_design(**changes):
    parts = {
        "kind": "test",
        "title": "Small",
        "settings": [
            Setting("with", Params(population=20)),
            Setting("without", Params.preset("ac1"), "eda"),
        ],
        "cases": [case(), case("own", 200)],
        "seeds": (3, 4, 5),
    }
    return Design(**parts | changes)


def outcomes(study):
    """Everything about the runs that does not depend on the clock."""
    return [
        (
            *run.key,
            run.cost,
            run.makespan,
            run.sequence.tolist(),
            run.chromosomes,
            run.evaluations,
            [
                part.tolist()
                for part in (run.curve.chromosomes, run.curve.evaluations, run.curve.best)
            ],
        )
        for run in study.runs()
    ]


class CancelAtStep(Supervisor):
    """Cancels between two generations, as the app's tasks do: by raising in the run's thread.

    For one thread only: a worker process makes many steps between two checkpoints.
    """

    def __init__(self, step):
        super().__init__()
        self.left = step

    def checkpoint(self):
        self.left -= 1
        if self.left <= 0:
            self.stopping.set()
            raise InterruptedError
