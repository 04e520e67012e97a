"""UMDA, PBIL and the compact GA: the examples that are written on the public interface."""

import inspect
import runpy
from collections import Counter
from itertools import permutations, product
from math import inf

import numpy as np
import pytest

from bbeda_core import Parameter, load_instance, solve
from bbeda_core.algorithms.baselines.cga import CompactGA
from bbeda_core.algorithms.baselines.pbil import PBIL
from bbeda_core.algorithms.baselines.umda import UMDA

every = pytest.mark.parametrize("eda", [UMDA, PBIL, CompactGA])
SIZE = 5


def prepared(eda, size=SIZE, **values):
    algorithm = eda(**values)
    algorithm.size, algorithm.rng = size, np.random.default_rng(1)
    algorithm.setup()
    return algorithm


def generations(algorithm, rows):
    """Tell random costs with ties and inf. Yield the matrix before, what was told, and after."""
    rng = np.random.default_rng(rows)
    for _ in range(6):
        before, sequences = algorithm.model()["positions"].tolist(), algorithm.ask()[:rows]
        costs = rng.choice([-2.5, 0, 1, 7, 8, 9, inf], len(sequences))
        algorithm.tell(sequences, costs)
        yield before, sequences.tolist(), costs.tolist(), algorithm.model()["positions"]


@pytest.mark.parametrize(("rows", "counted"), [(1, 1), (20, 6)])
@pytest.mark.parametrize("correction", [0, 0.02, 1])
def test_umda_has_the_elites_corrected_frequencies(rows, counted, correction):
    umda = prepared(UMDA, elite_share=0.3, correction=correction)
    for _, sequences, costs, after in generations(umda, rows):
        elite = [sequences[row] for row in sorted(range(rows), key=costs.__getitem__)[:counted]]
        for item, position in product(range(SIZE), repeat=2):
            count = sum(sequence[position] == item for sequence in elite)
            expected = (count + correction) / (counted + SIZE * correction)
            assert after[item, position] == pytest.approx(expected)


@pytest.mark.parametrize("rows", [1, 20])
@pytest.mark.parametrize("mutation_rate", [0, 0.5, 1])
def test_pbil_moves_towards_the_best_and_mutates_towards_single_items(rows, mutation_rate):
    pbil = prepared(PBIL, learning_rate=0.3, mutation_rate=mutation_rate, mutation_shift=0.1)

    def moved(column, target, rate):
        return [(1 - rate) * p + rate * (item == target) for item, p in enumerate(column)]

    targets = []
    for before, sequences, costs, after in generations(pbil, rows):
        for position, item in enumerate(sequences[costs.index(min(costs))]):
            learnt = moved([row[position] for row in before], item, 0.3)
            outcomes = {None: learnt} | {other: moved(learnt, other, 0.1) for other in range(SIZE)}
            (target,) = (key for key, p in outcomes.items() if np.allclose(after[:, position], p))
            targets.append(target)
    assert 1 - targets.count(None) / len(targets) == pytest.approx(mutation_rate, rel=0.4)
    assert len(set(targets)) >= SIZE or not mutation_rate


@pytest.mark.parametrize("rows", [1, 2, 7, 20])
def test_the_compact_ga_moves_a_step_from_each_loser_to_its_winner(rows):
    cga = prepared(CompactGA, virtual_population=10, margin=0.1)
    for chances, sequences, costs, after in generations(cga, rows):
        for pair in range(rows // 2):
            winner, loser = sorted([2 * pair, 2 * pair + 1], key=costs.__getitem__)
            for position in range(SIZE):
                chances[sequences[winner][position]][position] += 0.1
                chances[sequences[loser][position]][position] -= 0.1
        for position in range(SIZE):
            column = [max(row[position], 0.1 / SIZE) for row in chances]
            assert after[:, position] == pytest.approx([p / sum(column) for p in column])


@every
def test_samples_follow_the_matrix(eda):
    algorithm = prepared(eda, 3)
    algorithm.probabilities = chances = np.array(
        [[0.7, 0.1, 0.3], [0.2, 0.1, 0.6], [0.1, 0.8, 0.1]]
    )
    seen = Counter(tuple(row) for _ in range(1500) for row in algorithm.ask().tolist())
    for sequence in permutations(range(3)):
        expected = 0
        for filling in permutations(range(3)):
            free, chance = {0, 1, 2}, 1 / 6
            for position in filling:
                chance *= chances[sequence[position], position] / chances[[*free], position].sum()
                free.remove(sequence[position])
            expected += chance
        assert seen[sequence] / seen.total() == pytest.approx(expected, abs=0.015)


@every
def test_a_matrix_that_allows_no_sequence_still_gives_some(eda):
    algorithm = prepared(eda)
    algorithm.probabilities = np.zeros((SIZE, SIZE))
    algorithm.probabilities[2] = 1
    assert (np.sort(algorithm.ask()) == np.arange(SIZE)).all()


@every
def test_it_leaves_a_converged_matrix_when_the_costs_change(eda):
    algorithm = prepared(eda)
    for wanted in ([0, 1, 2, 3, 4], [0, 3, 2, 1, 4]):
        for _ in range(300):
            sequences = algorithm.ask()
            algorithm.tell(sequences, (sequences != wanted).sum(axis=1))
        assert algorithm.model()["positions"].argmax(axis=0).tolist() == wanted


@every
@pytest.mark.parametrize("size", [1, 2, 6])
def test_the_model_holds_probabilities_while_parameters_jump_between_their_ends(eda, size):
    ends = {n: (p.low, min(p.high, 30)) for n, p in vars(eda).items() if isinstance(p, Parameter)}
    algorithm = prepared(eda, size)
    for values in product(*ends.values()):
        vars(algorithm).update(zip(ends, values, strict=True))
        for _, sequences, _, after in generations(algorithm, 9):
            assert all(sorted(sequence) == list(range(size)) for sequence in sequences)
            assert after.min() >= 0
            assert after.sum(axis=0) == pytest.approx(1)


@every
def test_a_renamed_copy_is_a_plug_in_with_the_same_results(eda, tmp_path):
    source = inspect.getsource(inspect.getmodule(eda))
    imports = [line for line in source.splitlines() if "bbeda_core" in line]
    assert imports == ["from bbeda_core.engine import Algorithm, Parameter"]
    source = source.replace(f"class {eda.__name__}(", "@register\nclass Copy(")
    source = source.replace(f'name = "{eda.name}"', 'name = "copy"')
    (tmp_path / "copy.py").write_text(f"from bbeda_core import register\n{source}", "utf-8")
    runpy.run_path(str(tmp_path / "copy.py"), run_name="copied")
    ours, copy = (
        solve(load_instance("ta001"), algorithm=name, seed=3, evaluations=1001)
        for name in (eda.name, "copy")
    )
    assert [frame.mean for frame in copy.history.frames] == [f.mean for f in ours.history.frames]
    assert list(copy.sequence) == list(ours.sequence)
