import json
from decimal import Decimal
from pathlib import Path

import numpy as np
import pytest

from bbeda_core import Instance
from bbeda_core.cli import main
from bbeda_core.problems.puzzle.puzzle import Puzzle
from bbeda_core.problems.tour.tour import Tour
from bbeda_core.storage import library
from bbeda_core.storage.problem_record import to_record
from tests.reading.cases import BY_MACHINE, TIMES, lines
from tests.strategies import one_of_each

BARE = lines("{times}")
FILES = {
    "bare.txt": BARE,
    "named.csv": "Job;Säge;Ofen\nBrot;123456789,123456789;4\nZopf;0,5;10\n",
    "two.txt": f"5 3\n{BARE}5 3\n{BARE.replace('61', '62')}",
    "faulty.txt": f"5 3\n{BARE}5 3\n{BARE.replace('61', '-1')}",
    "run-on.txt": "5 3\n" + BARE.replace("\n", " "),
}


@pytest.fixture
def instances(tmp_path, monkeypatch, capsys):
    """Runs `bbeda instances` among the files, and gives its status, output and messages."""
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        Path(name).write_text(text, encoding="utf-8")
    return lambda line: (main(["instances", *line.split()]), *capsys.readouterr())


def test_list_has_a_row_for_each_instance(instances):
    instances("add bare.txt")
    status, out, _ = instances("list")
    rows = {line.split()[0]: " ".join(line.split()[1:]) for line in out.splitlines() if line}
    assert (status, rows["ta001"]) == (0, "Taillard 20 5 1278 yes 1278")
    assert rows["bare"].startswith("Library 5 3 - -")
    assert rows["reC01"].endswith("needs flowshop1.txt")


def test_show_prints_one_json_object_with_each_guess(instances):
    status, out, err = instances("show bare.txt --json")
    shown = json.loads(out)
    assert (status, shown["name"], shown["jobs"], shown["machines"]) == (0, "bare", 5, 3)
    assert shown["times"] == TIMES
    assert err == f"Notice: {shown['notices'][0]}\n"
    assert "read as jobs" in err


def test_rows_and_index_choose_what_is_added_and_shown(instances):
    shown = json.loads(instances("show bare.txt --rows machines --json")[1])
    assert (shown["times"], shown["notices"]) == (BY_MACHINE, [])
    assert json.loads(instances("show two.txt --index 2 --json")[1])["times"][2] == [5, 62, 33]


def test_show_keeps_names_and_every_decimal(instances):
    shown = json.loads(instances("show named.csv --json")[1], parse_float=Decimal)
    assert shown["times"] == [[Decimal("123456789.123456789"), 4], [Decimal("0.5"), 10]]
    table = [line.split() for line in instances("show named.csv")[1].splitlines()]
    assert (table[1], table[3]) == (["job", "Säge", "Ofen"], ["Zopf", "0.5", "10"])


def test_show_takes_a_name(instances):
    out = instances("show TA001")[1]
    assert out.startswith("ta001: 20 jobs, 5 machines, best known 1278 (optimal)\n")


def test_add_keeps_every_instance_of_a_file_or_the_chosen_one(instances):
    assert instances("add two.txt --index 2")[0] == 0
    assert library.names() == ["two-2"]
    assert instances("add two.txt")[1].count("Added") == 2
    assert library.names() == ["two-1", "two-2"]


def test_flowshop1_is_needed_only_once(instances, shared_data, capsys):
    assert main(["instances", "add", str(shared_data / "orlib" / "flowshop1.txt")]) == 0
    assert capsys.readouterr().out.count("Added") == 31
    assert "flowshop1" not in instances("list")[1]
    assert json.loads(instances("show rec01 --json")[1])["best_known"] == 1247


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("", "required"),
        ("show nothing", "no instance named"),
        ("show rec01", "flowshop1.txt"),
        ("show bare.txt --rows columns", "--rows"),
        ("show two.txt --index 0", "instances 1 to 2"),
        ("show run-on.txt --json", "--rows jobs or --rows machines"),
        ("add lost.txt", "Cannot read"),
        ("add faulty.txt", "Instance 2: Row 10, column 2"),
    ],
)
def test_bad_input_gets_one_message_and_status_2_and_adds_nothing(instances, line, cause):
    status, out, err = instances(line)
    assert (status, out, err.count("\n"), library.names()) == (2, "", 1, [])
    assert cause in err


def test_list_names_each_cost_but_the_plain_makespan(instances):
    rows = {line.split()[0]: line.split()[1:] for line in instances("list")[1].splitlines() if line}
    assert rows["island"] == ["Teaching", "24", "-", "496.23", "yes", "496.23", "tour", "length"]
    assert rows["cannery"][-2:] == ["makespan,", "no-wait"]


def test_show_has_a_best_known_cost_only_for_the_chosen_rules(instances):
    assert "total flow time, best known 14033\n" in instances("show ta001 --objective flowtime")[1]
    out = instances("show ta001 --objective flowtime --no-wait")[1]
    assert "no-wait, total flow time, lower bound" in out and "best known" not in out


@pytest.mark.parametrize("kind", one_of_each(3))
def test_any_problem_is_added_and_shown_with_all_its_data(instances, kind):
    problem = one_of_each(3)[kind]
    Path("mine.json").write_text(json.dumps(to_record(problem)))
    assert instances("add mine.json")[1].startswith("Added random: 3 ")
    shown = json.loads(instances("show random --json")[1])
    if kind == "tour":
        again = Tour("", shown["points"], shown["metric"])
    elif isinstance(problem, Puzzle):
        again = Puzzle("", shown["objective"], np.argsort(shown["hidden_positions"]))
    else:
        keys = ["objective", "no_wait", "due", "weights", "release", "setups", "changeover"]
        rules = {key: shown[key] for key in keys if key in shown}
        again = Instance.from_times(shown["times"], families=shown["families"] or None, **rules)
    assert again.fingerprint == problem.fingerprint
    assert instances("show random")[1].count("from \\ to") == (4 if kind == "tardiness" else 0)


def test_add_keeps_the_chosen_rules(instances):
    instances("add bare.txt --objective flowtime --no-wait")
    assert (library.find("bare").objective, library.find("bare").no_wait) == ("flowtime", True)
