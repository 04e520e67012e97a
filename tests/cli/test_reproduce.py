import json
import shutil
from pathlib import Path

import pytest

from bbeda_core import Params, load_instance, solve
from bbeda_core.cli import main


def test_tables_that_share_runs_share_a_study_file(tmp_path, capsys):
    options = ["--max-jobs", "20", "--runs", "1", "--study", str(tmp_path / "s.sqlite")]
    assert main(["reproduce", "6", "--json", *options]) == 0
    row = json.loads(capsys.readouterr().out)["tables"]["table-6"]["rows"][0]
    alone = solve(load_instance("ta005"), Params.preset("ac1"), chromosomes=3600)
    assert (row["BBEDA-AC1, published"], row["opt"]) == (1.18, 1235)
    assert row["BBEDA-AC1, measured"] == pytest.approx(alone.gap)

    folder = tmp_path / "out"
    assert main(["reproduce", "7", "fig11", "--markdown", "--export", str(folder), *options]) == 0
    out, err = capsys.readouterr()
    assert "holds 16 of the 16 runs" in err
    assert f"| ta005 | 1235 | 0.73 | {alone.gap:.2f} |" in out
    assert "158,800 evaluations" in out
    assert {"figure-11.html", "table-7.tex", "table-7.csv"} <= {f.name for f in folder.iterdir()}

    assert main(["reproduce", "8", *options]) == 2
    assert "different study" in capsys.readouterr().err


def test_one_column_runs_with_its_own_defaults(capsys):
    assert (
        main(["reproduce", "1", "--only", "pso", "--max-jobs", "20", "--runs", "1", "--json"]) == 0
    )
    row = json.loads(capsys.readouterr().out)["tables"]["table-1"]["rows"][0]
    alone = solve(load_instance("ta005"), algorithm="pso", chromosomes=3600)
    measured = {name: value for name, value in row.items() if "measured" in name}
    assert measured == {"PSO-Lian, measured": pytest.approx(alone.gap)}


def test_a_study_of_release_1_opens_with_its_own_columns_and_budgets(tmp_path, capsys):
    stored = Path(__file__).parent / "fixtures" / "table-4-version-1.sqlite"
    study = shutil.copy(stored, tmp_path)
    options = ["--max-jobs", "20", "--runs", "1", "--study", study, "--json"]
    assert main(["reproduce", "4", "5", *options]) == 0
    out, err = capsys.readouterr()
    assert "holds 60 of the 60 runs" in err
    table = json.loads(out)["tables"]["table-4"]
    alone = solve(load_instance("ta001"), algorithm="ehbsa-wo", chromosomes=20_000)
    assert table["rows"][0]["EHBSA/WO, measured"] == pytest.approx(alone.gap)
    assert "every algorithm had 1000 chromosomes per job" in table["notes"][-1]


def test_table_3_takes_its_instances_from_the_library(shared_data, capsys):
    assert main(["instances", "add", str(shared_data / "orlib" / "flowshop1.txt")]) == 0
    capsys.readouterr()
    assert main(["reproduce", "3", "--max-jobs", "20", "--runs", "1", "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    *rows, _ = found["tables"]["table-3"]["rows"]
    assert [run["chromosomes"] for run in found["runs"][:9:3]] == [5_000, 10_000, 15_000]
    assert all(0 <= row["BBEDA, measured"] < 5 for row in rows)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("3", "bbeda instances add flowshop1.txt"),
        ("10", "1 to 9"),
        ("1 --only HGIA", "Use any of: BBEDA, PSO-Lian, AC2GA"),
        ("1 6", "different runs"),
        ("12 --max-jobs 20", "needs ta060"),
        ("6 --max-jobs 5", "smallest instance has 20"),
        ("6 --full --runs 2", "one of --quick"),
    ],
)
def test_bad_input_gets_one_message(words, cause, capsys):
    assert main(["reproduce", *words.split()]) == 2
    assert cause in capsys.readouterr().err
