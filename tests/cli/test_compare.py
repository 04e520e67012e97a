import csv
import json

import pytest

from bbeda_core import Params, load_instance, solve
from bbeda_core.cli import main


def test_the_runs_are_those_of_solve_and_the_verdict_follows_them(capsys):
    command = "compare ta011 --settings ac1,block_size=4 ig --evaluations 20 --scaled --runs 7"
    assert main([*command.split(), "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    params = Params.preset("ac1", block_size=4)
    alone = [solve(load_instance("ta011"), params, seed=s, evaluations=4000) for s in range(1, 8)]
    assert [run["makespan"] for run in found["runs"][:7]] == [run.makespan for run in alone]
    row = found["tables"]["summary"]["rows"][1]
    assert row["Mean gap"] == pytest.approx(sum(run.gap for run in alone) / 7)
    assert found["verdict"].startswith("Iterated greedy leads BBEDA ac1 (block_size=4)")
    assert not found["caveat"]
    [answer] = found["answers"]
    assert answer.startswith("BBEDA ac1 (block_size=4) ends")
    assert answer.endswith("points worse than Iterated greedy, in 7 of 7 seeds.")


def test_a_users_file_is_compared_and_exported_as_text(tmp_path, capsys):
    source, folder = tmp_path / "=a_b&c.csv", tmp_path / "out"
    source.write_text("job,M1,Pcs\nA,1.5,2\nB,3,1\nC,2,2.5\nD,4,1\n")
    options = ["--chromosomes", "300", "--runs", "2", "--export", str(folder)]
    assert main(["compare", str(source), *options]) == 0
    out, err = capsys.readouterr()
    assert "not equal effort" in err and "Machines of =a_b&c: M1, Pcs\n" in err
    assert "the effort was not" in out
    assert "above the best found" in out
    assert r"=a\_b\&c" in (folder / "instances.tex").read_text(encoding="utf-8")
    rows = list(csv.reader((folder / "instances.csv").read_text("utf-8-sig").splitlines()))
    assert rows[1][0] == "'=a_b&c"
    assert "Genetic algorithm" in (folder / "convergence.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--settings ga", "at least two"),
        ("--settings paper bbeda", "2 times"),
        ("--settings ga tabu", "is not an algorithm"),
        ("--scaled", "needs --chromosomes"),
        ("--target nan", "--target"),
        ("--runs 0", "runs must be"),
        ("--json --markdown", "not both"),
        (f"--export {__file__}", "Cannot make the folder"),
    ],
)
def test_bad_input_gets_one_message(options, cause, capsys):
    words = options.split(maxsplit=1 if "export" in options else -1)
    assert main(["compare", "ta001", *words]) == 2
    out, err = capsys.readouterr()
    assert (out, err.count("\n")) == ("", 1)
    assert cause in err
