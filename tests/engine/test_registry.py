"""An algorithm that is written in one file gets parameters, runs and run files from the engine."""

import dataclasses
import pickle

import numpy as np
import pytest

from bbeda_core import BBEDAError, Params, load_instance, load_run, save_run, solve
from bbeda_core.engine import (
    ALGORITHMS,
    AUTO,
    PARAMETERS,
    POPULATION,
    ModelArray,
    Parameter,
    Search,
    declare,
    register,
)


class Drift(Search):
    name, label, summary = "drift", "Drift", "Sorts by noisy ranks of the best sequence."
    parameters = declare(
        population=POPULATION.with_default(7),
        noise=Parameter(AUTO, "Noise", "How far jobs move.", high=9, own_default=2),
    )
    model_arrays = {"ranks": ModelArray("<f8", high=2000)}  # noqa: RUF012

    def _generation(self):
        self.state = {"ranks": np.argsort(self.population[0]).astype(float)}
        shape = self.affordable(self.params.population), self.instance.jobs
        keys = self.rng.normal(self.state["ranks"], self.params.noise, shape)
        sequences = np.argsort(keys, axis=1).astype(np.int16)
        self.set_population(sequences, self.evaluate(sequences))


@pytest.fixture
def with_drift():
    manual = Params.__doc__
    register(Drift)
    yield
    del ALGORITHMS["drift"], PARAMETERS["noise"], Params.__dataclass_fields__["noise"]
    del Params.noise
    Params.__doc__ = manual


def test_its_parameters_and_arrays_come_back_from_a_run_file(with_drift, tmp_path):
    params = Drift.preset().changed({"noise": "0.5"})
    result = solve(load_instance("ta001"), params, algorithm="drift", chromosomes=70)
    save_run(result, tmp_path / "run")
    loaded = load_run(tmp_path / "run")
    assert (loaded.params, loaded.params.noise, len(loaded.history)) == (params, 0.5, 10)
    assert np.array_equal(loaded.history.at(4).state["ranks"], result.history.at(4).state["ranks"])


def test_parameters_made_before_it_was_registered_equal_those_made_after(request):
    before = Params(block_size=4)
    request.getfixturevalue("with_drift")
    assert {before} == {Params(block_size=4)} and before.noise == AUTO
    assert "noise: How far jobs move." in Params.__doc__


def test_a_name_that_is_taken_is_refused(with_drift):
    with pytest.raises(BBEDAError, match="already an algorithm named 'drift'"):
        register(Drift)
    other = {"name": "other", "parameters": declare(noise=Parameter(1, "Noise", "Another."))}
    with pytest.raises(BBEDAError, match="different parameter named 'noise'"):
        register(type("Other", (Drift,), other))


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_every_algorithm_declares_the_arrays_that_it_records(algorithm):
    frames = solve(load_instance("ta001"), algorithm=algorithm, evaluations=3000).history.frames
    recorded = {name for frame in frames for name in frame.arrays()}
    assert recorded == set(ALGORITHMS[algorithm].model_arrays)


def test_params_is_still_a_frozen_dataclass():
    params = dataclasses.replace(Params(block_size=4, theta_cap=2), mode="ac2")
    assert (
        params
        == Params(mode="ac2", block_size=4, theta_cap=2)
        == pickle.loads(pickle.dumps(params))
    )
    assert dataclasses.asdict(params) == vars(params) and len(vars(params)) >= 49
    with pytest.raises(dataclasses.FrozenInstanceError):
        params.mode = "ac1"
    with pytest.raises(TypeError, match="Did you mean block_size"):
        Params(blocksize=4)
