"""The setting that follows the user from page to page: what to run, and on what."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import streamlit as st

from bbeda_core.algorithms.bbeda.generation import BBEDA
from bbeda_core.engine.budget import Budget
from bbeda_core.engine.parameters import PARAMETERS, PRESETS, Params
from bbeda_core.engine.registry import ALGORITHMS
from bbeda_core.engine.result import Result
from bbeda_core.problems.problem import Problem
from bbeda_core.reading.loading import named_instance
from pages.parts.rules import rule_as_text, rules_of
from pages.serving.reachable_instances import held_instance

DEFAULT_INSTANCE = "ta030"
_KEY = "setting"


@dataclass(frozen=True)
class PageSetting:
    instance: Problem  # with the objective and no-wait rule that the user has chosen
    algorithm: str = "bbeda"
    preset: str = "paper"  # where `params` started from
    params: Params = field(default_factory=Params)
    seed: int = 1
    chosen_budget: Budget | None = None

    @classmethod
    def of(cls, result: Result) -> "PageSetting":
        """The setting that a run started with."""
        preset = nearest_preset(result.params)
        budget = None if result.budget == Budget.default(result.instance) else result.budget
        return cls(result.instance, result.algorithm, preset, result.params, result.seed, budget)

    @property
    def budget(self) -> Budget:
        return self.chosen_budget or Budget.default(self.instance)

    @cached_property
    def chosen_rules(self) -> dict[str, Any]:
        """Where the instance differs from the one that its name leads to."""
        return rules_of(self.instance, held_instance(self.instance.name))

    def changed(self, **fields: Any) -> "PageSetting":
        """A copy with new fields. Without `params`, a preset or algorithm brings its defaults."""
        new = replace(self, **fields)
        if "params" in fields:
            return new
        if "preset" in fields:
            return replace(new, params=new.unedited)
        if new.algorithm == self.algorithm:
            return new
        own = [
            *ALGORITHMS[self.algorithm].own_defaults(),
            *ALGORITHMS[new.algorithm].own_defaults(),
        ]
        defaults = {name: getattr(new.unedited, name) for name in own}
        return replace(new, params=new.params.changed(defaults))

    @property
    def has_presets(self) -> bool:
        """The presets are BBEDA's, and say nothing about an algorithm of another build."""
        return issubclass(ALGORITHMS[self.algorithm], BBEDA)

    @property
    def unedited(self) -> Params:
        return ALGORITHMS[self.algorithm].preset(self.preset)

    @cached_property
    def values(self) -> Params:
        """The parameters to show: with the algorithm's own value wherever they are left to it."""
        return ALGORITHMS[self.algorithm].resolved(self.params, self.instance)

    def query(self) -> dict[str, str]:
        """As URL keys: the instance, and whatever is not the default."""
        default = PageSetting(self.instance)
        query = {"instance": self.instance.name}
        query |= {rule: rule_as_text(value) for rule, value in self.chosen_rules.items()}
        for name in ("algorithm", "preset", "seed"):
            if getattr(self, name) != getattr(default, name):
                query[name] = str(getattr(self, name))
        for name, value in self.params.differences(self.unedited).items():
            query[name] = PARAMETERS[name].format(value)
        if self.chosen_budget:
            query[self.chosen_budget.kind] = str(self.chosen_budget.amount).removesuffix(".0")
        return query


def nearest_preset(params: Params) -> str:
    return min(PRESETS, key=lambda name: len(params.differences(PRESETS[name])))


def setting() -> PageSetting:
    if _KEY not in st.session_state:
        set_setting(PageSetting(named_instance(DEFAULT_INSTANCE)))
    held: PageSetting = st.session_state[_KEY]
    return held


def set_setting(new: PageSetting) -> None:
    st.session_state[_KEY] = new


def change_setting(**fields: Any) -> None:
    set_setting(setting().changed(**fields))


def open_run_page(**fields: Any) -> None:
    change_setting(**fields)
    st.switch_page("pages/run.py", query_params=setting().query())
