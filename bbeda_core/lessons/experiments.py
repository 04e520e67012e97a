"""Questions about the algorithm that a few seconds of runs can answer."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from bbeda_core.engine.budget import Budget
from bbeda_core.engine.parameters import Params
from bbeda_core.engine.search import MAX_SEED
from bbeda_core.experiments.design import Case, Design, Setting, seeds_from
from bbeda_core.problems.flowshop.instance import Instance
from bbeda_core.problems.problem import Problem

DEFAULT_INSTANCE = "ta030"
# Every setting solves a smaller instance, and a larger one takes more than a few seconds.
FEWEST_JOBS, MOST_JOBS, MOST_MACHINES = 15, 50, 20
BUDGET = Budget("chromosomes", 10_000)
SEEDS = 20


class Experiment(NamedTuple):
    """The question is decided between the first setting and the second; others give context."""

    name: str
    question: str
    method: str
    settings: Sequence[Setting]
    if_first_wins: str
    if_second_wins: str
    paper: str  # what the paper has to say
    paper_backs_first: bool = False

    def design(self, instance: Problem, first_seed: int) -> Design:
        seeds = seeds_near(first_seed, SEEDS)
        return Design("experiment", self.question, self.settings, [Case(instance, BUDGET)], seeds)


def seeds_near(first: int, count: int) -> tuple[int, ...]:
    """From `first` on, or from earlier where there are too few after it."""
    return seeds_from(min(first, MAX_SEED - count + 1), count)


def why_not(problem: Problem) -> str:
    """Empty if the experiments can run on the problem."""
    is_shop = isinstance(problem, Instance)
    wide = isinstance(problem, Instance) and problem.machines > MOST_MACHINES
    if FEWEST_JOBS <= problem.jobs <= MOST_JOBS and not wide:
        return ""
    machines = f" on up to {MOST_MACHINES} machines" * is_shop
    return f"Experiments take {FEWEST_JOBS} to {MOST_JOBS} {problem.items}{machines}"


def _ac1(label: str, algorithm: str = "bbeda", **changes: Any) -> Setting:
    return Setting(label, Params.preset("ac1", **changes), algorithm)


def _ac2(label: str, **changes: Any) -> Setting:
    return Setting(label, Params.preset("ac2", **changes))


EXPERIMENTS = {
    "ac1-ac2": Experiment(
        "AC1 or AC2",
        "Does AC1 end better than AC2?",
        "Both rules with the same settings, and AC2 with its own preset, which holds fewer blocks.",
        (_ac1("AC1"), _ac1("AC2", mode="ac2"), _ac2("AC2, own preset")),
        "Yes: with the same settings, AC1 ends better.",
        "No: with the same settings, AC2 ends better.",
        "Table 6 has AC1 ahead, at 3.71% against 3.95%.",
        paper_backs_first=True,
    ),
    "long-blocks": Experiment(
        "Long blocks",
        "Can blocks be too long?",
        "Three block sizes with AC2, which puts every block into every new sequence.",
        (
            _ac2("Blocks of 2", block_size=2),
            _ac2("Blocks of 12", block_size=12),
            _ac2("Blocks of 6", block_size=6),
        ),
        "Yes: long blocks end worse than short ones.",
        "Not here: long blocks end better than short ones.",
        "Section 3.2 argues that a long block is less likely to be right.",
        paper_backs_first=True,
    ),
    "refresh": Experiment(
        "Never refreshing",
        "Does it help to forget?",
        "Matrices that are cleared every few generations, against ones that keep every count.",
        (_ac1("Refreshed"), _ac1("Never refreshed", refresh_threshold=None)),
        "Yes: clearing the matrices ends better.",
        "No: keeping every count ends better.",
        "It refreshes the matrices, but reports no run without.",
    ),
    "w-dep": Experiment(
        "W_dep 0 or 1",
        "Which is worth more: positions or neighbours?",
        "Dominance alone, dependency wherever there is a left neighbour, and the paper's ramp.",
        (
            _ac1("W_dep 0", w_dep_start=0, w_dep_end=0),
            _ac1("W_dep 1", w_dep_start=1, w_dep_end=1),
            _ac1("W_dep 0.3 to 0.7", w_dep_start=0.3, w_dep_end=0.7),
        ),
        "Positions: W_dep 0 ends better than W_dep 1.",
        "Neighbours: W_dep 1 ends better than W_dep 0.",
        "It raises W_dep from 0.3 to 0.7, and reports neither extreme.",
    ),
    "local-search": Experiment(
        "mEHBSA starts",
        "Does the curve drop when mEHBSA starts?",
        "The same runs twice. Halfway through, one of each pair turns local search on.",
        (
            _ac1("mEHBSA from halfway", local_search="mehbsa", local_search_start=0.5),
            _ac1("No local search"),
        ),
        "Yes: the runs with mEHBSA pull away.",
        "No: the runs without mEHBSA end better.",
        "Local search takes AC1 from 3.71% in table 6 to 1.84% in table 8.",
        paper_backs_first=True,
    ),
    "fill-order": Experiment(
        "Fill order",
        "Does the order of filling matter?",
        "Positions filled in random order, against left to right, where the last get leftovers.",
        (
            _ac1("Random order", fill_order="random"),
            _ac1("Left to right", fill_order="left-to-right"),
        ),
        "Yes: random order ends better.",
        "Yes: left to right ends better.",
        "It does not say in which order an AC is filled.",
    ),
    "blocks": Experiment(
        "Blocks or none",
        "Do blocks beat a plain EDA?",
        "BBEDA, the same settings without blocks and dependency, and a classic EDA, which also "
        "fills left to right and never refreshes.",
        (_ac1("BBEDA"), _ac1("Univariate EDA", "eda"), _ac1("Classic EDA", "eda-classic")),
        "Yes: BBEDA beats a plain EDA with the same settings.",
        "No: a plain EDA with the same settings ends better.",
        "Table 6 has BBEDA at 3.71% and its EDA at 7.84%, and credits the blocks.",
        paper_backs_first=True,
    ),
}
