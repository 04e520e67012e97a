"""A small package of kernels is installed, upgraded and imported again, as by a new process."""

import importlib
import sys
from pathlib import Path

import numba
import pytest

from bbeda_core import jit_cache as cache

HEAD = "from bbeda_core.jit import kernel\n"
FILES = {
    "__init__": "",
    "limits": "STEP = 10",
    "inner": HEAD + "from toy.limits import STEP\n@kernel\ndef step(x): return x + STEP",
    "outer": HEAD + "from toy import inner\n@kernel\ndef twice(x): return 2 * inner.step(x)",
    "made": HEAD + "def adder(n): return kernel(lambda x: x + n)\n"
    "@kernel\ndef call(f, x): return f(x)",
}


@pytest.fixture(autouse=True)
def toy(tmp_path, monkeypatch):
    folder = tmp_path / "toy"
    folder.mkdir()
    for name, text in FILES.items():
        (folder / f"{name}.py").write_text(text)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "install" / "cache"))
    monkeypatch.setattr(cache, "user_cache_path", lambda *_, **__: tmp_path / "user" / "cache")
    yield folder
    forget()


def forget():
    for name in [name for name in sys.modules if name.partition(".")[0] == "toy"]:
        del sys.modules[name]
    cache._revision.cache_clear()
    cache._source.cache_clear()


def started(module="outer"):
    forget()
    return importlib.import_module(f"toy.{module}")


def outcome():
    twice = started().twice
    return twice(1), "kept" if twice.stats.cache_hits else "compiled"


def edit(path, old, new):
    path.write_text(path.read_text().replace(old, new))


def forbid_writing(folder):
    """A file in the folder's place stops the superuser too, unlike a permission."""
    folder.write_text("")


def test_a_kernel_is_compiled_once_and_kept_under_a_short_path(monkeypatch):
    assert [outcome(), outcome()] == [(22, "compiled"), (22, "kept")]
    names = [path.name for path in cache.folders()[0].rglob("*")]
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    below_the_app = cache.folders()[0].relative_to(Path(cache.__file__).resolve().parents[1])
    assert len(names) == 2 and all(len(str(below_the_app / name)) < 60 for name in names)


@pytest.mark.parametrize(
    ("file", "old", "new", "value"),
    [("outer", "2 *", "3 *", 33), ("inner", "x +", "x -", -18), ("limits", "10", "20", 42)],
)
def test_no_stale_kernel_outlives_an_upgrade_of_a_read_only_install(toy, file, old, new, value):
    forbid_writing(toy.parent / "install")
    assert [outcome(), outcome()] == [(22, "compiled"), (22, "kept")]
    edit(toy / f"{file}.py", old, new)
    assert outcome() == (value, "compiled")


def test_a_process_that_was_running_through_an_upgrade_leaves_no_stale_kernel(toy):
    old = started()
    edit(toy / "inner.py", "x +", "x -")
    assert old.twice(1) == 22
    assert outcome() == (-18, "compiled")


def test_with_a_read_only_home_too_it_compiles_each_time(tmp_path):
    forbid_writing(tmp_path / "install")
    forbid_writing(tmp_path / "user")
    assert [outcome(), outcome()] == [(22, "compiled")] * 2


@pytest.mark.parametrize(
    "damage",
    [lambda data: b"", lambda data: data[:-9], lambda data: data[:900] + b"x" * 9 + data[909:]],
)
def test_a_damaged_file_is_replaced(damage):
    outcome()
    for path in cache.folders()[0].iterdir():
        path.write_bytes(damage(path.read_bytes()))
    assert [outcome(), outcome()] == [(22, "compiled"), (22, "kept")]


def test_closures_and_functions_as_arguments_are_never_mixed_up():
    made = started("made")
    assert [made.adder(n)(1) for n in (1, 2, 1)] == [2, 3, 2]
    kept = set(cache.folders()[0].iterdir())
    assert made.call(made.adder(2), 1) == 3
    assert set(cache.folders()[0].iterdir()) == kept
