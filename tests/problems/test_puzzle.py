import pickle
from itertools import permutations

import numpy as np
import pytest

from bbeda_core import BBEDAError, Params, load_instance, solve
from bbeda_core.engine import PRESETS
from bbeda_core.problems.answer import known_answer
from bbeda_core.problems.evaluator import evaluator_for
from bbeda_core.problems.insertion import insertion_costs
from bbeda_core.problems.puzzle.puzzle import OBJECTIVES, Puzzle
from tests import oracles


def cards(puzzle, names):
    return [puzzle.job_names.index(name) for name in names.split()]


def nearly_solved(puzzle, rng):
    """The hidden order with a few pieces moved. A random sequence has hardly anything right."""
    sequence = puzzle.order.tolist()
    for _ in range(rng.integers(6)):
        first, middle, last = sorted(rng.integers(0, puzzle.jobs + 1, 3))
        sequence[first:last] = sequence[middle:last] + sequence[first:middle]
    return np.array(sequence, np.int16)


@pytest.mark.parametrize("name", OBJECTIVES)
def test_costs_and_insertion_scans_equal_the_oracle(name):
    puzzle, rng = load_instance(name), np.random.default_rng(1)
    evaluator = evaluator_for(puzzle)
    sequences = np.array([nearly_solved(puzzle, rng) for _ in range(150)])
    expected = [oracles.cost(puzzle, sequence) for sequence in sequences]
    assert evaluator.costs(sequences).tolist() == puzzle.costs_of(sequences).tolist() == expected
    for sequence in sequences.tolist():
        job = sequence.pop(rng.integers(puzzle.jobs))
        length = rng.choice([len(sequence), rng.integers(len(sequence))])
        first, stop = rng.choice([(0, length + 1), sorted(rng.integers(0, length + 2, 2))])
        insertion_costs(evaluator.data, np.array(sequence, np.int16), length, job, first, stop)
        tries = [[*sequence[:at], job, *sequence[at:length]] for at in range(first, stop)]
        literal = [oracles.cost(puzzle, tried) for tried in tries]
        assert evaluator.data.scanned[first:stop].tolist() == literal


@pytest.mark.parametrize(
    ("name", "begins", "ends", "worst"),
    [
        ("places", "1st 2nd 3rd 4th 5th 6th 7th 8th 9th 10th 11th 12th 13th", "23rd 24th", 24),
        ("links", "A B C", "W X", 23),
        ("quartets", "A1 A2 A3 A4 B1", "K4 L1 L2 L3 L4", 72),
    ],
)
def test_names_give_the_answer_away_and_numbers_do_not(name, begins, ends, worst):
    puzzle = load_instance(name)
    order = known_answer(puzzle).order
    names = " ".join(puzzle.job_names[card] for card in order)
    assert names.startswith(begins) and names.endswith(ends)
    assert (puzzle.cost_of(order), puzzle.cost_of(order[::-1])) == (0, worst)
    listed = np.arange(puzzle.jobs)
    assert puzzle.cost_of(listed) == puzzle.cost_of(listed[::-1]) == worst


@pytest.mark.parametrize(("objective", "size"), [("places", 6), ("links", 6), ("quartets", 8)])
def test_a_block_is_right_if_an_optimal_sequence_has_it(objective, size):
    puzzle = Puzzle("tiny", objective, np.random.default_rng(size).permutation(size))
    answer = known_answer(puzzle)
    optima = [order for order in permutations(range(size)) if not oracles.cost(puzzle, order)]
    for length in range(1, 6):
        starts = range(size - length + 1)
        placed = {(order[at : at + length], at) for order in optima for at in starts}
        anywhere = {block for block, _ in placed}
        blocks = list(permutations(range(size), length))
        for start in (-1, starts[0], starts[-1]):
            fixed = objective == "places" and start >= 0
            right = {block for block, at in placed if at == start} if fixed else anywhere
            assert {block for block in blocks if answer.is_right(block, start)} == right
            assert answer.chance(length, start < 0) == pytest.approx(len(right) / len(blocks))


@pytest.mark.parametrize(
    ("names", "right"),
    [
        ("C3 C4 A1 A2 A3 A4 K1", True),
        ("C3 C4 A1 A2 A3 A4 C1", False),
        ("C2 C3 A1", False),
        ("C1 A2", False),
    ],
)
def test_a_block_of_quartets_may_go_on_into_any_other_set(names, right):
    puzzle = load_instance("quartets")
    assert known_answer(puzzle).is_right(cards(puzzle, names), 5) is right


def test_other_problems_have_no_known_answer():
    assert known_answer(load_instance("ta001")) is known_answer(load_instance("island")) is None


@pytest.mark.parametrize(
    ("objective", "order", "message"),
    [
        ("rummy", [0], "no puzzle 'rummy'"),
        ("links", [], "1 to 2,000 cards"),
        ("links", [0, 0], "each of the 2 cards once"),
        ("quartets", range(6), "6 cards do not make sets of 4"),
    ],
)
def test_a_puzzle_that_cannot_be_is_refused(objective, order, message):
    with pytest.raises(BBEDAError, match=message):
        Puzzle("bad", objective, np.array(order))


@pytest.mark.parametrize("preset", PRESETS)
@pytest.mark.parametrize("name", OBJECTIVES)
def test_every_preset_improves_a_puzzle_that_was_sent_to_a_worker(name, preset):
    puzzle = pickle.loads(pickle.dumps(load_instance(name)))
    result = solve(puzzle, Params.preset(preset), chromosomes=1000)
    assert result.cost == oracles.cost(puzzle, result.sequence) < result.history.at(0).best
