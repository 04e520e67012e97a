"""Load an instance from a file, or by its name in the catalog or the user's library."""

import os
import re
from difflib import get_close_matches
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from bbeda_core import plugins
from bbeda_core.errors import BBEDAError
from bbeda_core.problems import catalog
from bbeda_core.problems.problem import Problem
from bbeda_core.reading.choices import Choices, Corrections
from bbeda_core.storage import library

if TYPE_CHECKING:
    from bbeda_core.reading.document import Document


def load_instance(
    source: str | os.PathLike[str],
    *,
    rows: Literal["jobs", "machines"] | None = None,
    index: int | None = None,
    objective: str | None = None,
    no_wait: bool | None = None,
    columns: Corrections | None = None,
    row_roles: Corrections | None = None,
    changeover: float | str | None = None,
) -> Problem:
    """Load a flow shop or a map from a file, or by its name in the catalog or the user's library.

    Args:
        source: A file's path, or a name such as "ta001" in any letter case. An existing file
            takes precedence over a name. The format is detected from the content: text, CSV,
            Excel, ODS, JSON, TSPLIB and the other layouts in docs/formats.md.
        rows: Whether the file's rows are "jobs" or "machines". By default this is detected.
        index: Which of the file's instances to read, counting from 1. By default the first.
        objective: The flow shop's cost: "makespan", "flowtime" or "tardiness". By default the
            instance's own, which is the makespan unless it names another.
        no_wait: Whether each job must go from machine to machine without waiting. By default
            the instance's own rule.
        columns: Roles for columns, each given by its title or its number from 1, such as
            {"Pcs": "ignore"}. The roles are "machine", "job", "name", "due", "weight",
            "release", "family", "x", "y", "latitude", "longitude", "route" and "ignore".
        row_roles: The same for rows, each given by its number in the file or its name.
        changeover: The set-up time between jobs of different families, in the unit of the times.

    Returns:
        The problem. Its `notices` name every guess, and every row or column that was left out.

    Raises:
        BBEDAError: If the name is unknown or the file cannot be read. The message names the cause.
    """
    choices = Choices(rows, columns or {}, row_roles or {}, objective, no_wait, changeover)
    if not isinstance(source, str | os.PathLike):
        raise BBEDAError(
            "Give an instance's name or a file's path. For a matrix, use Instance.from_times."
        )
    if isinstance(source, str) and not _is_file(source) and (instance := _by_name(source)):
        if rows not in (None, "jobs") or index not in (None, 1) or columns or row_roles:
            raise BBEDAError(
                f"{instance.name} was loaded by name. Rows, index and roles apply only to files."
            )
        return choices.applied(instance)
    document = open_file(source)
    instance = document.read(1 if index is None else index, choices=choices).instance
    notices = list(instance.notices)
    if index is None and len(document.names) > 1:
        notices.append(
            f"The file holds {len(document.names)} instances, and the first was read. Choose "
            "another by its index (--index)."
        )
    if isinstance(source, str) and source.lower() in catalog.entries():
        notices.append(f"The file {source} was read, not the catalog's instance of that name.")
    return instance.replaced(notices=tuple(notices))


def open_file(path: str | os.PathLike[str]) -> "Document":
    """Read a file from disk, and split it into its instances."""
    # Imported late: loading by name needs no reader, which keeps `bbeda solve ta001` quick.
    from bbeda_core.reading import limits
    from bbeda_core.reading.document import open_document

    try:
        with Path(os.path.expanduser(path)).open("rb") as file:  # noqa: PTH111
            limits.check_bytes(os.fstat(file.fileno()).st_size)
            data = file.read(limits.MAX_FILE_BYTES + 1)
    except BBEDAError:
        raise
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise BBEDAError(f"Cannot read {os.fspath(path)[:300]!r}: {cause}.") from None
    return open_document(data, Path(path).stem)


def find_instance(name: str) -> Problem | None:
    """Return the user's or the catalog's problem of that name, or None. It is never a path."""
    # The library comes first: the user may have taken a name that a later release ships.
    found = plugins.registered_problem(name) or library.find(name)
    if not (found := found or catalog.shipped_instance(name)):
        plugins.load_installed()
    return found or plugins.registered_problem(name)


def named_instance(name: str) -> Problem:
    """Return the instance of that name, in any letter case, or raise an error with a hint."""
    if instance := find_instance(name):
        return instance
    if entry := catalog.entries().get(name.strip().lower()):
        raise BBEDAError(
            f"{entry.name} is not shipped: it comes in OR-Library's flowshop1.txt. Add that file "
            "once, on the Instances page or with `bbeda instances add flowshop1.txt`."
        )
    known = {other.lower(): other for other in available_names()}
    close = get_close_matches(name[:80].lower(), known, 1, 0.75)
    hint = f"Did you mean {known[close[0]]}?" if close else "Try ta001 to ta120."
    raise BBEDAError(f"There is no instance named {name[:80]!r}. {hint}")


def available_names() -> list[str]:
    """Return every name that can be loaded: teaching instances, Taillard's, then the user's."""
    plugins.load_installed()
    own = [problem.name for problem in plugins.PROBLEMS.copy().values()]
    own += [name for name in library.names() if name.lower() not in plugins.PROBLEMS]
    taken = {name.lower() for name in own}
    return [e.name for key, e in catalog.entries().items() if e.shipped and key not in taken] + own


def _is_file(source: str) -> bool:
    return os.path.exists(source) and not os.path.isdir(source)  # noqa: PTH110, PTH112


def _by_name(source: str) -> Problem | None:
    """None for what can only be meant as a path."""
    if re.search(r"[/\\]|\.[A-Za-z]\w*$", source) or os.path.isdir(source):  # noqa: PTH112
        return find_instance(source)
    return named_instance(source)
