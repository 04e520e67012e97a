import json
from statistics import mean

import pytest

from bbeda_core.cli import main

QUICK = "ta011 --preset ac1 --chromosomes 300 --runs 2 --seed 7"


def output(capsys, command):
    assert main(command.split()) == 0
    return capsys.readouterr()


def solved(capsys, options):
    runs = json.loads(output(capsys, f"solve {QUICK} {options} --json").out)["runs"]
    return [(run["seed"], run["makespan"], run["sequence"]) for run in runs]


def runs_of(report, setting):
    runs = (run for run in report["runs"] if run["setting"] == setting)
    return [(run["seed"], run["makespan"], run["sequence"]) for run in runs]


def test_sweep_agrees_with_solve_and_a_second_call_only_reads(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    command = f"sweep {QUICK} --vary refresh-threshold=0,never --vary mode=ac1,ac2 --study s.sqlite"
    first = output(capsys, f"{command} --json")
    assert first.err.startswith("Machines of ta011: M1 to M10\n8 runs to make, ")
    report = json.loads(first.out)
    best = report["settings"][0]
    runs = solved(capsys, " ".join(f"--set {word}" for word in best["setting"].split()))
    assert runs_of(report, best["setting"]) == runs
    assert best["gap"] == pytest.approx(mean(100 * (run[1] / 1582 - 1) for run in runs))

    second = output(capsys, command)
    assert second.err.endswith("M10\ns.sqlite holds 8 of the 8 runs.\n")
    assert f"may be luck: {best['setting']}" in second.out and f"{best['gap']:.2f}" in second.out
    assert "\nNo clear difference" in second.out and "Best:" not in second.out
    assert main([*command.split(), "--runs", "3"]) == 0
    assert "holds 8 of the 12 runs" in capsys.readouterr().err
    assert main([*command.split(), "--runs", "1"]) == 2
    assert "with more runs" in capsys.readouterr().err


def test_tune_prints_options_that_repeat_the_winner(capsys):
    command = f"tune {QUICK} --vary local_search --vary block_size=2:4 --trials 7 --retests 8"
    report = json.loads(output(capsys, f"{command} --json").out)
    winner = report["winner"]
    assert len(report["settings"]) == 7 and report["retest"]["beyond_noise"]
    assert runs_of(report, winner["setting"])[:2] == solved(capsys, winner["options"])
    assert f"Winner: {winner['options']}\n{report['findings'][0]}" in output(capsys, command).out


def test_ctrl_c_says_how_to_resume(capsys, tmp_path, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("bbeda_core.experiments.pool.tasks.Supervisor.report", interrupt)
    endless = ["sweep", "ta011", "--vary", "mode", "--seconds", "1000"]
    assert main([*endless, "--study", str(tmp_path / "study")]) == 130
    assert capsys.readouterr().err.endswith("after 0 of 30 runs. The same command resumes it.\n")


def test_one_seed_gives_no_interval_and_still_valid_json(capsys):
    report = output(capsys, f"tune {QUICK} --runs 1 --trials 3 --retests 2 --json").out
    assert json.loads(report, parse_constant=pytest.fail)["settings"][0]["low"] is None


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("sweep ta001", "Say what to sweep"),
        ("sweep ta001 --vary blocksize", "Did you mean block_size"),
        ("sweep nowhere --vary mode", "nowhere"),
        ("sweep ta001 ta001 --vary mode", "Give it once"),
        ("sweep ta001 --vary mode --runs 0", "runs must be"),
        ("sweep ta001 --vary mode --runs 999999", "at most 1,000,000 runs"),
        ("sweep ta001 --vary mode --workers 0", "workers must be"),
        ("sweep ta001 --vary mode --study .", "it is a folder"),
        ("tune ta001 --algorithm neh", "no parameter of neh"),
        ("tune ta001 --trials 1", "trials must be"),
    ],
)
def test_bad_input_is_one_message(capsys, command, cause):
    assert main(command.split()) == 2
    out, err = capsys.readouterr()
    assert not out and cause in err and err.count("\n") == 1
