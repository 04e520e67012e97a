"""The user's own instances: a versioned JSON file each, in the per-user data folder."""

import hashlib
import json
import os
import re
import threading
import unicodedata
from contextlib import suppress
from functools import lru_cache
from itertools import count
from pathlib import Path

from platformdirs import user_data_path

from bbeda_core.errors import BBEDAError
from bbeda_core.files import write_atomically
from bbeda_core.problems import catalog
from bbeda_core.problems.problem import Problem
from bbeda_core.storage.problem_record import FORMAT, from_record, same_problem, to_record

_add_lock = threading.Lock()


def home() -> Path:
    """Return the per-user data folder, which BBEDA_HOME overrides."""
    chosen = os.environ.get("BBEDA_HOME")
    return Path(chosen).expanduser() if chosen else user_data_path("bbeda", appauthor=False)


def instances() -> list[Problem]:
    """Return the instances, sorted by name. Damaged files are skipped; `find` reports them."""
    found = []
    for path in (home() / "instances").glob("*.json"):
        with suppress(BBEDAError):
            if (instance := _read(path)) and _path(instance.name) == path:
                found.append(instance)
    return sorted(found, key=lambda instance: _key(instance.name))


def names() -> list[str]:
    return [instance.name for instance in instances()]


def find(name: str) -> Problem | None:
    """Return the instance of that name, in any letter case."""
    return _read(_path(name))


def add(instance: Problem) -> Problem:
    """Store an instance, and return it under the name that it got. Nothing is overwritten.

    A Reeves, Carlier or Heller matrix also fills its place in the catalog, whatever it is called.
    """
    _check_storable(instance)
    entry, benchmark = catalog.identify(instance), catalog.missing_benchmark(instance)
    with _add_lock:
        if benchmark and not _holds(benchmark.name, benchmark.fingerprint):
            _write(benchmark)
        if entry and _key(entry.name) == _key(instance.name):
            known = catalog.shipped_instance(entry.name) or benchmark
            if known and _adds_nothing(instance, known):
                return known
        for number in count(1):
            name = instance.name if number == 1 else f"{instance.name} ({number})"
            named = instance.replaced(name=name, notices=())
            if _key(name) not in catalog.entries() and not os.path.lexists(_path(name)):
                _write(named)
                break
            with suppress(BBEDAError):
                if (held := find(name)) and same_problem(held, named):
                    return held
    return named


def remove(name: str) -> None:
    try:
        _path(name).unlink(missing_ok=True)
    except OSError as error:
        raise BBEDAError(f"Cannot remove {name!r} from the library: {error.strerror}.") from None


def _key(name: str) -> str:
    return unicodedata.normalize("NFC", name.strip()).casefold()


def _path(name: str) -> Path:
    """Return a safe path for any name: its plain letters for people, and a hash to be unique."""
    key = _key(name)
    digest = hashlib.sha256(key.encode(errors="replace")).hexdigest()[:12]
    return home() / "instances" / f"{re.sub('[^a-z0-9]+', '_', key)[:40]}-{digest}.json"


def _holds(name: str, fingerprint: str) -> bool:
    with suppress(BBEDAError):
        return (held := find(name)) is not None and held.fingerprint == fingerprint
    return False


def _adds_nothing(problem: Problem, known: Problem) -> bool:
    """Return whether the two differ only in labels, and not in dates, weights or families."""
    labels = {"job_names": known.job_names}
    if known.machine_names:
        labels["machine_names"] = known.machine_names
    return same_problem(problem.replaced(**labels), known)


def _write(instance: Problem) -> None:
    path = _path(instance.name)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise BBEDAError(f"Cannot make the library {path.parent}: {error.strerror}.") from None
    stored = to_record(instance)
    if "format" not in stored:
        stored = {"format": FORMAT, "version": 1, "instance": stored}
    write_atomically(path, json.dumps(stored, separators=(",", ":")).encode())


def _read(path: Path) -> Problem | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return _parsed(path, (status.st_mtime_ns, status.st_size, status.st_ino))


@lru_cache(maxsize=1024)
def _parsed(path: Path, stamp: tuple[int, ...]) -> Problem:
    """Read a library file. `stamp` makes a changed file a new entry of the cache."""
    try:
        return from_stored(json.loads(path.read_bytes()))
    except (OSError, ValueError, RecursionError) as error:
        cause = error if isinstance(error, BBEDAError) else "It is damaged; add the instance again."
        raise BBEDAError(f"Cannot read the library's file {path.name}. {cause}") from None


def from_stored(stored: object) -> Problem:
    """Return the instance in the parsed JSON of a library file."""
    if not isinstance(stored, dict) or stored.get("format") != FORMAT:
        raise BBEDAError("It is not an instance file of BBEDA Explorer.")
    problem = from_record(stored.get("instance") if stored.get("version") == 1 else stored)
    _check_storable(problem)
    return problem


def _check_storable(problem: Problem) -> None:
    if not problem.storable:
        raise BBEDAError(
            f"{problem.name[:80]!r} has a cost function of its own, which no file can hold. "
            "Make it in Python with Problem.from_function."
        )
