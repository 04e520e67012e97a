import gc
import weakref

import numpy as np
import pytest

from bbeda_core import BBEDAError, Instance
from bbeda_core.hosting import Hosting, Limits
from pages.serving.visitors import VisitorRegistry
from tests.servers import PATIENCE_SECONDS, eventually


class Server:
    """A registry whose clock and connections the test moves."""

    def __init__(self, shared=True, **limits):
        self.now, self.open = 0.0, set()
        hosting = Hosting(shared, limits=Limits(**limits))
        self.registry = VisitorRegistry(hosting, self.open.__contains__, lambda: self.now)

    def enter(self, token, session):
        entered = self.registry.enter(token, session)
        self.open.add(session)
        return entered

    def after(self, seconds):
        self.now += seconds
        return self.registry.clean_up()


@pytest.fixture
def make_server():
    made = []

    def make(**settings):
        made.append(Server(**settings))
        return made[-1]

    yield make
    for server in made:
        server.registry.close()


class Heavy:
    pass


def until_cancelled(task):
    task.stopping.wait()


def instance(name, first=1, jobs=2):
    return Instance(name, np.arange(first, first + 2 * jobs).reshape(jobs, 2))


def test_visitors_share_nothing_and_tabs_share_only_their_visitor(make_server):
    server = make_server()
    (ann, first), (again, second) = server.enter("ann", "1"), server.enter("ann", "2")
    bob, _ = server.enter("bob", "3")
    ann.add_upload(instance("mine"))
    ann.submit("tune", "Sweep", until_cancelled)
    (ann.folder / "study").touch()
    first.store["run"] = Heavy()
    assert again is ann and not second.store
    assert not bob.uploads and bob.task("tune") is None and not list(bob.folder.iterdir())


def test_a_short_drop_loses_nothing(make_server):
    server = make_server(grace_seconds=60)
    visitor, tab = server.enter("ann", "1")
    tasks = tab.submit("Run", until_cancelled), visitor.submit("tune", "Sweep", until_cancelled)
    tab.store["run"] = Heavy()
    for _ in range(3):
        server.open.clear()
        assert server.after(59) == []
        server.open.add("1")
        server.after(1)
    assert server.enter("ann", "1") == (visitor, tab) and tab.store
    assert not any(task.stopping.is_set() for task in tasks)


def test_a_closed_tab_frees_its_threads_and_memory_and_later_its_files(make_server):
    server = make_server(grace_seconds=60, keep_minutes=10)
    visitor, tab = server.enter("ann", "1")
    run, study = tab.submit("Run", until_cancelled), visitor.submit("a", "S", until_cancelled)
    finished = visitor.submit("b", "S", lambda task: Heavy())
    finished.wait(PATIENCE_SECONDS)
    tab.store["run"], folder = Heavy(), visitor.folder
    held = [weakref.ref(tab.store["run"]), weakref.ref(finished.result)]
    del finished
    server.open.clear()
    assert server.after(61) == ["1"]
    assert run.wait(PATIENCE_SECONDS) and study.wait(PATIENCE_SECONDS)
    eventually(lambda: gc.collect() >= 0 and not any(ref() for ref in held))
    assert folder.is_dir()
    server.after(600)
    assert not folder.exists() and not server.registry.visitors


def test_a_study_outlives_one_of_two_tabs(make_server):
    server = make_server()
    visitor, _ = server.enter("ann", "1")
    server.enter("ann", "2")
    study = visitor.submit("tune", "Sweep", until_cancelled)
    server.open.remove("1")
    assert server.after(10**6) == ["1"] and not study.stopping.is_set()


def test_a_reloaded_tab_keeps_its_things_and_its_work_which_no_one_else_can_claim(make_server):
    server = make_server(grace_seconds=60, tabs=1)
    _, old = server.enter("ann", "1")
    old.store["run"], key = (run := Heavy()), old.key
    task = old.submit("Run", until_cancelled)
    server.open.clear()
    assert not server.registry.enter("bob", "2", reloads=key.__eq__)[1].store
    _, new = server.registry.enter("ann", "3", reloads=key.__eq__)
    server.open.add("3")
    assert "1" in server.after(61)
    assert new.store == {"run": run} and new.task is task and not task.stopping.is_set()
    assert new.key != key


def test_a_new_tabs_run_does_not_wait_for_that_of_a_closed_one(make_server):
    server = make_server(runs_per_visitor=1)
    server.enter("ann", "1")[1].submit("Run", until_cancelled)
    server.open.clear()
    new = server.enter("ann", "2")[1].submit("Run", until_cancelled)
    eventually(lambda: new.state == "running")
    assert server.enter("ann", "3")[1].submit("Run", until_cancelled).state == "waiting"


def test_a_full_server_refuses_newcomers_until_someone_has_left(make_server):
    server = make_server(visitors=1, tabs=1)
    server.enter("ann", "1")
    with pytest.raises(BBEDAError, match="server is full"):
        server.enter("bob", "2")
    with pytest.raises(BBEDAError, match="1 tabs open"):
        server.enter("ann", "2")
    server.open.clear()
    server.enter("ann", "2")
    server.open.clear()
    assert server.after(121) == ["1", "2"]
    assert list(server.registry.visitors) == ["ann"]
    server.enter("bob", "3")
    assert list(server.registry.visitors) == ["bob"]


def test_a_private_server_keeps_its_users_things_and_counts_no_tabs(make_server):
    server = make_server(shared=False, visitors=1, tabs=1)
    visitor, _ = server.enter("ann", "1")
    server.enter("ann", "2")
    server.enter("ann's other browser", "3")
    server.open.clear()
    server.after(10**6)
    assert server.enter("ann", "4")[0] is visitor


def test_an_upload_never_takes_a_name_that_means_something_else(make_server):
    visitor, _ = make_server().enter("ann", "1")
    assert visitor.add_upload(instance("TA001")).name == "TA001 (2)"
    assert visitor.add_upload(instance("shop"), lambda name: name == "shop").name == "shop (2)"
    assert visitor.add_upload(instance("mine")) is visitor.add_upload(instance("mine"))
    assert visitor.add_upload(instance("mine", first=5)).name == "mine (2)"


def test_uploads_and_files_are_bounded(make_server):
    visitor, _ = make_server(uploads=2, upload_megabytes=1, disk_megabytes=1).enter("ann", "1")
    with pytest.raises(BBEDAError, match="over 1 MB"):
        visitor.add_upload(Instance("huge", np.ones((2000, 100), int)))
    visitor.add_upload(instance("a"))
    visitor.add_upload(instance("b"))
    with pytest.raises(BBEDAError, match="2 instances"):
        visitor.add_upload(instance("c"))
    visitor.check_disk()
    (visitor.folder / "study").write_bytes(bytes(2**20 + 1))
    with pytest.raises(BBEDAError, match="fill 1 MB"):
        visitor.check_disk()


def test_a_short_task_waits_for_no_run_or_study_and_passes_on_a_refusal(make_server):
    visitor, tab = make_server(runs=1, studies=1).enter("ann", "1")
    tab.submit("Run", until_cancelled)
    visitor.submit("tune", "Sweep", until_cancelled)
    assert visitor.run_short_task("The download", lambda: b"data") == b"data"
    with pytest.raises(BBEDAError, match="1 to 2,000 jobs"):
        visitor.run_short_task("Reading", lambda: instance("none", jobs=0))


def test_a_server_past_its_memory_starts_nothing_new(make_server):
    _, tab = make_server(memory_megabytes=1).enter("ann", "1")
    with pytest.raises(BBEDAError, match="all of its 1 MB"):
        tab.submit("Run", until_cancelled)
    assert make_server(shared=False, memory_megabytes=1).enter("ann", "1")[1].submit("R", id)


def test_closing_the_server_stops_all_work_and_leaves_no_files(make_server):
    server = make_server(studies=1)
    visitor, _ = server.enter("ann", "1")
    tasks = [visitor.submit(key, "S", until_cancelled) for key in "ab"]
    folder = visitor.folder
    server.registry.close()
    assert all(task.wait(PATIENCE_SECONDS) for task in tasks) and not folder.exists()
