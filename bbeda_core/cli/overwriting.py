"""Refuses to let a command write over a file that it reads."""

import os
from argparse import Namespace
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from bbeda_core.errors import BBEDAError


def check_options(arguments: Namespace) -> None:
    """For any command, before it starts."""
    for option in ("save", "study"):
        if path := getattr(arguments, option, None):
            _check(f"--{option}", Path(path), _instance_files(arguments))
    if getattr(arguments, "export", None):
        check_export(arguments, ["runs.csv"])


def check_export(arguments: Namespace, names: Iterable[str]) -> None:
    inputs = _instance_files(arguments)
    if study := getattr(arguments, "study", None):
        inputs.append(Path(study))
    for name in names:
        _check("--export", Path(arguments.export) / name, inputs)


def _instance_files(arguments: Namespace) -> list[Path]:
    sources = [*getattr(arguments, "instances", []), getattr(arguments, "instance", "")]
    paths = map(os.path.expanduser, sources)
    return [Path(path) for path in paths if os.path.isfile(path)]  # noqa: PTH113


def _check(option: str, output: Path, inputs: Iterable[Path]) -> None:
    for path in inputs:
        if _same_file(output, path):
            raise BBEDAError(
                f"{option} would write over {path}, which this command reads. Choose another place."
            )


def _same_file(one: Path, other: Path) -> bool:
    """Also through a link, or in another letter case where the disk ignores that."""
    with suppress(OSError, ValueError, RuntimeError):
        return one.resolve() == other.resolve() or one.samefile(other)
    return False
