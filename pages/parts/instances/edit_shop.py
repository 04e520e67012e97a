"""A shop while it is edited: its times, the further columns, its objective and its set-ups."""

from functools import partial
from typing import Any

import streamlit as st

from bbeda_core.errors import BBEDAError
from bbeda_core.figures.labels import capital
from bbeda_core.problems.flowshop.instance import MAX_MACHINES, Instance
from bbeda_core.problems.flowshop.shop_rules import OBJECTIVES
from bbeda_core.problems.written import DETAILS, details, texts
from bbeda_core.reading.grid import read_grid
from pages.parts.instances.sheets import (
    MOST_CELLS,
    ItemSheet,
    SquareSheet,
    check_cells,
    origins,
    typed_numbers,
)
from pages.parts.parameter_input import holding

RULES_TITLE = "Objective, due dates, set-ups and other rules"
NO_WAIT_HELP = "A job, once started, goes from machine to machine without a pause."
NONE, FAMILIES, SHARED, EACH = SETUPS = (
    "None",
    "Between families",
    "One matrix",
    "A matrix per machine",
)
_STARTS = {"due": "0", "weights": "1", "release": "0", "families": "A"}


class ShopDraft:
    def __init__(self, source: Instance) -> None:
        matrices: Any = () if source.setup_ticks is None else source.setup_ticks
        check_cells(source.operations + len(matrices) * source.jobs**2)
        self._source, held = source, details(source)
        columns = [source.job_names, *texts(source.ticks.T, source.decimals), *held.values()]
        rows = [list(row) for row in zip(*columns, strict=True)]
        self._jobs = ItemSheet(rows, list(source.machine_names), [DETAILS[name] for name in held])
        self._matrices = [
            SquareSheet.of(source.job_names, texts(matrix, source.decimals)) for matrix in matrices
        ]
        self._owners = list(source.machine_names) if len(matrices) > 1 else [""] * len(matrices)
        self.machines, self.columns = "; ".join(source.machine_names), list(held)
        self.objective, self.no_wait = source.objective, source.no_wait
        self.changeover = texts(source.changeover_ticks, source.decimals)
        by_matrix = {0: NONE, 1: SHARED}.get(len(matrices), EACH)
        self.setups = FAMILIES if source.changeover_ticks else by_matrix
        self.shown_machine = 0

    def edit(self) -> Instance:
        """Draws the controls and grids, and gives the shop that they hold."""
        st.text_input(
            "Machines, in order",
            help="Names with semicolons between. A new machine starts with times of 0.",
            **self._holding("machines"),
        )
        with st.expander(RULES_TITLE, key="edit-rules"):
            self._rule_inputs()
        titles = self._titles()
        self._jobs.edit("Job", titles, {DETAILS[name]: _STARTS[name] for name in self._details()})
        shop = read_grid(titles, self._jobs.main_rows)
        rules: dict[str, Any] = {"setups": self._setups(shop)}
        for name in self._details():
            rows = self._jobs.extra_rows(DETAILS[name])
            if name == "families":
                rules[name] = [_family(number, row[1]) for number, row in enumerate(rows, 1)]
            else:
                rules[name] = [cell for (cell,) in typed_numbers([DETAILS[name]], rows)]
        if self.setups == FAMILIES:
            rules["changeover"] = typed_numbers(["Changeover"], [["", self.changeover]])[0][0]
        return shop.changed(objective=self.objective, no_wait=self.no_wait, **rules)

    def _rule_inputs(self) -> None:
        with st.container(horizontal=True, vertical_alignment="bottom"):
            objective_input(**self._holding("objective"))
            st.selectbox("Set-ups", SETUPS, **self._holding("setups"))
            if self.setups == FAMILIES:
                st.text_input("Changeover", width=90, **self._holding("changeover"))
        with st.container(horizontal=True, vertical_alignment="bottom"):
            st.pills(
                "Further columns",
                list(DETAILS),
                format_func=DETAILS.__getitem__,
                selection_mode="multi",
                help="A job cannot start before its release. Weights count in flow time and "
                "tardiness. Tardiness needs due dates, and set-ups between families need families.",
                **holding("edit-columns", self._details(), partial(setattr, self, "columns")),
            )
            st.toggle("No-wait", help=NO_WAIT_HELP, **self._holding("no_wait"))

    def _holding(self, field: str) -> dict[str, Any]:
        return holding(f"edit-{field}", getattr(self, field), partial(setattr, self, field))

    def _details(self) -> list[str]:
        """Once a rule has needed a column, it stays, so that what was typed there is not lost."""
        needed = {"due": self.objective == "tardiness", "families": self.setups == FAMILIES}
        self.columns = [name for name in DETAILS if name in self.columns or needed.get(name)]
        return self.columns

    def _titles(self) -> list[str]:
        if self.machines == "; ".join(self._source.machine_names):
            return list(self._source.machine_names)  # A name may hold a semicolon of its own.
        titles = [title.strip() for title in self.machines.split(";") if title.strip()]
        if not 1 <= len(titles) <= MAX_MACHINES:
            raise BBEDAError(f"Name 1 to {MAX_MACHINES} machines, not {len(titles):,}.")
        return titles

    def _setups(self, shop: Instance) -> list[list[list[str]]] | None:
        if self.setups not in (SHARED, EACH):
            return None
        owners = list(shop.machine_names) if self.setups == EACH else [""]
        check_cells(shop.operations + len(owners) * shop.jobs**2)
        matrices = self._matrices_for(owners)
        for matrix in matrices:
            matrix.follow(shop.job_names)
        self.shown_machine = min(self.shown_machine, len(owners) - 1)
        if len(owners) > 1:
            shown = self._holding("shown_machine")
            st.selectbox("Set-ups on", range(len(owners)), format_func=owners.__getitem__, **shown)
        st.caption("The set-up between the row's job and the column's job after it.")
        matrices[self.shown_machine].edit()
        return [
            typed_numbers(shop.job_names, matrix.without_diagonal, f"Set-ups {owner}".strip())
            for owner, matrix in zip(owners, matrices, strict=True)
        ]

    def _matrices_for(self, owners: list[str]) -> list[SquareSheet]:
        """One matrix for all is the first machine's. A new one starts as a copy of that."""
        if not self._matrices:
            self._matrices, self._owners = [self._from_families()], [""]
        if owners == [""]:
            return self._matrices[:1]
        self._matrices = [
            SquareSheet(self._matrices[0].rows) if place is None else self._matrices[place]
            for place in origins(self._owners, owners)
        ]
        self._owners = owners
        return self._matrices

    def _from_families(self) -> SquareSheet:
        source = self._source
        if source.setup_matrix is None or source.jobs**2 > MOST_CELLS:
            return SquareSheet([])
        return SquareSheet.of(source.job_names, texts(source.setup_matrix[0], source.decimals))


def objective_input(**widget: Any) -> str:
    return st.selectbox(
        "Minimise", list(OBJECTIVES), format_func=lambda name: capital(OBJECTIVES[name]), **widget
    )


def _family(row: int, cell: str) -> str:
    if not cell.strip():
        raise BBEDAError(f"Row {row} has no family.")
    return cell.strip()
