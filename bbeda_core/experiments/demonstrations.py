"""For each main control of the Run page, a pair of settings between which it clearly matters.

The cases were chosen with the seeds 200 to 215. Tests check each sentence on other seeds.
"""

from dataclasses import dataclass

from bbeda_core.engine import Budget
from bbeda_core.problems import catalog
from bbeda_core.problems.problem import Problem


@dataclass(frozen=True)
class NextTry:
    """A second pair, on the same instance and budget, that shows the limit of the first."""

    label: str
    sentence: str
    a: str
    b: str


@dataclass(frozen=True)
class Demonstration:
    """Two settings, in the syntax of `parse_setting`, that differ only in `parameters`."""

    title: str
    parameters: tuple[str, ...]
    instance: str
    budget: Budget
    a: str  # the better one
    b: str
    watch: str  # two sentences: what to watch, and why it happens
    next_try: NextTry | None = None

    @property
    def problem(self) -> Problem:
        """The built-in instance, even if the user's library has one of that name."""
        problem = catalog.shipped_instance(self.instance)
        assert problem is not None
        return problem


_IN_ORDER = "ac1,fill_order=left-to-right"
_NEIGHBOURS, _POSITIONS = "w_dep_start=1,w_dep_end=1", "w_dep_start=0,w_dep_end=0"
_FULL_RAMP = f"{_IN_ORDER},w_dep_start=0,w_dep_end=1"
_MANY_BLOCKS = "ac1,archive_cover=1,candidates_per_job=10"
_FRESH_BLOCKS = f"{_MANY_BLOCKS},mining_threshold=0"
_BLOCKS_OF_TWO = f"{_MANY_BLOCKS},block_size=2,elite_share=0.4"
_LARGE_ARCHIVE = "ac1,archive_cover=0.6"

DEMONSTRATIONS = {
    "w-dep": Demonstration(
        "Neighbours or positions",
        ("w_dep_start", "w_dep_end"),
        "links",
        Budget("chromosomes", 3_000),
        f"{_IN_ORDER},{_NEIGHBOURS}",
        f"{_IN_ORDER},{_POSITIONS}",
        "Watch the letters: with W_dep 1 they join into the alphabet, and with 0 they stay in "
        "pieces. Only neighbours count in this puzzle, and W_dep 0 draws by position alone.",
        next_try=NextTry(
            "Fill in random order",
            "W_dep 1 needs filling from left to right; in random order, it loses its lead.",
            f"ac1,{_NEIGHBOURS}",
            f"ac1,{_POSITIONS}",
        ),
    ),
    "ramp": Demonstration(
        "An early or a late ramp",
        ("w_dep_ramp",),
        "links",
        Budget("chromosomes", 1_500),
        f"{_FULL_RAMP},w_dep_ramp=early",
        f"{_FULL_RAMP},w_dep_ramp=late",
        "Watch the curves part, although both runs take W_dep from 0 to 1. Only neighbours count "
        "in this puzzle, and the late ramp spends most of the run drawing by position.",
    ),
    "block-size": Demonstration(
        "Short or long blocks",
        ("block_size",),
        "quartets",
        Budget("chromosomes", 8_000),
        f"{_FRESH_BLOCKS},elite_share=0.3,block_size=2",
        f"{_FRESH_BLOCKS},elite_share=0.3,block_size=16",
        "Watch the archives: many blocks of 2 turn green, which means right, and hardly any of "
        "16. A long block nearly always holds a mistake, and hands it on to new sequences.",
        next_try=NextTry(
            "Try a smaller elite",
            "Blocks act much like stronger selection: with no blocks at all, an elite of 10% "
            "does about as well.",
            f"{_FRESH_BLOCKS},elite_share=0.3,block_size=2",
            f"{_FRESH_BLOCKS},elite_share=0.1,block_size=2,archive_size=0",
        ),
    ),
    "refresh": Demonstration(
        "Forgetting old counts",
        ("refresh_threshold",),
        "links",
        Budget("chromosomes", 6_000),
        "ac1,refresh_threshold=4",
        "ac1,refresh_threshold=never",
        "Watch the matrices: they sharpen with refreshes, and stay blurred without. A refresh "
        "clears the counts of early, poor sequences, which otherwise go on steering the roulette.",
    ),
    "mining": Demonstration(
        "Time between minings",
        ("mining_threshold",),
        "links",
        Budget("chromosomes", 4_000),
        "paper,mining_threshold=7",
        "paper,mining_threshold=0",
        "Watch the curve fall between the marks, and crawl when every generation mines. After a "
        "mining, local search starts on new sequences; in between, it goes on improving the best.",
        NextTry(
            "Without local search",
            "Without local search it pays to mine often, because fresh blocks act much like a "
            "smaller elite.",
            f"{_BLOCKS_OF_TWO},mining_threshold=0",
            f"{_BLOCKS_OF_TWO},mining_threshold=50",
        ),
    ),
    "ac1-ac2": Demonstration(
        "Offering or forcing blocks",
        ("mode",),
        "places",
        Budget("chromosomes", 3_000),
        f"{_LARGE_ARCHIVE},mode=ac1",
        f"{_LARGE_ARCHIVE},mode=ac2",
        "Watch the archives: AC1 replaces its wrong blocks, while AC2 keeps them and stalls. AC2 "
        "puts every block into every new sequence, so the matrices learn its mistakes.",
        next_try=NextTry(
            "Mine later",
            "AC2 does far better if its first blocks come once the matrices have learned.",
            f"{_LARGE_ARCHIVE},mode=ac2,mining_start=0.6",
            f"{_LARGE_ARCHIVE},mode=ac2",
        ),
    ),
}
