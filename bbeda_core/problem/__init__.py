"""The permutation flow shop: instances, schedules and where they come from."""
