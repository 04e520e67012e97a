"""Where a visitor's studies are kept, and which of each kind is on show."""

import secrets
from contextlib import suppress
from functools import partial
from pathlib import Path
from weakref import WeakValueDictionary

from bbeda_core.errors import BBEDAError
from bbeda_core.experiments.design import Design
from bbeda_core.experiments.study import Study
from bbeda_core.experiments.study_file import SUFFIX, StudyFile, Summary
from bbeda_core.files import write_atomically
from bbeda_core.storage import library
from pages.serving.visitor import hosting, tab, visitor

_MADE_ON = {
    "sweep": "the Tune page, under Sweep",
    "tuning": "the Tune page, under Automatic tuning",
    "compare": "the Compare page",
    "reproduce": "the Compare page, with the paper's tables",
}


def path_for(design: Design) -> Path:
    """The same design is the same file, so that starting it again resumes it."""
    return _folder() / f"{design.kind}-{design.fingerprint}{SUFFIX}"


def shown_path(kind: str) -> Path | None:
    """What this tab shows; in a new tab or after a reload, what the visitor last chose."""
    study: Study | None = tab().store.get(f"study-{kind}")
    path = study.file.path if study and study.file else visitor().store.get(f"study-{kind}")
    return path if path and path.exists() else None


def current(kind: str) -> Study | None:
    path = shown_path(kind)
    study = tab().store[f"study-{kind}"] = opened(path) if path else None
    return study


def show(study: Study) -> Study:
    assert study.file
    key = f"study-{study.design.kind}"
    tab().store[key], visitor().store[key] = study, study.file.path
    return study


def opened(path: Path) -> Study:
    """The one object for a file, which the visitor's tabs share with the task that fills it."""
    study = _in_memory().get(path) or Study.open(path, path.name)
    _in_memory()[path] = study
    return study


def kept(design: Design) -> Study:
    """A new file starts with the runs of the study on show, if its design extends that one's."""
    file = StudyFile(path := path_for(design), path.name)
    if file.blank:
        make_room()
        _in_memory().pop(path, None)
        file.create((forerunner(design) or Study(design)).carried_over(design))
    return opened(path)


def forerunner(design: Design) -> Study | None:
    with suppress(BBEDAError):
        if (study := current(design.kind)) and design.extends(study.design):
            return study
    return None


def listing(kind: str) -> dict[Path, Summary | None]:
    """The newest first. None stands for a file that cannot be read."""
    found: dict[Path, Summary | None] = {}
    for path in sorted(_folder().glob(f"{kind}-*{SUFFIX}"), key=changed_at, reverse=True):
        found[path] = None
        with suppress(BBEDAError):
            found[path] = StudyFile(path).summary()
    return found


def changed_at(path: Path) -> float:
    with suppress(OSError):  # Another tab may just have deleted it.
        return path.stat().st_mtime
    return 0.0


def remove(path: Path) -> None:
    StudyFile(path, path.name).remove()
    _in_memory().pop(path, None)


def adopt(data: bytes, name: str, kind: str) -> Study:
    """Keep an uploaded study, unless the visitor's own copy of it has got as far."""
    make_room()
    draft = _folder() / f"upload-{secrets.token_hex(8)}"
    write_atomically(draft, data)
    try:
        summary = StudyFile(draft, name).summary()
        if summary.kind != kind:
            page = _MADE_ON.get(summary.kind, "Python")
            raise BBEDAError(f"{name} holds another kind of study. Open it from {page}.")
        check_size(max(summary.done, summary.total))
        study = visitor().errand("Opening the study", partial(Study.open, draft, name))
        check_size(study.design.total)
        path = path_for(study.design)
        own = listing(kind).get(path)
        if not own or own.done < study.done:
            remove(path)
            write_atomically(path, data)
        return opened(path)
    finally:
        with suppress(BBEDAError):
            StudyFile(draft).remove()


def check_size(runs: int) -> None:
    limit = hosting().limits.study_runs
    if hosting().shared and runs > limit:
        raise BBEDAError(
            f"This study has {runs:,} runs, and this server allows {limit:,}. "
            "Use fewer settings, instances or seeds."
        )


def make_room() -> None:
    if hosting().shared:
        visitor().check_disk()
    try:
        _folder().mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise BBEDAError(f"Cannot make the folder for studies: {error.strerror}.") from None


def _folder() -> Path:
    return visitor().folder if hosting().shared else library.home() / "studies"


def _in_memory() -> WeakValueDictionary[Path, Study]:
    return visitor().store.setdefault("open-studies", WeakValueDictionary())
