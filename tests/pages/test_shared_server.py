"""What holds on every page of a shared server."""

import pytest
import streamlit as st

from bbeda_core import Instance, load_instance
from bbeda_core.environment import APP_ROOT
from bbeda_core.experiments.design import Case, Design, Setting
from bbeda_core.experiments.study import Study
from bbeda_core.storage import library
from pages.serving.session import close_registry, visitor_registry

PAGES = sorted(path.stem for path in (APP_ROOT / "pages").glob("[a-z]*.py"))


@pytest.fixture(autouse=True)
def shared(monkeypatch):
    monkeypatch.setenv("BBEDA_SHARED", "1")
    close_registry()
    yield
    close_registry()


def everything_on(app):
    return "\n".join(str(getattr(element, "proto", "")) for element in app._tree)


def files_in(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def leave_studies_in(folder):
    folder.mkdir(parents=True, exist_ok=True)
    for kind in ("sweep", "tuning", "compare", "reproduce"):
        design = Design(
            kind, "Confidential", [Setting("A")], [Case.of(load_instance("ta001"))], [1]
        )
        Study.open_or_create(folder / f"{kind}-{design.fingerprint}.sqlite", design)


@pytest.mark.parametrize("page", PAGES)
def test_a_visitor_reaches_no_path_and_nothing_of_the_host_or_of_others(page, open_app, tmp_path):
    path = tmp_path / "times.csv"
    path.write_text(
        "Job,Cut,Glue\n" + "".join(f"Confidential{n},{2 * n - 1},{2 * n}\n" for n in (1, 2, 3, 4))
    )
    other, _ = visitor_registry().enter("0" * 32, "another tab")
    theirs = Instance("theirs", load_instance(path).ticks, job_names=load_instance(path).job_names)
    other.add_upload(theirs)
    other.add_upload(Instance("Confidential", theirs.ticks))
    leave_studies_in(other.folder)
    leave_studies_in(library.home() / "studies")
    before = files_in(library.home())

    for name in (path, "theirs"):
        shown = everything_on(open_app(page, instance=name))
        assert "There is no instance named" in shown and "no login" in shown
        assert "Confidential" not in shown
    assert files_in(library.home()) == before


def test_a_newcomer_to_a_full_server_is_told_so(open_app, monkeypatch):
    monkeypatch.setenv("BBEDA_VISITORS", "1")
    assert not open_app().error
    (error,) = open_app().error
    assert "The server is full" in error.value


def test_clearing_streamlits_caches_loses_no_visitor():
    before = visitor_registry()
    st.cache_resource.clear()
    assert visitor_registry() is before
