"""The algorithms that BBEDA is compared with, beyond the two univariate EDAs."""

from bbeda_core.search.engine import Search

BASELINES: tuple[type[Search], ...] = ()
