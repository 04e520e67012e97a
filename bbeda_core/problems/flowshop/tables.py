"""A shop's data and its schedules, as DataFrames and as text."""

import json
from typing import Any

import numpy as np

from bbeda_core.problems.flowshop.schedule import Schedule
from bbeda_core.problems.flowshop.shop_data import ShopData
from bbeda_core.problems.tables import (
    DataFrame,
    WrittenData,
    cells,
    frame,
    json_numbers,
    named_rows,
    position_columns,
    rules_table,
    text_table,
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
    names, by_job = shop.job_names, details(shop)
    numbers = {"times": texts(shop.ticks, shop.decimals), **by_job}
    numbers.pop("families", None)
    titles = ["job", *shop.machine_names, *(f"({DETAILS[name].lower()})" for name in by_job)]
    rows = [
        [*times, *more] for times, *more in zip(numbers["times"], *by_job.values(), strict=True)
    ]
    tables, notes = [text_table(titles, names, rows)], []
    if shop.setup_ticks is not None:
        matrices = texts(shop.setup_ticks, shop.decimals)
        numbers["setups"] = matrices if len(matrices) > 1 else matrices[0]
        for machine, matrix in zip(shop.machine_names, matrices, strict=False):
            corner = f"set-up on {machine}" if len(matrices) > 1 else "set-up"
            tables.append(text_table([f"{corner}, from \\ to", *names], names, matrix))
    if shop.changeover_ticks:
        numbers["changeover"] = texts(shop.changeover_ticks, shop.decimals)
        notes.append(f"Changeover: {numbers['changeover']}")
    facts = {"machines": shop.machines, "machine_names": shop.machine_names, **shop.options}
    values = {key: json.dumps(value) for key, value in facts.items()}
    return WrittenData(tables, notes, values | {k: json_numbers(v) for k, v in numbers.items()})


def data_tables(shop: ShopData) -> dict[str, DataFrame]:
    """Return the times with each job's family, dates and weight, then set-ups, then rules."""
    times = named_rows("job", shop.job_names, cells(shop.ticks, shop.decimals), shop.machine_names)
    for title, values in job_columns(shop).items():
        times.insert(len(times.columns), title, values, allow_duplicates=True)
    sheets = {"Times": times}
    matrices: Any = () if shop.setup_ticks is None else shop.setup_ticks
    # By number, since a machine's name may not be fit for a sheet.
    for machine, matrix in enumerate(matrices, 1):
        name = "Set-ups" if len(matrices) == 1 else f"Set-ups {machine}"
        sheets[name] = named_rows(
            "job", shop.job_names, cells(matrix, shop.decimals), shop.job_names
        )
    if shop.plain and not job_columns(shop):
        return sheets
    # The reader applies a file's release dates only if the file names its objective.
    rules = {"Objective": shop.objective, "No-wait": "yes" if shop.no_wait else "no"}
    if shop.changeover_ticks:
        rules["Changeover"] = texts(shop.changeover_ticks, shop.decimals)
    return sheets | {"Rules": rules_table(rules)}


def operation_table(schedule: Schedule) -> DataFrame:
    """Return a row for each operation, with its start and end."""
    shop = schedule.instance

    def for_each_machine(columns: dict[str, Any]) -> dict[str, Any]:
        return {name: np.repeat(values, shop.machines) for name, values in columns.items()}

    columns = for_each_machine(position_columns("job", shop.job_names, schedule.sequence)) | {
        "machine": shop.machine_names * shop.jobs,
        "start": cells(schedule.starts.ravel(), shop.decimals),
        "end": cells(schedule.ends.ravel(), shop.decimals),
    }
    if shop.setup_matrix is not None:
        columns["setup"] = cells(schedule.setups.ravel(), shop.decimals)
    return frame(columns | for_each_machine(_scheduled_job_columns(schedule)))


def job_table(schedule: Schedule) -> DataFrame:
    """Return a row for each job, with its share of the `cost` where that is a sum."""
    shop, order, ends = schedule.instance, schedule.sequence, schedule.ends[:, -1]
    columns = position_columns("job", shop.job_names, order) | {
        "start": cells(schedule.starts[:, 0], shop.decimals),
        "end": cells(ends, shop.decimals),
        **_scheduled_job_columns(schedule),
    }
    if shop.objective != "makespan":
        counted = (ends - shop.counted_from[order]).clip(0)
        columns["cost"] = cells(shop.cost_weights[order] * counted, shop.cost_decimals)
    return frame(columns)


def job_columns(shop: ShopData) -> dict[str, Any]:
    """Return the shop's family, release, due and weight columns, as far as it has them."""
    held = {
        "release": (shop.release_ticks, shop.decimals),
        "due": (shop.due_ticks, shop.decimals),
        "weight": (shop.weight_ticks, shop.weight_decimals),
    }
    families = {"family": np.array(shop.families, object)} if shop.families else {}
    return families | {name: cells(*pair) for name, pair in held.items() if pair[0] is not None}


def _scheduled_job_columns(schedule: Schedule) -> dict[str, Any]:
    shop = schedule.instance
    columns = {name: values[schedule.sequence] for name, values in job_columns(shop).items()}
    if schedule.tardiness is not None:
        columns["tardiness"] = cells(schedule.tardiness, shop.decimals)
    return columns
