"""Tables as offices, theses and other programs have them."""

import json

import pytest

from bbeda_core import BBEDAError
from tests.reading.cases import NAMES, TIMES, beside, commas, lines, read, said
from tests.reading.workbooks import ods_of, xlsx

MERGED_HEADER = [
    ["Table 4.1"],
    ["No", "Job", "Mesin", None, None, "Total"],
    [None, None, 1, 2, 3],
    *([k, NAMES[k - 1], *row, sum(row)] for k, row in enumerate(TIMES, 1)),
    ["Total", None, 131, 127, 134, 392],
]
NAMED = {
    "numbers under a merged title": xlsx({"S": MERGED_HEADER}),
    "a pivot table": "Sum of Time,Column Labels,,,\nRow Labels,Cut,Bore,Coat,Grand Total\n"
    + commas("{name},{times},{total}")
    + "Grand Total,131,127,134,392",
    "a second table beside it": "Job,M1,M2,M3,,Job,M1,M2,M3\n"
    + commas("{name},{times},,{k},{0},{total},{total}"),
    "bold Markdown": "| **Job** | **A** | **B** | **C** |\n|:--|--:|--:|--:|\n"
    + lines("| {name} | {times} |", between=" | ")
    + "| **Total** | **131** | **127** | **134** |",
    "a job's name only in its first row": "Job,Machine,Time\n"
    + lines("{name},A,{0}\n,B,{1}\n,C,{2}"),
    "routings with numbered work centres": "Työ;Vaihe;Kone;Aika\n"
    + lines("{name};10;4100;{0}\n{name};20;4200;{1}\n{name};30;4350;{2}"),
    "routings with quantities": "Asiakas;Työ;Kpl;Kone;Aika\n"
    + lines("Oy;{name};{total};1;{0}\nOy;{name};{total};2;{1}\nOy;{name};{total};3;{2}"),
}


@pytest.mark.parametrize("case", NAMED)
def test_the_shop_is_found_with_its_names(case):
    shop = read(NAMED[case])
    assert (shop.times.tolist(), shop.job_names) == (TIMES, tuple(NAMES))


def test_a_printed_data_frame_keeps_its_titles():
    shop = read("  Cut Bore Coat Due\nJob\n" + lines("{name} {times} {total}"))
    assert (shop.times.tolist(), shop.machine_names) == (TIMES, ("Cut", "Bore", "Coat"))


@pytest.mark.parametrize(
    "titles",
    [
        "Corte (minutos);Secado (horas)",
        "Sägen [Minuten];Trocknen [Std.]",
        "Kesim (dk);Ütü (saat)",
        "Резка, мин;Сушка, ч",
        "车削\uff08分钟\uff09;烘干\uff08小时\uff09",
        "cut / min;dry / h",
        "cut_mins;dry_hours",
        "Cut (sec/pc);Dry (min/pc)",
    ],
    ids=range(8),
)
def test_units_count_however_they_are_written(titles):
    assert read(f"Job;{titles}\nA;12;1,5\nB;7;2").times.tolist() == [[12, 90], [7, 120]]


@pytest.mark.parametrize("titles", ["Station d,Station h", "p_m,p_s", "Iron ore,Fill jam"])
def test_a_name_that_ends_like_a_unit_has_none(titles):
    assert read(f"Job,{titles}\nA,12,3\nB,7,2").times.tolist() == [[12, 3], [7, 2]]


@pytest.mark.parametrize(
    ("titles", "odd"),
    [
        ("A (perc),B (perc),C (óra)", "C (óra)"),
        ("Kpl,Cut (min),Dry (min)", "Kpl"),
        ("Cut,Bore,Dry (h)", "Dry (h)"),
        ("Cut,Bore,Value (€)", "Value (€)"),
        ("Cut,Bore,Oven (large)", None),
    ],
)
def test_a_title_whose_unit_the_others_lack_is_questioned(titles, odd):
    notices = said(f"Job,{titles}\n" + commas("{name},{times}"))
    assert f"({odd!r}) were read as times, but their unit" in notices if odd else not notices


@pytest.mark.parametrize(
    ("values", "why"), [([6] * 5, "the same for every job"), ([3, 1, 5, 2, 4], "ranks")]
)
def test_a_constant_or_a_rank_is_questioned_among_times_of_its_size(values, why):
    rows = [[*(time % 9 for time in row), own] for row, own in zip(TIMES, values, strict=True)]
    assert why in said("Job,Cut,Bore,Coat,Viikko\n" + commas("{name},{times}", rows))


CSV = "Job,Cut,Bore,Coat\n" + commas("{name},{times}")
DUE = [90, 120, 200, 150, 260]
PLAIN = {
    "facts above the table": "Week,12\nShift,2\n\n" + CSV,
    "numbered jobs with pairs": "5 3\n" + lines("{k} 0 {0} 1 {1} 2 {2}"),
    "shuffled job numbers": "".join(
        f"{job} {a} {b} {c}\n" for job, (a, b, c) in zip((3, 1, 5, 2, 4), TIMES, strict=True)
    ),
    "a title over two rows": "Job,Cut,Bore,Coat,Delivery\nname,time,time,time,date\n"
    + commas("{name},{times},{total}"),
    "operations, the machine first": "a,b,c\n"
    + lines("M1,{name},{0}\nM2,{name},{1}\nM3,{name},{2}"),
    "tasks under a job": "Job,Task 1,Task 2,Task 3\n" + commas("{name},{times}"),
    "a makespan under a sized table": "5 3\n" + lines("{times}") + "Best 3 1 2",
    "a count of rows": "#,Cut,Bore,Coat\n" + commas("{k},{times}"),
    "a priority": beside(Priority=[30, 10, 20, 15, 41]),
    "operations with names of two words": lines(
        "Oak {name} Cut {0}\nOak {name} Bore {1}\nOak {name} Coat {2}"
    ),
    "a title that ends in a number": "Plan for week 12\n" + lines("{name} {times}"),
    "marked names under a size line": "5,3\n" + commas("#10{k},{times}"),
    "marked names under a header of numbers": "Job,1,2,3\n" + commas("#10{k},{times}"),
    "a header of numbers under a size line": "5 3\nJob 1 2 3\n" + lines("{name} {times}"),
    "a header of numbers on each page": "Job,1,2,3\n"
    + commas("{name},{times}").replace("Shelf", "Job,1,2,3\nShelf"),
    "pages with names of two words": "Job Cut Bore Coat\n"
    + lines("Oak {name} {times}").replace("Oak Shelf", "Job Cut Bore Coat\nOak Shelf"),
    "order codes that begin again": 2 * ("Job,Cut,Bore,Coat\n" + commas("4700{k}0,{times}")),
    "numbered machines and a due date": "Job 1 2 3 Due date\n" + lines("Job {k} {times} {total}"),
    "a comment in a margin": ",Job,Cut,Bore,Coat\n" + commas(",{name},{times}") + ",# end,,,",
    "a date above a size line": "Author: Ann Lee\nDate: 2024-03-01\n\n5 3\n" + lines("{times}"),
    "a stated size in a margin": ";Jobs: 5\n;Machines: 3\n" + lines(";{times}", between=";"),
}


@pytest.mark.parametrize("case", PLAIN)
def test_the_times_are_found(case):
    assert read(PLAIN[case]).times.tolist() == TIMES


def test_due_dates_in_json_go_by_the_jobs_names():
    due = dict(reversed(list(zip(NAMES, DUE, strict=True))))
    shop = {"times": dict(zip(NAMES, TIMES, strict=True)), "due": due}
    assert read(json.dumps(shop)).due.tolist() == DUE
    assert "not one for each job" in said(json.dumps({"times": TIMES, "due": DUE[:4]}))


def test_each_instance_of_a_file_has_its_own_set_ups():
    text = "".join(
        f"instance s{k}\n3 2\n4 5\n6 7\n8 9\nSetups\n0 {k} 2\n3 0 4\n5 6 0\n" for k in (1, 2)
    )
    assert [read(text, k).setups[0, 1] for k in (1, 2)] == [1, 2]


def test_a_file_that_names_its_objective_applies_its_rules():
    shop = read("objective: flowtime\nno-wait: yes\n" + beside(Release=DUE))
    assert (shop.objective, shop.no_wait, shop.release.tolist()) == ("flowtime", True, DUE)


def test_a_table_of_distances_is_a_map_but_a_square_shop_is_not():
    text = ",A,B,C\nA,0,4,7\nB,4,0,9\nC,7,9,0"
    assert read(text).distances.tolist() == [[0, 4, 7], [4, 0, 9], [7, 9, 0]]
    assert read(text.replace("0", "2")).machines == 3


def test_durations_and_formulas_in_ods():
    def row(*cells):
        inside = "".join(f"<table:table-cell {cell}/>" for cell in cells)
        return f"<table:table-row>{inside}</table:table-row>"

    spans = row('office:time-value="PT01H30M00S"', 'office:time-value="PT00H05M00S"')
    assert read(ods_of({"S": spans * 3})).times.tolist() == [[90, 5]] * 3
    with pytest.raises(BBEDAError, match="no saved value"):
        read(ods_of({"S": spans + row('office:time-value="PT1H"', 'table:formula="of:=A1"')}))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Job Rough cut Bore Coat Due\n" + lines("{name} {times} {total}"), "6 titles for 5"),
        (
            "Job,Machine,Time,Due\nA,Cut,4,10\nA,Dry,5,20\nB,Cut,3,9\nB,Dry,2,9",
            "give different due dates",
        ),
        ("Job;A;B;Due\nx;1.250;2;9\ny;1,250;3;9\nz;4;5;9", "separators are inconsistent"),
        ("Job,A,B\n" + "x,4,5\n" * 2100, "2,000 jobs"),
        ("Työ Cut Bore\nBed 47 ?\nChair 36 20\nDesk 80 21", "Row 2"),
        ("Job A B C D\nOak bed 5 4 3 ?\n" + lines("Oak {name} {times} {total}"), "Row 2"),
    ],
    ids=range(6),
)
def test_what_cannot_be_told_is_refused(text, message):
    with pytest.raises(BBEDAError, match=message):
        read(text, objective="tardiness")
