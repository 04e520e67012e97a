"""The setting that follows the user from page to page: what to run, and on what."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import streamlit as st

from bbeda_core.algorithms.bbeda.generation import BBEDA
from bbeda_core.engine import ALGORITHMS, PARAMETERS, PRESETS, Budget, Params, Result
from bbeda_core.problems.problem import Problem
from bbeda_core.reading.loading import named_instance
from pages.serving.instance_lookup import find_visitor_instance

DEFAULT_INSTANCE = "ta030"
_KEY = "setting"


@dataclass(frozen=True)
class PageSetting:
    """A problem, an algorithm with its parameters, a seed and a budget."""

    instance: Problem  # with the objective and no-wait rule that the user has chosen
    algorithm: str = "bbeda"
    preset: str = "paper"  # where `params` started from
    params: Params = field(default_factory=Params)
    seed: int = 1
    chosen_budget: Budget | None = None

    @classmethod
    def of(cls, result: Result) -> "PageSetting":
        """Return the setting that a run started with."""
        preset = nearest_preset(result.params)
        budget = None if result.budget == Budget.default(result.instance) else result.budget
        return cls(result.instance, result.algorithm, preset, result.params, result.seed, budget)

    @property
    def budget(self) -> Budget:
        return self.chosen_budget or Budget.default(self.instance)

    @cached_property
    def chosen_rules(self) -> dict[str, Any]:
        """The rules in which the instance differs from the stored one of the same name."""
        named = find_visitor_instance(self.instance.name)
        rules, stored = self.instance.options, named.options if named else {}
        return {rule: value for rule, value in rules.items() if value != stored.get(rule, value)}

    def changed(self, **fields: Any) -> "PageSetting":
        """Return a changed copy. Without `params`, a preset or algorithm brings its defaults."""
        new = replace(self, **fields)
        if "params" in fields:
            return new
        if "preset" in fields:
            return replace(new, params=new.unedited)
        if new.algorithm == self.algorithm:
            return new
        own = ALGORITHMS[self.algorithm].own_defaults() | ALGORITHMS[new.algorithm].own_defaults()
        defaults = {name: getattr(new.unedited, name) for name in own}
        return replace(new, params=new.params.changed(defaults))

    @property
    def has_presets(self) -> bool:
        """Whether the presets apply. They are for BBEDA and its variants only."""
        return issubclass(ALGORITHMS[self.algorithm], BBEDA)

    @property
    def unedited(self) -> Params:
        """The preset's parameters, without the user's edits."""
        return ALGORITHMS[self.algorithm].preset(self.preset)

    @cached_property
    def values(self) -> Params:
        """The parameters to show, with the algorithm's own value for each that is left unset."""
        return ALGORITHMS[self.algorithm].resolved(self.params, self.instance)

    def query(self) -> dict[str, str]:
        """Return the setting as URL keys: the instance, and whatever is not the default."""
        default = PageSetting(self.instance)
        query = {"instance": self.instance.name}
        for rule, value in self.chosen_rules.items():
            query[rule] = value if isinstance(value, str) else str(int(value))
        for name in ("algorithm", "preset", "seed"):
            if getattr(self, name) != getattr(default, name):
                query[name] = str(getattr(self, name))
        for name, value in self.params.differences(self.unedited).items():
            query[name] = PARAMETERS[name].format(value)
        if self.chosen_budget:
            query[self.chosen_budget.kind] = str(self.chosen_budget.amount).removesuffix(".0")
        return query


def nearest_preset(params: Params) -> str:
    """Return the name of the preset that differs from `params` in the fewest parameters."""
    return min(PRESETS, key=lambda name: len(params.differences(PRESETS[name])))


def setting() -> PageSetting:
    """Return the session's setting."""
    if _KEY not in st.session_state:
        set_setting(PageSetting(named_instance(DEFAULT_INSTANCE)))
    return st.session_state[_KEY]


def set_setting(new: PageSetting) -> None:
    st.session_state[_KEY] = new


def change_setting(**fields: Any) -> None:
    """Change fields of the session's setting, as `PageSetting.changed` does."""
    set_setting(setting().changed(**fields))


def open_run_page(**fields: Any) -> None:
    """Change fields of the setting, and switch to the Run page."""
    change_setting(**fields)
    st.switch_page("pages/run.py", query_params=setting().query())
