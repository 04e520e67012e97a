"""Show an uploaded table with a menu on each row and column, to see and change its role."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import streamlit as st

from bbeda_core.reading.choices import COORDINATES, DETAILS
from bbeda_core.reading.table import TIMES, Line, Table

TableView = dict[str, Any]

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
    "route": "Machine ID",
    "x": "x on a map",
    "y": "y on a map",
    "latitude": "Latitude",
    "longitude": "Longitude",
    "step": "Order",
    "layout": "Layout",
}
_MAX_SHOWN = {"row": 150, "column": 40}  # Lines with a notice or an error are added.
_MAX_CELL_LENGTH = 120
_KEY = "roles"
_component = st.components.v2.component(
    "bbeda_roles",
    js=Path(__file__).with_name("roles.js").read_text(encoding="utf-8"),
    css=Path(__file__).with_name("roles.css").read_text(encoding="utf-8"),
    isolate_styles=False,
)


def table_view(table: Table, error: str, is_map: bool) -> TableView:
    """Return the data for roles.js, cut to a small size. A cell named in `error` is marked."""
    named = re.search(r"Row (\d+)(?: \(.*?\))?, column (\d+)", error)
    faulty = {"row": int(named[1]), "column": int(named[2])} if named else {}
    rows, columns = (_shown_lines(lines, faulty) for lines in (table.rows, table.columns))
    places = {line.number: place for place, line in enumerate(columns)}
    drawn, before = [], -1
    for line in rows:
        cells = [table.cell(line, column)[:_MAX_CELL_LENGTH] for column in columns]
        own = _role_menu(table, line, is_map) | {"cells": cells}
        if line.number == faulty.get("row"):
            own["error"] = places.get(faulty["column"])
        if line.role in ("ignore", "layout") and not (line.offer or line.chosen or line.aside):
            own["note"] = " ".join(filter(None, table.grid[line.index][:60]))[:_MAX_CELL_LENGTH]
        if skipped := line.index - before - 1:
            own["skipped"] = f"… {skipped:,} more"
        drawn.append(own)
        before = line.index
    return {
        "rows": drawn,
        "columns": [_role_menu(table, line, is_map) for line in columns],
        "labels": _LABELS,
        "hidden": sum(line.role != "empty" for line in table.columns) - len(columns),
    }


def _shown_lines(lines: list[Line], faulty: dict[str, int]) -> list[Line]:
    """Return the first and last rows or columns, and those with a notice or an error."""
    lines = [line for line in lines if line.role != "empty"]
    if not lines:
        return []
    limit, at_fault = _MAX_SHOWN[lines[0].kind], faulty.get(lines[0].kind)
    marked = [line for line in lines if line.why or line.role != TIMES][:limit]
    kept = {*lines[: limit - 5], *lines[-5:], *marked}
    return [line for line in lines if line in kept or line.number == at_fault]


def _role_menu(table: Table, line: Line, is_map: bool) -> TableView:
    if line.kind == table.job_kind and not (line.aside and line.kind == "column"):
        options = ["city" if is_map else "job", "name", "ignore"]
    else:
        options = ["machine", "name", *DETAILS, "ignore"]
        options += ["route", *COORDINATES] if line.kind == "column" else []
    role = options[0] if line.role == TIMES else line.role
    across = "row" if line.kind == "column" else "column"
    # Names from JSON keys are in no cell, so the caption has to show them.
    keyed = line.aside or (table.by_program and line.name and not table.lines(across, "name"))
    return {
        "kind": "column" if line.aside else line.kind,
        "key": line.name if line.aside else line.number,
        "label": line.name if line.aside else f"{line.kind} {line.number}",
        "caption": line.name[:24]
        if keyed or (table.by_program and line.kind == "column")
        else str(line.number),
        "role": role,
        "options": options if role in options else [role, *options],
        "warning": bool(line.why and line.role == TIMES),
        "why": "" if "{}" in line.why else line.why[:1].upper() + line.why[1:],
    }


def roles_table(view: TableView, on_change: Callable[[str, int | str, str], object]) -> None:
    """Draw the table. `on_change` gets "row" or "column", its number or key, and its new role."""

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
