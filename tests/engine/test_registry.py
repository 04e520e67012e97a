"""An algorithm that is written in one file gets parameters, runs and run files from the engine."""

import dataclasses
import pickle

import numpy as np
import pytest

from bbeda_core import BBEDAError, Params, load_instance, load_run, plot, register, save_run, solve
from bbeda_core.engine import (
    ALGORITHMS,
    AUTO,
    POPULATION,
    ModelArray,
    Parameter,
    Search,
    declare,
)
from bbeda_core.engine.params import add_parameter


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


class Released(Search):
    """As the manual of an earlier release wrote it."""

    name, label, summary = "random", "Random search", "Draws every generation afresh."
    parameters = ("population",)

    def _generation(self):
        self._initialise()


@pytest.mark.parametrize("registered", [True, False])
def test_its_parameters_and_arrays_come_back_from_a_run_file(registered, tmp_path):
    algorithm = register(Drift).name if registered else Drift
    params = Drift.preset().changed({"noise": "0.5"})
    result = solve(load_instance("ta001"), params, algorithm=algorithm, chromosomes=70)
    save_run(result, tmp_path / "run")
    loaded = load_run(tmp_path / "run")
    assert (loaded.params, loaded.params.noise, len(loaded.history)) == (params, 0.5, 10)
    assert np.array_equal(loaded.history.at(4).state["ranks"], result.history.at(4).state["ranks"])


def test_a_search_of_an_earlier_manual_is_solved_plotted_and_saved(tmp_path):
    shop, params = load_instance("ta001"), Params(population=30, elite_share=0.5)
    direct = Released(shop, params).run()
    assert direct.cost == solve(shop, params, algorithm=Released).cost
    assert plot(direct, "convergence").data and plot(direct).data
    save_run(direct, tmp_path / "run")
    loaded = load_run(tmp_path / "run")
    assert (loaded.cost, loaded.params.population, loaded.params.elite_share) == (
        direct.cost,
        30,
        0.5,
    )


def test_built_in_searches_that_share_a_name_must_mean_the_same_by_it():
    with pytest.raises(BBEDAError, match="different parameter named 'population'"):
        add_parameter(dataclasses.replace(POPULATION, name="population", high=5))


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_every_algorithm_declares_the_arrays_that_it_records(algorithm):
    frames = solve(load_instance("ta001"), algorithm=algorithm, evaluations=3000).history.frames
    recorded = {name for frame in frames for name in frame.arrays()}
    kind = ALGORITHMS[algorithm]
    assert recorded == ({"positions"} if kind.definition else set(kind.model_arrays))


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
