"""The files of a visitor's studies, and the current study of each kind, which its page shows."""

import secrets
from contextlib import suppress
from functools import partial
from pathlib import Path
from weakref import WeakValueDictionary

from bbeda_core.errors import BBEDAError
from bbeda_core.experiments.design import Design
from bbeda_core.experiments.study import Study
from bbeda_core.experiments.study_file import SUFFIX, StudyFile, StudySummary
from bbeda_core.files import write_atomically
from bbeda_core.storage import library
from pages.serving.session import hosting, tab, visitor

_PAGE_OF_KIND = {
    "sweep": "the Tune page, under Sweep",
    "tuning": "the Tune page, under Automatic tuning",
    "compare": "the Compare page",
    "reproduce": "the Compare page, with the paper's tables",
}


def path_for(design: Design) -> Path:
    """Return the design's file. Equal designs share one, so starting a study again resumes it."""
    return _folder() / f"{design.kind}-{design.fingerprint}{SUFFIX}"


def current_path(kind: str) -> Path | None:
    """Return the file of this tab's study; in a new tab, of the one that the visitor chose last."""
    study: Study | None = tab().store.get(f"study-{kind}")
    path = study.file.path if study and study.file else visitor().store.get(f"study-{kind}")
    return path if path and path.exists() else None


def current(kind: str) -> Study | None:
    """Return the study of this kind that the page shows, if any."""
    path = current_path(kind)
    study = tab().store[f"study-{kind}"] = open_study(path) if path else None
    return study


def set_current(study: Study) -> Study:
    """Make the page of the study's kind show it, and return it."""
    assert study.file
    key = f"study-{study.design.kind}"
    tab().store[key], visitor().store[key] = study, study.file.path
    return study


def open_study(path: Path) -> Study:
    """Return the one `Study` of a file, which the visitor's tabs share with its running task."""
    study = _open_studies().get(path) or Study.open(path, path.name)
    _open_studies()[path] = study
    return study


def open_or_create(design: Design) -> Study:
    """Open the design's study. A new one takes over the runs of `smaller_current`."""
    file = StudyFile(path := path_for(design), path.name)
    if file.blank:
        prepare_folder()
        _open_studies().pop(path, None)
        file.create((smaller_current(design) or Study(design)).contents_for(design))
    return open_study(path)


def smaller_current(design: Design) -> Study | None:
    """Return the current study, if `design` is that study with more runs."""
    with suppress(BBEDAError):
        if (study := current(design.kind)) and design.extends(study.design):
            return study
    return None


def summaries(kind: str) -> dict[Path, StudySummary | None]:
    """Return a summary of each study file, newest first; None for one that cannot be read."""
    found: dict[Path, StudySummary | None] = {}
    for path in sorted(_folder().glob(f"{kind}-*{SUFFIX}"), key=modified_at, reverse=True):
        found[path] = None
        with suppress(BBEDAError):
            found[path] = StudyFile(path).summary()
    return found


def modified_at(path: Path) -> float:
    with suppress(OSError):  # Another tab may just have deleted it.
        return path.stat().st_mtime
    return 0.0


def remove(path: Path) -> None:
    StudyFile(path, path.name).remove()
    _open_studies().pop(path, None)


def import_upload(data: bytes, name: str, kind: str) -> Study:
    """Store and open an uploaded study. The visitor's own copy stays if it has as many runs."""
    prepare_folder()
    temporary = _folder() / f"upload-{secrets.token_hex(8)}"
    write_atomically(temporary, data)
    try:
        summary = StudyFile(temporary, name).summary()
        if summary.kind != kind:
            page = _PAGE_OF_KIND.get(summary.kind, "Python")
            raise BBEDAError(f"{name} holds another kind of study. Open it from {page}.")
        check_size(max(summary.done, summary.total))
        study = visitor().run_short_task("Opening the study", partial(Study.open, temporary, name))
        check_size(study.design.total)
        path = path_for(study.design)
        own = summaries(kind).get(path)
        if not own or own.done < study.done:
            remove(path)
            write_atomically(path, data)
        return open_study(path)
    finally:
        with suppress(BBEDAError):
            StudyFile(temporary).remove()


def check_size(runs: int, reducible: str = "settings, instances or seeds") -> None:
    """Raise if a shared server does not allow a study of so many runs."""
    limit = hosting().limits.study_runs
    if hosting().shared and runs > limit:
        raise BBEDAError(
            f"This study has {runs:,} runs, and this server allows {limit:,}. "
            f"Use fewer {reducible}."
        )


def prepare_folder() -> None:
    """Create the folder for studies. On a shared server, also check the disk limits."""
    if hosting().shared:
        visitor().check_disk()
    try:
        _folder().mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise BBEDAError(f"Cannot make the folder for studies: {error.strerror}.") from None


def _folder() -> Path:
    return visitor().folder if hosting().shared else library.home() / "studies"


def _open_studies() -> WeakValueDictionary[Path, Study]:
    return visitor().store.setdefault("open-studies", WeakValueDictionary())
