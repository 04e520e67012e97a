"""The notebook in which a student writes an EDA."""

import json
import subprocess
import sys
from pathlib import Path

import nbformat
from nbclient import NotebookClient

ROOT = Path(__file__).resolve().parents[1]
CHECK = """
gaps = race.summary.set_index("setting")["gap"]
assert gaps["Mine"] < gaps["Random search"]
last = race.runs.query("setting == 'Mine'").iloc[-1]
print(solve(shop, algorithm="mine", seed=last["seed"], evaluations=3000).cost, last["cost"])
"""


def test_it_runs_and_its_class_gives_the_same_run_as_a_plug_in(tmp_path):
    notebook = nbformat.read(ROOT / "docs" / "own-eda.ipynb", 4)
    notebook.cells.append(nbformat.v4.new_code_cell(CHECK))
    NotebookClient(notebook, resources={"metadata": {"path": ROOT}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    assert sum("application/vnd.plotly.v1+json" in each.get("data", {}) for each in outputs) == 6
    assert not [each.text for each in outputs if each.get("name") == "stderr"]
    alone, raced = outputs[-1].text.split()

    [source] = [cell.source for cell in notebook.cells if "@register" in cell.source]
    (tmp_path / "mine.py").write_text(source)
    program = "import sys; from bbeda_core.cli import main; sys.exit(main(sys.argv[1:]))"
    words = "solve ta011 --algorithm mine --seed 10 --evaluations 3000 --json --plugin"
    command = [sys.executable, "-c", program, *words.split(), tmp_path / "mine.py"]
    [run] = json.loads(subprocess.check_output(command, cwd=ROOT))["runs"]
    assert run["cost"] == int(alone) == int(raced)
