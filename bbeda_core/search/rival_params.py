"""The rows of the parameter table that BBEDA does not read. Each rival has its own defaults."""

from dataclasses import dataclass, field
from typing import Any

from bbeda_core.search.parameter import AUTO

RIVALS = "This algorithm's own"


def _row(label: str, help: str, default: Any = AUTO, **details: Any) -> Any:
    row = dict(group=RIVALS, label=label, help=help, automatic=True, **details)
    return field(default=default, metadata=row)


# fmt: off
@dataclass(frozen=True, kw_only=True)
class RivalParams:
    crossover_rate: float = _row(
        "Crossover rate",
        "The chance that a child has two parents; without it, only mutation finds anything new.")
    mutation_rate: float = _row(
        "Mutation rate",
        "The chance that a child gets a random move; more keeps the population varied.")
    replacement: str = _row(
        "Replacement",
        "Children take their parents' places, or compete with them, which converges sooner.",
        choices=("children", "compete"))
    candidates: int = _row(
        "Candidates",
        "The model picks the best of this many mates or jobs; with 1 it has no say.",
        low=1, high=10, whole=True)
    learning_rate: float = _row(
        "Learning rate",
        "How far the positions' matrix moves towards the newest counts; less remembers longer.",
        low=0.001, usual=(0.05, 1))
    model_interval: int = _row(
        "Model interval",
        "The model learns and guides once in this many generations; the others are a plain GA.",
        low=1, high=100_000, whole=True, usual=(1, 20))
    model_start: float = _row(
        "Model starts at",
        "The share of the budget spent before the first sequences are sampled from the model.")
    parents: int = _row(
        "Parents",
        "The members that one model counts; with more, children are less like any of them.",
        low=1, high=100, whole=True, usual=(1, 10))
    guide_rate: float = _row(
        "Guide rate",
        "The chance that a position follows the guide; the model fills the others.",
        usual=(0.5, 1))
    descent_rate: float = _row(
        "Descent rate",
        "The chance that a child gets an insertion descent, which takes many evaluations.",
        usual=(0, 0.5))
    theta_cap: float = _row(
        "Largest theta",
        "How tightly samples may gather round the centre; a low cap keeps them exploring.",
        low=0.01, high=20, usual=(0.5, 8))
    key_spread: float = _row(
        "Spread of the keys",
        "Their standard deviation at first; it falls to 0 as the budget is spent.",
        low=0.001, high=2, usual=(0.02, 0.6))
    squeeze_rate: float = _row(
        "Squeeze rate",
        "The chance that copied jobs are moved together to a random place.",
        usual=(0, 0.5))
    interleaving: int = _row(
        "Interleaving",
        "Generations of each population to one of the next, twice as large; 0 runs just one.",
        high=100, whole=True, usual=(0, 8))
    ring_start: str = _row(
        "Sampling starts",
        "The jobs that nobody wanted are placed last: always at the end, or anywhere on a ring.",
        default="first", choices=("first", "anywhere"))
    # fmt: on
