"""The setting that follows the user from page to page: what to run, and on what."""

from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Any

import streamlit as st

from bbeda_core.algorithms.bbeda.generation import BBEDA
from bbeda_core.engine import (
    ALGORITHMS,
    BUDGET_KINDS,
    PRESETS,
    Budget,
    Params,
    Result,
    algorithm_of,
)
from bbeda_core.engine.params import declarations, definition_of, nearest_preset, version_of
from bbeda_core.errors import BBEDAError
from bbeda_core.experiments.competitors import parse_setting, setting_text
from bbeda_core.experiments.demonstrations import DEMONSTRATIONS, Demonstration
from bbeda_core.experiments.design import Setting
from bbeda_core.problems.problem import Problem
from bbeda_core.reading.loading import named_instance
from pages.parts.text import notify
from pages.serving.instance_lookup import find_visitor_instance, register_instance

DEFAULT_INSTANCE = "ta030"
_KEY = "setting"
# The URL key of each limit. `patience` is that of graft's parameter.
LIMIT_KEYS = {kind: kind for kind in BUDGET_KINDS} | {"patience": "budget-patience"}
OTHER_URL_KEYS = frozenset(  # of the setting and the pages, but for those that no parameter can be
    """objective no_wait preset pinned demo pace block job view table page section chapter problem
    step generation experiment at row weight show order embed embed_options""".split()  # noqa: SIM905
)


@dataclass(frozen=True)
class PageSetting:
    """A problem, an algorithm with its parameters, a seed, a budget and perhaps a pin."""

    instance: Problem  # with the objective and no-wait rule that the user has chosen
    algorithm: str = "bbeda"
    preset: str = "paper"  # where `params` started from
    params: Params = field(default_factory=Params)
    seed: int = 1
    chosen_budget: Budget | None = None
    pinned: str = ""  # a setting to compare with, in the syntax of `parse_setting`

    @classmethod
    def of(cls, result: Result) -> "PageSetting":
        """Return the setting that a run started with."""
        preset = nearest_preset(result.params)
        budget = None if result.budget == Budget.default(result.instance) else result.budget
        return cls(result.instance, result.algorithm, preset, result.params, result.seed, budget)

    @classmethod
    def demonstrating(cls, demo: Demonstration, a: str, b: str) -> "PageSetting":
        """Return a pair of a demonstration, with `a` pinned."""
        base = cls(register_instance(demo.problem), chosen_budget=demo.budget)
        return replace(base.parsed(b), pinned=base.parsed(a).text)

    def parsed(self, text: str) -> "PageSetting":
        """Return a copy with the algorithm and parameters of a text for `parse_setting`."""
        named, words = cached_setting(text), (word.strip().lower() for word in text.split(","))
        preset = next(filter(PRESETS.__contains__, words), "paper")
        return replace(self, algorithm=named.algorithm, preset=preset, params=named.params)

    @property
    def text(self) -> str:
        """The algorithm and its parameters, in the syntax of `parse_setting`."""
        return setting_text(self.algorithm, self.preset, self.params)

    @cached_property
    def pinned_setting(self) -> "PageSetting | None":
        """The pinned algorithm and parameters, with this problem, seed and budget."""
        return replace(self.parsed(self.pinned), pinned="") if self.pinned else None

    @cached_property
    def demo(self) -> str:
        """The name of the demonstration that has this pair, with any seed; "" if none has."""
        return next((n for n, d in DEMONSTRATIONS.items() if self.is_pair(d, d.a, d.b)), "")

    def is_pair(self, demo: Demonstration, a: str, b: str) -> bool:
        """Return whether this is that pair on the demonstration's problem, with its budget."""
        if not self.pinned_setting or self.instance.fingerprint != demo.problem.fingerprint:
            return False
        return self.budget == demo.budget and all(
            (own.algorithm, own.params) == (each.algorithm, each.params)
            for own, each in ((self.pinned_setting, self.parsed(a)), (self, self.parsed(b)))
        )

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
        if definition_of(self.params) or ALGORITHMS[new.algorithm].definition:
            return replace(new, params=new.unedited)
        own = ALGORITHMS[self.algorithm].own_defaults() | ALGORITHMS[new.algorithm].own_defaults()
        defaults = {name: getattr(new.unedited, name) for name in own}
        return replace(new, params=new.params.changed(defaults))

    @property
    def versions(self) -> tuple[str, ...]:
        """The versions of the user's code in this setting's algorithm and in the pinned one."""
        return tuple(version_of(each.params) for each in (self, self.pinned_setting) if each)

    @property
    def has_code(self) -> bool:
        """Whether its algorithm can run. One from a file cannot, unless its plug-in is loaded."""
        definition = definition_of(self.params)
        return definition is None or definition.code is not None

    @property
    def has_presets(self) -> bool:
        """Whether the presets apply. They are for BBEDA and its variants only."""
        return issubclass(algorithm_of(self), BBEDA)

    @property
    def unedited(self) -> Params:
        """The preset's parameters, without the user's edits."""
        return algorithm_of(self).preset(self.preset)

    @cached_property
    def values(self) -> Params:
        """The parameters to show, with the algorithm's own value for each that is left unset."""
        return algorithm_of(self).resolved(self.params, self.instance)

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
            query[url_key(name)] = declarations(self.params)[name].format(value)
        if self.chosen_budget:
            for limit, amount in self.budget.limits.items():
                query[LIMIT_KEYS[limit]] = str(amount).removesuffix(".0")
        return query | {key: getattr(self, key) for key in ("pinned", "demo") if getattr(self, key)}


def url_key(parameter: str) -> str:
    """Return the URL key of a parameter: its name, unless a user has named it like another key."""
    return f"parameter-{parameter}" if parameter in OTHER_URL_KEYS else parameter


def cached_setting(text: str) -> Setting:
    """Return `parse_setting(text)`, which is parsed anew only when the registry has changed."""
    return _parsed(text, tuple(ALGORITHMS.values()))


@lru_cache(maxsize=256)
def _parsed(text: str, _algorithms: object) -> Setting:
    return parse_setting(text)


def setting() -> PageSetting:
    """Return the session's setting."""
    if _KEY not in st.session_state:
        set_setting(PageSetting(named_instance(DEFAULT_INSTANCE)))
    return st.session_state[_KEY]


def set_setting(new: PageSetting) -> None:
    """Store the session's setting. A pin that an edited plug-in has made invalid is dropped."""
    try:
        new.pinned_setting  # noqa: B018
    except BBEDAError as error:
        notify(f"The pin was removed. {error}")
        new = replace(new, pinned="")
    st.session_state[_KEY] = new


def change_setting(**fields: Any) -> None:
    """Change fields of the session's setting, as `PageSetting.changed` does."""
    set_setting(setting().changed(**fields))


def open_run_page(**fields: Any) -> None:
    """Change fields of the setting, and switch to the Run page. A pin is dropped unless given."""
    change_setting(**{"pinned": ""} | fields)
    st.switch_page("pages/run.py", query_params=setting().query())
