import numpy as np
import pytest
from hypothesis import given

from bbeda_core import Instance, Params, load_instance, solve
from bbeda_core.algorithms.bbeda.archive import archive_of
from bbeda_core.algorithms.tuned.two_ended_beam import TwoEndedBeam
from bbeda_core.engine import PARAMETERS, PRESETS
from bbeda_core.engine.parameters import BEYOND
from bbeda_core.problems.evaluator import evaluator_for
from tests import oracles
from tests.strategies import instances

GENERATED = Instance("generated", np.random.default_rng(4).integers(1, 100, (40, 15)))


def beam_pass(instance, width, limit, allowance=10**12):
    beam = TwoEndedBeam(evaluator_for(instance).data.times, width, limit)
    while not beam.finished:
        assert 0 < beam.advance(allowance) <= allowance
    return beam


@given(instances(jobs=(1, 6)))
def test_a_wide_enough_beam_finds_the_optimum_and_nothing_below_it(instance):
    times = instance.ticks.tolist()
    optimum, first = oracles.optimum(times), oracles.makespan(times, range(instance.jobs))
    beam = beam_pass(instance, 720, first)
    assert beam.exhaustive
    if optimum < first:
        assert sorted(beam.best()) == list(range(instance.jobs))
        assert oracles.makespan(times, beam.best()) == optimum
    assert beam_pass(instance, 720, optimum).best() is None


def test_a_beam_ends_the_same_however_it_is_interrupted():
    whole, in_pieces = (beam_pass(GENERATED, 200, 10_000, most) for most in (10**12, 3000))
    assert whole.best().tolist() == in_pieces.best().tolist()
    assert whole.evaluations == in_pieces.evaluations
    assert not whole.exhaustive


@pytest.mark.parametrize("addition", [{"seeding": "beam"}, {"rebuild_jobs": 4}])
def test_each_addition_alone_beats_neh_and_the_model(addition):
    def makespan(algorithm="bbeda", **changes):
        params = Params.preset("ac1", **changes)
        return solve(GENERATED, params, algorithm=algorithm, chromosomes=1000).makespan

    assert makespan(**addition) < min(makespan("neh"), makespan())


def test_neh_seeding_starts_from_neh():
    seeded = solve(GENERATED, Params(seeding="neh"), chromosomes=100)
    assert seeded.sequence.tolist() == solve(GENERATED, algorithm="neh").sequence.tolist()


@pytest.mark.parametrize(
    "change",
    [{"rebuild_guidance": 1}, {"temperature": 5}, {"cooling": 1}, {"restart_after": 1}],
    ids=str,
)
def test_each_part_of_iterated_greedy_changes_the_run(change):
    def means(changes):
        params = Params.preset("ac1", rebuild_jobs=4, temperature=1).changed(changes)
        return [frame.mean for frame in solve(GENERATED, params, chromosomes=1500).history.frames]

    assert means(change) != means({})


def test_tuned_reaches_proven_optima_with_its_model_and_blocks_live():
    for name in ("ta001", "ta012", "ta033"):
        result = solve(load_instance(name), Params.preset("tuned"), chromosomes=2000)
        assert result.gap == 0
        assert (
            len(archive_of(result.history.latest).blocks.ids) and result.history.latest.entropy < 1
        )


def test_the_additions_are_off_in_the_papers_presets():
    additions = {name for name, parameter in PARAMETERS.items() if parameter.group == BEYOND}
    off = {"seeding": "random", "rebuild_jobs": 0, "temperature": 0, "restart_after": None}
    for name in PRESETS.keys() - {"tuned"}:
        assert off.items() <= vars(PRESETS[name]).items()
        assert not additions & PRESETS[name].differences(Params()).keys()
