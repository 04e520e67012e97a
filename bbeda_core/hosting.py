"""The server's settings. `bbeda` hands them to the app as BBEDA_* environment variables."""

import ipaddress
import os
from dataclasses import dataclass, field, fields
from math import inf
from typing import Any

from bbeda_core.environment import usable_cores
from bbeda_core.errors import BBEDAError

_HIGHEST = 10**9


def _limit(default: int, meaning: str) -> Any:
    return field(default=default, metadata={"help": meaning})


@dataclass(frozen=True)
class Limits:
    """The limits of one server. Each is an option of `bbeda` and an environment variable."""

    cores: int = _limit(usable_cores(), "threads that compute at one moment")
    visitors: int = _limit(100, "browsers served at once, on a shared server")
    tabs: int = _limit(8, "open tabs per visitor, on a shared server")
    runs: int = _limit(60, "live runs at once; more wait in the queue")
    studies: int = _limit(12, "studies and experiments at once; more wait in the queue")
    runs_per_visitor: int = _limit(2, "live runs at once per visitor")
    studies_per_visitor: int = _limit(2, "studies and experiments at once per visitor")
    queued_per_visitor: int = _limit(8, "tasks that a visitor may have running or waiting")
    run_minutes: int = _limit(30, "computing time of one run, on a shared server")
    study_runs: int = _limit(20_000, "runs in one study, on a shared server")
    study_minutes: int = _limit(
        5, "time after which a study is stopped if another visitor is waiting, on a shared server"
    )
    uploads: int = _limit(40, "instances of their own that a visitor may keep")
    upload_megabytes: int = _limit(10, "memory for a visitor's instances, on a shared server")
    disk_megabytes: int = _limit(200, "disk for a visitor's studies, on a shared server")
    memory_megabytes: int = _limit(4096, "memory past which a shared server starts no new work")
    grace_seconds: int = _limit(120, "time from closing a tab until its work and memory are freed")
    keep_minutes: int = _limit(
        120, "time from leaving until a visitor's files are removed, on a shared server"
    )

    def __post_init__(self) -> None:
        for limit in fields(self):
            if not 1 <= (value := getattr(self, limit.name)) <= _HIGHEST:
                name = limit.name.replace("_", "-")
                raise BBEDAError(f"The limit {name} must be from 1 to {_HIGHEST:,}, not {value}.")


@dataclass(frozen=True)
class Hosting:
    """The settings of one server: whether it is shared, its Dask scheduler, and its limits.

    A shared server takes no path from its visitors and never writes to the host's library.
    """

    shared: bool = False
    scheduler: str | None = None
    limits: Limits = field(default_factory=Limits)

    @property
    def longest_run(self) -> float:
        """The seconds that one run may compute for. Only a shared server sets a limit."""
        return 60 * self.limits.run_minutes if self.shared else inf

    @classmethod
    def from_environment(cls) -> "Hosting":
        """Read the settings from the environment variables."""
        limits = {}
        for limit in fields(Limits):
            if text := os.environ.get(_variable(limit.name)):
                if not text.isdecimal() or len(text) > len(str(_HIGHEST)):
                    name = _variable(limit.name)
                    raise BBEDAError(f"{name} must be from 1 to {_HIGHEST:,}, not {text[:20]!r}.")
                limits[limit.name] = int(text)
        shared = os.environ.get("BBEDA_SHARED", "") not in ("", "0")
        return cls(shared, os.environ.get("BBEDA_SCHEDULER") or None, Limits(**limits))

    def environment(self) -> dict[str, str]:
        """Return the environment variables that stand for these settings."""
        limits = {_variable(name): str(value) for name, value in vars(self.limits).items()}
        shared = str(int(self.shared))
        return limits | {"BBEDA_SHARED": shared, "BBEDA_SCHEDULER": self.scheduler or ""}


def is_loopback(address: str | None) -> bool:
    """Return whether an address, or the name localhost, means this machine."""
    try:
        return address == "localhost" or ipaddress.ip_address(address or "").is_loopback
    except ValueError:
        return False


def _variable(limit: str) -> str:
    return f"BBEDA_{limit.upper()}"
