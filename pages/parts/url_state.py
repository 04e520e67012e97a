"""URL state: the setting is kept in the URL. Its keys must work in every later release."""

from collections import deque
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import streamlit as st

from bbeda_core.engine import BUDGET_KINDS, PARAMETERS, Budget, Params, algorithm_named
from bbeda_core.engine.params import declarations, own_names
from bbeda_core.engine.search import checked_seed
from bbeda_core.errors import BBEDAError
from bbeda_core.experiments.demonstrations import DEMONSTRATIONS
from bbeda_core.reading.loading import named_instance
from pages.parts.setting import (
    DEFAULT_INSTANCE,
    LIMIT_KEYS,
    OTHER_URL_KEYS,
    PageSetting,
    set_setting,
    setting,
    url_key,
)
from pages.parts.text import errors_notified
from pages.serving.instance_lookup import visitor_instance, with_rules
from pages.serving.streamlit_internals import belongs_to_widget, came_by_back_or_forward

BAD_LINK = "Part of the link was left out. "  # before the cause
_PAGE = "url-page"
_RULES = ("objective", "no_wait")
_YES_OR_NO = {"1": True, "true": True, "yes": True, "0": False, "false": False, "no": False}
_KEYS = frozenset(
    ("instance", *_RULES, "algorithm", "preset", "seed", *LIMIT_KEYS.values(), "pinned", "demo")
)
_LONGEST_VALUE = 2_000  # enough to pin a setting in which every parameter is changed


def read_url(page: str) -> None:
    """Take the setting from the URL, if the user has come by a link, or by Back or Forward."""
    query = setting_keys()
    arrived = current_page() != page
    st.session_state[_PAGE] = page
    # After two quick changes, the browser still sends the URL from before the first.
    stale = query in _recent_queries() and not (arrived or came_by_back_or_forward())
    if query and not stale and query != setting().query():
        set_setting(_from_query(query))
        _recent_queries().append(query)


def current_page() -> str | None:
    """Return the URL path of the page that is being drawn."""
    return st.session_state.get(_PAGE)


def write_url() -> None:
    """Write the setting into the URL, and keep the page's own keys."""
    query = setting().query()
    if query not in _recent_queries():
        _recent_queries().append(query)
    if query != setting_keys():
        others = st.query_params.keys() - setting_keys().keys()
        own = [key for key in st.query_params if key in others and not belongs_to_widget(key)]
        st.query_params.from_dict(query | {key: st.query_params.get_all(key) for key in own})


def set_url_key(key: str, value: object) -> None:
    """Set one of a page's own URL keys, or remove it if the value is None."""
    assert key in OTHER_URL_KEYS  # Otherwise a user's parameter could be mistaken for it.
    if value is None:
        st.query_params.pop(key, None)
    elif st.query_params.get(key) != str(value):
        st.query_params[key] = str(value)


def _from_query(query: Mapping[str, str]) -> PageSetting:
    """Parse URL keys. Each bad value gets a notice, and its default."""
    fields: dict[str, Any] = {"instance": named_instance(DEFAULT_INSTANCE)}
    query = {key: text.strip()[:_LONGEST_VALUE] for key, text in query.items()}
    if "demo" in query:
        with errors_notified(BAD_LINK):
            query = _with_demo(query)
    readers: dict[str, Callable[[str], dict[str, Any]]] = {
        "instance": lambda text: {"instance": visitor_instance(text)},
        "algorithm": lambda text: {"algorithm": algorithm_named(text.lower()).name},
        "preset": lambda text: {"preset": text.lower(), "params": Params.preset(text.lower())},
        "seed": lambda text: {"seed": checked_seed(_number(text))},
    }
    for key, read in readers.items():
        if key in query:
            with errors_notified(BAD_LINK):
                fields |= read(query[key])
    named, rules = fields["instance"], dict[str, Any]()
    for rule in filter(query.__contains__, _RULES):
        with errors_notified(BAD_LINK):
            wanted = rules | {rule: _rule_value(rule, query[rule])}
            fields["instance"], rules = with_rules(named, wanted), wanted
    with errors_notified(BAD_LINK):
        if limits := {
            name: _number(query[key]) for name, key in LIMIT_KEYS.items() if key in query
        }:
            fields["chosen_budget"] = Budget.of(fields["instance"], **limits)

    params = algorithm_named(fields.get("algorithm", "bbeda")).preset(fields.get("preset", "paper"))
    values = {}
    for name, parameter in declarations(params).items():
        if url_key(name) in query:
            with errors_notified(BAD_LINK):
                values[name] = parameter.checked(query[url_key(name)])
    try:
        params = params.changed(values)
    except BBEDAError:  # Two values contradict each other: keep as many as can be kept.
        for name, value in values.items():
            with errors_notified(BAD_LINK):
                params = params.changed({name: value})
    fields["params"] = params
    new = PageSetting(**fields)
    with errors_notified(f"{BAD_LINK}In pinned: "):
        if query.get("pinned"):
            new = replace(new, pinned=new.parsed(query["pinned"]).text)
    return new


def _with_demo(query: Mapping[str, str]) -> Mapping[str, str]:
    """Return the keys that the link's `demo` stands for, overridden by those that the link has."""
    if not (demo := DEMONSTRATIONS.get(query["demo"].lower())):
        names = ", ".join(DEMONSTRATIONS)
        raise BBEDAError(f"demo must be one of {names}, not {query['demo'][:40]!r}.")
    keys = PageSetting.demonstrating(demo, demo.a, demo.b).query()
    if any(kind in query for kind in BUDGET_KINDS):
        del keys[demo.budget.kind]
    # If the user's library has taken the puzzle's name, the puzzle has another here.
    return keys | {k: v for k, v in query.items() if (k, v) != ("instance", demo.instance)}


def _rule_value(rule: str, text: str) -> str | bool:
    if rule == "objective":
        return text.lower()
    if text.lower() not in _YES_OR_NO:
        raise BBEDAError(f"{rule} must be 1 or 0, not {text[:40]!r}.")
    return _YES_OR_NO[text.lower()]


def _number(text: str) -> Any:
    """Parse a number. Other text is returned, for the check that follows to quote it."""
    for kind in (int, float):
        try:
            return kind(text)
        except ValueError:
            pass
    return text[:40]


def setting_keys() -> dict[str, str]:
    """Return the part of the URL that is the setting's."""
    parameters = {*PARAMETERS, *own_names(), *declarations(setting().params)}
    keys = _KEYS.union(map(url_key, parameters))
    return {key: value for key, value in st.query_params.items() if key in keys}


def _recent_queries() -> deque[dict[str, str]]:
    return st.session_state.setdefault("recent-queries", deque(maxlen=20))
