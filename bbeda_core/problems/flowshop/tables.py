"""A shop's data and its schedules as tables."""

from typing import TYPE_CHECKING, Any

import numpy as np

from bbeda_core.problems.flowshop import shop_costs
from bbeda_core.problems.flowshop.schedule import Schedule
from bbeda_core.problems.tables import Frame, cells, frame, named_rows, rules_table
from bbeda_core.problems.written import texts

if TYPE_CHECKING:
    from bbeda_core.problems.flowshop.instance import Instance


def data_tables(shop: "Instance") -> dict[str, Frame]:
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
    return sheets | rules_table(rules)


def operation_table(schedule: Schedule) -> Frame:
    """Return a row for each operation, with its start and end."""
    shop = schedule.instance

    def for_each_machine(columns: dict[str, Any]) -> dict[str, Any]:
        return {name: np.repeat(values, shop.machines) for name, values in columns.items()}

    columns = for_each_machine(shop.position_columns(schedule.sequence)) | {
        "machine": shop.machine_names * shop.jobs,
        "start": cells(schedule.starts.ravel(), shop.decimals),
        "end": cells(schedule.ends.ravel(), shop.decimals),
    }
    if shop.setup_matrix is not None:
        columns["setup"] = cells(schedule.setups.ravel(), shop.decimals)
    return frame(columns | for_each_machine(_scheduled_job_columns(schedule)))


def job_table(schedule: Schedule) -> Frame:
    """Return a row for each job, with its share of the `cost` where that is a sum."""
    shop, order, ends = schedule.instance, schedule.sequence, schedule.ends[:, -1]
    columns = shop.position_columns(order) | {
        "start": cells(schedule.starts[:, 0], shop.decimals),
        "end": cells(ends, shop.decimals),
        **_scheduled_job_columns(schedule),
    }
    if shop.objective != "makespan":
        counted = (ends - shop_costs.counted_from(shop)[order]).clip(0)
        columns["cost"] = cells(shop_costs.weights(shop)[order] * counted, shop.cost_decimals)
    return frame(columns)


def job_columns(shop: "Instance") -> dict[str, Any]:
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
