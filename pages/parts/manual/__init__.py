"""The parts of the Manual page."""
