"""One way in for every instance."""

import os
from typing import Literal

from bbeda_core.errors import BBEDAError
from bbeda_core.problem import catalog, library
from bbeda_core.problem.instance import Instance


def load_instance(
    source: str | os.PathLike[str],
    *,
    rows: Literal["jobs", "machines"] | None = None,
    index: int | None = None,
) -> Instance:
    """The instance of that name."""
    return named_instance(os.fspath(source))


def find_instance(name: str) -> Instance | None:
    """The catalog's or library's instance of that name, in any letter case. Never a path."""
    return catalog.shipped_instance(name) or library.find(name)


def named_instance(name: str) -> Instance:
    """As `find_instance`, but an unknown name is an error that says what to do."""
    if instance := find_instance(name):
        return instance
    if entry := catalog.entries().get(name.strip().lower()):
        raise BBEDAError(
            f"{entry.name} is not shipped: it comes in OR-Library's flowshop1.txt. Add that file "
            "once, on the Instances page or with `bbeda instances add flowshop1.txt`."
        )
    raise BBEDAError(f"There is no instance named {name[:80]!r}. Try ta001 to ta120.")


def available_names() -> list[str]:
    """Every name that loads now: teaching instances, Taillard's, then the library."""
    return [entry.name for entry in catalog.entries().values() if entry.shipped] + library.names()
