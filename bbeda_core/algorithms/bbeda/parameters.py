"""BBEDA's parameters and presets, and the sizes and weights that follow from them."""

from collections.abc import Callable
from math import ceil

from bbeda_core.engine import POPULATION, Parameter, Params, Presets, declare
from bbeda_core.problems.problem import MAX_JOBS

SELECTION, MODEL, BLOCKS, LOCAL_SEARCH = POPULATION.group, "Model", "Blocks", "Local search"
RAMPS: dict[str, Callable[[float], float]] = {
    "linear": lambda spent: spent,
    "early": lambda spent: 1 - (1 - spent) ** 3,
    "late": lambda spent: spent**3,
    "s-curve": lambda spent: spent * spent * (3 - 2 * spent),
    "step": lambda spent: float(spent >= 0.5),
}

# fmt: off
PARAMETERS = declare(
    population=POPULATION,
    elite_share=Parameter(
        0.2, "Elite share",
        "The best share of the population, which the matrices count; less sharpens them faster.",
        group=SELECTION, symbol="N%", low=0.001, usual=(0.02, 0.6), automatic=True),
    keep_share=Parameter(
        0.9, "Kept without a tournament",
        "The share of the next population taken directly from the best; 0 is one, 1 is truncation.",
        group=SELECTION, automatic=True),
    tournament_size=Parameter(
        2, "Tournament size",
        "Sequences that compete for each other place; more favour the best and cost diversity.",
        group=SELECTION, low=1, high=2_000, whole=True, usual=(1, 8)),
    w_dep_start=Parameter(
        0.3, "W_dep at the start",
        "The weight of dependency at first: 0 learns only positions, 1 only neighbours.",
        group=MODEL, symbol="W_dep"),
    w_dep_end=Parameter(
        0.7, "W_dep at the end",
        "The weight of dependency when the budget is spent; high values keep neighbours together.",
        group=MODEL, symbol="W_dep"),
    w_dep_ramp=Parameter(
        "linear", "W_dep ramp",
        "How W_dep moves from start to end; an early ramp trusts neighbours sooner.",
        group=MODEL, choices=tuple(RAMPS)),
    refresh_threshold=Parameter(
        1, "Refresh threshold",
        "The matrices are cleared after more than this many generations; old counts slow learning.",
        group=MODEL,
        symbol="threshold_M", high=100_000, whole=True, none_word="never", usual=(0, 20)),
    floor=Parameter(
        0.01, "Roulette floor",
        "A small chance that every job gets in the roulette; more of it acts like mutation.",
        group=MODEL, low=1e-6, high=10, usual=(0.001, 0.2), automatic=True),
    fill_order=Parameter(
        "random", "Fill order",
        "The order in which positions are filled; left to right leaves unwanted jobs for the end.",
        group=MODEL, choices=("random", "left-to-right")),
    mode=Parameter(
        "ac1", "Assembly",
        "AC1 uses a block when its first job is drawn, AC2 uses all blocks and converges sooner, "
        "mixed builds half with each.",
        group=BLOCKS, symbol="AC1, AC2", choices=("ac1", "ac2", "mixed")),
    block_size=Parameter(
        3, "Block size",
        "Jobs in a block; long blocks fix more of a sequence, but are less often right.",
        group=BLOCKS, symbol="L", low=1, high=MAX_JOBS, whole=True, usual=(2, 10)),
    block_size_max=Parameter(
        None, "Largest block size",
        "Draws each block's size at random, from the block size up to this; long ones tend to win.",
        group=BLOCKS,
        low=1, high=MAX_JOBS, whole=True, none_word="off", usual=(2, 12), at_least="block_size"),
    mining_threshold=Parameter(
        7, "Mining threshold",
        "Blocks are mined after more than this many generations; more keeps them for longer.",
        group=BLOCKS, symbol="threshold_A", high=100_000, whole=True, usual=(0, 20)),
    mining_start=Parameter(
        0.0, "Mining starts at",
        "The share of the budget spent before the first mining; AC2 tends to keep a poor block "
        "that was mined too early.",
        group=BLOCKS, usual=(0, 0.5)),
    archive_size=Parameter(
        None, "Archive size",
        "The most blocks that are kept; 0 turns blocks off, and auto follows the archive cover.",
        group=BLOCKS, symbol="B", high=MAX_JOBS, whole=True, none_word="auto", usual=(0, 12)),
    archive_cover=Parameter(
        0.3, "Archive cover",
        "The share of positions that an automatic archive may hold; with much, AC2 stalls early.",
        group=BLOCKS, low=0.001, usual=(0.05, 0.8)),
    candidates_per_job=Parameter(
        2.0, "Candidates per job",
        "Blocks drawn at each mining, for each job; more make the archive greedier.",
        group=BLOCKS, low=0.01, high=10, usual=(0.1, 4)),
    local_search=Parameter(
        "mehbsa", "Local search",
        "mEHBSA swaps each job of a segment through it, and insertion moves each to its best "
        "place; both gain much, for many more evaluations.",
        group=LOCAL_SEARCH, symbol="mEHBSA", choices=("none", "mehbsa", "insertion")),
    local_search_start=Parameter(
        0.0, "Local search starts at",
        "The share of the budget spent before local search begins; expect a drop in the curve.",
        group=LOCAL_SEARCH, warm_up=0),
    segment_min=Parameter(
        0.0, "Shortest segment",
        "As a share of the jobs, and at least two of them; long segments cost more evaluations.",
        group=LOCAL_SEARCH),
    segment_max=Parameter(
        1.0, "Longest segment",
        "As a share of the jobs; short segments are cheap, but move no job far.",
        group=LOCAL_SEARCH, at_least="segment_min"),
)
# fmt: on

PRESETS: Presets = {
    "paper": ("The paper's algorithm: AC1 and mEHBSA.", {}),
    "paper-ac2": ("The paper's algorithm with AC2 in place of AC1.", {"mode": "ac2"}),
    "ac1": ("AC1 without local search: the model alone does the work.", {"local_search": "none"}),
    "ac2": (
        "AC2 without local search; its few blocks come once the matrices have learned a little.",
        {"mode": "ac2", "local_search": "none", "keep_share": 0.5}
        | {"mining_threshold": 0, "mining_start": 0.25, "archive_cover": 0.1},
    ),
}


def w_dep(params: Params, spent: float) -> float:
    """Return the weight of dependency that `params` set for the share `spent` of the budget."""
    climbed = RAMPS[params.w_dep_ramp](spent)
    return params.w_dep_start + (params.w_dep_end - params.w_dep_start) * climbed


def elite_size(params: Params) -> int:
    """Return how many of the best sequences the model counts."""
    return max(1, round(params.elite_share * params.population))


def kept_size(params: Params) -> int:
    """Return how many of the best sequences survive without a tournament."""
    return max(1, round(params.keep_share * params.population))


def block_sizes(params: Params, jobs: int) -> tuple[int, int]:
    """Return the shortest and the longest block that `params` allow with so many `jobs`."""
    return min(params.block_size, jobs), min(params.block_size_max or params.block_size, jobs)


def archive_capacity(params: Params, jobs: int) -> int:
    """Return the most blocks that `params` let the archive hold with so many `jobs`."""
    if params.archive_size is not None:
        return params.archive_size
    return max(1, round(2 * params.archive_cover * jobs / sum(block_sizes(params, jobs))))


def candidate_count(params: Params, jobs: int) -> int:
    """Return how many new blocks `params` let one mining draw with so many `jobs`."""
    return ceil(params.candidates_per_job * jobs)


def segment_lengths(params: Params, jobs: int) -> tuple[int, int]:
    """Return the shortest and the longest segment that `params` allow with so many `jobs`."""
    return max(2, round(params.segment_min * jobs)), max(2, round(params.segment_max * jobs))
