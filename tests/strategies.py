"""Random instances for property tests."""

from itertools import product

import numpy as np
from hypothesis import strategies as st

from bbeda_core import Instance
from bbeda_core.problems.flowshop.shop_data import OBJECTIVES
from bbeda_core.problems.puzzle.puzzle import Puzzle
from bbeda_core.problems.tour.tour import Tour

seeds = st.integers(0, 2**32)


@st.composite
def instances(draw, jobs=(1, 12), machines=(1, 5), longest=(0, 2, 99, 10**6, 10**15)):
    """With zero times, many ties, and times for each width of lane."""
    shape = draw(st.integers(*jobs)), draw(st.integers(*machines))
    top = draw(st.sampled_from(longest))
    return Instance("random", np.random.default_rng(draw(seeds)).integers(0, top + 1, shape))


def random_sequences(rng, count, jobs):
    return rng.permuted(np.tile(np.arange(jobs, dtype=np.int16), (count, 1)), axis=1)


def random_shop(rng, jobs, machines, longest, objective, no_wait, released, weighted, setups):
    """`setups` is None, "families", "shared" or "each"."""

    def draw(shape, top=longest):
        return rng.integers(0, top + 1, shape)

    fields = {"due_ticks": draw(jobs, longest * (jobs + machines) // 2)}
    if released:
        fields["release_ticks"] = draw(jobs, longest * jobs // 2)
    if weighted:
        fields["weight_ticks"] = draw(jobs, 9)
    if setups == "families":
        fields |= {"families": tuple(draw(jobs, 2)), "changeover_ticks": longest // 2 + 1}
    elif setups:
        fields["setup_ticks"] = draw((machines if setups == "each" else 1, jobs, jobs))
    ticks = draw((jobs, machines))
    return Instance("random", ticks, objective=objective, no_wait=no_wait, **fields)


COMBINATIONS = list(product(OBJECTIVES, *[(False, True)] * 3, (None, "families", "shared", "each")))


@st.composite
def shops(draw, jobs=(1, 9), longest=(0, 2, 99)):
    size = draw(st.integers(*jobs)), draw(st.integers(1, 4)), draw(st.sampled_from(longest))
    rng = np.random.default_rng(draw(seeds))
    return random_shop(rng, *size, *draw(st.sampled_from(COMBINATIONS)))


@st.composite
def tours(draw, jobs=(1, 9)):
    cities, rng = draw(st.integers(*jobs)), np.random.default_rng(draw(seeds))
    if draw(st.booleans()):
        return Tour("random", rng.integers(0, 100, (cities, 2)))
    return Tour.from_matrix(rng.integers(0, 100, (cities, cities)))


def random_puzzles(rng, cards):
    """Each puzzle that so many cards can make, by name."""
    names = ["places", "links"] + ["quartets"] * (cards % 4 == 0)
    return {name: Puzzle("random", name, rng.permutation(cards)) for name in names}


@st.composite
def puzzles(draw, jobs=(1, 9)):
    made = random_puzzles(np.random.default_rng(draw(seeds)), draw(st.integers(*jobs)))
    return made[draw(st.sampled_from(list(made)))]


def problems(jobs=(1, 9)):
    return st.one_of(shops(jobs), shops(jobs), tours(jobs), puzzles(jobs))


def one_of_each(jobs=12):
    """A problem for each way in which costs are computed, by name."""
    rng = np.random.default_rng(jobs)
    return {
        "makespan": random_shop(rng, jobs, 4, 99, "makespan", False, False, False, None),
        "flowtime": random_shop(rng, jobs, 4, 99, "flowtime", False, False, False, None),
        "tardiness": random_shop(rng, jobs, 4, 99, "tardiness", False, True, True, "each"),
        "families": random_shop(rng, jobs, 4, 99, "makespan", False, False, False, "families"),
        "no-wait": random_shop(rng, jobs, 4, 99, "makespan", True, False, False, None),
        "tour": Tour("random", rng.integers(0, 1000, (jobs, 2))),
        **random_puzzles(rng, jobs),
    }
