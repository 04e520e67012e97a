"""Programs that followed the manuals of earlier releases."""

from importlib import import_module

import pytest

from bbeda_core import Params, load_instance, solve


@pytest.mark.parametrize(
    "name",
    [
        "figures.style.to_json",
        "search.engine.Search",
        "search.compiled.kernel",
        "kernels.compiled.kernel",
    ],
)
def test_what_they_imported_from_inside_is_still_there(name):
    module, _, member = name.rpartition(".")
    assert callable(getattr(import_module(f"bbeda_core.{module}"), member))


def test_an_algorithm_may_list_its_parameters_by_name():
    class RandomSearch(import_module("bbeda_core.search.engine").Search):
        name, label, summary = "random", "Random search", "Draws every generation afresh."
        parameters = ("population",)

        def _generation(self):
            sequences = self._first_sequences(self._affordable(self.params.population))
            self._set_population(sequences, self._evaluate(sequences))

    result = RandomSearch(load_instance("ta001"), Params(population=50)).run()
    assert (result.chromosomes, len(result.history)) == (5000, 100)


def test_parameters_and_frames_keep_their_members():
    params = Params(block_size=4)
    frame = solve(load_instance("ta001"), params, chromosomes=300).history.latest
    assert (params.elite_size, params.archive_capacity(20), params.w_dep(0)) == (20, 2, 0.3)
    assert frame.blocks.jobs.shape == (2, 4) and len(frame.usage) == 2
    assert frame.model.matrices().counted == 40 and frame.learned == {}
