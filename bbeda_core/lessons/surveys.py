"""The second chapter's experiments: one question, put to each of its three problems."""

from collections.abc import Sequence
from typing import NamedTuple

from bbeda_core.engine.budget import Budget
from bbeda_core.engine.parameters import Params
from bbeda_core.engine.registry import ALGORITHMS
from bbeda_core.experiments.design import Case, Design, Setting
from bbeda_core.lessons.experiments import seeds_near
from bbeda_core.lessons.neighbours import SUBJECTS

BUDGET = Budget("evaluations", 10_000)


class Survey(NamedTuple):
    """With an `idea`, the first setting has it and the second lacks it. Without, all compete."""

    name: str
    question: str
    method: str
    settings: Sequence[Setting]
    seeds: int
    caveat: str
    idea: str = ""  # a plural noun
    learns: Sequence[str] = ()  # for each setting, to guess by

    def design(self, first_seed: int) -> Design:
        cases = [Case(subject.problem, BUDGET) for subject in SUBJECTS.values()]
        seeds = seeds_near(first_seed, self.seeds)
        return Design("experiment", self.question, self.settings, cases, seeds)


def _rival(model: str, algorithm: str) -> Setting:
    return Setting(model, ALGORITHMS[algorithm].preset(), algorithm)


_GRAFT = Setting("Grafted blocks", Params.preset("graft"))

SURVEYS = {
    "neighbours": Survey(
        "Positions or neighbours",
        "Does it pay to count neighbours?",
        "The first chapter's roulette, without blocks: once with both matrices, and once with "
        "dominance alone.",
        (
            Setting("Neighbours too", Params.preset("ac1", archive_size=0)),
            Setting("Positions only", Params.preset("ac1"), "eda"),
        ),
        20,
        "Both build each sequence afresh, and so lose much of what its parents had right.",
        "Neighbours",
    ),
    "control": Survey(
        "Learned or random",
        "Is it the learning, or just the moves?",
        "Grafts and exchanges as you saw them, against a <b>control</b>: the same moves, with "
        "blocks, holes and cuts picked blindly.",
        (_GRAFT, Setting("Random blocks", Params.preset("graft", block_source="random"))),
        12,
        "Grafting is ours, not the paper's.",
        "Learned blocks and cuts",
    ),
    "models": Survey(
        "Six models",
        "Which model suits which problem?",
        "Six ideas of what good sequences have in common, each with its own defaults.",
        (
            _GRAFT,
            _rival("Positions", "nhbsa-wt"),
            _rival("Neighbours", "ehbsa-wt"),
            _rival("Central order", "gm-eda"),
            _rival("Random keys", "rk-eda"),
            _rival("Linkage tree", "gomea"),
        ),
        12,
        "Runs this short favour quick learners. The rivals were published with far longer ones.",
        learns=(
            "short runs of items, wherever they stand",
            "how often an item stands at each place",
            "how often one item follows another",
            "one order, and how far to stray from it",
            "how early each item tends to come",
            "which items belong together",
        ),
    ),
}
