"""Old names, kept until their importers have moved."""

# ruff: noqa: F401
from bbeda_core.problems.flowshop.shop_data import OBJECTIVES, check_setup_count
