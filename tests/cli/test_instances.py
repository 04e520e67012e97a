import json
from decimal import Decimal
from pathlib import Path

import pytest

from bbeda_core.cli import main
from bbeda_core.problem import library
from tests.problem.readers.cases import BY_MACHINE, TIMES, lines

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


def test_rows_and_index_choose_what_is_shown(instances):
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
