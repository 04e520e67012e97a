"""The setting that follows the user from page to page: what to run, and on what."""

from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st

from bbeda_core.problem.instance import Instance
from bbeda_core.problem.loading import named_instance
from bbeda_core.search.params import PARAMETERS, PRESETS, Params
from bbeda_core.search.result import Result
from bbeda_core.search.stop import Budget

DEFAULT_INSTANCE = "ta030"
_KEY = "setting"


@dataclass(frozen=True)
class Setting:
    instance: Instance
    algorithm: str = "bbeda"
    preset: str = "paper"  # where `params` started from
    params: Params = field(default_factory=Params)
    seed: int = 1
    chosen_budget: Budget | None = None

    @classmethod
    def of(cls, result: Result) -> "Setting":
        """The setting that a run started with."""
        preset = nearest_preset(result.params)
        budget = None if result.budget == Budget.default(result.instance) else result.budget
        return cls(result.instance, result.algorithm, preset, result.params, result.seed, budget)

    @property
    def budget(self) -> Budget:
        return self.chosen_budget or Budget.default(self.instance)

    def changed(self, **fields: Any) -> "Setting":
        """A copy with new fields. A preset that comes without parameters brings its own."""
        if "preset" in fields and "params" not in fields:
            fields["params"] = Params.preset(fields["preset"])
        return replace(self, **fields)

    def query(self) -> dict[str, str]:
        """As URL keys: the instance, and whatever is not the default."""
        default = Setting(self.instance)
        query = {"instance": self.instance.name}
        for name in ("algorithm", "preset", "seed"):
            if getattr(self, name) != getattr(default, name):
                query[name] = str(getattr(self, name))
        for name, value in self.params.differences(PRESETS[self.preset]).items():
            query[name] = PARAMETERS[name].format(value)
        if self.chosen_budget:
            query[self.chosen_budget.kind] = str(self.chosen_budget.amount).removesuffix(".0")
        return query


def nearest_preset(params: Params) -> str:
    return min(PRESETS, key=lambda name: len(params.differences(PRESETS[name])))


def setting() -> Setting:
    if _KEY not in st.session_state:
        set_setting(Setting(named_instance(DEFAULT_INSTANCE)))
    held: Setting = st.session_state[_KEY]
    return held


def set_setting(new: Setting) -> None:
    st.session_state[_KEY] = new


def change_setting(**fields: Any) -> None:
    set_setting(setting().changed(**fields))


def open_run_page(**fields: Any) -> None:
    change_setting(**fields)
    st.switch_page("pages/run.py", query_params=setting().query())
