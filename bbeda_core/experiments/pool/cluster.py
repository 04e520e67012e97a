"""Runs tasks on a Dask cluster, which itself hands a lost worker's tasks to the others."""

import hashlib
import logging
from collections.abc import Iterable, Iterator
from concurrent.futures import CancelledError, Future
from contextlib import contextmanager, suppress
from functools import cache, partial
from pathlib import Path
from time import monotonic
from typing import Any

import cloudpickle

from bbeda_core.errors import BBEDAError
from bbeda_core.experiments.pool.tasks import RunCancelled, RunHandle, RunTask
from bbeda_core.user_code import user_failure

try:
    import distributed
except ImportError:
    raise BBEDAError(
        'A cluster needs Dask. Install it with: pip install "dask[distributed]"'
    ) from None

CONNECT_SECONDS = 10
_TASKS_PER_THREAD = 4  # pending at one time: enough to hide the network, few enough to cancel
_RECOUNT_SECONDS = 1.0  # between two counts of the cluster's threads
_RESULT_SOURCES = (
    *("jit.py", "simd.py", "experiments/design.py", "experiments/record.py"),
    *(f"{name}/**/*.py" for name in ("problems", "engine", "algorithms", "experiments/pool")),
)


class ClusterExecutor:
    """A connection to a Dask scheduler, with the interface of `LocalExecutor`."""

    under_way = 0.0

    def __init__(self, address: str) -> None:
        self._address, self._threads, self._counted = address, 0, -_RECOUNT_SECONDS
        if "://" in address and not address.startswith(("tcp://", "tls://")):
            raise BBEDAError(f"A scheduler's address is like tcp://HOST:8786, not {address!r}.")
        # Dask logs a traceback for each call that a lost scheduler breaks; we say it in one line.
        for name in ("distributed", "distributed.client"):
            logging.getLogger(name).setLevel(logging.CRITICAL)
        try:
            self._client = distributed.Client(
                address, timeout=CONNECT_SECONDS, set_as_default=False
            )
        except (OSError, ValueError) as error:
            raise BBEDAError(
                f"No Dask scheduler answers at {address}. Start one with `dask scheduler`, "
                "and give the address that it prints."
            ) from error

    @property
    def note(self) -> str:
        return "" if self._threads else ", waiting for a worker to join the cluster"

    def capacity(self) -> int:
        with self._explained():
            if self._client.status != "running":
                raise ConnectionError
            if monotonic() - self._counted >= _RECOUNT_SECONDS:
                self._threads, self._counted = sum(self._client.nthreads().values()), monotonic()
        return max(1, _TASKS_PER_THREAD * self._threads)

    def submit(self, task: RunTask) -> Any:
        """Return Dask's own future. Those of its executor hang on a value it cannot fetch."""
        with self._explained():
            # Dask would send a user's class by its name, which its workers cannot import.
            work = partial(_run_in_worker, _pickled(task), code_digest())
            return self._client.submit(work, pure=False)

    def values_of(self, futures: Iterable[Future]) -> list[Any]:
        with self._explained():
            return self._client.gather(list(futures))

    def shutdown(self, pending: Iterable[Future], keep_stopped: bool) -> list[Any]:
        """Disconnect, which makes the scheduler cancel our tasks."""
        with suppress(Exception):
            self._client.close(timeout=2)
        return []

    @contextmanager
    def _explained(self) -> Iterator[None]:
        """Turn Dask's errors into messages for the user."""
        try:
            yield
        except BBEDAError:
            raise
        except Exception as error:
            if user_failure(error):
                raise
            lost = self._client.status != "running" or isinstance(error, OSError | CancelledError)
            cause = (
                f"The connection to the Dask scheduler at {self._address} was lost."
                if lost
                else f"A run failed on the cluster ({type(error).__name__}). The scheduler and "
                "all workers need the same release of bbeda-explorer; their logs say more."
            )
            raise BBEDAError(f"{cause} The runs that had finished are kept.") from error


def _pickled(task: RunTask) -> bytes:
    try:
        return cloudpickle.dumps(task)
    except Exception as error:
        raise BBEDAError(
            f"Your code cannot be sent to the cluster: {error}. Create such objects, like open "
            "files and locks, inside a function or in `setup`."
        ) from None


def _run_in_worker(task: bytes, digest: str) -> Any:
    if digest != code_digest():
        raise BBEDAError(
            "A worker has another release of bbeda-explorer, so its results could differ. "
            "Install the same one everywhere, and restart the workers."
        )
    worker = distributed.get_worker()
    dask_task = worker.state.tasks[worker.get_current_task()]

    def monitor(_: RunHandle) -> None:
        # Dask cannot interrupt a thread: without this, a cancelled run would hold it to the end.
        if dask_task.state == "cancelled":
            raise RunCancelled

    return cloudpickle.loads(task).run(monitor)


@cache
def code_digest(package: Path = Path(__file__).parents[2]) -> str:
    """Return a hash of all the code that decides a run's result."""
    sources = [path for pattern in _RESULT_SOURCES for path in package.glob(pattern)]
    # Read as text, so that Windows line ends make no difference.
    texts = (source.read_text(encoding="utf-8") for source in sorted(sources, key=Path.as_posix))
    return hashlib.sha256("".join(texts).encode()).hexdigest()
