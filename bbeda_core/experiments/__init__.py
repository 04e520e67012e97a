"""Many runs: the process pool, sweeps, tuning, comparisons, statistics and the paper's tables."""
