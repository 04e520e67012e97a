"""The two EDAs without blocks and without dependency, against which the paper judges BBEDA."""

from dataclasses import replace

from bbeda_core.search.family import Family
from bbeda_core.search.params import BLOCKS, GRAFT_PARAMETERS, PARAMETERS, Params
from bbeda_core.search.tuned.additions import ExtendedBBEDA


class UnivariateEDA(ExtendedBBEDA):
    name = "eda"
    label = "Univariate EDA"
    summary = "BBEDA without its blocks and without dependency."
    # The mining threshold still sets how often ACs are built while local search is active.
    parameters = tuple(
        name
        for name in ExtendedBBEDA.parameters
        if name not in GRAFT_PARAMETERS
        if name == "mining_threshold" or not (PARAMETERS[name].group == BLOCKS or "w_dep" in name)
    )
    family = Family.POSITIONS
    views = ("dominance",)

    def _effective(self, params: Params) -> Params:
        return replace(params, mode="ac1", archive_size=0, w_dep_start=0, w_dep_end=0)


class ClassicEDA(UnivariateEDA):
    name = "eda-classic"
    label = "Classic EDA"
    summary = "A univariate EDA that fills left to right and never clears its counts."
    parameters = tuple(
        name for name in UnivariateEDA.parameters if name not in ("fill_order", "refresh_threshold")
    )

    def _effective(self, params: Params) -> Params:
        plain = super()._effective(params)
        return replace(plain, fill_order="left-to-right", refresh_threshold=None)
