"""Reads what `Instance.from_times` is given: a DataFrame, records, an array or lists."""

from collections.abc import Iterable, Iterator, Mapping, Sized
from decimal import Decimal, InvalidOperation
from itertools import islice
from typing import Any

import numpy as np

from bbeda_core.errors import BBEDAError
from bbeda_core.problems.flowshop.shop_data import name_operation
from bbeda_core.problems.problem import MAX_JOBS
from bbeda_core.problems.ticks import MAX_DECIMALS, Exact

_NAME_TITLES = {"job", "jobs", "name", "job name", "id", "job id", "index", "order", "unnamed: 0"}
_RULE_TITLES = {
    "due": {"due", "due date", "deadline"},
    "weights": {"weight", "weights"},
    "release": {"release", "release date", "ready"},
    "families": {"family", "families"},
}
_CHANGE_THE_SCHEDULE = ("release", "families")  # and so apply only once chosen, as in files
_COMPUTED_DIGITS = 6  # A float with fewer digits, such as 1e-12, was typed and is not rounded.
_FEWEST_TO_COUNT = 4  # rows, from which a column 1, 2, 3, ... looks like job numbers
_SHAPE = "Times must be a table: a row of numbers for each job."


class GivenTimes:
    """Sorts a table's columns into job names, rules and machines, with a notice for each guess.

    `rules` are the keywords of `Instance.changed`. One that takes a value for each job may also be
    a column's label, or a dict or Series by job name.
    """

    def __init__(self, times: Any, job_names: Any, rules: Mapping[str, Any]) -> None:
        self.notices: list[str] = []
        self._row_labels, self._titles, self._cells = _labelled_cells(times)
        self.job_names = self._names(job_names)
        self.rules = {rule: self._by_job(rule, values) for rule, values in rules.items()}
        self._recognise_rules()
        self._check_machine_columns()
        self.machine_names = tuple(self._titles)
        self._rounded: list[str] = []
        self.times = Exact.of(self._without_noise(self._cells), self._name_cell)
        for rule in rules.keys() & {"due", "weights", "release", "setups", "changeover"}:
            self.rules[rule] = self._without_noise(self.rules[rule])
        if self._rounded:
            more = f", and so were {len(self._rounded) - 1:,} more" * (len(self._rounded) > 1)
            first = min(self._rounded)
            self.notices.append(f"{first} was rounded to {MAX_DECIMALS} decimals{more}.")

    def _names(self, given: Any) -> tuple[Any, ...]:
        taken = self._column(given)
        names = tuple(listed("job_names", given) if taken is None else taken)
        names = names or tuple(self._row_labels)
        for column, title in enumerate(self._titles.copy()):
            first_is_text = column == 0 and all(map(_is_word, self._cells[:, 0]))
            if first_is_text or _normalised(title) in _NAME_TITLES:
                outcome = "left out: it is not a machine" if names else "taken for the jobs' names"
                self.notices.append(f"The column {title[:40]!r} was {outcome}.")
                values = self._take(title)
                names = names or tuple(values)
        return names

    def _recognise_rules(self) -> None:
        for rule, words in _RULE_TITLES.items():
            for title in [title for title in self._titles if _normalised(title) in words]:
                values = self._take(title)
                if rule in _CHANGE_THE_SCHEDULE or self.rules[rule] is not None:
                    outcome = f"left out. To use it, pass {rule}={title!r}"
                else:
                    self.rules[rule], outcome = values, f"taken for {rule}=, not for a machine"
                self.notices.append(f"The column {title!r} was {outcome}.")

    def _check_machine_columns(self) -> None:
        for title, cells in zip(self._titles, self._cells.T, strict=False):
            if _normalised(title) == "machine" and len(set(self.job_names)) < len(self.job_names):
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
            rows, titles, cells = _labelled_cells(values)
            return cells[self._job_order(rule, rows)][:, self._job_order(rule, titles)]
        if rule not in _RULE_TITLES or values is None:
            return values
        values = listed(rule, values) if isinstance(values, Iterator) else values
        taken = self._column(values)
        if hasattr(values, "keys"):
            labels = list(map(_label_text, values.keys()))
            cells = _vector(values.values() if isinstance(values, Mapping) else values.to_numpy())
            return cells[self._job_order(rule, labels)]
        if taken is None and isinstance(values, str):
            raise BBEDAError(f"{rule}={values[:40]!r} names no column of the times.")
        return values if taken is None else taken

    def _job_order(self, rule: str, labels: list[str]) -> Any:
        """Return the index that puts values with these labels in the order of the jobs."""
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
        """Remove and return the column that `given` names, or that it is a Series from."""
        if isinstance(given, str):
            return self._take(given) if given in self._titles else None
        if getattr(given, "name", None) is None or _label_text(given.name) not in self._titles:
            return None
        title = _label_text(given.name)
        cells = self._cells[:, self._titles.index(title)]
        same = sorted(map(str, given.to_numpy())) == sorted(map(str, cells))
        return self._take(title) if same else None

    def _take(self, title: str) -> Any:
        column = self._titles.index(title)
        values, self._cells = self._cells[:, column], np.delete(self._cells, column, axis=1)
        del self._titles[column]
        return values

    def _name_cell(self, job: int, machine: int) -> str:
        if not self._titles:
            return name_operation(job, machine)
        return f"Job {job}, column {self._titles[machine - 1][:40]!r}"

    def _without_noise(self, values: Any) -> Any:
        """Round the floats whose decimals run on because they were computed, such as 7 / 60."""
        if isinstance(values, float | np.floating) and abs(float(values)) < 1e15:
            exact = Decimal(str(values))
            rounded, digits = round(exact, MAX_DECIMALS), len(exact.as_tuple().digits)
            if rounded != exact and digits >= _COMPUTED_DIGITS:
                self._rounded.append(str(values))
                return rounded + 0  # Not -0.
        elif isinstance(values, np.ndarray) and values.ndim and values.dtype.kind in "fOmM":
            return _vector(map(self._without_noise, values.flat)).reshape(values.shape)
        elif isinstance(values, list | tuple):
            return list(map(self._without_noise, values))
        return values


def _normalised(title: str) -> str:
    return title.casefold().replace("_", " ").strip()


def _is_word(cell: Any) -> bool:
    try:
        Decimal(str(cell))
    except InvalidOperation:
        return isinstance(cell, str) and any(map(str.isalpha, cell))
    return False


def listed(what: str, values: Any) -> list[Any]:
    """Return the argument called `what` as a list, cut off just beyond the limit on jobs."""
    if values is None:
        return []
    if isinstance(values, set | frozenset):
        raise BBEDAError(f"{what} must have an order, and a set has none. Give a list.")
    if not isinstance(values, Iterable) or getattr(values, "ndim", 1) == 0:
        raise BBEDAError(f"{what} must be a list, not {repr(values)[:40]}.")
    return list(islice(values, MAX_JOBS + 1))


def _labelled_cells(times: Any) -> tuple[list[str], list[str], Any]:
    """Return a table's row labels, column labels and cells. Missing labels are empty lists."""
    if hasattr(times, "to_pandas"):  # Polars and Arrow would be read column by column.
        times = times.to_pandas()
    if isinstance(times, Mapping):
        raise BBEDAError(
            "A dict does not say whether its keys are jobs or machines. Give pandas.DataFrame(it) "
            "if they are machines, and pandas.DataFrame(it).T if they are jobs."
        )
    if not _is_row(times):
        raise BBEDAError(f"{_SHAPE} For a file or an instance's name, use load_instance.")
    if isinstance(times, Sized) and len(times) > MAX_JOBS:
        raise BBEDAError(f"An instance has 1 to {MAX_JOBS:,} jobs, not {len(times):,}.")
    if type(times) is np.ndarray and times.ndim == 2 and times.dtype.kind in "iu":
        return [], [], times
    if hasattr(times, "iloc") and hasattr(times, "columns"):
        columns = [column.to_numpy() for _, column in islice(times.items(), MAX_JOBS + 1)]
        cells = _matrix(columns).T if columns else np.empty((len(times), 0), object)
        return _labels(times.index), _labels(times.columns), cells
    rows = listed("Times", np.asarray(times) if isinstance(times, np.matrix) else times)
    rows = [_as_record(row) for row in rows]
    if not any(hasattr(row, "keys") for row in rows):
        return [], [], _matrix(rows)
    keys = list(rows[0].keys()) if hasattr(rows[0], "keys") else []
    for job, row in enumerate(rows, 1):
        if not hasattr(row, "keys") or set(row.keys()) != set(keys):
            raise BBEDAError(f"Job {job} has other keys than job 1. Every record needs the same.")
    return [], _labels(keys), _matrix([[row[key] for key in keys] for row in rows])


def _as_record(row: Any) -> Any:
    """Return a named tuple, or a row of a structured array, as a dict."""
    names = getattr(row, "_fields", None) or (isinstance(row, np.void) and row.dtype.names)
    return dict(zip(names, row, strict=True)) if names else row


def _matrix(rows: list[Any]) -> Any:
    for job, row in enumerate(rows, 1):
        if not _is_row(row):
            raise BBEDAError(f"{_SHAPE} Job {job} is {repr(row)[:40]}.")
    vectors = [_vector(islice(row, MAX_JOBS + 1)) for row in rows]
    if not vectors:
        raise BBEDAError(_SHAPE)
    for job, row in enumerate(vectors, 1):
        if len(row) != len(vectors[0]):
            raise BBEDAError(f"Job {job} has {len(row)} times, but job 1 has {len(vectors[0])}.")
    return np.stack(vectors)


def _vector(cells: Iterable[Any]) -> Any:
    """Return an object array: converting would add noise to 32-bit floats, and strip durations."""
    return np.fromiter(cells, object)


def _is_row(value: Any) -> bool:
    ordered = not isinstance(value, str | bytes | bytearray | set | frozenset)
    return ordered and isinstance(value, Iterable) and getattr(value, "ndim", 1) > 0


def _labels(labels: Any) -> list[str]:
    """Return the labels as text, or none for the 0, 1, 2, ... that pandas gives by default."""
    unlabelled = getattr(labels, "name", None) is None and list(labels) == list(range(len(labels)))
    return [] if unlabelled else list(map(_label_text, labels))


def _label_text(label: Any) -> str:
    return " ".join(map(str, label)).strip() if isinstance(label, tuple) else str(label)
