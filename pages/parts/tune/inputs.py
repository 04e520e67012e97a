"""The inputs that sweeps and tuning share. Their values are kept in the URL."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import streamlit as st

from bbeda_core.engine import algorithm_of
from bbeda_core.experiments.axis import variable_named, variables_of
from bbeda_core.experiments.design import Case, seeds_from
from bbeda_core.figures.labels import choice_label
from pages.parts.binding import bind_widget
from pages.parts.parameter_input import as_markdown, label_and_summary
from pages.parts.problem_picker import instances_picker
from pages.parts.setting import setting
from pages.parts.text import errors_shown
from pages.serving.streamlit_internals import came_by_back_or_forward

_DEFAULT_SEEDS, _MAX_SEEDS = 5, 1_000
_INSTANCES_KEY = "tune-instances"
_PREFIXES = ("sweep-", "tuning-", "tuned-", "tune-")  # of this page's URL keys
_STATE_KEY = "URL state of Tune"
_MAX_LENGTH = 1_000
# A link with any `sweep-` key means a second parameter and five seeds, unless it says otherwise.
# A visit without one starts from these instead, and so its links spell them out.
_FIRST_SWEEP = {"sweep-second": [""], "sweep-seeds": ["16"]}


def show_inputs(draw: Callable[[Sequence[str]], None]) -> None:
    """Call `draw` with what can be varied in the sidebar's algorithm, or say that nothing can."""
    algorithm = algorithm_of(setting())
    with st.container(), errors_shown():
        if not algorithm.parameters:
            label, _ = label_and_summary(algorithm)
            st.info(f"{label} has no parameters. Change the sidebar's algorithm.")
        if names := variables_of(setting()):
            draw(names)


def parameter_labels(names: Sequence[str]) -> Callable[[str], str]:
    """Return a menu's `format_func` for the sidebar's parameters, in which "" is None."""
    labels = {name: variable_named(name, setting().params).label for name in names if name}
    return lambda name: labels.get(name, name or "None")


def values_input(name: str, label: str, default: str, key: str) -> str:
    """Ask for a parameter's values, as text for `Axis.read`. Each parameter remembers its own."""
    parameter = as_markdown(variable_named(name, setting().params), setting().params)
    if parameter.choices:
        first = parameter.usual_choices(getattr(setting().params, name))
        selected = st.multiselect(
            label,
            parameter.choices,
            format_func=choice_label,
            placeholder="the usual ones",
            help=parameter.help,
            select_all=False,
            **url_widget(f"{key}-{name}", list(first), set(parameter.choices).issuperset),
        )
        return ",".join(selected)
    return st.text_input(
        label,
        max_chars=_MAX_LENGTH,
        placeholder=default,
        help=f"{parameter.help}\n\nType values, such as `2, 3, 5`, or a range as `low:high` or "
        f"`low:high:step`. Each is {parameter.allowed}. Leave it empty for the usual values.",
        **url_widget(f"{key}-{name}", ""),
    )


def seeds_input(key: str) -> tuple[int, ...]:
    """Ask for the number of seeds, and return that many, starting at the sidebar's seed."""
    count = st.number_input(
        "Seeds",
        1,
        _MAX_SEEDS,
        help="Runs of each setting on each instance, starting at the sidebar's seed. All settings "
        "get the same seeds. Four times as many seeds halve the noise.",
        **url_widget(key, _DEFAULT_SEEDS, lambda count: 1 <= count <= _MAX_SEEDS),
    )
    return seeds_from(setting().seed, count)


def cases_input() -> list[Case]:
    """Ask for more instances, and return them after the sidebar's, each with its budget."""
    now = setting()
    others = instances_picker(_INSTANCES_KEY, _get(_INSTANCES_KEY, []), label="More instances")
    _set(_INSTANCES_KEY, st.session_state[_INSTANCES_KEY], [])
    instances = {instance.name: instance for instance in (now.instance, *others)}
    return [Case.of(instance, now.chosen_budget) for instance in instances.values()]


def read_url_state() -> None:
    """Take the inputs' values from the URL, on arrival and after Back or Forward."""
    if _STATE_KEY not in st.session_state or (came_by_back_or_forward() and _in_url()):
        st.session_state[_STATE_KEY] = _in_url() | ({} if _sweep_part(_in_url()) else _FIRST_SWEEP)


def write_url_state() -> None:
    """Put the inputs' values into the URL."""
    state, shown = _state(), _in_url()
    if _sweep_part(state) == _FIRST_SWEEP:
        state = {key: texts for key, texts in state.items() if key not in _FIRST_SWEEP}
    for key in shown.keys() - state.keys():
        del st.query_params[key]
    if changed := {key: texts for key, texts in state.items() if shown.get(key) != texts}:
        st.query_params.update(changed)


def reset_sweep_inputs(values: Mapping[str, str]) -> None:
    """Set these inputs of the Sweep tab, and put the others back to their defaults."""
    kept = {key: texts for key, texts in _state().items() if not key.startswith("sweep-")}
    kept.pop(_INSTANCES_KEY, None)
    st.session_state[_STATE_KEY] = kept | {f"sweep-{key}": [text] for key, text in values.items()}
    st.session_state[_INSTANCES_KEY] = []


def url_widget(
    key: str, default: Any, is_valid: Callable[[Any], bool] = lambda _: True
) -> dict[str, Any]:
    """Return arguments that keep a widget's text, whole number or list in the URL.

    A value in the URL that is not valid gives way to `default`.
    """
    return bind_widget(key, url_value(key, default, is_valid), lambda new: _set(key, new, default))


def url_value(key: str, default: Any, is_valid: Callable[[Any], bool]) -> Any:
    """Return the value that `url_widget` will show."""
    value = _get(key, default)
    return value if is_valid(value) else default


def _get(key: str, default: Any) -> Any:
    if not (texts := _state().get(key)):
        return default
    if isinstance(default, list):
        return list(dict.fromkeys(filter(None, texts)))
    if isinstance(default, int):
        return int(texts[0]) if texts[0].isdecimal() else default
    return texts[0]


def _set(key: str, value: Any, default: Any) -> None:
    _state().pop(key, None)
    if value != default or key in _FIRST_SWEEP:
        _state()[key] = (value or [""]) if isinstance(value, list) else [str(value)]


def _state() -> dict[str, list[str]]:
    return st.session_state.setdefault(_STATE_KEY, {})


def _sweep_part(state: Mapping[str, list[str]]) -> dict[str, list[str]]:
    return {key: texts for key, texts in state.items() if key.startswith("sweep-")}


def _in_url() -> dict[str, list[str]]:
    keys = (key for key in st.query_params if key.startswith(_PREFIXES))
    return {key: [text[:_MAX_LENGTH] for text in st.query_params.get_all(key)] for key in keys}
