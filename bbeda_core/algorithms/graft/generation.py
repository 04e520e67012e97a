"""A generation of `mode=graft`, built from BBEDA's steps, with its parameters and its preset."""

from dataclasses import dataclass, field, replace

import numpy as np

from bbeda_core.algorithms.bbeda import parameters as paper
from bbeda_core.algorithms.bbeda.generation import BBEDA, Trace
from bbeda_core.algorithms.block_records import RemovalReason
from bbeda_core.algorithms.graft.edges import Topology
from bbeda_core.algorithms.graft.floating import mine_floating, with_usage
from bbeda_core.algorithms.graft.moves import Moves, breed
from bbeda_core.engine import Evaluated, Extension, Parameter, Presets, declare
from bbeda_core.engine.parameters import BEYOND

_MODE, _CANDIDATES = paper.PARAMETERS["mode"], paper.PARAMETERS["candidates_per_job"]
# fmt: off
PARAMETERS = declare(
    mode=replace(
        _MODE, choices=(*_MODE.choices, "graft"), beyond_paper=("graft",),
        help=f"{_MODE.help} Graft is ours, not the paper's: it puts blocks into existing "
        "sequences, wherever their jobs stand."),
    candidates_per_job=replace(_CANDIDATES, help=f"{_CANDIDATES.help} Graft does not read it."),
    block_source=Parameter(
        "model", "Source of grafted blocks",
        "Where graft gets its blocks and cuts; random is the control, which shows what the same "
        "moves do without learning.",
        group=BEYOND, choices=("model", "random")),
    graft_share=Parameter(
        0.5, "Share of grafts",
        "With graft, the children that get a block; in the others, two parts change places.",
        group=BEYOND),
    patience=Parameter(
        4, "Patience with a block",
        "The grafts that a floating block is given, and given again for each that beats its "
        "parent; fewer turn the archive over faster.",
        group=BEYOND, low=1, high=100_000, whole=True, usual=(1, 20)),
)
PRESETS: Presets = {
    "graft": (
        "Ours, not the paper's: floating blocks are grafted into sequences. For problems in which "
        "neighbours matter.",
        {"population": 20, "elite_share": 1, "keep_share": 1, "w_dep_start": 0.9, "w_dep_end": 0.9,
         "refresh_threshold": 0, "floor": 0.05, "mode": "graft", "block_size": 2,
         "block_size_max": 6, "mining_threshold": 4, "archive_size": 16, "local_search": "none"},
    ),
}
# fmt: on


@dataclass
class GraftTrace(Trace):
    """The trace of a grafting generation, which has `moves` in place of `built`."""

    moves: Moves = field(init=False)


class Graft(Extension):
    """Each member has one child, by a graft or an exchange, and the better of the two stays."""

    parameters, presets = PARAMETERS, PRESETS
    _active = False

    def replace_generation(self, search: BBEDA) -> bool:
        if self._active != (search.params.mode == "graft"):
            self._active, self._topology = not self._active, Topology.of(search.instance)
            search.clear_archive(RemovalReason.RULE_CHANGED)
        if self._active:
            self._generation(search)
        return self._active

    def _generation(self, search: BBEDA) -> None:
        params = search.params
        search.trace = trace = GraftTrace(search.generation, search.population, search.costs)
        search.refresh_matrices_if_due()
        search.update_matrices()
        if search.mining_is_due():
            model = search.wheel, self._topology, search.archive
            search.update_archive(mine_floating(*model, params, search.generation, search.rng))

        count = search.affordable(params.population)
        longest_segment = search.longest_segment(count)
        trace.moves = moves = self._breed(search, count)
        children = Evaluated(moves.children, moves.costs)
        if longest_segment:
            children = search.apply_mehbsa(children, longest_segment)

        # A child replaces only its own parent, which keeps the population diverse.
        won = children.costs <= moves.parent_costs
        winners = Evaluated(
            np.where(won[:, None], children.sequences, moves.parents),
            np.minimum(children.costs, moves.parent_costs),
        )
        childless = Evaluated(search.population[count:], search.costs[count:])
        search.select(winners, childless, *search.extra_candidates(children))

    def _breed(self, search: BBEDA, count: int) -> Moves:
        """Make and evaluate a child of each of the first `count` members."""
        params, archive = search.params, search.archive
        parents, parent_costs = search.best_members(count)
        blocks = archive.blocks.jobs, archive.blocks.lengths
        weights = np.zeros((count if search.tracing else 1, search.instance.jobs + 1))
        rule = params.graft_share, params.block_source == "random"
        children, log = breed(
            search.wheel, self._topology, *blocks, *rule, parents, weights, search.rng
        )
        costs, grafted = search.evaluate(children), log[:, 0].copy()
        archive.usage = with_usage(
            archive.usage, *blocks, self._topology, children, grafted, costs, parent_costs
        )
        anchors, backwards, cuts = log[:, 1], log[:, 2], log[:, 3:]
        return Moves(
            parents, parent_costs, children, costs, grafted, anchors, backwards, cuts, weights
        )
