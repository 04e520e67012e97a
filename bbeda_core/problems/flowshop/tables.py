"""A shop's data and its schedules, as DataFrames and as text."""

from typing import Any

import numpy as np

from bbeda_core.problems.flowshop.schedule import Schedule
from bbeda_core.problems.flowshop.shop_data import ShopData
from bbeda_core.problems.tables import (
    DataFrame,
    WrittenData,
    cells,
    frame,
    named_rows,
    position_columns,
    texts,
)

# The title of each value that a job may have, by its keyword in `Instance.changed`.
DETAILS = {"due": "Due", "weights": "Weight", "release": "Release", "families": "Family"}


def details(shop: ShopData) -> dict[str, list[str]]:
    """Return those of `DETAILS` that the shop has, as text for each job."""
    numbers = {
        "due": (shop.due_ticks, shop.decimals),
        "weights": (shop.weight_ticks, shop.weight_decimals),
        "release": (shop.release_ticks, shop.decimals),
    }
    held = {name: texts(*exact) for name, exact in numbers.items() if exact[0] is not None}
    return held | ({"families": list(shop.families)} if shop.families else {})


def written_data(shop: ShopData) -> WrittenData:
    """Return the times, each job's details and the set-ups as exact text."""
    times, by_job = texts(shop.ticks, shop.decimals), details(shop)
    numbers = {"times": times} | {name: by_job[name] for name in by_job if name != "families"}
    titles = ["job", *shop.machine_names, *(f"({DETAILS[name].lower()})" for name in by_job)]
    rows = [[*row, *more] for row, *more in zip(times, *by_job.values(), strict=True)]
    tables, notes = [(titles, rows)], []
    if shop.setup_ticks is not None:
        matrices = texts(shop.setup_ticks, shop.decimals)
        numbers["setups"] = matrices if len(matrices) > 1 else matrices[0]
        for machine, matrix in zip(shop.machine_names, matrices, strict=False):
            corner = f"set-up on {machine}" if len(matrices) > 1 else "set-up"
            tables.append(([f"{corner}, from \\ to", *shop.job_names], matrix))
    if shop.changeover_ticks:
        numbers["changeover"] = texts(shop.changeover_ticks, shop.decimals)
        notes.append(f"Changeover: {numbers['changeover']}")
    values = {"machines": shop.machines, "machine_names": shop.machine_names, **shop.options}
    return WrittenData(tables, notes, values, numbers)


def data_tables(shop: ShopData) -> dict[str, DataFrame]:
    """Return the times with each job's family, dates and weight, then set-ups, then rules."""
    names, by_job = shop.job_names, _job_columns(shop)
    times = named_rows("job", names, cells(shop.ticks, shop.decimals), shop.machine_names)
    for title, values in by_job.items():
        times.insert(len(times.columns), title, values, allow_duplicates=True)
    sheets = {"Times": times}
    matrices: Any = () if shop.setup_ticks is None else shop.setup_ticks
    # By number, since a machine's name may not be fit for a sheet.
    for machine, matrix in enumerate(matrices, 1):
        sheet = "Set-ups" if len(matrices) == 1 else f"Set-ups {machine}"
        sheets[sheet] = named_rows("job", names, cells(matrix, shop.decimals), names)
    if by_job or not shop.plain:
        # The reader applies a file's release dates only if the file names its objective.
        rules = [("Objective", shop.objective), ("No-wait", "yes" if shop.no_wait else "no")]
        if shop.changeover_ticks:
            rules.append(("Changeover", texts(shop.changeover_ticks, shop.decimals)))
        sheets["Rules"] = frame(rules, ["rule", "value"])
    return sheets


def schedule_tables(schedule: Schedule) -> dict[str, DataFrame]:
    """Return a table of the operations, and one of the jobs if the shop has details or rules."""
    shop, order, ends = schedule.instance, schedule.sequence, schedule.ends[:, -1]
    positions = position_columns("job", shop.job_names, order)
    by_job = {title: values[order] for title, values in _job_columns(shop).items()}
    if schedule.tardiness is not None:
        by_job["tardiness"] = cells(schedule.tardiness, shop.decimals)

    def for_each_machine(columns: dict[str, Any]) -> dict[str, Any]:
        return {title: np.repeat(values, shop.machines) for title, values in columns.items()}

    operations = for_each_machine(positions) | {
        "machine": shop.machine_names * shop.jobs,
        "start": cells(schedule.starts.ravel(), shop.decimals),
        "end": cells(schedule.ends.ravel(), shop.decimals),
    }
    if shop.setup_matrix is not None:
        operations["setup"] = cells(schedule.setups.ravel(), shop.decimals)
    sheets = {"Schedule": frame(operations | for_each_machine(by_job))}
    if by_job or not shop.plain:
        start, end = cells(schedule.starts[:, 0], shop.decimals), cells(ends, shop.decimals)
        jobs = positions | {"start": start, "end": end} | by_job
        if shop.objective != "makespan":  # Each job's share of the sum.
            counted = (ends - shop.counted_from[order]).clip(0)
            jobs["cost"] = cells(shop.cost_weights[order] * counted, shop.cost_decimals)
        sheets["Jobs"] = frame(jobs)
    return sheets


def _job_columns(shop: ShopData) -> dict[str, Any]:
    """Return the shop's family, release, due and weight columns, as far as it has them."""
    held = {
        "release": (shop.release_ticks, shop.decimals),
        "due": (shop.due_ticks, shop.decimals),
        "weight": (shop.weight_ticks, shop.weight_decimals),
    }
    families = {"family": np.array(shop.families, object)} if shop.families else {}
    return families | {name: cells(*pair) for name, pair in held.items() if pair[0] is not None}
