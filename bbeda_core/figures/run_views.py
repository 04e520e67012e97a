"""Now a part of `picture`."""

from bbeda_core.figures.picture import best_picture, has_edges

__all__ = ["best_picture", "has_edges"]
