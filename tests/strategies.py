"""Random instances for property tests."""

import numpy as np
from hypothesis import strategies as st

from bbeda_core import Instance

seeds = st.integers(0, 2**32)


@st.composite
def instances(draw, jobs=(1, 12), machines=(1, 5), longest=(0, 2, 99, 10**6, 10**15)):
    """With zero times, many ties, and times for each width of lane."""
    shape = draw(st.integers(*jobs)), draw(st.integers(*machines))
    top = draw(st.sampled_from(longest))
    return Instance("random", np.random.default_rng(draw(seeds)).integers(0, top + 1, shape))


def random_sequences(rng, count, jobs):
    return rng.permuted(np.tile(np.arange(jobs, dtype=np.int16), (count, 1)), axis=1)
