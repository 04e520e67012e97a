"""Checks a shop's objective, dates, weights and set-ups, and brings them to one unit."""

from collections.abc import Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from bbeda_core.errors import BBEDAError
from bbeda_core.problems.problem import MAX_PAIRS
from bbeda_core.problems.ticks import Exact, blank_diagonal, check_decimals, frozen

if TYPE_CHECKING:
    from bbeda_core.problems.flowshop.instance import Instance

OBJECTIVES = {"makespan": "makespan", "flowtime": "total flow time", "tardiness": "total tardiness"}
_FIELDS = {
    "due": ("due_ticks", "due date"),
    "release": ("release_ticks", "release date"),
    "weights": ("weight_ticks", "weight"),
    "setups": ("setup_ticks", "set-up time"),
    "changeover": ("changeover_ticks", "changeover time"),
}


def fields_for(shop: "Instance", rules: Mapping[str, Any]) -> dict[str, Any]:
    """The fields of `shop` with these rules, which are in the user's unit."""
    if unknown := rules.keys() - {"objective", "no_wait", "families", *_FIELDS}:
        raise BBEDAError(f"A shop has no {min(unknown)!r}.")
    fields = {name: rules[name] for name in ("objective", "no_wait") if name in rules}
    if "families" in rules:
        families = rules["families"]
        if families is not None:
            _check_shape("family", _shape(families), shop)
        fields["families"] = () if families is None else tuple(families)
    exact = {"ticks": Exact(shop.ticks, shop.decimals)}
    for rule, (field, noun) in _FIELDS.items():
        values = rules.get(rule, getattr(shop, field))
        if values is None:
            fields[field] = 0 if rule == "changeover" else None
        elif rule in rules:
            _check_shape(noun, _shape(values), shop)
            values = blank_diagonal(values) if rule == "setups" else values
            exact[field] = Exact.of(values, partial(_where, noun))
        else:
            decimals = shop.weight_decimals if rule == "weights" else shop.decimals
            exact[field] = Exact(np.asarray(values), decimals)
    exact = {field: numbers.reduced() for field, numbers in exact.items()}
    fields["weight_ticks"], fields["weight_decimals"] = exact.pop("weight_ticks", (None, 0))
    fields["decimals"] = max(numbers.decimals for numbers in exact.values())
    return fields | {field: e.with_decimals(fields["decimals"]) for field, e in exact.items()}


def checked(shop: "Instance") -> dict[str, Any]:
    """The fields of the rules, in the form in which an instance keeps them."""
    if not isinstance(shop.objective, str) or shop.objective not in OBJECTIVES:
        raise BBEDAError(
            f"There is no objective {repr(shop.objective)[:40]}. "
            f"Use one of: {', '.join(OBJECTIVES)}."
        )
    if not isinstance(shop.no_wait, bool | np.bool_):
        raise BBEDAError(f"no_wait must be True or False, not {repr(shop.no_wait)[:40]}.")
    if shop.objective == "tardiness" and shop.due_ticks is None:
        raise BBEDAError(
            f"Tardiness needs a due date for each job, and {str(shop.name)[:80]} has none. "
            "Give a column the role 'due', or pass due=."
        )
    check_decimals(shop.weight_decimals, "Weights")
    fields: dict[str, Any] = {"no_wait": bool(shop.no_wait)}
    for field, noun in _FIELDS.values():
        if (ticks := getattr(shop, field)) is not None:
            _check_shape(noun, _shape(ticks), shop)
            if field == "setup_ticks":
                ticks = blank_diagonal(np.asarray(ticks)).reshape(-1, shop.jobs, shop.jobs)
            fields[field] = frozen(ticks, partial(_where, noun), f"a {noun}")
    fields["changeover_ticks"] = changeover = int(fields["changeover_ticks"])
    if changeover and not shop.families:
        raise BBEDAError("A changeover time needs a family for each job, and there are none.")
    if changeover and shop.setup_ticks is not None:
        raise BBEDAError("Give a matrix of set-ups or a changeover time, not both.")
    return fields


def check_setup_count(count: int) -> None:
    if count > MAX_PAIRS:
        raise BBEDAError(
            f"Matrices of set-ups may hold {MAX_PAIRS:,} times in all, not {count:,}. "
            "Use one matrix for all machines, or families with a changeover time."
        )


def _shape(values: Any) -> tuple[int, ...]:
    try:
        return np.shape(values)
    except ValueError:
        return (-1,) * 4  # Rows of different lengths.


def _check_shape(noun: str, shape: tuple[int, ...], shop: "Instance") -> None:
    jobs, given = shop.jobs, " × ".join(map(str, shape)) or "a single value"
    if -1 in shape:
        given = "rows of different lengths"
    if noun == "set-up time":
        if shape not in ((jobs, jobs), (1, jobs, jobs), (shop.machines, jobs, jobs)):
            raise BBEDAError(
                f"Set-ups for {shop.dimensions} must be a matrix of {jobs} × {jobs} times, or one "
                f"such for each machine, not {given}."
            )
        check_setup_count(int(np.prod(shape)))
    elif noun == "changeover time":
        if shape:
            raise BBEDAError("The changeover time is one number. For more, give a set-up matrix.")
    elif shape != (jobs,):
        raise BBEDAError(f"Give one {noun} for each of the {jobs} jobs, not {given}.")


def _where(noun: str, *numbers: int) -> str:
    if len(numbers) > 1:
        return f"The {noun} from job {numbers[-2]} to job {numbers[-1]}"
    return f"The {noun} of job {numbers[0]}" if numbers else f"The {noun}"
