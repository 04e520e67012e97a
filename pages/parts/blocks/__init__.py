"""The parts of the Blocks page."""
