"""Puts labelled data (Series, DataFrames, dicts) into the order of a problem's items.

Labels are compared as text, as names are held. pandas is recognised by its attributes, because
importing it is slow.
"""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple, Self

import numpy as np

from bbeda_core.errors import BBEDAError

_KEYS = object()  # The title of a dict's keys, which is that of no index.
_MOST_LISTED = 5


class Labels(NamedTuple):
    """The labels along one side of a table."""

    texts: tuple[str, ...]
    title: Any = _KEYS  # the name of a pandas index
    default: bool = False  # whether they are the 0, 1, 2, ... that pandas gives unasked

    @classmethod
    def of(cls, labels: Iterable[Any]) -> Self:
        """Read a pandas index, or a dict's keys."""
        texts, title = tuple(map(label_text, labels)), getattr(labels, "name", _KEYS)
        is_range = title is None and hasattr(labels, "step")
        return cls(texts, title, is_range and texts == _counted(len(texts)))

    def places_of(self, names: Sequence[str]) -> list[int] | None:
        """Return where each name stands among the labels, or None unless they match one to one."""
        if self.texts == tuple(names):  # Then even a name that is repeated is clear.
            return list(range(len(names)))
        places = {text: place for place, text in enumerate(self.texts)}
        if len(places) == len(self.texts) == len(names) and places.keys() == set(names):
            return [places[name] for name in names]
        return None


class Axis(NamedTuple):
    """The jobs, machines or cities that labels may refer to."""

    noun: str  # in the plural
    names: Sequence[str]
    table: Labels | None = None  # their labels in the table that the problem was made from
    aliases: Sequence[str] = ()  # a column of further names in that table

    def order(self, labels: Labels, what: str, notices: list[str]) -> list[int]:
        """Return, for each item, the place of its label in the argument called `what`.

        Labels are the items' names, or their labels in the table, or else their numbers from 0.
        Where another reading is possible and gives another order, a notice says which was taken.
        """
        rows, subject = _counted(len(self.names)), f"The labels of {what}"
        numbered = _counted(len(rows), 1)  # the names of items that were given none
        by_name, by_row = labels.places_of(self.names), labels.places_of(rows)
        by_table = labels.places_of(self.table.texts) if self.table else None
        if self.table and by_name and by_table and by_name != by_table:
            of_table = labels.title == self.table.title or tuple(self.names) == numbered
            both = f"the {self.noun}' names", "the table's labels"
            notices.append(f"{subject} were matched to {both[of_table]}, not {both[not of_table]}.")
            return by_table if of_table else by_name
        if order := by_name or by_table:
            if labels.default and order != by_row:
                if not by_table:
                    raise BBEDAError(
                        f"{subject} count 0, 1, 2, ..., and the {self.noun} have those names in "
                        "another order. Give a dict to match by name, or a list to keep the order."
                    )
                notices.append(f"{subject} were matched to the table's labels, not by position.")
            return order
        own = [tuple(self.names), *([self.table.texts] if self.table else [])]
        # Against items named 0, 2 and 5, the labels 2, 0 and 1 are a mistake, not row numbers.
        clash = any(set(texts) & set(rows) for texts in own if texts != numbered)
        in_order = labels.texts == rows
        if by_row and (not clash or (in_order and labels.title is None)):
            if clash or not in_order:
                notices.append(f"{subject} were taken for the {self.noun}' positions, from 0.")
            return by_row
        if self.aliases and (order := labels.places_of(self.aliases)):
            return order
        nearest = max(own, key=lambda texts: len(set(texts) & set(labels.texts)))
        raise BBEDAError(
            f"{subject} are not the {self.noun}': {mismatch(labels.texts, nearest)}. "
            f"Label each once, or give a plain list in the order of the {self.noun}."
        )


class TableLabels(NamedTuple):
    """The labels of the table that a problem was made from, which later data may still carry."""

    rows: Labels | None = None
    columns: Labels | None = None
    aliases: tuple[str, ...] = ()


def aligned(values: Any, axes: Sequence[Axis], what: str, notices: list[str]) -> Any:
    """Return nested lists in the order of `axes`, one for each level. Plain levels keep theirs.

    The last two of several axes are the same: those of a matrix [from, to]. `what` names the
    argument in errors and `notices`. The caller checks the shape.
    """
    values = as_pandas(values)
    if is_frame(values):
        return _aligned_frame(values, axes, what, notices)
    labels, parts = labelled_parts(values)
    names, is_square = axes[0].names, len(axes) == 2
    if labels:
        order = axes[0].order(labels, what, notices)
        if is_square and all(_is_plain_row(row, len(parts)) for row in parts):
            return _half_labelled(np.array([[*row] for row in parts], object), order, what, notices)
        names, parts = [labels.texts[k] for k in order], [parts[k] for k in order]
    if len(axes) == 1 or not isinstance(parts, list | tuple):
        return parts
    if is_square and len(parts) == len(names):
        parts = [_with_diagonal(*pair, len(names)) for pair in zip(parts, names, strict=True)]
    return [aligned(part, axes[1:], what, notices) for part in parts]


def labelled_parts(values: Any) -> tuple[Labels | None, Any]:
    """Split a dict, a Series or a list of named Series into labels and values.

    Anything else has no labels, and comes back as it is.
    """
    if isinstance(values, Mapping):
        return Labels.of(values), list(values.values())
    if is_series(values):
        return Labels.of(values.index), list(values.to_numpy())
    if isinstance(values, list | tuple) and values and all(map(is_series, values)):
        names = [row.name for row in values]
        if None not in names and len(set(names)) == len(names):
            return Labels.of(names)._replace(title=None), values
    return None, values


def depth(values: Any) -> int:
    """Return how many levels of lists, dicts or arrays lie above the first value, up to 4."""
    for level in range(4):
        if is_frame(values := as_pandas(values)):
            return level + 2
        values = labelled_parts(values)[1]
        if not isinstance(values, list | tuple) or not values:
            return level + int(getattr(values, "ndim", isinstance(values, range)))
        values = values[0]
    return 4


def mismatch(labels: Sequence[str], names: Sequence[str]) -> str:
    """Name the labels that are missing, unknown or repeated."""
    given, wanted = Counter(labels), Counter(names)
    faults = {
        "missing": [name for name in wanted if name not in given],
        "unknown": [label for label in given if label not in wanted],
        "repeated": [label for label in given if max(given[label], wanted[label]) > 1],
    }
    return "; ".join(f"{fault} {_some(texts)}" for fault, texts in faults.items() if texts)


def label_text(label: Any) -> str:
    return " ".join(map(str, label)).strip() if isinstance(label, tuple) else str(label)


def is_frame(values: Any) -> bool:
    return hasattr(values, "iloc") and values.ndim == 2


def is_series(values: Any) -> bool:
    return hasattr(values, "iloc") and values.ndim == 1


def as_pandas(values: Any) -> Any:
    """Convert a table of Polars, Arrow or xarray, and return anything else as it is."""
    convertible = hasattr(values, "to_pandas") and getattr(values, "ndim", 2) in (1, 2)
    return values.to_pandas() if convertible else values


def frame_cells(frame: Any) -> Any:
    """Return an object array: converting would add noise to 32-bit floats, and strip durations."""
    cells = np.empty(frame.shape, object)
    for place, (_, column) in enumerate(frame.items()):
        cells[:, place] = np.fromiter(column.to_numpy(), object)
    return cells


def labelled_by_first_column(frame: Any, width: int) -> Any:
    """Make the first column the index, if it holds text and `width` others follow it."""
    if frame.shape[1] == width + 1 and all(isinstance(cell, str) for cell in frame.iloc[:, 0]):
        return frame.iloc[:, 1:].set_axis(frame.iloc[:, 0])
    return frame


def _aligned_frame(frame: Any, axes: Sequence[Axis], what: str, notices: list[str]) -> Any:
    if len(axes) == 1:
        one_row = len(frame) == 1 < len(axes[0].names)
        frame = frame.T if one_row else labelled_by_first_column(frame, 1)
        if frame.shape[1] != 1:
            raise BBEDAError(f"{what} must have one column of values, not {frame.shape[1]:,}.")
        return aligned(frame.iloc[:, 0], axes, what, notices)
    frame = labelled_by_first_column(frame, len(frame))
    sides = Labels.of(frame.index), Labels.of(frame.columns)
    rows = axes[0].order(sides[0], f"the rows of {what}", notices)
    columns = axes[1].order(sides[1], f"the columns of {what}", notices)
    cells = frame_cells(frame)
    named = [not side.places_of(_counted(len(frame))) for side in sides]
    if named[0] and sides[1].default and columns == sorted(columns):
        return _half_labelled(cells, rows, what, notices)
    if named[1] and sides[0].default and rows == sorted(rows):
        return np.array(_half_labelled(cells.T, columns, what, notices), object).T.tolist()
    return cells[np.ix_(rows, columns)].tolist()


def _half_labelled(cells: Any, order: list[int], what: str, notices: list[str]) -> Any:
    """Order a matrix whose columns have no labels. An empty diagonal shows what they follow."""
    if order == sorted(order):
        return cells.tolist()
    like_rows = _is_empty(cells.diagonal()) and not _is_empty(cells[order].diagonal())
    notices.append(
        f"Only one side of {what} has labels. The other was read in the order of "
        + ("those labels." if like_rows else "the names.")
    )
    return (cells[np.ix_(order, order)] if like_rows else cells[order]).tolist()


def _is_plain_row(row: Any, length: int) -> bool:
    return isinstance(row, list | tuple | np.ndarray) and depth(row) == 1 and len(row) == length


def _with_diagonal(row: Any, own: str, count: int) -> Any:
    """Complete a dict that lacks only the entry from the item called `own` to itself."""
    if isinstance(row, Mapping) and len(row) < count and own not in Labels.of(row).texts:
        return {own: 0, **row}
    return row


def _is_empty(cells: Any) -> bool:
    return all(str(cell) in ("0", "0.0", "nan", "inf", "None", "<NA>", "-", "") for cell in cells)


def _counted(count: int, start: int = 0) -> tuple[str, ...]:
    return tuple(map(str, range(start, start + count)))


def _some(texts: list[str]) -> str:
    more = f" and {len(texts) - _MOST_LISTED:,} more" if len(texts) > _MOST_LISTED else ""
    return ", ".join(repr(text[:40]) for text in texts[:_MOST_LISTED]) + more
