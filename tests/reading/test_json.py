import json
from dataclasses import replace

import pytest

from bbeda_core import BBEDAError, Instance
from bbeda_core.reading.document import open_document
from bbeda_core.storage.problem_record import to_record
from tests.reading.cases import BY_MACHINE, NAMES, TIMES, read

MACHINES = ["M1", "M2", "M3"]
JOBS = list(zip(NAMES, TIMES, strict=True))
RECORDS = [{"job": name} | dict(zip(MACHINES, row, strict=True)) for name, row in JOBS]
STEPS = [[{"machine": m, "duration": time} for m, time in enumerate(row)] for row in TIMES]

SURE = {
    "sizes and job rows": {
        "jobs": 5,
        "machines": 3,
        "instance": TIMES,
        "optimal_seq": [4, 1, 0, 2, 3],
    },
    "sizes and machine rows": {"n_jobs": 5, "numMachines": 3, "processing_times": BY_MACHINE},
    "n and m": {"n": 5, "m": 3, "p": BY_MACHINE},
    "lists of names": {"jobs": NAMES, "machines": MACHINES, "times": BY_MACHINE},
    "under jobs": {"jobs": TIMES},
    "under machines": {"machines": BY_MACHINE},
    "records": RECORDS,
    "records in an object": {"name": "x", "data": RECORDS},
    "jobs with times": {"jobs": [{"name": name, "times": row} for name, row in JOBS]},
    "jobs by name": {name: dict(zip(MACHINES, row, strict=True)) for name, row in JOBS},
    "columns": {"job": NAMES} | dict(zip(MACHINES, BY_MACHINE, strict=True)),
    "a header row": [["Job", *MACHINES], *([name, *row] for name, row in JOBS)],
    "pandas": {"columns": MACHINES, "index": NAMES, "data": TIMES},
    "operations": {"jobs": [{"id": k, "operations": steps} for k, steps in enumerate(STEPS)]},
    "a list of operations": [{"job": k} | step for k, steps in enumerate(STEPS) for step in steps],
    "pairs": [list(enumerate(row)) for row in TIMES],
    "two matrices": {"duration_matrix": TIMES, "machines_matrix": [[0, 1, 2]] * 5},
}
GUESSED = {
    "a bare list": TIMES,
    "numbers as text": [[str(time) for time in row] for row in TIMES],
    "rows by name": dict(JOBS),
    "deep in an object": {"result": {"shop": {"times": TIMES}}},
    "due dates": [record | {"due_date": 99} for record in RECORDS],
    "due dates beside the times": [{"id": name, "times": row, "due": 9} for name, row in JOBS],
    "keys out of order": [dict(reversed(record.items())) for record in RECORDS],
}


@pytest.mark.parametrize("case", SURE | GUESSED)
def test_every_shape_gives_the_matrix(case):
    instance = read(json.dumps((SURE | GUESSED)[case]))
    assert instance.times.tolist() == TIMES
    assert bool(instance.notices) == (case in GUESSED)


@pytest.mark.parametrize(
    "pattern",
    ["// week 12\n{}", "/* 12 */\n{}", "```json\n{}\n```\n", "Our shop:\n{}", "shop = {}"],
)
def test_what_stands_before_the_json_is_passed_over(pattern):
    text = json.dumps(SURE["lists of names"], indent=1)
    assert read(pattern.format(text)).times.tolist() == TIMES


def test_json_lines_are_rows():
    instance = read("\n".join(map(json.dumps, RECORDS)))
    assert (instance.times.tolist(), instance.job_names) == (TIMES, tuple(NAMES))


@pytest.mark.parametrize(
    "several",
    [
        [TIMES, TIMES[:4]],
        [{"name": "a", "times": TIMES}, {"name": "b", "times": TIMES[:4]}],
        {"a": TIMES, "b": TIMES[:4]},
        {"instances": [{"jobs": 5, "machines": 3, "p": TIMES}, {"jobs": 4, "p": TIMES[:4]}]},
    ],
)
def test_several_instances(several):
    document = open_document(json.dumps(several).encode(), "mine")
    assert [document.read(k).instance.times.tolist() for k in (1, 2)] == [TIMES, TIMES[:4]]


def test_the_instance_downloaded_with_a_run_comes_back_whole():
    mine = replace(Instance.from_times([["1.25", 0]], "x", ["=1+1"], ["a", "b"]), best_known=2)
    assert to_record(read(json.dumps(to_record(mine)))) == to_record(mine)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[[4, 5], [6, null], [7, 8]]", "Row 2, column 2.*missing"),
        ("[[4, 5], [6, true], [7, 8]]", "Row 2, column 2.*not a number"),
        ("[[4, 5], [NaN, 6], [7, 8]]", "Row 2, column 1.*not a number"),
        ("[[4, 5], [6, -1], [7, 8]]", "Row 2, column 2.*negative"),
        ("[[4, 5], [6], [7, 8]]", "Row 2, column 2.*missing"),
        ("[[4, 5], 6, [7, 8]]", "Row 2, column 2.*missing"),
        ("[[4, 5], [6, [1]], [7, 8]]", "Row 2, column 2"),
        ('[{"A": 4, "B": 5}, {"A": 6}]', "Row 2, column 2.*missing"),
        ('{"J1": [4, 5], "J1": [6, 7]}', "'J1' twice"),
        ('{"jobs": 3, "machines": 2, "times": [[4, 5], [6, 7]]}', "size as 3 by 2"),
        ("[[[0, 3], [1, 2]], [[1, 4], [0, 5]]]", "Row 2.*job shop"),
        ('{"times": [[4, 5], [6, 7]], "machines": [[0, 1], [1, 0]]}', "Row 2, column 1.*job shop"),
        ("[[4, 5],\n [6, 7]", "Row 2, column .*not valid JSON"),
        ('{"a": 1}', "No table"),
    ],
)
def test_faults_are_refused_with_their_place(text, message):
    with pytest.raises(BBEDAError, match=message):
        read(text)
