"""What the preset `tuned` adds to the paper: beam search and rebuilding."""
