"""The lessons' experiments: questions that a few seconds of runs can answer."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from bbeda_core.engine import ALGORITHMS, Budget, Params
from bbeda_core.engine.search import MAX_SEED
from bbeda_core.experiments.design import Case, Design, Setting, seeds_from
from bbeda_core.problems.problem import Problem

# Chapter 1's experiments run on the user's problem if its size is within these limits. Every
# setting solves a smaller one, and a larger one takes more than a few seconds.
FEWEST_JOBS, MOST_JOBS, MOST_MACHINES = 15, 50, 20
DEFAULT_INSTANCE = "ta030"
CHROMOSOMES, EVALUATIONS = Budget("chromosomes", 10_000), Budget("evaluations", 10_000)


class Experiment(NamedTuple):
    """A question, the settings that are run to answer it, and the words for the outcome.

    On one problem, the question is decided between the first setting and the second, and any
    others give context. On several problems, either the first setting has a `feature` that the
    second lacks, or all settings compete.
    """

    name: str
    question: str
    method: str  # HTML, like `remark`
    settings: Sequence[Setting]
    remark: str  # shown under the conclusion: what the paper says, or a caveat
    if_first_wins: str = ""  # the headline, on one problem
    if_second_wins: str = ""
    paper_backs_first: bool = False
    feature: str = ""  # a plural noun, as the subject of "help" or "hurt"
    hints: Sequence[str] = ()  # what each setting learns; shown before the runs, to guess by
    budget: Budget = CHROMOSOMES
    seeds: int = 20

    def design(self, problems: Iterable[Problem], first_seed: int) -> Design:
        """Return the runs to make. The seeds start earlier if too few follow `first_seed`."""
        seeds = seeds_from(min(first_seed, MAX_SEED - self.seeds + 1), self.seeds)
        cases = [Case(problem, self.budget) for problem in problems]
        return Design("experiment", self.question, self.settings, cases, seeds)

    @property
    def local_search_start(self) -> float | None:
        """The budget spent when the first setting starts its local search, if it has one."""
        params = self.settings[0].params
        if params.local_search == "none":
            return None
        return params.local_search_start * self.budget.amount


def unfit_reason(problem: Problem) -> str:
    """Return why chapter 1's experiments cannot run on the problem, or "" if they can."""
    machines = len(problem.machine_names)
    if FEWEST_JOBS <= problem.jobs <= MOST_JOBS and machines <= MOST_MACHINES:
        return ""
    limit = f" on up to {MOST_MACHINES} machines" if machines else ""
    return f"Experiments take {FEWEST_JOBS} to {MOST_JOBS} {problem.items}{limit}"


def _ac1(label: str, algorithm: str = "bbeda", **changes: Any) -> Setting:
    return Setting(label, Params.preset("ac1", **changes), algorithm)


def _ac2(label: str, **changes: Any) -> Setting:
    return Setting(label, Params.preset("ac2", **changes))


def _baseline(label: str, algorithm: str) -> Setting:
    return Setting(label, ALGORITHMS[algorithm].preset(), algorithm)


_GRAFT = Setting("Grafted blocks", Params.preset("graft"))

PAPER_EXPERIMENTS = {
    "ac1-ac2": Experiment(
        "AC1 or AC2",
        "Does AC1 end better than AC2?",
        "Both rules with the same settings, and AC2 with its own preset, which holds fewer blocks.",
        (_ac1("AC1"), _ac1("AC2", mode="ac2"), _ac2("AC2, own preset")),
        remark="The paper's table 6 has AC1 ahead, with a gap of 3.71% against 3.95%.",
        if_first_wins="Yes: with the same settings, AC1 ends better.",
        if_second_wins="No: with the same settings, AC2 ends better.",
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
        remark="The paper argues in section 3.2 that a long block is less likely to be right.",
        if_first_wins="Yes: long blocks end worse than short ones.",
        if_second_wins="Not here: long blocks end better than short ones.",
        paper_backs_first=True,
    ),
    "refresh": Experiment(
        "Never refreshing",
        "Does it help to forget?",
        "Matrices that are cleared every few generations, against ones that keep every count.",
        (_ac1("Refreshed"), _ac1("Never refreshed", refresh_threshold=None)),
        remark="The paper refreshes the matrices, and does not test leaving that out.",
        if_first_wins="Yes: clearing the matrices ends better.",
        if_second_wins="No: keeping every count ends better.",
    ),
    "w-dep": Experiment(
        "W_dep 0 or 1",
        "Which is worth more: positions or neighbours?",
        "W_dep 0 uses dominance alone. W_dep 1 uses dependency wherever there is a left "
        "neighbour. The third setting is the paper's.",
        (
            _ac1("W_dep 0", w_dep_start=0, w_dep_end=0),
            _ac1("W_dep 1", w_dep_start=1, w_dep_end=1),
            _ac1("W_dep 0.3 to 0.7", w_dep_start=0.3, w_dep_end=0.7),
        ),
        remark="The paper raises W_dep from 0.3 to 0.7, and reports neither extreme.",
        if_first_wins="Positions: W_dep 0 ends better than W_dep 1.",
        if_second_wins="Neighbours: W_dep 1 ends better than W_dep 0.",
    ),
    "local-search": Experiment(
        "mEHBSA starts",
        "Does the curve drop when mEHBSA starts?",
        "Each seed runs twice. In one of the two runs, local search starts halfway through.",
        (
            _ac1("mEHBSA from halfway", local_search="mehbsa", local_search_start=0.5),
            _ac1("No local search"),
        ),
        remark="In the paper, mEHBSA cuts AC1's gap from 3.71% (table 6) to 1.84% (table 8).",
        if_first_wins="Yes: the runs with mEHBSA end better.",
        if_second_wins="No: the runs without mEHBSA end better.",
        paper_backs_first=True,
    ),
    "fill-order": Experiment(
        "Fill order",
        "Does the order of filling matter?",
        "Positions are filled in random order, or from left to right, where the last positions "
        "get the jobs that are left over.",
        (
            _ac1("Random order", fill_order="random"),
            _ac1("Left to right", fill_order="left-to-right"),
        ),
        remark="The paper does not say in which order an AC is filled.",
        if_first_wins="Yes: random order ends better.",
        if_second_wins="Yes: left to right ends better.",
    ),
    "blocks": Experiment(
        "Blocks or none",
        "Do blocks beat a plain EDA?",
        "BBEDA against two EDAs without blocks or dependency. The classic one also "
        "fills left to right and never refreshes.",
        (_ac1("BBEDA"), _ac1("Univariate EDA", "eda"), _ac1("Classic EDA", "eda-classic")),
        remark="The paper's gaps are 3.71% for BBEDA and 7.84% for an EDA (table 6). It credits "
        "the blocks.",
        if_first_wins="Yes: BBEDA beats a plain EDA with the same settings.",
        if_second_wins="No: a plain EDA with the same settings ends better.",
        paper_backs_first=True,
    ),
}


NEIGHBOUR_EXPERIMENTS = {
    "neighbours": Experiment(
        "Positions or neighbours",
        "Does it pay to count neighbours?",
        "The first chapter's roulette, without blocks: once with both matrices, and once with "
        "dominance alone.",
        (
            Setting("Neighbours too", Params.preset("ac1", archive_size=0)),
            Setting("Positions only", Params.preset("ac1"), "eda"),
        ),
        remark="Both build each sequence anew, and so lose much of what its parents had right.",
        feature="Neighbours",
        budget=EVALUATIONS,
    ),
    "control": Experiment(
        "Learned or random",
        "Is it the learning, or just the moves?",
        "Grafts and exchanges as you saw them, against a <b>control</b>: the same moves, with "
        "blocks, holes and cuts picked at random.",
        (_GRAFT, Setting("Random blocks", Params.preset("graft", block_source="random"))),
        remark="Grafting is not in the paper.",
        feature="Learned blocks and cuts",
        budget=EVALUATIONS,
        seeds=12,
    ),
    "models": Experiment(
        "Six models",
        "Which model suits which problem?",
        "Six models of what good sequences have in common, each with its own defaults.",
        (
            _GRAFT,
            _baseline("Positions", "nhbsa-wt"),
            _baseline("Neighbours", "ehbsa-wt"),
            _baseline("Central order", "gm-eda"),
            _baseline("Random keys", "rk-eda"),
            _baseline("Linkage tree", "gomea"),
        ),
        remark="Short runs favour quick learners. The baselines' papers use far longer runs.",
        budget=EVALUATIONS,
        seeds=12,
        hints=(
            "short blocks of items, wherever they stand",
            "how often an item stands at each position",
            "how often one item follows another",
            "one order, and the spread around it",
            "how early each item tends to come",
            "which items belong together",
        ),
    ),
}
