"""The public names, as the manual and the example notebook show them."""

import inspect
import re
import subprocess
import sys
from decimal import Decimal
from operator import attrgetter
from pathlib import Path

import nbformat
import numpy as np
import pandas as pd
import pytest
from nbclient import NotebookClient

import bbeda_core
from bbeda_core import Instance, Params, Problem, load_run, save_run, solve

ROOT = Path(__file__).resolve().parents[1]
MANUAL = (ROOT / "docs" / "python-and-cli.md").read_text(encoding="utf-8")
INTERRUPTED = """
def interrupt(so_far):
    raise KeyboardInterrupt
solve(shop, callback=interrupt)
"""


def without_annotations(function):
    bare = [p.replace(annotation=p.empty) for p in inspect.signature(function).parameters.values()]
    return str(inspect.Signature(bare))


def test_the_manual_has_every_public_name_and_the_real_signatures():
    cells = " ".join(re.findall(r"^\| (`[^|]*\)`) \|", MANUAL, re.MULTILINE))
    shown = dict(re.findall(r"`([\w.]+)(\(.*?\))`", cells))
    assert shown == {name: without_annotations(attrgetter(name)(bbeda_core)) for name in shown}
    others = set(bbeda_core.__all__) - {name.partition(".")[0] for name in shown}
    assert others == {
        "Algorithm",
        "BBEDAError",
        "Parameter",
        "Result",
        "StudyResult",
        "__version__",
    }
    assert all(f"`{name}`" in MANUAL for name in others)


def test_importing_the_package_loads_no_slow_library():
    program = (
        "import sys; from bbeda_core import *; print(__version__, "
        "{'pandas', 'plotly', 'openpyxl', 'streamlit', 'optuna', 'scipy.stats'} & set(sys.modules))"
    )
    printed = subprocess.check_output([sys.executable, "-c", program], cwd=ROOT, text=True)
    assert re.fullmatch(r"\d+\.\d+\.\d+ set\(\)\n", printed)


def test_the_notebook_runs_and_an_interrupt_in_it_keeps_the_best_so_far():
    notebook = nbformat.read(ROOT / "docs" / "example.ipynb", 4)
    interrupted = nbformat.v4.new_code_cell(INTERRUPTED, metadata={"tags": ["raises-exception"]})
    notebook.cells += [interrupted, nbformat.v4.new_code_cell("import sys; sys.last_value.result")]
    NotebookClient(notebook, resources={"metadata": {"path": ROOT}}).execute()
    shown = [
        output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", ())
    ]
    assert sum("application/vnd.plotly.v1+json" in data for data in shown) == 6
    assert "Total tardiness" in shown[-1]["text/html"] and "Result(" in shown[-1]["text/plain"]


TIMES = [[3, 1], [1, 4], [2, 2]]


@pytest.mark.parametrize(
    "problem",
    [
        Instance.from_times(TIMES, 7, [1, (2, 3), None], ["", ""]),
        Instance.from_times(TIMES, Path("a/b"), ["same"] * 3, ["\udcff", "\0\n"]),
        Instance.from_times(TIMES, "\udcff" * 999, best_known=np.float32(7.5)),
        Instance.from_times(TIMES, "", best_known=Decimal("8"), no_wait=np.True_),
        Instance.from_times(pd.DataFrame(TIMES, pd.date_range("2026", periods=3)) / 60),
        Instance.from_times(TIMES, families=np.array([1, 2, 1]), changeover=np.float32(0.5)),
        Instance(
            "x", np.array(TIMES, np.uint8), np.int8(1), best_known=np.int64(1), proven_optimal=1
        ),
        Problem.from_function(lambda order: -0.5 * order[0], np.int8(3), name=2.5, best_known=-1),
    ],
)
def test_whatever_can_be_made_can_be_saved_and_loaded(problem, tmp_path):
    options = {"seed": np.int64(3), "chromosomes": np.float64(300), "start": [2.0, 0, 1]}
    changes = {np.int64(2): Params(block_size=np.int8(2))}
    result = solve(problem, Params(population=np.int64(20)), changes=changes, **options)
    save_run(result, tmp_path / "run")
    loaded = load_run(tmp_path / "run")
    for part in ("name", "job_names", "best_known"):
        assert getattr(loaded.instance, part) == getattr(problem, part)
    for part in ("cost", "start", "history.changes"):
        assert attrgetter(part)(loaded) == attrgetter(part)(result)


def exported_callables():
    """Yield each exported function and class, and each public method of ours, with its name."""
    for name in bbeda_core.__all__:
        if callable(exported := getattr(bbeda_core, name)):
            yield name, exported
        if inspect.isclass(exported):
            for member, method in inspect.getmembers(exported):
                is_method = inspect.isfunction(method) or inspect.ismethod(method)
                if is_method and not member.startswith("_"):
                    yield f"{name}.{member}", method


@pytest.mark.parametrize("name", dict(exported_callables()))
def test_every_public_docstring_names_its_parameters(name):
    exported = attrgetter(name)(bbeda_core)
    is_error = inspect.isclass(exported) and issubclass(exported, Exception)  # It has no signature.
    parameters = set() if is_error else set(inspect.signature(exported).parameters)
    docstring = inspect.getdoc(exported) or ""
    # A dataclass without a docstring gets its signature as one.
    assert docstring and not docstring.startswith(f"{name}(")
    assert not parameters - {"self", "cls"} - set(re.findall(r"\w+", docstring))
