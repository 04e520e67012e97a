"""Old names, kept until their importers have moved."""

from operator import attrgetter

releases = attrgetter("earliest_starts")
weights = attrgetter("cost_weights")
counted_from = attrgetter("counted_from")
horizon = attrgetter("horizon")
greatest_cost = attrgetter("upper_bound")
