"""Settings and baselines on an equal budget: who takes part, and what was found."""
