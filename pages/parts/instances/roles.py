"""The user's own table, with a menu on each row and column that shows and changes its role."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import streamlit as st

from bbeda_core.reading.choices import COORDINATES, DETAILS
from bbeda_core.reading.table import TIMES, Line, Table

View = dict[str, Any]

_LABELS = {
    "job": "Job",
    "city": "City",
    "machine": "Machine",
    "name": "Names",
    "due": "Due date",
    "weight": "Weight",
    "release": "Release",
    "family": "Family",
    "ignore": "Not used",
    "route": "Which machine",
    "x": "x on a map",
    "y": "y on a map",
    "latitude": "Latitude",
    "longitude": "Longitude",
    "step": "Order",
    "layout": "Layout",
}
_MOST = {"row": 150, "column": 40}  # The browser gets no more, but for those with a reason.
_LONGEST_CELL = 120
_KEY = "roles"
_component = st.components.v2.component(
    "bbeda_roles",
    js=Path(__file__).with_name("roles.js").read_text(encoding="utf-8"),
    css=Path(__file__).with_name("roles.css").read_text(encoding="utf-8"),
    isolate_styles=False,
)


def view_of(table: Table, fault: str, is_map: bool) -> View:
    """All that the browser needs, and little enough to keep. `fault` may name a cell."""
    named = re.search(r"Row (\d+)(?: \(.*?\))?, column (\d+)", fault)
    faulty = {"row": int(named[1]), "column": int(named[2])} if named else {}
    rows, columns = (_shown(lines, faulty) for lines in (table.rows, table.columns))
    places = {line.number: place for place, line in enumerate(columns)}
    drawn, before = [], -1
    for line in rows:
        cells = [table.cell(line, column)[:_LONGEST_CELL] for column in columns]
        own = _head(table, line, is_map) | {"cells": cells}
        if line.number == faulty.get("row"):
            own["fault"] = places.get(faulty["column"])
        if line.role in ("ignore", "layout") and not (line.offer or line.chosen or line.aside):
            own["note"] = " ".join(filter(None, table.grid[line.index][:60]))[:_LONGEST_CELL]
        if skipped := line.index - before - 1:
            own["skipped"] = f"… {skipped:,} more"
        drawn.append(own)
        before = line.index
    return {
        "rows": drawn,
        "columns": [_head(table, line, is_map) for line in columns],
        "labels": _LABELS,
        "hidden": sum(line.role != "empty" for line in table.columns) - len(columns),
    }


def _shown(lines: list[Line], faulty: dict[str, int]) -> list[Line]:
    lines = [line for line in lines if line.role != "empty"]
    if not lines:
        return []
    most, at_fault = _MOST[lines[0].kind], faulty.get(lines[0].kind)
    marked = [line for line in lines if line.why or line.role != TIMES][:most]
    kept = {*lines[: most - 5], *lines[-5:], *marked}
    return [line for line in lines if line in kept or line.number == at_fault]


def _head(table: Table, line: Line, is_map: bool) -> View:
    if line.kind == table.job_kind and not (line.aside and line.kind == "column"):
        options = ["city" if is_map else "job", "name", "ignore"]
    else:
        options = ["machine", "name", *DETAILS, "ignore"]
        options += ["route", *COORDINATES] if line.kind == "column" else []
    role = options[0] if line.role == TIMES else line.role
    # JSON's keys stand in no row or column of their own.
    keyed = line.aside or (table.by_program and line.name and not table.lines(_other(line), "name"))
    return {
        "kind": "column" if line.aside else line.kind,
        "key": line.name if line.aside else line.number,
        "label": line.name if line.aside else f"{line.kind} {line.number}",
        "caption": line.name[:24]
        if keyed or (table.by_program and line.kind == "column")
        else str(line.number),
        "role": role,
        "options": options if role in options else [role, *options],
        "doubt": bool(line.why and line.role == TIMES),
        "why": "" if "{}" in line.why else line.why[:1].upper() + line.why[1:],
    }


def _other(line: Line) -> str:
    return "row" if line.kind == "column" else "column"


def roles_table(view: View, on_change: Callable[[str, int | str, str], object]) -> None:
    """`on_change` gets "row" or "column", which one, and its new role."""

    def changed() -> None:
        event = st.session_state[_KEY].get("role")
        for line in (*view["rows"], *view["columns"]) if isinstance(event, dict) else ():
            meant = (line["kind"], line["key"]) == (event.get("kind"), event.get("key"))
            if meant and (role := event.get("role")) in line["options"] and role != line["role"]:
                on_change(line["kind"], line["key"], "job" if role == "city" else role)
                return

    _component(key=_KEY, data=view, height="content", on_role_change=changed)
    if view["hidden"]:
        st.caption(f"{view['hidden']:,} more columns of times are not shown.")
