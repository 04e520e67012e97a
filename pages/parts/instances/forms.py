"""The editors and generator forms of flow shops and maps, for the Edit and Generate tabs."""

from functools import partial
from typing import Any

import numpy as np
import streamlit as st

from bbeda_core.errors import BBEDAError
from bbeda_core.figures.labels import capital
from bbeda_core.problems.flowshop import generator
from bbeda_core.problems.flowshop.generator import KINDS, MAX_DRAWN
from bbeda_core.problems.flowshop.instance import Instance
from bbeda_core.problems.flowshop.shop_data import MAX_MACHINES, OBJECTIVES
from bbeda_core.problems.flowshop.tables import DETAILS, details
from bbeda_core.problems.problem import MAX_JOBS
from bbeda_core.problems.random_stream import MAX_SEED
from bbeda_core.problems.tables import texts
from bbeda_core.problems.ticks import MAX_PAIRS
from bbeda_core.problems.tour.generator import MAP_KINDS, generate_map
from bbeda_core.problems.tour.tour import Tour, coordinates
from bbeda_core.reading.grid import read_grid
from pages.parts.binding import bind_widget
from pages.parts.instances import grids
from pages.parts.instances.grids import ItemGrid, MatrixGrid, check_grid_size, parse_numbers
from pages.parts.problem_picker import NO_WAIT_HELP

_RULES_TITLE = "Objective, due dates, set-ups and other rules"
NO_SETUPS, FAMILY_SETUPS, ONE_MATRIX, MATRIX_PER_MACHINE = SETUP_KINDS = (
    "None",
    "Between families",
    "One matrix",
    "A matrix per machine",
)
_CLUSTER = "Cluster"
_DEFAULT_CELLS = {"due": "0", "weights": "1", "release": "0", "families": "A"}


class ShopEditor:
    """The state of a shop being edited: its times, extra columns, objective and set-ups."""

    def __init__(self, source: Instance) -> None:
        matrices: Any = () if source.setup_ticks is None else source.setup_ticks
        check_grid_size(source.operations + len(matrices) * source.jobs**2)
        self._source, extras = source, details(source)
        columns = [source.job_names, *texts(source.ticks.T, source.decimals), *extras.values()]
        rows = [list(row) for row in zip(*columns, strict=True)]
        self._jobs = ItemGrid(rows, list(source.machine_names), [DETAILS[name] for name in extras])
        self._matrices = [
            MatrixGrid.of(source.job_names, texts(matrix, source.decimals)) for matrix in matrices
        ]
        self._matrix_names = list(source.machine_names) if len(matrices) > 1 else [""]
        self.machines, self.columns = "; ".join(source.machine_names), list(extras)
        self.objective, self.no_wait = source.objective, source.no_wait
        self.changeover = texts(source.changeover_ticks, source.decimals)
        by_matrix = {0: NO_SETUPS, 1: ONE_MATRIX}.get(len(matrices), MATRIX_PER_MACHINE)
        self.setups = FAMILY_SETUPS if source.changeover_ticks else by_matrix
        self.shown_machine = 0

    def edit(self) -> Instance:
        """Draw the controls and grids, and return the shop that they describe."""
        # A column that a rule needs is added. It then stays, so that its cells are not lost.
        needed = {"due": self.objective == "tardiness", "families": self.setups == FAMILY_SETUPS}
        self.columns = [name for name in DETAILS if name in self.columns or needed.get(name)]
        st.text_input(
            "Machines, in order",
            help="Separate the names with semicolons. A new machine starts with times of 0.",
            **self._bound_to("machines"),
        )
        with st.expander(_RULES_TITLE, key="edit-rules"):
            self._rule_inputs()
        titles, extras = self._titles(), self.columns
        self._jobs.edit("Job", titles, {DETAILS[name]: _DEFAULT_CELLS[name] for name in extras})
        shop = read_grid(titles, self._jobs.main_rows)
        rules: dict[str, Any] = {"setups": self._setups(shop)}
        for name in extras:
            rows = self._jobs.extra_rows(DETAILS[name])
            if name == "families":
                rules[name] = [_parse_family(number, row[1]) for number, row in enumerate(rows, 1)]
            else:
                rules[name] = [cell for (cell,) in parse_numbers([DETAILS[name]], rows)]
        if self.setups == FAMILY_SETUPS:
            rules["changeover"] = parse_numbers(["Changeover"], [["", self.changeover]])[0][0]
        return shop.changed(objective=self.objective, no_wait=self.no_wait, **rules)

    def _rule_inputs(self) -> None:
        with st.container(horizontal=True, vertical_alignment="bottom"):
            objective_input(**self._bound_to("objective"))
            st.selectbox("Set-ups", SETUP_KINDS, **self._bound_to("setups"))
            if self.setups == FAMILY_SETUPS:
                st.text_input("Changeover", width=90, **self._bound_to("changeover"))
        with st.container(horizontal=True, vertical_alignment="bottom"):
            st.pills(
                "Extra columns",
                list(DETAILS),
                format_func=DETAILS.__getitem__,
                selection_mode="multi",
                help="A job cannot start before its release. Weights count in flow time and "
                "tardiness. Tardiness needs due dates, and set-ups between families need families.",
                **self._bound_to("columns"),
            )
            st.toggle("No-wait", help=NO_WAIT_HELP, **self._bound_to("no_wait"))

    def _bound_to(self, field: str) -> dict[str, Any]:
        return bind_widget(f"edit-{field}", getattr(self, field), partial(setattr, self, field))

    def _titles(self) -> list[str]:
        if self.machines == "; ".join(self._source.machine_names):
            return list(self._source.machine_names)  # A name may hold a semicolon of its own.
        titles = [title.strip() for title in self.machines.split(";") if title.strip()]
        if not 1 <= len(titles) <= MAX_MACHINES:
            raise BBEDAError(f"Enter 1 to {MAX_MACHINES} machine names, not {len(titles):,}.")
        return titles

    def _setups(self, shop: Instance) -> list[list[list[str]]] | None:
        if self.setups not in (ONE_MATRIX, MATRIX_PER_MACHINE):
            return None
        machines = list(shop.machine_names) if self.setups == MATRIX_PER_MACHINE else [""]
        check_grid_size(shop.operations + len(machines) * shop.jobs**2)
        matrices = self._matrices_for(machines)
        for matrix in matrices:
            matrix.align_to(shop.job_names)
        self.shown_machine = min(self.shown_machine, len(machines) - 1)
        if len(machines) > 1:
            numbers, shown = range(len(machines)), self._bound_to("shown_machine")
            st.selectbox("Set-ups on", numbers, format_func=machines.__getitem__, **shown)
        st.caption("The set-up time when the column's job follows the row's job.")
        matrices[self.shown_machine].edit()
        return [
            parse_numbers(shop.job_names, matrix.without_diagonal, f"Set-ups {machine}".strip())
            for machine, matrix in zip(machines, matrices, strict=True)
        ]

    def _matrices_for(self, machines: list[str]) -> list[MatrixGrid]:
        """Return a grid for each machine. The first is the shared one, and new ones copy it."""
        if not self._matrices:
            self._matrices = [self._from_families()]
        if machines == [""]:
            return self._matrices[:1]
        self._matrices = [
            MatrixGrid(self._matrices[0].rows) if place is None else self._matrices[place]
            for place in grids.previous_positions(self._matrix_names, machines)
        ]
        self._matrix_names = machines
        return self._matrices

    def _from_families(self) -> MatrixGrid:
        source = self._source
        if source.setup_matrix is None or source.jobs**2 > grids.MAX_GRID_CELLS:
            return MatrixGrid([])
        return MatrixGrid.of(source.job_names, texts(source.setup_matrix[0], source.decimals))


def objective_input(**widget: Any) -> str:
    """Draw the menu of a shop's objectives, and return the chosen one."""
    return st.selectbox(
        "Minimise", list(OBJECTIVES), format_func=lambda name: capital(OBJECTIVES[name]), **widget
    )


def _parse_family(row: int, cell: str) -> str:
    if not cell.strip():
        raise BBEDAError(f"Row {row} has no family.")
    return cell.strip()


class MapEditor:
    """The state of a map being edited: its cities, and their coordinates or distances."""

    def __init__(self, source: Tour) -> None:
        self._source, self._distances = source, None
        if source.matrix is not None:
            check_grid_size(source.matrix.size)
            cells = texts(source.matrix, source.decimals)
            self._distances = MatrixGrid.of(source.job_names, cells)
        points = coordinates(source)
        clusters = [source.families] if source.families else []
        columns = [source.job_names, *zip(*points, strict=True), *clusters]
        rows = [list(row) for row in zip(*columns, strict=True)]
        self._cities = ItemGrid(rows, [*source.axes] * bool(points), [_CLUSTER] * len(clusters))

    def edit(self) -> Tour:
        """Draw the grids, and return the map that they describe."""
        source, grid = self._source, self._cities
        grid.edit("City", grid.titles, dict.fromkeys(grid.extras, "New"))
        rows = list(enumerate(grid.main_rows, 1))
        names = tuple(row[0].strip() or str(number) for number, row in rows)
        points = [
            [_parse_coordinate(number, *pair) for pair in zip(grid.titles, cells, strict=True)]
            for number, (_, *cells) in rows
        ]
        clusters = grid.extra_rows(_CLUSTER) if grid.extras else []
        families = tuple(cell.strip() for _, cell in clusters)
        if self._distances is None:
            located = np.reshape(points, (-1, 2))
            return Tour(source.name, located, source.metric, None, source.decimals, names, families)
        check_grid_size(len(names) ** 2)
        self._distances.align_to(names)
        st.caption("The distance from the row's city to the column's. The way back may differ.")
        self._distances.edit()
        distances = parse_numbers(names, self._distances.without_diagonal, "Distances")
        return Tour.from_matrix(distances, source.name, names).replaced(
            points=points if grid.titles else None, metric=source.metric, families=families
        )


def _parse_coordinate(row: int, title: str, cell: str) -> float:
    try:
        return float(cell.replace(",", ".").replace("−", "-"))
    except ValueError:
        raise BBEDAError(f"Row {row}, column {title}: {cell[:40]!r} is not a number.") from None


def shop_form() -> Instance:
    """Draw the generator's settings, and return the flow shop that they give."""
    with st.container(horizontal=True):
        jobs = _integer("Jobs", 1, MAX_JOBS, 20)
        machines = _integer("Machines", 1, MAX_MACHINES, 5)
        seed = _integer("Seed", 0, MAX_SEED, 1)
    kind = _distribution("Times", KINDS, "kind")
    with st.expander(_RULES_TITLE, key="generate-rules"):
        rules = _cost_inputs() | _setup_inputs(jobs)
    return generator.generate_shop(jobs, machines, seed, kind, **rules)


def _cost_inputs() -> dict[str, Any]:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        rules: dict[str, Any] = {"objective": objective_input(**persistent("objective"))}
        if rules["objective"] != "makespan":
            rules["heaviest"] = _integer("Weights up to", 1, MAX_DRAWN, 1)
        rules["no_wait"] = st.toggle("No-wait", help=NO_WAIT_HELP, **persistent("no-wait"))
    with st.container(horizontal=True):
        if rules["objective"] == "tardiness":
            hint = "The mean due date is the makespan's lower bound, less this fraction of it."
            rules["tightness"] = _fraction("Tightness", 1, generator.TIGHTNESS, hint)
            hint = "Due dates spread over this fraction of the makespan's lower bound."
            rules["due_range"] = _fraction("Due date range", 2, generator.DUE_RANGE, hint)
        hint = "Jobs are released from 0 up to this fraction of the makespan's lower bound."
        rules["release_range"] = _fraction("Release range", 1, 0, hint)
    return rules


def _setup_inputs(jobs: int) -> dict[str, Any]:
    with st.container(horizontal=True):
        hint = f"Matrices may hold {MAX_PAIRS:,} set-up times in all."
        kind = st.selectbox("Set-ups", SETUP_KINDS, help=hint, **persistent("setups"))
        if kind == NO_SETUPS:
            return {}
        if kind == FAMILY_SETUPS:
            return {
                "families": min(jobs, _integer("Families", 2, MAX_JOBS, 4)),
                "changeover": _integer("Changeover", 1, MAX_DRAWN, generator.CHANGEOVER),
            }
        longest = _integer("Longest set-up", 1, MAX_DRAWN, generator.CHANGEOVER)
        return {"longest_setup": longest, "setups_by_machine": kind == MATRIX_PER_MACHINE}


def map_form() -> Tour:
    """Draw the generator's settings, and return the map that they give."""
    with st.container(horizontal=True):
        cities = _integer("Cities", 1, MAX_JOBS, 40)
        seed = _integer("Seed", 0, MAX_SEED, 1)
    kind = _distribution("Distribution", MAP_KINDS, "map-kind")
    clusters = min(cities, _integer("Clusters", 1, MAX_JOBS, 5)) if kind == "clustered" else None
    return generate_map(cities, seed, kind, clusters)


def _distribution(label: str, kinds: dict[str, str], key: str) -> str:
    captions = list(kinds.values())
    return st.radio(
        label, list(kinds), format_func=str.capitalize, captions=captions, **persistent(key)
    )


def _integer(label: str, low: int, high: int, default: int) -> int:
    return st.number_input(label, low, high, default, **persistent(label))


def _fraction(label: str, high: float, default: float, hint: str) -> float:
    return st.slider(label, 0.0, float(high), float(default), 0.05, help=hint, **persistent(label))


def persistent(name: str) -> dict[str, Any]:
    """Return the arguments that make a widget keep its value while its tab is hidden."""
    return {"key": f"generate-{name.lower().replace(' ', '-')}", "persist_state": "session"}
