"""What a run's blocks did, recomputed in plain Python from the engine's trace alone."""

from dataclasses import dataclass, field

from bbeda_core import Instance, Params
from bbeda_core.algorithms.bbeda.generation import BBEDA
from bbeda_core.engine import Budget, History
from tests.oracles import makespan

AWKWARD_NAMES = ("=1+1", "<a href=x>", "![](x)", "</script>", "@SUM(A1)", "-2", "漢字", "%{x}")


def awkward_instance():
    """Decimal times, under names that a spreadsheet, a page or a chart might act on."""
    times = [
        [(7 * job * job + 13 * step * (job + 1)) % 40 / 4 for step in range(3)] for job in range(8)
    ]
    return Instance.from_times(times, "<b>=shop/1", AWKWARD_NAMES, ("+M", "<i>", "oven"))


@dataclass
class Life:
    start: int
    jobs: tuple
    born: int
    scores: dict = field(default_factory=dict)  # generation: (dominance, dependency)
    retired: int | None = None
    fate: str = "standing"  # as in the block table
    displacers: set = field(default_factory=set)  # the winners that overlap it
    used: int = 0
    costs_with: list = field(default_factory=list)
    costs_without: list = field(default_factory=list)

    @property
    def places(self):
        return dict(enumerate(self.jobs, self.start))

    def held_by(self, sequence):
        return all(sequence[position] == job for position, job in self.places.items())

    def overlaps(self, other):
        return bool(set(self.jobs) & set(other.jobs) or self.places.keys() & other.places.keys())


@dataclass
class Traced:
    result: object = None
    lives: dict = field(default_factory=dict)  # by id
    archives: dict = field(default_factory=dict)  # by generation: the archived blocks, by id
    minings: list = field(default_factory=list)
    elites: dict = field(default_factory=dict)  # by generation
    counted: dict = field(default_factory=dict)  # by generation: all elites since the refresh


def traced_run(instance, params=None, generations=40, changes=None, memory_limit=None):
    params = params or Params.preset("ac1", population=20, mining_threshold=1, archive_cover=0.5)
    search = BBEDA(instance, params, Budget("chromosomes", params.population * (generations + 1)))
    search.tracing = True
    if memory_limit:
        search.history = History(instance, memory_limit)
    run = Traced()
    run.result = search.run(changes, lambda: search.generation and _follow(run, search))
    return run


def _follow(run, search):
    trace, generation = search.trace, search.trace.generation
    run.elites[generation] = trace.elite.tolist()
    earlier = [] if trace.refreshed else run.counted.get(generation - 1, [])
    run.counted[generation] = earlier + run.elites[generation]
    archive = {}
    for k, block in enumerate(trace.archive.ids.tolist()):
        jobs = tuple(job for job in trace.archive.jobs[k].tolist() if job >= 0)
        new = Life(int(trace.archive.starts[k]), jobs, generation)
        archive[block] = run.lives.setdefault(block, new)
    run.archives[generation] = archive
    if trace.mining:
        run.minings.append(generation)
        _mined(run, trace, search.params)
    if trace.built:
        times = search.instance.ticks.tolist()
        for sequence, turns in zip(trace.built.sequences.tolist(), trace.built.turns, strict=True):
            length = makespan(times, sequence) / 10**search.instance.decimals
            for life in archive.values():
                held = life.held_by(sequence)
                (life.costs_with if held else life.costs_without).append(length)
                life.used += held and len({turns[position] for position in life.places}) == 1


def _mined(run, trace, params):
    generation, archive = trace.generation, run.archives[trace.generation]
    for life in archive.values():
        life.scores[generation] = _score(life, run.counted[generation], trace.w_dep)
    for block, life in run.archives.get(generation - 1, {}).items():
        if block in archive:
            continue
        score = sum(_score(life, run.counted[generation], trace.w_dep))
        life.retired = generation
        life.displacers = {
            other
            for other, winner in archive.items()
            if life.overlaps(winner) and sum(winner.scores[generation]) >= score - 1e-9
        }
        fits = params.block_size <= len(life.jobs) <= (params.block_size_max or params.block_size)
        life.fate = "resized" if not fits else "displaced" if life.displacers else "outscored"


def _score(life, counted, w_dep):
    """The first job has no left neighbour, so dominance alone counts for it."""
    dominance = dependency = 0
    for offset, job in enumerate(life.jobs):
        there = sum(sequence[life.start + offset] == job for sequence in counted)
        dominance += there * (1 - w_dep if offset else 1)
        if offset:
            left = life.jobs[offset - 1]
            dependency += w_dep * sum(s.index(job) == s.index(left) + 1 for s in counted)
    return dominance / len(counted), dependency / len(counted)
