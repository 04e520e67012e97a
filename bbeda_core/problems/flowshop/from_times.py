"""Processing times as a program hands them over: a DataFrame, records, an array or lists."""

from collections.abc import Iterator, Mapping
from decimal import Decimal, InvalidOperation
from typing import Any

import numpy as np

from bbeda_core.errors import BBEDAError
from bbeda_core.problems.flowshop.given_table import label_text, labelled_cells, listed, vector
from bbeda_core.problems.ticks import MAX_DECIMALS, Exact

_NAME_TITLES = {"job", "jobs", "name", "job name", "id", "job id", "index", "order", "unnamed: 0"}
_RULE_TITLES = {
    "due": {"due", "due date", "deadline"},
    "weights": {"weight", "weights"},
    "release": {"release", "release date", "ready"},
    "families": {"family", "families"},
}
_CHANGE_THE_SCHEDULE = ("release", "families")  # and so apply only once chosen, as in files
_COMPUTED_DIGITS = 6  # Fewer, as in 1e-12, were meant.
_FEWEST_TO_COUNT = 4


def operation(job: int, machine: int) -> str:
    return f"Job {job}, machine {machine}"


class GivenTimes:
    """Sorts a table's columns into job names, rules and machines, with a notice for each guess.

    `rules` are `Instance.changed`'s. One for each job may also be a column's label, or a dict or
    Series by job name.
    """

    def __init__(self, times: Any, job_names: Any, rules: Mapping[str, Any]) -> None:
        self.notices: list[str] = []
        self._row_labels, self._titles, self._cells = labelled_cells(times)
        self.job_names = self._names(job_names)
        self.rules = {rule: self._by_job(rule, values) for rule, values in rules.items()}
        self._recognise_rules()
        self._question_machines()
        self.machine_names = tuple(self._titles)
        self._rounded: list[str] = []
        self.times = Exact.of(self._without_noise(self._cells), self._place)
        for rule in rules.keys() & {"due", "weights", "release", "setups", "changeover"}:
            self.rules[rule] = self._without_noise(self.rules[rule])
        if self._rounded:
            more = f", and so were {len(self._rounded) - 1:,} more" * (len(self._rounded) > 1)
            self.notices.append(
                f"{min(self._rounded)} was rounded to {MAX_DECIMALS} decimals{more}."
            )

    def _names(self, given: Any) -> tuple[Any, ...]:
        taken = self._column(given)
        names = tuple(listed("job_names", given) if taken is None else taken)
        names = names or tuple(self._row_labels)
        for column, title in enumerate(self._titles.copy()):
            first_is_text = column == 0 and all(map(_is_word, self._cells[:, 0]))
            if first_is_text or _plain(title) in _NAME_TITLES:
                fate = "left out: it is no machine" if names else "taken for the jobs' names"
                self.notices.append(f"The column {title[:40]!r} was {fate}.")
                values = self._take(title)
                names = names or tuple(values)
        return names

    def _recognise_rules(self) -> None:
        for rule, words in _RULE_TITLES.items():
            for title in [title for title in self._titles if _plain(title) in words]:
                values = self._take(title)
                if rule in _CHANGE_THE_SCHEDULE or self.rules[rule] is not None:
                    fate = f"left out. To use it, pass {rule}={title!r}"
                else:
                    self.rules[rule], fate = values, f"taken for {rule}=, and is no machine"
                self.notices.append(f"The column {title!r} was {fate}.")

    def _question_machines(self) -> None:
        for title, cells in zip(self._titles, self._cells.T, strict=False):
            if _plain(title) == "machine" and len(set(self.job_names)) < len(self.job_names):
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

    def _by_job(self, rule: str, values: Any) -> Any:
        if rule == "setups" and hasattr(values, "columns"):
            rows, titles, cells = labelled_cells(values)
            return cells[self._places(rule, rows)][:, self._places(rule, titles)]
        if rule not in _RULE_TITLES or values is None:
            return values
        values = listed(rule, values) if isinstance(values, Iterator) else values
        taken = self._column(values)
        if hasattr(values, "keys"):
            labels = list(map(label_text, values.keys()))
            cells = vector(values.values() if isinstance(values, Mapping) else values.to_numpy())
            return cells[self._places(rule, labels)]
        if taken is None and isinstance(values, str):
            raise BBEDAError(f"{rule}={values[:40]!r} names no column of the times.")
        return values if taken is None else taken

    def _places(self, rule: str, labels: list[str]) -> Any:
        """Where each job's value is, among values with these labels."""
        rows = [str(row) for row in range(len(self._cells))]
        names = list(map(str, self.job_names or range(1, len(rows) + 1)))
        place = {label: index for index, label in enumerate(labels)}
        for wanted in (self._row_labels or rows, names, rows):
            if labels in ([], wanted):
                return slice(None)
            if sorted(wanted) == sorted(place) and len(place) == len(labels):
                return [place[label] for label in wanted]
        raise BBEDAError(
            f"The labels of {rule}= are not the jobs' ({', '.join(names[:3])[:80]}, ...). "
            "Label it by job, or give a plain list in the order of the rows."
        )

    def _column(self, given: Any) -> Any:
        """Takes the column out that `given` is the label of, or that it is a Series from."""
        if isinstance(given, str):
            return self._take(given) if given in self._titles else None
        if getattr(given, "name", None) is None or label_text(given.name) not in self._titles:
            return None
        title = label_text(given.name)
        cells = self._cells[:, self._titles.index(title)]
        same = sorted(map(str, given.to_numpy())) == sorted(map(str, cells))
        return self._take(title) if same else None

    def _take(self, title: str) -> Any:
        column = self._titles.index(title)
        values, self._cells = self._cells[:, column], np.delete(self._cells, column, axis=1)
        del self._titles[column]
        return values

    def _place(self, job: int, machine: int) -> str:
        if not self._titles:
            return operation(job, machine)
        return f"Job {job}, column {self._titles[machine - 1][:40]!r}"

    def _without_noise(self, values: Any) -> Any:
        """A float whose decimals run on, such as 7 / 60, was computed and not meant that way."""
        if isinstance(values, float | np.floating) and abs(float(values)) < 1e15:
            exact = Decimal(str(values))
            rounded, digits = round(exact, MAX_DECIMALS), len(exact.as_tuple().digits)
            if rounded != exact and digits >= _COMPUTED_DIGITS:
                self._rounded.append(str(values))
                return rounded + 0  # Not -0.
        elif isinstance(values, np.ndarray) and values.ndim and values.dtype.kind in "fOmM":
            return vector(map(self._without_noise, values.flat)).reshape(values.shape)
        elif isinstance(values, list | tuple):
            return list(map(self._without_noise, values))
        return values


def _plain(title: str) -> str:
    return title.casefold().replace("_", " ").strip()


def _is_word(cell: Any) -> bool:
    try:
        Decimal(str(cell))
    except InvalidOperation:
        return isinstance(cell, str) and any(map(str.isalpha, cell))
    return False
