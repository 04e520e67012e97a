"""A student's plug-in file, as text to write and to edit, and what it must find."""

import numpy as np

from bbeda_core import evaluate

SOURCE = '''
import numpy as np
from bbeda_core import Algorithm, Parameter, Problem, register

DRAWS = 1


@register
class Mine(Algorithm):
    """Draws at random, and averages the best of each generation."""

    name = "mine"
    rate = Parameter(0.2, low=0, high=1, help="How fast the model moves.")
    population = Parameter(10, low=2, high=5000)
    temperature = Parameter(100.0, low=0, high=1000)
    step = Parameter("Near_By", choices=("Near_By", "far"))
    block_size = Parameter(False)

    def setup(self):
        self.shares = np.full((self.size, self.size), 1 / self.size)

    def ask(self):
        for _ in range(DRAWS):
            rows = [self.rng.permutation(self.size) for _ in range(self.population)]
        return rows

    def tell(self, sequences, costs):
        self.shares += self.rate * (np.eye(self.size)[sequences[costs.argmin()]].T - self.shares)

    def model(self):
        return {"positions": self.shares, "counts": self.shares[0] - 2}


register(Problem.from_function(lambda order: -DRAWS * float(order[0] + order[-1]), 9, name="ends"))
'''
EDIT = "DRAWS = 1", "DRAWS = 2"  # of the same length, as a cache by size and time would miss


def write(folder, *edits, name="mine.py"):
    """Write the file with each pair of old and new text replaced, and return its path."""
    source = SOURCE
    for old, new in zip(edits[::2], edits[1::2], strict=True):
        assert old in source
        source = source.replace(old, new)
    (path := folder / name).write_text(source)
    return str(path)


def least_cost(problem, seed, evaluations, draws=1, population=10):
    """What a run of it finds, worked out without the engine."""
    rng, seen = np.random.default_rng(seed), []
    while len(seen) < evaluations:
        for _ in range(draws):
            rows = [rng.permutation(problem.jobs) for _ in range(population)]
        seen += rows
    return min(evaluate(problem, row).cost for row in seen[:evaluations])
