"""One study, made in every way that there is, and killed in every way."""

import json
import shutil
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from types import SimpleNamespace

import pytest

from bbeda_core import BBEDAError, Params
from bbeda_core.cli import main
from bbeda_core.experiments.axis import Axis
from bbeda_core.experiments.pool.tasks import Supervisor
from bbeda_core.experiments.runner import Runner
from bbeda_core.experiments.study import Study
from bbeda_core.experiments.sweep import sweep_design
from bbeda_core.experiments.tuning import tune, tuning_design
from tests.plugins.example import EDIT, least_cost, write
from tests.studies import case, outcomes, small_design

distributed = pytest.importorskip("distributed")

COMMAND = "sweep ta011 ta012 --vary block_size=2,4 --runs 10 --chromosomes 600"
CASES = case("ta011", 600), case("ta012", 600)
DESIGN = sweep_design([Axis("block_size", (2, 4))], CASES, range(1, 11), Params())
# With a concrete host, Dask has no need to work out this machine's outward address.
LOOPBACK = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"
# The command, held at a known point, so that it cannot finish before it is killed.
HELD_COMMAND = """
import time
from bbeda_core.cli import main
from bbeda_core.experiments.study_file import StudyFile

def add_and_hold(file, runs, add=StudyFile.add_runs):
    add(file, runs[:5])
    print("stored", flush=True)
    time.sleep(600)

StudyFile.add_runs = add_and_hold
main()
"""
# The command, which loses its scheduler once it has stored a run.
LOSING_COMMAND = """
import sys, psutil
from bbeda_core.cli import main
from bbeda_core.experiments.study_file import StudyFile

def add_and_kill(file, runs, add=StudyFile.add_runs, scheduler=psutil.Process(int(sys.argv[1]))):
    add(file, runs)
    scheduler.kill()

StudyFile.add_runs = add_and_kill
sys.exit(main(sys.argv[2:]))
"""


@contextmanager
def started(*command, **options):
    with subprocess.Popen(command, **options) as process:
        try:
            yield process
        finally:
            process.kill()


def wait_for(condition, *processes):
    deadline = time.monotonic() + 240
    while not (outcome := condition()):
        assert time.monotonic() < deadline and all(p.poll() is None for p in processes)
        time.sleep(0.01)
    return outcome


@pytest.fixture
def cluster(tmp_path):
    contact = tmp_path / "scheduler.json"

    def address():
        with suppress(OSError, ValueError):
            return json.loads(contact.read_text())["address"]

    with ExitStack() as stack:

        def dask(*words):
            return stack.enter_context(started(sys.executable, "-m", "dask", *words, *LOOPBACK))

        scheduler = dask("scheduler", "--port", "0", "--scheduler-file", contact)
        where = wait_for(address, scheduler)
        options = "--no-nanny", "--nthreads", "1", "--local-directory", tmp_path
        workers = [dask("worker", where, *options) for _ in range(2)]
        with distributed.Client(where, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=240)
        yield SimpleNamespace(address=where, scheduler=scheduler, workers=workers)


def kill_midway(path, *options):
    """Kill the command once it has stored more runs. Gives the clock of each stored run."""
    before = Study.open(path).done if path.exists() else 0
    words = "-c", HELD_COMMAND, *COMMAND.split(), "--study", path, *options
    with started(sys.executable, *words, stdout=subprocess.PIPE, text=True) as command:
        assert command.stdout.readline() == "stored\n"
    study = Study.open(path)
    assert before < study.done < study.total
    return {run.key: run.seconds for run in study.runs()}


def test_a_plugin_reaches_workers_that_lack_its_file(cluster, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(sys, "path", sys.path.copy())
    words = [
        "compare",
        "ta001",
        "ends",
        "--settings",
        "mine",
        "ga",
        "--runs",
        "3",
        "--evaluations",
        "30",
        "--plugin",
    ]
    for draws, edit in enumerate([(), EDIT], 1):
        path = tmp_path / f"{draws}.sqlite"
        options = "--study", str(path), "--scheduler", cluster.address
        assert main([*words, write(tmp_path, *edit), *options]) == 0
        study = Study.open(path)
        for place, each in enumerate(study.design.cases):
            expected = [least_cost(each.instance, seed, 30, draws) for seed in (1, 2, 3)]
            assert study.costs()[0, place].tolist() == expected
    broken = write(tmp_path, "return rows", "return rows[1 // 0]")
    assert main([*words, broken, "--scheduler", cluster.address]) == 2
    assert "mine.py raised ZeroDivisionError in line 25" in capsys.readouterr().err


def test_threads_and_a_cluster_agree_whatever_is_killed(cluster, tmp_path, monkeypatch):
    expected = outcomes(Runner(1).run(Study(DESIGN)))
    assert outcomes(Runner(2).run(Study(DESIGN))) == expected
    assert outcomes(Runner(scheduler=cluster.address).run(Study(DESIGN))) == expected

    tuning = tuning_design(
        [Axis("block_size", range(1, 20))], CASES[:1], [1], Params(), trials=3, retests=2
    )
    runners = Runner(1), Runner(scheduler=cluster.address)
    here, there = (tune(runner, Study(tuning)) for runner in runners)
    assert (there.settings, outcomes(there)) == (here.settings, outcomes(here))

    with monkeypatch.context() as patch, pytest.raises(BBEDAError, match="another release"):
        patch.setattr("bbeda_core.experiments.pool.cluster.code_digest", lambda: "other")
        Runner(scheduler=cluster.address).run(Study(DESIGN))

    # The command is killed on the cluster, then on two threads, and resumed on the cluster.
    path = tmp_path / "study.sqlite"
    first = kill_midway(path, "--scheduler", cluster.address)
    second = kill_midway(path, "--workers", "2")
    assert main([*COMMAND.split(), "--study", str(path), "--scheduler", cluster.address]) == 0
    study = Study.open(path)
    assert outcomes(study) == expected
    assert first.items() < second.items() < {run.key: run.seconds for run in study.runs()}.items()

    # Cancelled runs that would never end give their threads back, or nothing below could finish.
    endless = Study(small_design(cases=[case(chromosomes=10**12)]))
    with distributed.Client(cluster.address, set_as_default=False) as client:
        supervisor = Supervisor(lambda *_: all(busy(client)) and supervisor.stopping.set())
        assert Runner(scheduler=cluster.address, supervisor=supervisor).run(endless).done == 0

    study = Study(DESIGN)
    supervisor = Supervisor(lambda *_: study.done and cluster.workers[0].kill())
    assert outcomes(Runner(scheduler=cluster.address, supervisor=supervisor).run(study)) == expected
    assert cluster.workers[0].wait(60) and cluster.workers[1].poll() is None

    path = tmp_path / "cut off.sqlite"
    words = "-c", LOSING_COMMAND, str(cluster.scheduler.pid), *COMMAND.split(), "--study", path
    command = [sys.executable, *words, "--scheduler", cluster.address]
    ended = subprocess.run(command, capture_output=True, text=True, timeout=240)
    assert ended.returncode == 2 and ended.stderr.count("\n") == 3, ended.stderr
    assert "connection to the Dask scheduler" in ended.stderr
    study = Study.open(path)
    assert study.done and outcomes(Runner(2).run(study)) == expected


def busy(client):
    return client.run(lambda dask_worker: len(dask_worker.active_threads)).values()


def test_a_scheduler_that_is_not_there_gets_a_message(monkeypatch):
    monkeypatch.setattr("bbeda_core.experiments.pool.cluster.CONNECT_SECONDS", 0.2)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        with pytest.raises(BBEDAError, match="No Dask scheduler answers"):
            Runner(scheduler=address).run(Study(DESIGN))
        with pytest.raises(BBEDAError, match="address is like tcp://"):
            Runner(scheduler=address.replace("tcp", "http")).run(Study(DESIGN))


@pytest.mark.parametrize(
    "module",
    ["simd", "problems/problem", "engine/search", "algorithms/bbeda/mining", "experiments/record"],
)
def test_the_check_for_the_same_code_covers_all_that_decides_a_run(tmp_path, module):
    from bbeda_core.experiments.pool import cluster

    source = Path(cluster.__file__).parents[2]
    copy = shutil.copytree(source, tmp_path / "copy", ignore=shutil.ignore_patterns("__pycache__"))
    assert cluster.code_digest.__wrapped__(copy) == cluster.code_digest()
    (copy / f"{module}.py").write_text("changed")
    assert cluster.code_digest.__wrapped__(copy) != cluster.code_digest()
