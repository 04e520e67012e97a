"""The one table of parameters, and the presets."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields, replace
from difflib import get_close_matches
from math import ceil
from typing import Any

from bbeda_core.errors import BBEDAError
from bbeda_core.problem.problem import MAX_JOBS
from bbeda_core.search.parameter import Parameter
from bbeda_core.search.rival_params import RIVALS, RivalParams

RAMPS: dict[str, Callable[[float], float]] = {
    "linear": lambda spent: spent,
    "early": lambda spent: 1 - (1 - spent) ** 3,
    "late": lambda spent: spent**3,
    "s-curve": lambda spent: spent * spent * (3 - 2 * spent),
    "step": lambda spent: float(spent >= 0.5),
}
POPULATION, MODEL, BLOCKS, LOCAL_SEARCH, BEYOND, _ = GROUPS = (
    "Population",
    "Model",
    "Blocks",
    "Local search",
    "Beyond the paper",
    RIVALS,
)

GRAFT_PARAMETERS = ("block_source", "graft_share", "patience")


def _row(default: Any, group: str, label: str, help: str, **details: Any) -> Any:
    return field(default=default, metadata=dict(group=group, label=label, help=help, **details))


# fmt: off
@dataclass(frozen=True, kw_only=True)
class Params(RivalParams):
    """The settings of a run. The defaults are the preset `paper`."""

    population: int = _row(
        100, POPULATION, "Population",
        "Sequences in each generation; more explore wider, but buy fewer generations.",
        low=1, high=2_000, whole=True, usual=(10, 300), automatic=True)
    elite_share: float = _row(
        0.2, POPULATION, "Elite share",
        "The best share of the population, which the matrices count; less sharpens them faster.",
        symbol="N%", low=0.001, usual=(0.02, 0.6), automatic=True)
    keep_share: float = _row(
        0.9, POPULATION, "Kept without a tournament",
        "The share of places that go straight to the best; 0 keeps just one, 1 is truncation.",
        automatic=True)
    tournament_size: int = _row(
        2, POPULATION, "Tournament size",
        "Sequences that compete for each other place; more favour the best and cost diversity.",
        low=1, high=2_000, whole=True, usual=(1, 8))

    w_dep_start: float = _row(
        0.3, MODEL, "W_dep at the start",
        "The weight of dependency at first: 0 learns only positions, 1 only neighbours.",
        symbol="W_dep")
    w_dep_end: float = _row(
        0.7, MODEL, "W_dep at the end",
        "The weight of dependency when the budget is spent; high values keep neighbours together.",
        symbol="W_dep")
    w_dep_ramp: str = _row(
        "linear", MODEL, "W_dep ramp",
        "How W_dep moves from start to end; an early ramp trusts neighbours sooner.",
        choices=tuple(RAMPS))
    refresh_threshold: int | None = _row(
        1, MODEL, "Refresh threshold",
        "The matrices are cleared after more than this many generations; old counts slow learning.",
        symbol="threshold_M", high=100_000, whole=True, none_word="never", usual=(0, 20))
    floor: float = _row(
        0.01, MODEL, "Roulette floor",
        "A weight that all jobs share on every wheel; more of it acts like mutation.",
        low=1e-6, high=10, usual=(0.001, 0.2), automatic=True)
    fill_order: str = _row(
        "random", MODEL, "Fill order",
        "The order in which positions are filled; left to right leaves unwanted jobs for the end.",
        choices=("random", "left-to-right"))

    mode: str = _row(
        "ac1", BLOCKS, "Assembly",
        "AC1 uses a block when its first job is drawn, AC2 uses all blocks and converges sooner, "
        "mixed builds half with each. Graft is ours, not the paper's: it puts blocks into existing "
        "sequences, wherever their jobs stand.",
        symbol="AC1, AC2", choices=("ac1", "ac2", "mixed", "graft"), ours=("graft",))
    block_size: int = _row(
        3, BLOCKS, "Block size",
        "Jobs in a block; long blocks fix more of a sequence, but are less often right.",
        symbol="L", low=1, high=MAX_JOBS, whole=True, usual=(2, 10))
    block_size_max: int | None = _row(
        None, BLOCKS, "Largest block size",
        "Draws each block's size at random, from the block size up to this; long ones tend to win.",
        low=1, high=MAX_JOBS, whole=True, none_word="off", usual=(2, 12))
    mining_threshold: int = _row(
        7, BLOCKS, "Mining threshold",
        "Blocks are mined after more than this many generations; more keeps them for longer.",
        symbol="threshold_A", high=100_000, whole=True, usual=(0, 20))
    mining_start: float = _row(
        0.0, BLOCKS, "Mining starts at",
        "The share of the budget spent before the first mining; AC2 never lets go of a block "
        "that was mined too early.",
        usual=(0, 0.5))
    archive_size: int | None = _row(
        None, BLOCKS, "Archive size",
        "The most blocks that are kept; 0 turns blocks off, and auto follows the archive cover.",
        symbol="B", high=MAX_JOBS, whole=True, none_word="auto", usual=(0, 12))
    archive_cover: float = _row(
        0.3, BLOCKS, "Archive cover",
        "The share of positions that an automatic archive may hold; much of it freezes AC2 early.",
        low=0.001, usual=(0.05, 0.8))
    candidates_per_job: float = _row(
        2.0, BLOCKS, "Candidates per job",
        "Blocks drawn at each mining, for each job; more make the archive greedier. Graft does "
        "not read it.",
        low=0.01, high=10, usual=(0.1, 4))

    local_search: str = _row(
        "mehbsa", LOCAL_SEARCH, "Local search",
        "mEHBSA walks jobs through a segment, and insertion leaves each in its best place; "
        "both gain much, for many more evaluations.",
        symbol="mEHBSA", choices=("none", "mehbsa", "insertion"))
    local_search_start: float = _row(
        0.0, LOCAL_SEARCH, "Local search starts at",
        "The share of the budget spent before local search begins; expect a drop in the curve.")
    segment_min: float = _row(
        0.0, LOCAL_SEARCH, "Shortest segment",
        "As a share of the jobs, and at least two of them; long segments cost more evaluations.")
    segment_max: float = _row(
        1.0, LOCAL_SEARCH, "Longest segment",
        "As a share of the jobs; short segments are cheap, but move no job far.")

    block_source: str = _row(
        "model", BEYOND, "Source of grafted blocks",
        "Where graft gets its blocks and cuts; random is the control, which shows what the same "
        "moves do without learning.",
        choices=("model", "random"))
    graft_share: float = _row(
        0.5, BEYOND, "Share of grafts",
        "With graft, the children that get a block; in the others, two parts change places.")
    patience: int = _row(
        4, BEYOND, "Patience with a block",
        "The grafts that a floating block is given, and given again for each that beats its "
        "parent; fewer turn the archive over faster.",
        low=1, high=100_000, whole=True, usual=(1, 20))
    seeding: str = _row(
        "random", BEYOND, "Seeding",
        "Adds NEH's sequence to the first population; beam goes on to add those of ever wider "
        "beam searches, which gain most on large instances.",
        choices=("random", "neh", "beam"))
    strategy: str = _row(
        "fixed", BEYOND, "Strategy",
        "Fixed rebuilds on every problem; adaptive picks the moves that suit the problem and are "
        "paying off, and stops once it has proven an optimum.",
        choices=("fixed", "adaptive"))
    beam_share: float = _row(
        0.5, BEYOND, "Beam search share",
        "The share of the budget that beam seeding may take; rebuilding gets the rest.")
    rebuild_jobs: int = _row(
        0, BEYOND, "Jobs rebuilt",
        "Jobs taken out of a good sequence and put back before an insertion search; 0 is off, "
        "and more jump further.",
        high=100, whole=True, usual=(0, 10))
    rebuild_guidance: float = _row(
        0.0, BEYOND, "Guidance by the model",
        "The chance that the job taken out is the one of two that the matrices expect less.")
    temperature: float = _row(
        0.0, BEYOND, "Temperature",
        "How readily a worse rebuilt sequence is accepted, in tenths of a mean time; 0 is never.",
        high=100, usual=(0, 2))
    cooling: float = _row(
        0.0, BEYOND, "Cooling",
        "The share of the temperature that is gone when the budget is spent.")
    restart_after: int | None = _row(
        None, BEYOND, "Restart after",
        "Generations without a gain until rebuilding starts again from a new AC.",
        low=1, high=100_000, whole=True, none_word="never", usual=(10, 500))
    effort: int = _row(
        20_000, BEYOND, "Effort",
        "Evaluations per job and generation for beam seeding or rebuilding, where they are on; "
        "more leaves the model less of the time.",
        low=100, high=1_000_000, whole=True, usual=(1_000, 50_000))
    # fmt: on

    def __post_init__(self) -> None:
        for name, parameter in PARAMETERS.items():
            object.__setattr__(self, name, parameter.checked(getattr(self, name)))
        for low, high in (("block_size", "block_size_max"), ("segment_min", "segment_max")):
            least, most = getattr(self, low), getattr(self, high)
            if most is not None and most < least:
                raise BBEDAError(
                    f"{high} must be from {low} ({least:g}) to {PARAMETERS[high].high:,g}, "
                    f"not {most:g}."
                )

    def __repr__(self) -> str:
        """Without the rivals' parameters, unless they are set."""
        values = {name: getattr(self, name) for name in PARAMETERS}
        shown = [n for n in values if n in BBEDA_PARAMETERS or values[n] != PARAMETERS[n].default]
        return f"Params({', '.join(f'{name}={values[name]!r}' for name in shown)})"

    @classmethod
    def preset(cls, name: str, **changes: Any) -> "Params":
        """A preset, with any parameters changed."""
        if name not in PRESETS:
            raise BBEDAError(f"There is no preset {name!r}. Use one of: {', '.join(PRESETS)}.")
        return PRESETS[name].changed(changes)

    def changed(self, changes: Mapping[str, Any]) -> "Params":
        """A copy with new values, which may be text."""
        for name in changes:
            parameter_named(name)
        return replace(self, **changes)

    def differences(self, base: "Params") -> dict[str, Any]:
        """The values that are not as in `base`."""
        return {name: value for name, value in vars(self).items() if value != getattr(base, name)}

    def w_dep(self, spent: float) -> float:
        """W_dep when that share of the budget is spent."""
        climbed = RAMPS[self.w_dep_ramp](spent)
        return self.w_dep_start + (self.w_dep_end - self.w_dep_start) * climbed

    @property
    def elite_size(self) -> int:
        return max(1, round(self.elite_share * self.population))

    @property
    def kept_size(self) -> int:
        return max(1, round(self.keep_share * self.population))

    def block_sizes(self, jobs: int) -> tuple[int, int]:
        return min(self.block_size, jobs), min(self.block_size_max or self.block_size, jobs)

    def archive_capacity(self, jobs: int) -> int:
        if self.archive_size is not None:
            return self.archive_size
        return max(1, round(2 * self.archive_cover * jobs / sum(self.block_sizes(jobs))))

    def candidate_count(self, jobs: int) -> int:
        return ceil(self.candidates_per_job * jobs)

    def segment_lengths(self, jobs: int) -> tuple[int, int]:
        return max(2, round(self.segment_min * jobs)), max(2, round(self.segment_max * jobs))


PARAMETERS = {
    row.name: Parameter(row.name, row.default, **row.metadata)
    for row in sorted(fields(Params), key=lambda row: row.metadata["group"] == RIVALS)
}
BBEDA_PARAMETERS = tuple(name for name, row in PARAMETERS.items() if row.group != RIVALS)


def parameter_named(name: str) -> Parameter:
    if name not in PARAMETERS:
        close = get_close_matches(name, PARAMETERS, n=1)
        hint = f"Did you mean {close[0]}?" if close else f"Use one of: {', '.join(PARAMETERS)}."
        raise BBEDAError(f"There is no parameter {name[:40]!r}. {hint}")
    return PARAMETERS[name]


PRESETS = {
    "paper": Params(),
    "paper-ac2": Params(mode="ac2"),
    "ac1": Params(local_search="none"),
    "ac2": Params(
        mode="ac2",
        local_search="none",
        keep_share=0.5,
        mining_threshold=0,
        mining_start=0.25,
        archive_cover=0.1,
    ),
    "graft": Params(
        population=20,
        elite_share=1,
        keep_share=1,
        w_dep_start=0.9,
        w_dep_end=0.9,
        refresh_threshold=0,
        floor=0.05,
        mode="graft",
        block_size=2,
        block_size_max=6,
        mining_threshold=4,
        archive_size=16,
        local_search="none",
    ),
    "tuned": Params(
        local_search="none",
        seeding="beam",
        strategy="adaptive",
        rebuild_jobs=5,
        rebuild_guidance=0.3,
        temperature=1.0,
        cooling=0.9,
        restart_after=30,
    ),
}
PRESET_HELP = {
    "paper": "The paper's algorithm: AC1 and mEHBSA.",
    "paper-ac2": "The paper's algorithm with AC2 in place of AC1.",
    "ac1": "AC1 without local search: the model alone does the work.",
    "ac2": "AC2 without local search; its few blocks come once the matrices have learned a little.",
    "graft": "Ours, not the paper's: floating blocks are grafted into sequences. For problems "
    "in which neighbours matter.",
    "tuned": "Beyond the paper, for the best schedule in the time given.",
}
