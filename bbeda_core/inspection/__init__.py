"""Analysis of the blocks of a run, from its history. Nothing here changes the run."""
