"""Sorts the columns of the table that `Instance.from_times` is given."""

from collections.abc import Mapping, Sequence
from typing import Any

from bbeda_core.errors import BBEDAError
from bbeda_core.problems.flowshop.shop_data import name_operation
from bbeda_core.problems.given_table import GivenTable, given_names, normalised
from bbeda_core.problems.labels import Labels, TableLabels, is_frame, label_text
from bbeda_core.problems.rounding import without_noise
from bbeda_core.problems.ticks import Exact

_NAME_TITLES = {"job", "jobs", "name", "job name", "id", "job id", "index", "order", "unnamed: 0"}
_RULE_TITLES = {
    "due": {"due", "due date", "deadline"},
    "weights": {"weight", "weights"},
    "release": {"release", "release date", "ready"},
    "families": {"family", "families"},
}
_CHANGE_THE_SCHEDULE = ("release", "families")  # and so apply only once chosen, as in files
_FEWEST_TO_COUNT = 4  # rows, from which a column 1, 2, 3, ... looks like job numbers


class GivenTimes:
    """Sorts a table's columns into job names, rules and machines, with a notice for each guess.

    `rules` are the keywords of `Instance.changed` that take a value for each job. Here, each may
    also be a column's label.
    """

    def __init__(
        self, times: Any, job_names: Any, machine_names: Any, rules: Mapping[str, Any]
    ) -> None:
        if isinstance(times, Mapping):
            raise BBEDAError(
                "A dict does not say whether its keys are jobs or machines. Give "
                "pandas.DataFrame(it) if they are machines, and pandas.DataFrame(it).T if they "
                "are jobs."
            )
        self.notices: list[str] = []
        self._table = table = GivenTable.of(times, "job", "jobs", "times")
        self._aliases: tuple[str, ...] = ()
        self.job_names = self._names(job_names)
        self.rules = {rule: self._values(rule, values) for rule, values in rules.items()}
        self._recognise_rules()
        self._check_machine_columns()
        titles = Labels.of(table.titles) if table.titles else None
        names = given_names("machine_names", machine_names, titles)
        if order := _order_named(table.titles, names):
            table.cells, table.titles = table.cells[:, order], list(map(str, names))
            self.notices.append("The columns were put in the order of machine_names, their labels.")
        self.machine_names = tuple(names or table.titles)
        columns = Labels.of(table.titles) if titles else None
        self.labels = TableLabels(table.index, columns, self._aliases)
        self.rounded: list[str] = []
        self.times = Exact.of(without_noise(table.cells, self.rounded), self._name_cell)

    def _names(self, given: Any) -> tuple[Any, ...]:
        table, taken = self._table, self._column(given)
        names = given_names("job_names", given, table.index) if taken is None else list(taken)
        if table.index and taken is None and (order := _order_named(table.row_names, names)):
            table.cells = table.cells[order]
            self.notices.append("The rows were put in the order of job_names, their labels.")
            table.index = table.index._replace(texts=tuple(map(str, names)))
        names, in_first_column = names or table.row_names, table.starts_with_words()
        for column, title in enumerate(table.titles.copy()):
            if (column == 0 and in_first_column) or normalised(title) in _NAME_TITLES:
                outcome = "left out: it is not a machine" if names else "taken for the jobs' names"
                self.notices.append(f"The column {title[:40]!r} was {outcome}.")
                values = table.take(title)
                names, self._aliases = names or list(values), tuple(map(str, values))
        return tuple(names)

    def _recognise_rules(self) -> None:
        for rule, words in _RULE_TITLES.items():
            for title in [title for title in self._table.titles if normalised(title) in words]:
                values = self._table.take(title)
                if rule in _CHANGE_THE_SCHEDULE or self.rules[rule] is not None:
                    outcome = f"left out. To use it, pass {rule}={title!r}"
                else:
                    self.rules[rule], outcome = values, f"taken for {rule}=, not for a machine"
                self.notices.append(f"The column {title!r} was {outcome}.")

    def _check_machine_columns(self) -> None:
        for title, cells in zip(self._table.titles, self._table.cells.T, strict=False):
            if normalised(title) == "machine" and len(set(self.job_names)) < len(self.job_names):
                raise BBEDAError(
                    "This table has a row for each operation. Make it a row for each job: "
                    "frame.pivot(index=the job, columns=the machine, values=the time)."
                )
            counting = [str(row + 1) for row in range(len(cells))]
            if len(cells) >= _FEWEST_TO_COUNT and list(map(str, cells)) == counting:
                self.notices.append(
                    f"The column {title[:40]!r} counts 1, 2, 3, ..., and was taken for a machine. "
                    f"If it numbers the jobs, pass job_names={title[:40]!r}."
                )

    def _values(self, rule: str, given: Any) -> Any:
        taken = self._column(given)
        if taken is None and isinstance(given, str):
            raise BBEDAError(f"{rule}={given[:40]!r} names no column of the times.")
        return given if taken is None or hasattr(given, "keys") else taken

    def _column(self, given: Any) -> Any:
        """Remove and return the column that `given` names, or that it is a copy of."""
        table = self._table
        if isinstance(given, str):
            return table.take(given) if given in table.titles else None
        if is_frame(given) and given.shape[1] == 1:
            given = given.iloc[:, 0]
        if getattr(given, "name", None) is None or label_text(given.name) not in table.titles:
            return None
        title = label_text(given.name)
        cells = table.cells[:, table.titles.index(title)]
        same = sorted(map(str, given.to_numpy())) == sorted(map(str, cells))
        return table.take(title) if same else None

    def _name_cell(self, job: int, machine: int) -> str:
        if not self._table.titles:
            return name_operation(job, machine)
        return f"Job {job}, column {self._table.titles[machine - 1][:40]!r}"


def _order_named(labels: list[str], names: Sequence[Any]) -> list[int] | None:
    """Return the order that `names` ask for, if they are the table's own labels in another.

    Numbers are excepted: `job_names=range(n)` renumbers a shuffled table, and does not sort it.
    """
    if all(map(str.isdecimal, labels)):
        return None
    order = Labels.of(labels).places_of(list(map(str, names)))
    return order if order and order != sorted(order) else None
