"""The user's own instances: a versioned JSON file each, in the per-user data folder."""

import hashlib
import json
import os
import re
import threading
import unicodedata
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from itertools import count
from pathlib import Path

from platformdirs import user_data_path

from bbeda_core.errors import BBEDAError
from bbeda_core.files import write_atomically
from bbeda_core.problem import catalog
from bbeda_core.problem.instance import Instance
from bbeda_core.problem.record import from_record, to_record

FORMAT, VERSION = "bbeda-instance", 1
_adding = threading.Lock()


def home() -> Path:
    chosen = os.environ.get("BBEDA_HOME")
    return Path(chosen).expanduser() if chosen else user_data_path("bbeda", appauthor=False)


def instances() -> list[Instance]:
    """All that can be read, by name. A damaged file speaks up when it is asked for."""
    found = []
    for path in (home() / "instances").glob("*.json"):
        with suppress(BBEDAError):
            if (instance := _read(path)) and _path(instance.name) == path:
                found.append(instance)
    return sorted(found, key=lambda instance: _key(instance.name))


def names() -> list[str]:
    return [instance.name for instance in instances()]


def find(name: str) -> Instance | None:
    """The instance of that name, in any letter case."""
    return _read(_path(name))


def add(instance: Instance) -> Instance:
    """Keep an instance, and return it under the name that it got. Nothing is overwritten.

    A Reeves, Carlier or Heller matrix also fills its place in the catalog, whatever it is called.
    """
    entry = catalog.identify(instance)
    with _adding:
        if entry and not entry.shipped and not _holds(entry.name, instance.fingerprint):
            _write(catalog.recognised(Instance(entry.name, instance.ticks)))
        if entry and _key(entry.name) == _key(instance.name):
            return catalog.shipped_instance(entry.name) or find(entry.name) or instance
        for number in count(1):
            name = instance.name if number == 1 else f"{instance.name} ({number})"
            named = replace(instance, name=name, notices=())
            if _key(name) in catalog.entries():
                continue
            if not os.path.lexists(_path(name)):
                _write(named)
                break
            with suppress(BBEDAError):
                if (held := find(name)) and _same(held, named):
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
    """Any name gives a safe file name: its plain letters for people, a hash to tell it apart."""
    key = _key(name)
    digest = hashlib.sha256(key.encode(errors="replace")).hexdigest()[:12]
    return home() / "instances" / f"{re.sub('[^a-z0-9]+', '_', key)[:40]}-{digest}.json"


def _holds(name: str, fingerprint: str) -> bool:
    with suppress(BBEDAError):
        return (held := find(name)) is not None and held.fingerprint == fingerprint
    return False


def _same(one: Instance, other: Instance) -> bool:
    return to_record(one) | {"name": ""} == to_record(catalog.recognised(other)) | {"name": ""}


def _write(instance: Instance) -> None:
    path = _path(instance.name)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise BBEDAError(f"Cannot make the library {path.parent}: {error.strerror}.") from None
    stored = {"format": FORMAT, "version": VERSION, "instance": to_record(instance)}
    write_atomically(path, json.dumps(stored, separators=(",", ":")).encode())


def _read(path: Path) -> Instance | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return _parsed(path, (status.st_mtime_ns, status.st_size, status.st_ino))


@lru_cache(maxsize=1024)
def _parsed(path: Path, stamp: tuple[int, ...]) -> Instance:
    """`stamp` makes a changed file a new entry of the cache."""
    try:
        return from_stored(json.loads(path.read_bytes()))
    except (OSError, ValueError, RecursionError) as error:
        cause = error if isinstance(error, BBEDAError) else "It is damaged; add the instance again."
        raise BBEDAError(f"Cannot read the library's file {path.name}. {cause}") from None


def from_stored(stored: object) -> Instance:
    """The instance in the parsed JSON of a library file."""
    if not isinstance(stored, dict) or stored.get("format") != FORMAT:
        raise BBEDAError("It is not an instance file of BBEDA Explorer.")
    if stored.get("version") != VERSION:
        raise BBEDAError(
            f"It has format version {str(stored.get('version'))[:20]}, and this release reads "
            f"version {VERSION}. Upgrade BBEDA Explorer."
        )
    return from_record(stored.get("instance"))
