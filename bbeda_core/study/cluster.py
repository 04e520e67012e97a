"""Makes a study's runs on a Dask cluster. Only the client writes to the study file."""

import hashlib
import secrets
from collections import deque
from concurrent.futures import CancelledError
from contextlib import suppress
from functools import cache
from pathlib import Path
from queue import SimpleQueue
from time import monotonic

from bbeda_core.errors import BBEDAError
from bbeda_core.search import engine
from bbeda_core.search.worker import Watched
from bbeda_core.study.design import Case, RunKey, Setting
from bbeda_core.study.record import Run, check_duration, perform
from bbeda_core.study.study import Study
from bbeda_core.study.threads import CutOff, drain

try:
    import distributed
except ImportError:
    raise BBEDAError(
        'A cluster needs Dask. Install it with: pip install "dask[distributed]"'
    ) from None

CONNECT_SECONDS = 10
_RUNS_PER_THREAD = 4  # handed over at one time: enough to hide the network, few enough to cancel
_CENSUS_SECONDS = 1.0


class ClusterPool:
    """Dask itself hands a lost worker's runs to the others."""

    under_way = 0.0

    def __init__(self, study: Study, keys: list[RunKey], address: str, longest: float) -> None:
        self._study, self._address, self._longest = study, address, longest
        self._waiting = deque(keys)
        self._sent: dict[str, distributed.Future] = {}
        self._finished: SimpleQueue[str] = SimpleQueue()
        self._threads, self._counted = 0, -_CENSUS_SECONDS
        if "://" in address and not address.startswith(("tcp://", "tls://")):
            raise BBEDAError(f"A scheduler's address is like tcp://HOST:8786, not {address!r}.")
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
    def remark(self) -> str:
        return "" if self._threads else ", waiting for a worker to join the cluster"

    def collect(self, timeout: float) -> list[Run]:
        try:
            self._send()
            return self._gather(timeout)
        except BBEDAError:
            raise
        except Exception as error:
            lost = self._client.status != "running" or isinstance(error, OSError | CancelledError)
            cause = (
                f"The connection to the Dask scheduler at {self._address} was lost."
                if lost
                else f"A run failed on the cluster ({type(error).__name__}). The scheduler and "
                "all workers need the same release of bbeda-explorer; their logs say more."
            )
            raise BBEDAError(f"{cause} The runs that had finished are kept.") from error

    def close(self) -> list[Run]:
        """The scheduler cancels the tasks of a client that has left."""
        with suppress(Exception):
            self._client.close(timeout=2)
        return []

    def _send(self) -> None:
        if self._client.status != "running":
            raise ConnectionError
        if monotonic() - self._counted >= _CENSUS_SECONDS:
            self._threads, self._counted = sum(self._client.nthreads().values()), monotonic()
        while self._waiting and len(self._sent) < _RUNS_PER_THREAD * self._threads:
            key, name = self._waiting.popleft(), f"bbeda-{secrets.token_hex(12)}"
            job = _Job(self._study, key, self._longest)
            self._sent[name] = self._client.submit(_perform, job, key=name)
            self._sent[name].add_done_callback(lambda future: self._finished.put(future.key))

    def _gather(self, timeout: float) -> list[Run]:
        futures = [self._sent.pop(name) for name in drain(self._finished, timeout)]
        return self._client.gather(futures) if futures else []


class _Job:
    """One opaque argument, which Dask passes on without looking inside."""

    def __init__(self, study: Study, key: RunKey, longest: float) -> None:
        self.key, self.longest, self.engine = key, longest, _engine_digest()
        self.setting: Setting = study.settings[key.setting]
        self.case: Case = study.design.cases[key.case]


def _perform(job: _Job) -> Run:
    if job.engine != _engine_digest():
        raise BBEDAError(
            "A worker has another release of bbeda-explorer, whose runs could differ from ours. "
            "Install the same one everywhere, and start the workers again."
        )
    worker = distributed.get_worker()
    task = worker.state.tasks[worker.get_current_task()]

    def watch(search: Watched) -> None:
        # Dask cannot interrupt a thread: without this, a cancelled run would hold it to the end.
        if task.state == "cancelled":
            raise CutOff
        check_duration(search, job.case, job.longest)

    return perform(job.key, job.setting, job.case, watch)


@cache
def _engine_digest() -> str:
    sources = sorted(Path(engine.__file__).parent.rglob("*.py"), key=Path.as_posix)
    # Read as text, so that Windows line ends make no difference.
    text = "".join(source.read_text(encoding="utf-8") for source in sources)
    return hashlib.sha256(text.encode()).hexdigest()
