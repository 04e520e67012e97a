"""A small package of kernels is installed, upgraded and imported again, as by a new process."""

import importlib
import os
import subprocess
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
    cache._inspect.cache_clear()
    cache._defines_kernels.cache_clear()
    cache._sources.clear()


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


LIMITS = """
import enum, typing
import numba
import numpy as np
STEP, WORD, TABLE, TURN = 10, "a" * 10, np.array([10]), 10j
class Reason(enum.IntEnum): KEPT = 10
class Colour(enum.Enum): RED = 10
class Pair(typing.NamedTuple): first: int = 10
PAIR, REASON, WORDS = Pair(), Reason.KEPT, (WORD, WORD)
KIND = {10: np.int8, 20: np.int16}[STEP]
NUMBA_KIND = {10: numba.int8, 20: numba.int16}[STEP]
def computed(): return 10
def plain(): return 10
"""
# What a module of kernels starts with, and what its kernel returns.
READS = {
    "module attribute": ("from toy import limits", "limits.STEP"),
    "dotted path": ("import toy.limits", "toy.limits.STEP"),
    "renamed module": ("import toy.limits as other", "other.TABLE[0]"),
    "integer enum": ("from toy.limits import Reason", "Reason.KEPT.value"),
    "enum in a module": ("from toy import limits", "limits.Colour.RED.value"),
    "enum member": ("from toy.limits import REASON", "REASON.value"),
    "string": ("from toy.limits import WORD", "len(WORD)"),
    "tuple of strings": ("from toy.limits import WORDS", "len(WORDS[0])"),
    "complex number": ("from toy.limits import TURN", "TURN.imag"),
    "named tuple": ("from toy.limits import PAIR", "PAIR.first"),
    "NumPy type": ("from toy.limits import KIND", "10 if KIND(200) < 0 else 20"),
    "Numba type": ("from toy.limits import NUMBA_KIND", "10 if NUMBA_KIND(200) < 0 else 20"),
    "defined after a kernel": (
        "from toy.limits import computed\n@kernel\ndef first(): pass\nLATE = computed()",
        "LATE",
    ),
    "closure": (
        "from toy.limits import computed\nfrom toy.made import adder\nadd = adder(computed())",
        "add(0)",
    ),
    "plain function": ("from toy import limits\ninner = kernel(limits.plain)", "inner()"),
}


def call(module, *arguments):
    read = started(module).read
    return read(*arguments), "kept" if read.stats.cache_hits else "compiled"


@pytest.mark.parametrize("kind", READS)
def test_a_kernel_follows_every_kind_of_constant_also_through_another_kernel(toy, kind):
    head, value = READS[kind]
    (toy / "limits.py").write_text(LIMITS)
    (toy / "reader.py").write_text(f"{HEAD}{head}\n@kernel\ndef value(): return {value}")
    (toy / "caller.py").write_text(
        f"{HEAD}from toy.reader import value\n@kernel\ndef read(): return value()"
    )
    assert [call("caller"), call("caller")] == [(10, "compiled"), (10, "kept")]
    (toy / "limits.py").write_text(LIMITS.replace("10", "20").replace("{20:", "{10:"))
    assert call("caller") == (20, "compiled")


def test_an_edit_that_changes_no_value_that_kernels_name_recompiles_nothing(toy):
    (toy / "limits.py").write_text("STEP = 10\nUNREAD = 1\ndef helper(): return 1")
    edit(toy / "inner.py", "import STEP", "import STEP, helper\nfrom toy import limits")
    assert outcome() == (22, "compiled")
    edit(toy / "limits.py", "1\ndef helper(): return 1", "2\ndef helper(): return 2")
    assert outcome() == (22, "kept")


@pytest.mark.parametrize("home", ["data", "elsewhere"])
def test_a_kernel_follows_the_insertion_costs_registered_for_its_data(toy, home):
    (toy / "data.py").write_text(
        "import typing\nclass Data(typing.NamedTuple):\n    scanned: object\n"
    )
    with (toy / f"{home}.py").open("a") as file:
        file.write(
            "from bbeda_core.jit import inner_kernel\nfrom toy.data import Data\n"
            "from bbeda_core.problems.insertion import insertion_costs\n"
            "@insertion_costs.register(Data)\n@inner_kernel\n"
            "def scan(data, sequence, length, job, first, stop): data.scanned[0] = 10"
        )
    (toy / "caller.py").write_text(
        f"{HEAD}from bbeda_core.problems.insertion import insert_best\n"
        "@kernel\ndef read(data, sequence): return insert_best(data, sequence, 0, 0)"
    )
    program = (
        f"import numpy as np, toy.{home}, toy.data, toy.caller as c\n"
        "print(c.read(toy.data.Data(np.zeros(1)), np.zeros(1, np.int16)))"
    )
    assert in_a_new_process(toy, program) == "10.0"
    edit(toy / f"{home}.py", "10", "20")
    assert in_a_new_process(toy, program) == "20.0"


def test_kernels_do_not_depend_on_pages_figures_or_parameters():
    forget()
    modules = [module for name, module in sys.modules.items() if name.startswith("bbeda_core.")]
    kernels = [v for m in modules for v in vars(m).values() if numba.extending.is_jitted(v)]
    hashed = {name for kernel in kernels for name, _ in cache._revision(kernel.py_func, [])}
    assert {"bbeda_core.jit", "bbeda_core.simd"} <= hashed
    assert not [name for name in hashed if name.startswith(("pages", "bbeda_core.figures"))]
    assert "bbeda_core.engine.parameters" not in hashed


def fail(*_, **__):
    raise RuntimeError("This Numba is different.")


@pytest.mark.parametrize(
    "broken",
    [
        "numba.core.compiler.CompileResult._rebuild",
        "numba.core.codegen.CPUCodegen.magic_tuple",
        "bbeda_core.jit_cache.pickle.loads",
        "bbeda_core.jit_cache._source",
        "bbeda_core.jit_cache._constant",
        "bbeda_core.jit_cache.folders",
        "bbeda_core.jit_cache.KernelCache",
    ],
)
def test_a_failure_to_attach_name_or_load_is_a_miss(monkeypatch, caplog, broken):
    assert outcome() == (22, "compiled")
    with monkeypatch.context() as patch, caplog.at_level("DEBUG", cache.__name__):
        patch.setattr(broken, fail)
        assert outcome() == (22, "compiled")
    assert "This Numba is different." in caplog.text
    assert outcome() == (22, "kept")


@pytest.mark.parametrize(
    "broken", ["numba.core.compiler.CompileResult._reduce", "bbeda_core.jit_cache.write_atomically"]
)
def test_a_failure_to_save_is_a_miss(monkeypatch, broken):
    monkeypatch.setattr(broken, fail)
    assert [outcome(), outcome()] == [(22, "compiled")] * 2


def in_a_new_process(toy, program):
    paths = os.pathsep.join([str(toy.parent), str(Path(cache.__file__).parents[1])])
    environment = os.environ | {"PYTHONPATH": paths, "NUMBA_CACHE_DIR": numba.config.CACHE_DIR}
    # Python's own cache would miss an edit of the same length within the same second.
    command = [sys.executable, "-B", "-c", program]
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


OTHER_NUMBAS = {
    "modules and classes are gone": """
import sys, numba.core.caching
numba.njit(lambda: 0)()  # Numba itself has now imported all that it needs.
del numba.core.caching.NullCache, numba.core.caching, numba.core.compiler.CompileResult._rebuild
sys.modules["numba.core.caching"] = sys.modules["numba.core.serialize"] = None
""",
    "the cache has other methods and arguments": """
import inspect, textwrap
from numba.core import caching, dispatcher
caching.NullCache.new = lambda self: None
caching.NullCache.load_overload = caching.NullCache.save_overload = lambda *_, flags: None
source = textwrap.dedent(inspect.getsource(dispatcher.Dispatcher.compile))
changed = source.replace("sig, self.targetctx)", "sig, self.targetctx, flags=self._cache.new())")
changed = changed.replace("save_overload(sig, cres)", "save_overload(cres, flags=0)")
assert changed.count("flags=") == source.count("flags=") + 2
exec(changed, vars(dispatcher), found := {})
dispatcher.Dispatcher.compile = found["compile"]
""",
    "the cache cannot be replaced": """
from numba.core import caching, dispatcher
def refuse(self, cache):
    if type(cache) is not caching.NullCache:
        raise AttributeError("read-only")
dispatcher.Dispatcher._cache = property(lambda self: caching.NullCache(), refuse)
""",
}


@pytest.mark.parametrize("change", OTHER_NUMBAS)
def test_with_another_private_api_the_package_imports_and_kernels_compile(toy, change):
    assert outcome() == (22, "compiled")
    program = "from toy.outer import twice\nprint(twice(1), len(twice.stats.cache_hits))"
    assert in_a_new_process(toy, OTHER_NUMBAS[change] + program) == "22 0"
