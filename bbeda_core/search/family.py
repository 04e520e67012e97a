"""Algorithms are grouped by what their model learns."""

from enum import Enum


class Family(Enum):
    BLOCKS = "Blocks and linkage"
    POSITIONS = "Positions"
    NEIGHBOURS = "Neighbours"
    BOTH = "Positions and neighbours"
    ORDER = "Relative order"
    GUIDED = "Genetic, with a model"
    NO_MODEL = "No model"
