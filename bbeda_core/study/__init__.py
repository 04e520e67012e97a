"""Many runs: designing, running, storing and judging them."""
