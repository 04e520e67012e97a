"""What becomes of each row and column, and how the user puts it right."""

import re

import pytest

from bbeda_core import BBEDAError
from bbeda_core.reading.choices import Choices
from bbeda_core.reading.document import open_document
from tests.reading.cases import BY_MACHINE, NAMES, TIMES, beside, commas, lines, read, said
from tests.reading.workbooks import xlsx

CSV = "Job,Cut,Bore,Coat\n" + commas("{name},{times}")
DUE, RELEASE, WEIGHTS = [90, 120, 200, 150, 260], [0, 40, 0, 95, 10], [1, 3, 2, 1, 2.5]
COLOURS = ["red", "blue", "red", "blue", "red"]


def mended(text):
    """The file as read after the correction that its first such notice spells out."""
    kind, key, role = re.search(r'--(column|row) "(.*?)=(\w+)"', said(text)).groups()
    return read(text, **{"columns" if kind == "column" else "row_roles": {key: role}})


@pytest.mark.parametrize(
    "name",
    ["Dim sum", "Total", "Max", "Average", "#17", "%fat", "//x", "Due date", "Case", "Best", "Job"],
)
@pytest.mark.parametrize("place", [0, 2, 4])
@pytest.mark.parametrize("delimiter", [",", " "])
def test_under_a_header_no_job_is_dropped_for_its_name(name, place, delimiter):
    shop = read(CSV.replace(NAMES[place], name).replace(",", delimiter))
    assert (shop.times.tolist(), shop.job_names[place]) == (TIMES, name)


@pytest.mark.parametrize(
    ("row", "what"),
    [
        ("Yhteensä,131,127,134", "sum"),
        ("Keskiarvo,26.2,25.4,26.8", "mean"),
        ("Gemiddeld,26,25,27", "mean"),
        ("Max,48,61,52", "maximum"),
        ("Total,,,392", "summary"),
    ],
)
def test_a_row_is_a_summary_when_its_numbers_say_so(row, what):
    assert read(CSV + row).times.tolist() == TIMES
    assert re.search(f"Left out row 7 .*{what}", said(CSV + row))


def test_subtotals_and_a_total_on_top_are_found_without_their_words():
    text = CSV.replace("Desk", "Osa,60,44,33\nDesk") + "Loput,71,83,101\nKaikki,131,127,134"
    assert read(text).times.tolist() == TIMES
    assert read(CSV.replace("Bed", "Kaikki,131,127,134\nBed")).times.tolist() == TIMES


def test_a_job_that_equals_the_sum_can_be_taken_back():
    assert mended(CSV + "Wardrobe,131,127,134").job_names == (*NAMES, "Wardrobe")


@pytest.mark.parametrize("header", ["Job,Cut,Bore,Coat", "Job,1,2,3"])
@pytest.mark.parametrize("between", ["", "\n", "\nPage 2\n"])
def test_a_repeated_header_is_a_page_break(header, between):
    text = f"{header}\n" + commas("{name},{times}").replace("Shelf", f"{between}{header}\nShelf")
    assert read(text).times.tolist() == TIMES
    assert "page break" in said(text)


def test_the_same_jobs_under_a_repeated_header_are_another_instance():
    assert len(open_document((CSV + "\n" + CSV.replace("61", "62")).encode(), "x").names) == 2


@pytest.mark.parametrize(
    ("title", "values"),
    [
        ("Kpl", [50, 20, 35, 10, 25]),
        ("Erä", [200, 450, 140, 375, 1]),
        ("Tärkeys", [1, 3, 2, 2, 1]),
        ("Toimitus", [140, 310, 220, 95, 180]),
        ("Saapuu", [0, 15, 30, 5, 45]),
    ],
)
@pytest.mark.parametrize("transposed", [False, True])
def test_a_line_unlike_the_machines_is_questioned_and_one_step_mends_it(title, values, transposed):
    text = beside(**{title: values})
    if transposed:
        rows = zip(*(line.split(",") for line in text.splitlines()), strict=True)
        text = "\n".join(map(",".join, rows)).replace("Job", "Machine")
    assert read(text).machines == 4
    assert mended(text).times.tolist() == TIMES


def test_a_row_unlike_the_jobs_is_questioned_and_one_step_mends_it():
    assert mended(CSV.replace("Bed", "Workers,2,1,3\nBed")).times.tolist() == TIMES
    two = lines("{0} {1}")
    assert mended("7 2\n" + two).times.tolist() == [row[:2] for row in TIMES]


def test_a_list_of_quantities_is_questioned():
    rows = [["Tilaus", "Koodi", "Pullot", "Laatikot"], [1, 250, 1700, 0], [2, 750, 2300, 1100]]
    assert "quantities or codes" in said(xlsx({"S": [*rows, [3, 500, 4100, 650]]}))


@pytest.mark.parametrize("titles", ["Setup M1,M1,Setup M2,M2", "Cut set-up,Cut,Bore set-up,Bore"])
def test_columns_about_a_machine_are_left_out_by_name(titles):
    text = f"Job,{titles}\n" + commas("{name},3,{0},{k},{1}")
    assert read(text).times.tolist() == [row[:2] for row in TIMES]
    assert all(repr(title) in said(text) for title in titles.split(",")[::2])


@pytest.mark.parametrize("titles", ["i,j,p", "a,b,c", "työ,kone,aika", "M1,M2,M3"])
def test_triples_are_operations_whatever_their_titles(titles):
    text = f"{titles}\n" + lines("{k},1,{0}\n{k},2,{1}\n{k},3,{2}")
    assert read(text).times.tolist() == TIMES
    assert read(text, rows="machines").times.tolist() == BY_MACHINE
    assert read(text, columns={1: "machine"}, rows="jobs").jobs == 15
    with pytest.raises(BBEDAError, match="no time on machine '2'"):
        read(text.replace("3,2,61\n", ""))


def test_due_dates_and_weights_are_kept_and_leave_the_makespan_alone():
    text = beside(Deadline=DUE, Weight=WEIGHTS)
    shop = read(text)
    assert (shop.due.tolist(), shop.weights.tolist()) == (DUE, WEIGHTS)
    assert shop.fingerprint == read(CSV).fingerprint
    assert read(text, objective="tardiness").cost_name == "weighted tardiness"


@pytest.mark.parametrize(
    "text",
    [
        "5 3\n" + lines("{times}") + "Due dates:\n90 120 200 150 260",
        ",J1,J2,J3,J4,J5\n" + commas("M{k},{times}", BY_MACHINE) + "Due,90,120,200,150,260",
        f'{{"times": {TIMES}, "due_dates": {DUE}}}',
        f"due = {DUE}\np = {TIMES}",
        "job,machine,time,due\n"
        + "".join(f"{j},{m},{t},{DUE[j]}\n" for j in range(5) for m, t in enumerate(TIMES[j])),
    ],
    ids=range(5),
)
def test_due_dates_are_found_in_every_layout(text):
    shop = read(text, objective="tardiness")
    assert (shop.times.tolist(), shop.due.tolist()) == (TIMES, DUE)


def test_releases_and_families_apply_only_once_chosen_and_a_notice_says_how():
    released, painted = beside(Ready=RELEASE), beside(Colour=COLOURS)
    assert read(released).plain and read(painted).plain
    assert mended(released).release.tolist() == RELEASE
    assert "--changeover" in " ".join(mended(painted).notices)
    assert read(painted, changeover="2.5").setups[0].tolist() == [0, 2.5, 0, 2.5, 0]


def test_a_column_of_colours_is_offered_as_families_only_while_rows_are_jobs():
    notices = " ".join(read(beside(Colour=COLOURS), row_roles={"Bed": "machine"}).notices)
    assert "'Colour'): it holds no times." in notices and "family" not in notices


def test_any_column_takes_any_role_by_title_or_number():
    text = beside(A=DUE, B=RELEASE, C=WEIGHTS, D=[7, 8, 7, 8, 7], E=[*"vwxyz"])
    roles = {"a": "due", 6: "release", "7": "weight", "D": "family", "E": "name"}
    shop = read(text, columns=roles, changeover=4)
    assert (shop.times.tolist(), shop.job_names) == (TIMES, (*"vwxyz",))
    assert [shop.due.tolist(), shop.release.tolist(), shop.weights.tolist()] == [
        DUE,
        RELEASE,
        WEIGHTS,
    ]
    assert shop.families == (*"78787",)
    assert "Left out column 1" in " ".join(shop.notices)


def test_a_row_can_be_made_the_header_or_a_job():
    assert read("7,8,9\n" + commas("{times}"), row_roles={1: "name"}).machine_names == (*"789",)
    assert mended(CSV.replace("Desk", "# Desk")).times.tolist() == TIMES


def test_due_dates_that_cannot_serve_are_left_out_until_they_are_needed():
    text = beside(Due=[f"2031-03-0{day}" for day in range(1, 6)])
    assert read(text).due is None and "is a date" in said(text)
    with pytest.raises(BBEDAError, match=r"Row 2 .*column 5 .*is a date"):
        read(text, objective="tardiness")


@pytest.mark.parametrize(
    ("choices", "message"),
    [
        ({"objective": "tardiness"}, "needs a due date"),
        ({"changeover": 5}, "needs a family"),
        ({"columns": {"Pcs": "ignore"}}, "no column 'Pcs'. Use one of 'Job', 'Cut'"),
        ({"row_roles": {9: "ignore"}}, "no row 9"),
        ({"columns": {"Cut": "late"}}, "no role 'late'"),
        ({"columns": {"Cut": "due", "Bore": "due"}}, "Only one column"),
        ({"columns": {"Cut": "x"}}, "x and y"),
        ({"columns": dict.fromkeys((2, 3, 4), "ignore")}, "no column of times"),
    ],
)
def test_a_choice_that_cannot_be_met_says_what_is_missing(choices, message):
    with pytest.raises(BBEDAError, match=message):
        read(CSV, **choices)


def test_a_table_that_cannot_be_read_is_still_there_to_be_mended():
    text = CSV.replace("61", "ask")
    table, fault = open_document(text.encode(), "x").examine(1, Choices())
    assert "'ask' is not a number" in str(fault)
    assert [line.role for line in table.columns] == ["name", "times", "times", "times"]
    assert read(text, row_roles={"Desk": "ignore"}).times.tolist() == TIMES[:2] + TIMES[3:]


@pytest.mark.parametrize(
    ("text", "times", "machines"),
    [
        (
            "Job,Cut (min),Dry (h)\nA,12,1.5\nB,7,2",
            [[12, 90], [7, 120]],
            ("Cut (min)", "Dry (min)"),
        ),
        ("Job,Cut,Dry\n,min,h\nA,12,1.5\nB,7,2", [[12, 90], [7, 120]], ("Cut", "Dry")),
        ("Job,Cut,Dry\nA,12 min,1.5 h\nB,30 s,2 h", [[720, 5400], [30, 7200]], ("Cut", "Dry")),
        (
            "Job,Cut [mm:ss],Dry (h)\nA,1:30,1\nB,0:05,2",
            [[90, 3600], [5, 7200]],
            ("Cut [s]", "Dry (s)"),
        ),
        ("Job,Saw (S),Hone (H)\nA,12,3\nB,7,2", [[12, 3], [7, 2]], ("Saw (S)", "Hone (H)")),
        (
            "Machine,J1,J2\nCut (min),12,7\nDry (h),1,2",
            [[12, 60], [7, 120]],
            ("Cut (min)", "Dry (min)"),
        ),
    ],
    ids=range(6),
)
def test_units_count_and_no_title_keeps_a_unit_that_it_lost(text, times, machines):
    shop = read(text)
    assert (shop.times.tolist(), shop.machine_names) == (times, machines)


def test_due_dates_come_in_the_unit_of_the_times():
    shop = read("Job,Cut (min),Dry (min),Due (h)\nA,12,30,1.5\nB,7,20,2")
    assert shop.due.tolist() == [90, 120]
    assert "minutes:seconds" in said("Job,Cut (mm:ss)\nA,12:30\nB,05:00")
