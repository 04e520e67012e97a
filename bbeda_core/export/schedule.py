"""A sequence as a table: a shop's operations, a tour's legs, or just the items in order."""

from typing import TYPE_CHECKING, Any, Protocol

import numpy as np

from bbeda_core.errors import BBEDAError
from bbeda_core.export.exact import exact
from bbeda_core.problems.flowshop import shop_costs
from bbeda_core.problems.flowshop.instance import Instance
from bbeda_core.problems.flowshop.schedule import Schedule
from bbeda_core.problems.problem import Problem
from bbeda_core.problems.tour.tour import Tour

if TYPE_CHECKING:
    import pandas as pd


class Solution(Protocol):
    """A `Result`, an `Evaluation` or a `Schedule`."""

    @property
    def instance(self) -> Problem: ...

    @property
    def sequence(self) -> Any: ...


def schedule_table(result: Solution) -> "pd.DataFrame":
    """A row for each operation of a result, or of `evaluate(...)`; for a tour, for each leg.

    Where the shop has them, a row also holds the `setup` that comes before it, and its job's
    `family`, `release`, `due`, `weight` and `tardiness`.
    """
    import pandas as pd  # Slow to import, and a plain run needs none of it.

    if not isinstance(getattr(result, "instance", None), Problem):
        raise BBEDAError("schedule_table needs a result: of solve, or of evaluate for a sequence.")
    problem, order = result.instance, np.asarray(result.sequence)
    if isinstance(problem, Instance):
        return pd.DataFrame(_operations(Schedule.of(problem, order)))
    columns = _places(problem, order)
    if isinstance(problem, Tour):
        legs = problem.distances[order, np.roll(order, -1)]
        columns["next_city"] = np.roll(columns["city"], -1)
        columns["distance"] = exact(legs, problem.decimals)
        columns["travelled"] = exact(legs.cumsum(), problem.decimals)
    return pd.DataFrame(columns)


def job_table(schedule: Schedule) -> "pd.DataFrame":
    """A row for each job, with its share of the `cost` where that is a sum."""
    import pandas as pd

    shop, order, ends = schedule.instance, schedule.sequence, schedule.ends[:, -1]
    columns = _places(shop, order) | {
        "start": exact(schedule.starts[:, 0], shop.decimals),
        "end": exact(ends, shop.decimals),
        **_job_facts(schedule),
    }
    if shop.objective != "makespan":
        counted = (ends - shop_costs.counted_from(shop)[order]).clip(0)
        columns["cost"] = exact(shop_costs.weights(shop)[order] * counted, shop.cost_decimals)
    return pd.DataFrame(columns)


def lateness(problem: Problem, sequence: Any) -> dict[int, int] | None:
    """By how many ticks each late job is late, in the order of the sequence; None without dates."""
    if not isinstance(problem, Instance):
        return None
    if (tardiness := Schedule.of(problem, sequence).tardiness) is None:
        return None
    return {int(job): int(by) for job, by in zip(sequence, tardiness, strict=True) if by}


def _operations(schedule: Schedule) -> dict[str, Any]:
    shop = schedule.instance

    def for_each_machine(columns: dict[str, Any]) -> dict[str, Any]:
        return {name: np.repeat(values, shop.machines) for name, values in columns.items()}

    columns = for_each_machine(_places(shop, schedule.sequence)) | {
        "machine": shop.machine_names * shop.jobs,
        "start": exact(schedule.starts.ravel(), shop.decimals),
        "end": exact(schedule.ends.ravel(), shop.decimals),
    }
    if shop.setup_matrix is not None:
        columns["setup"] = exact(schedule.setups.ravel(), shop.decimals)
    return columns | for_each_machine(_job_facts(schedule))


def _places(problem: Problem, order: Any) -> dict[str, Any]:
    names = np.array(problem.job_names, object)[order]
    return {"position": np.arange(1, problem.jobs + 1), problem.item: names}


def _job_facts(schedule: Schedule) -> dict[str, Any]:
    shop = schedule.instance
    facts = {name: values[schedule.sequence] for name, values in job_columns(shop).items()}
    if schedule.tardiness is not None:
        facts["tardiness"] = exact(schedule.tardiness, shop.decimals)
    return facts


def job_columns(shop: Instance) -> dict[str, Any]:
    """Whichever of these the shop has, by job, under the name of the column's role."""
    held = {
        "release": (shop.release_ticks, shop.decimals),
        "due": (shop.due_ticks, shop.decimals),
        "weight": (shop.weight_ticks, shop.weight_decimals),
    }
    families = {"family": np.array(shop.families, object)} if shop.families else {}
    return families | {name: exact(*pair) for name, pair in held.items() if pair[0] is not None}
