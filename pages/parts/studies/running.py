"""Runs a visitor's studies through the server's work queue."""

from collections.abc import Callable
from math import inf
from pathlib import Path

from bbeda_core.experiments.design import Design
from bbeda_core.experiments.runner import Drive, Runner
from bbeda_core.experiments.study import Study
from pages.parts.studies import keeping
from pages.serving.visitor import hosting, visitor
from pages.serving.work_queue import Task


def runners() -> Callable[[Task], Runner]:
    """Call this in the script, and what it gives in the task."""
    limits, scheduler = hosting().limits, hosting().scheduler
    longest_run = 60 * limits.run_minutes if hosting().shared else inf
    return lambda task: Runner(limits.cores, scheduler, task, longest_run)


def start(design: Design, drive: Drive = Runner.run) -> None:
    """Show this study, and make whatever runs it lacks."""
    keeping.check_size(design.total)
    resume(keeping.show(keeping.kept(design)), drive)


def resume(study: Study, drive: Drive) -> None:
    """Takes the place of the visitor's running study of this kind, which keeps what it has."""
    assert study.file
    kind = study.design.kind
    if study.complete or running_path(kind) == study.file.path:
        return
    keeping.check_size(study.design.total)
    keeping.make_room()
    runner_for, earlier = runners(), task_of(kind)

    def work(task: Task) -> None:
        if earlier:
            earlier.wait()  # It has been cancelled, but may still be adding to this very study.
        drive(runner_for(task), study)

    visitor().submit(f"study-{kind}", study.design.title, work)
    visitor().store[f"running-{kind}"] = study.file.path


def task_of(kind: str) -> Task | None:
    return visitor().task(f"study-{kind}")


def last_path(kind: str) -> Path | None:
    """The file that the latest task of this kind filled, or is filling."""
    return visitor().store.get(f"running-{kind}")


def running_path(kind: str) -> Path | None:
    task = task_of(kind)
    return last_path(kind) if task and task.active and not task.stopping.is_set() else None
