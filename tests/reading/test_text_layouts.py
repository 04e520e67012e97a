from decimal import Decimal

import pytest

from bbeda_core import BBEDAError
from bbeda_core.reading.document import open_document
from bbeda_core.reading.reading import RowsNeeded
from tests.reading.cases import BY_MACHINE, NAMES, TIMES, commas, lines, read

BARE, FLIPPED = lines("{times}"), lines("{times}", BY_MACHINE)
PAIRS = lines("0 {0} 1 {1} 2 {2}")
CSV = "Job,M1,M2,M3\n" + commas("{name},{times}")
GUESS = "does not say whether"

PLAIN = {
    "size line, job rows": "5 3\n" + BARE,
    "size line, machine rows": "5 3\n" + FLIPPED,
    "size on two lines": "5\n3\n" + BARE,
    "size with an x": "5 x 3\n" + FLIPPED,
    "size with a comma": "5,3\n" + BARE,
    "size with spaces over commas": "5 3\n" + commas("{times}"),
    "size from a spreadsheet": "5,3,\n" + commas("{times}"),
    "size with a comment": "5 3  # jobs, machines\n" + BARE,
    "size under its caption": "machines jobs\n3 5\n" + FLIPPED,
    "size in words": "Jobs: 5\nMachines: 3\n" + FLIPPED,
    "size in letters": "n = 5, m = 3\n" + FLIPPED,
    "size in cells": "Number of jobs;5\nNumber of machines;3\n" + lines("{times}", between=";"),
    "size in a title": "A shop of 5 jobs and 3 machines\n" + FLIPPED,
    "size over a labelled table": "5 3\n" + CSV,
    "size over labelled rows": "5 3\n" + lines("J{k} {times}"),
    "Taillard": "number of jobs, number of machines, initial seed, upper bound and lower bound :\n"
    f"   5   3   873654221   250   240\nprocessing times :\n{FLIPPED}",
    "Taillard without text": "5 3 873654221 250 240\n" + FLIPPED,
    "pairs from 0": "5 3\n" + PAIRS,
    "pairs from 1": "5 3\n" + lines("1 {0} 2 {1} 3 {2}"),
    "pairs between tabs": "5 3\n" + lines("0 {0}\t1 {1}\t2 {2}"),
    "pairs, wrapped": "5 3\n" + lines("0 {0} 1 {1}\n2 {2}"),
    "OR-Library": f"Some prose of 1978.\n+++++\ninstance x1\n+++++\n"
    f"A 5x3 instance (no. 1)\n5 3\n{PAIRS}+++ END OF DATA +++",
    "CSV": CSV,
    "CR line ends": CSV.replace("\n", "\r"),
    "doubled line ends": CSV.replace("\n", "\r\r\n"),
    "empty rows": CSV.replace("\n", "\n,,,\n\n"),
    "trailing delimiters": CSV.replace("\n", ",\n"),
    "trailing delimiters, not in the header": "Job,M1,M2,M3\n" + commas("{name},{times},"),
    "leading delimiters": "".join(f",,{line}\n" for line in CSV.splitlines()),
    "spaces after commas": CSV.replace(",", ", "),
    "no-break spaces": CSV.replace(",", "\xa0"),
    "everything quoted": '"Job","M1","M2","M3"\n' + lines('"{name}","{0}","{1}","{2}"'),
    "tabs": CSV.replace(",", "\t"),
    "tabs that line up": "5 3\n" + BARE.replace(" 7", "\t\t7").replace(" ", "\t"),
    "sep line": "sep=:\n" + CSV.replace(",", ":"),
    "Markdown": "| Job | M1 | M2 | M3 |\n|---|--:|--:|--:|\n"
    + lines("| {name} | {times} |", between=" | "),
    "LaTeX": "Job & M1 & M2 & M3 \\\\\n\\hline\n" + lines("{name} & {times} \\\\", between=" & "),
    "a row of units": CSV.replace("M3\n", "M3\n,min,min,min\n"),
    "a row of foreign units": CSV.replace("M3\n", "M3\n,Std,Std,Std\n"),
    "a row of dashes for units": CSV.replace("M3\n", "M3\n,-,-,-\n"),
    "operations with machines spelt two ways": "job,machine,time\n"
    + lines("{name},Saw,{0}\n{name},B,{1}\n{name},C,{2}").replace("Desk,Saw", "Desk,SAW."),
    "a header of two rows": "Job,Processing time,,\n,M1,M2,M3\n" + commas("{name},{times}"),
    "a header without a corner": "M1,M2,M3\n" + commas("{name},{times}"),
    "a commented header": "# Job,M1,M2,M3\n" + commas("{name},{times}"),
    "machine names": "Job,Saw,Drill,Paint\n" + commas("{name},{times}"),
    "machines only": "M1,M2,M3\n" + commas("{times}"),
    "names last": "M1,M2,M3,Job\n" + commas("{times},{name}"),
    "names with #": "Job,M1,M2,M3\n" + commas("#{k},{times}"),
    "names with a number": lines("Job {k} {times}"),
    "names with a number and a colon": lines("Machine {k}: {times}", BY_MACHINE),
    "names before a colon": lines("J{k}: {times}", between=", "),
    "names of several words": "Job M1 M2 M3\n" + lines("Big {name} {times}"),
    "titles with spaces": "Job   Machine 1   Machine 2   Machine 3\n" + lines("Job {k}   {times}"),
    "names with commas": "Job,M1,M2,M3\n" + commas('"{name}, oak",{times}'),
    "names with line ends": "Job,M1,M2,M3\n" + commas('"{name}\noak",{times}'),
    "transposed": ",J1,J2,J3,J4,J5\n" + commas("M{k},{times}", BY_MACHINE),
    "transposed, by its corner": f"Machine,{','.join(NAMES)}\n"
    + commas("Cell {name},{times}", BY_MACHINE),
    "transposed, by its rows": f"Job,{','.join(NAMES)}\n" + commas("M{k},{times}", BY_MACHINE),
    "a row per operation": "job,machine,time\n" + lines("{name},A,{0}\n{name},B,{1}\n{name},C,{2}"),
    "a row per operation, by number": "job,machine,time\n"
    + lines("{k},1,{0}\n{k},2,{1}\n{k},3,{2}"),
    "a row per operation, by machine": "machine;job;duration\n"
    + lines("{k};1;{0}\n{k};2;{1}\n{k};3;{2}\n{k};4;{3}\n{k};5;{4}", BY_MACHINE),
    "pasted without its first tab": "Saw\tDrill\tPaint\n" + lines("J{k}\t{times}", between="\t"),
    "machines named like other things": "Job,Load,Code,Label\n" + commas("{name},{times}"),
    "pairs with the time first": "5 3\n" + lines("{0} 1 {1} 2 {2} 3"),
    "numpy.savetxt": "# 5 jobs, 3 machines\n" + lines("{0:e} {1:e} {2:e}"),
    "whole numbers with a point": "5 3\n" + lines("{0}.0 {1}.00 {2}e0"),
}

NOTICED = {
    "bare job rows": (BARE, GUESS),
    "bare machine rows": (FLIPPED, GUESS),
    "names but no header": (commas("{name},{times}"), GUESS),
    "a title with a number": ("Flow shop example 1\n" + BARE, "Left out row 1"),
    "titles and comments": (
        "Week 12, line 4\n# exported 2024-03-01\n\n" + CSV + "\n// the end\n",
        "row 11 ('the end'), as a comment",
    ),
    "a title between delimiters": ("Times in minutes,,,\n,,,\n" + CSV, "as a title"),
    "a title of three words": ("My test data\n" + BARE, GUESS),
    "metadata": ("Shift,2\nPlant,North\n\n" + CSV, "Left out row 1"),
    "a footnote": (CSV + "\nMakespan,250\n", "Left out row 8"),
    "a commented row": (CSV.replace("Desk", "# Sofa,4,5,6\nDesk"), "Left out row 4"),
    "size line with more": ("5 3 250\n" + FLIPPED, "size line"),
    "due dates after the times": (
        "5 3\n" + FLIPPED + "due dates:\n90 80 70 60 50\n",
        "Kept 'due dates'",
    ),
    "pairs without a size": (PAIRS, "pairs"),
    "pairs in another order": ("5 3\n" + lines("2 {0} 0 {1} 1 {2}"), "order M2, M0, M1"),
    "wrapped rows": ("5 3\n" + lines("{0} {1} {2}\n{3} {4}", BY_MACHINE), "Every 2 lines"),
    "Taillard on one line": ("5 3 873654221 250 240\n" + FLIPPED.replace("\n", " "), "joined"),
    "job numbers": (lines("{k} {times}"), "column 1 were read as names"),
    "job numbers from 0": (commas("{k0},{times}"), "column 1 were read as names"),
    "job numbers after a size": ("5 3\n" + lines("{k} {times}"), "column 1 were read as names"),
    "job numbers with a point": (lines("{k}. {times}"), "column 1 were read as names"),
    "job numbers with a title": (
        "Nr;Saw;Drill;Paint\n" + lines("1{k}7;{times}", between=";"),
        "'Nr'",
    ),
    "job numbers in a strange language": ("Verk,Sag,Bor,Mal\n" + commas("{k},{times}"), "'Verk'"),
    "job numbers without a title": ("M1,M2,M3\n" + commas("{k},{times}"), "as names"),
    "job numbers and names": ("No,Name,M1,M2,M3\n" + commas("{k},{name},{times}"), "'No'"),
    "job numbers and names, no header": (commas("{k},{name},{times}"), "as names"),
    "machine numbers down": (lines("{k} {times}", BY_MACHINE), "column 1 were read as names"),
    "machine numbers across": ("1 2 3\n" + BARE, "row 1 were read as names"),
    "job numbers across": ("1,2,3,4,5\n" + commas("{times}", BY_MACHINE), "row 1 were read as"),
    "numbers both ways": ("1 2 3\n" + lines("{k} {times}"), "header of numbers"),
    "numbers both ways and in the corner": ("0 1 2 3\n" + lines("{k} {times}"), "as names"),
    "pandas": (",0,1,2\n" + commas("{k0},{times}"), "header of numbers"),
    "a header of numbers": ("Job,1,2,3\n" + commas("J{k},{times}"), "header of numbers"),
    "a header of other numbers": ("Job,10,20,30\n" + commas("{name},{times}"), "header of numbers"),
    "a header of numbers under its title": (
        ",Machine,,\nJob,1,2,3\n" + commas("{name},{times}"),
        "header",
    ),
    "a textbook's table": ("Job 1 2 3 4 5\n" + lines("{name} {times}", BY_MACHINE), GUESS),
    "due dates": ("Job,M1,M2,M3,Due date\n" + commas("{name},{times},1{k}0"), "'Due date'"),
    "due dates between spaces": (
        "Job M1 M2 M3 Due date\n" + lines("{name} {times} 1{k}0"),
        "'Due date'",
    ),
    "due dates first": (
        "Job,Liefertermin,Sägen,Bohren,Malen\n" + commas("{name},9{k},{times}"),
        "column 2",
    ),
    "due dates over foreign units": (
        "Job,A,B,C,Termin\n,Std,Std,Std,Tag\n" + commas("{name},{times},{k}"),
        "'Termin'",
    ),
    "due dates as dates": (
        "Job,A,B,C,Ship by\n" + commas("{name},{times},2024-03-0{k}"),
        "'Ship by'",
    ),
    "due dates in a comment": ("# M1 M2 M3 due\n" + lines("{times} 9{k}"), "'due'"),
    "due dates as a row": (
        ",J1,J2,J3,J4,J5\n" + commas("M{k},{times}", BY_MACHINE) + "Due,9,8,7,6,5",
        "'Due'",
    ),
    "a column unlike the machines": (
        "Job,M1,M2,M3,Frob\n" + commas("{name},{times},{k}"),
        "'Frob'",
    ),
    "notes": (
        "Job,M1,M2,M3,Remark\n" + commas("{name},{times},").replace(",7,", ",7,rush"),
        "'Remark'",
    ),
    "notes beside the table": (CSV.replace(",7\n", ",7,,speed,4\n"), "apart"),
    "a total column": ("Job,A,B,C,Total (min)\n" + commas("{name},{times},{total}"), "'Total"),
    "a total column without a title": (lines("{times} {total}"), "sum of the others"),
    "a total column in a strange language": (
        "Job,A,B,C,Alls\n" + commas("{name},{times},{total}"),
        "sum of",
    ),
    "a total row": (CSV + "Total,131,127,134\n", "'Total'"),
    "a total row without a name": (CSV + ",131,127,134\n", "sum of the others"),
    "a total row under numbers": (
        "Job,A,B,C\n" + commas("{k},{times}") + "Sum,131,127,134",
        "'Sum'",
    ),
    "a total row, no header": (commas("{k},{times}") + "Total,131,127,134", "'Total'"),
    "totals both ways": (
        "Job,A,B,C,Total\n" + commas("{name},{times},{total}") + "Total,131,127,134,",
        "row 7",
    ),
    "units in the cells": ("Job,M1,M2,M3\n" + lines("{name},{0} min,{1} min,{2} min"), "'min'"),
    "the number of jobs alone": ("5\n" + FLIPPED, "Row 1 was read as the number of jobs"),
    "a makespan after the times": ("5 3\n" + BARE + "250\n", "Left out row 7"),
    "untitled due dates after the times": ("5 3\n" + PAIRS + "90 80 70 60 50\n", "Left out row 7"),
    "numbered pairs of titles": (
        "Job,Machine 1,Time 1,Machine 2,Time 2,Machine 3,Time 3\n"
        + lines("{name},1,{0},2,{1},3,{2}"),
        "pairs",
    ),
    "pandas, sorted": (",0,1,2\n" + commas("{1},{times}"), "header of numbers"),
    "pandas, sorted and printed": ("  0 1 2\n" + lines("{1} {times}"), "header of numbers"),
    "long order numbers": (commas("4700{1},{times}"), "column 1 were read as names"),
    "order numbers led by zeros": (commas("{1:03},{times}"), "column 1 were read as names"),
    "work orders": ("Work order,Saw,Drill,Paint\n" + commas("{1},{times}"), "'Work order'"),
    "due dates under d": ("Job,Saw,Drill,Paint,d\n" + commas("{name},{times},{k}"), "'d'"),
    "batch sizes": ("Job,A,B,C,Batch size\n" + commas("{name},{times},{k}"), "'Batch size'"),
    "a subtotal": (CSV.replace("Desk", "Subtotal,60,44,33\nDesk"), "'Subtotal'"),
    "a row of loads": (commas("{k},{times}") + "Load,131,127,134", "'Load'"),
    "operations over their total": (
        "job,machine,time\n" + lines("{k},A,{0}\n{k},B,{1}\n{k},C,{2}") + "Total,,392",
        "Left out row 17",
    ),
    "operations without a header": (lines("{k} 1 {0}\n{k} 2 {1}\n{k} 3 {2}"), "operation"),
}

REFUSED = {
    "negative": (CSV.replace(",61", ",-61"), "Row 4 .*column 3 .*negative"),
    "negative in brackets": (CSV.replace(",61", ",(61)"), "Row 4 .*column 3 .*negative"),
    "missing": (CSV.replace(",61", ","), "Row 4 .*column 3 .*missing"),
    "missing at the end": (CSV.replace(",16", ","), "Row 6 .*column 4 .*missing"),
    "missing at the start": (commas("{times}").replace("12,", ","), "Row 1, column 1.*missing"),
    "missing between tabs": (BARE.replace(" ", "\t").replace("61", ""), "Row 3, column 2.*missing"),
    "a column of missing times": (
        "Job,M1,M2,M3\n" + lines("{name},{0},,{2}"),
        "Row 2 .*column 3 .*missing",
    ),
    "a last job without times": (CSV + "Sofa,,,\n", "Row 7 .*column 2 .*missing"),
    "a job without times": (CSV.replace("5,61,33", ",,"), "Row 4 .*column 2 .*missing"),
    "a first job without times": (CSV.replace("12,35,7", ",,"), "Row 2 .*column 2 .*missing"),
    "a first row of n/a": (CSV.replace("12,35,7", "n/a,-,?"), "Row 2 .*column 2 .*not a number"),
    "a first operation gone wrong": (
        "job,machine,time\nBed,A,about 3\nBed,B,4\nDesk,A,5\nDesk,B,6\n",
        "Row 2, column 3.*not a number",
    ),
    "a last row of n/a": (CSV + "Sofa,n/a,n/a,n/a\n", "Row 7 .*column 2 .*not a number"),
    "a word": (CSV.replace("61", "six"), "Row 4 .*column 3 .*'six' is not a number"),
    "a word in the first row": (BARE.replace("35", "x"), "Row 1, column 2.*not a number"),
    "a word in the first cell": (BARE.replace("12", "abc"), "Row 1, column 1.*not a number"),
    "a word in the last row": (BARE.replace("16", "?"), "Row 5, column 3.*not a number"),
    "a word after a size": ("5 3\n" + BARE.replace("61", "6l"), "Row 4, column 2.*not a number"),
    "a row of words": (BARE.replace("5 61 33", "a b c"), "Row 3, column 1.*not a number"),
    "nan": (CSV.replace("61", "nan"), "Row 4 .*column 3 .*not a number"),
    "a short row": (BARE.replace(" 33", ""), "Row 3, column 3.*missing"),
    "a short first row": (CSV.replace(",35,7", ""), "Row 2, column 3.*missing"),
    "a short last row": (CSV.replace(",8,16", ""), "Row 6, column 3.*missing"),
    "a short row before a due date": (
        "Job,M1,M2,Due\n" + commas("{name},{times}").replace(",61", ""),
        "Row 4, column 4",
    ),
    "a long row": (BARE.replace("33", "33 4"), "Row 3, column 4.*too long"),
    "a short and a long row": (
        "5 3\n" + BARE.replace(" 26\n", "\n26 "),
        "Row 3, column 3.*missing",
    ),
    "decimal commas between commas": (
        "Job,M1,M2,M3\n" + lines("{name},{0},5,{1},5,{2},5"),
        "Row 2, column 5",
    ),
    "too few rows": ("6 3\n" + BARE, "Row 1 gives the size as 6 by 3.* 5 rows by 3 columns"),
    "too many rows": ("4 3\n" + BARE, "Row 1 gives the size as 4 by 3"),
    "too many rows after a comment": ("4 3\n" + BARE.replace("39", "# more\n39"), "size as 4 by 3"),
    "too few columns": ("5 4\n" + BARE, "Row 1 gives the size as 5 by 4"),
    "too many columns": ("5 2\n" + BARE, "Row 1 gives the size as 5 by 2"),
    "a size in words that does not fit": ("jobs: 6\nmachines: 3\n" + BARE, "size as 6 by 3"),
    "pairs cut in half": ("6 3\n" + "".join(PAIRS.splitlines(True)[:3]), "size as 6 by 3"),
    "a job shop": ("5 3\n" + PAIRS.replace("0 5 1 61", "1 5 0 61"), "Row 4, column 1.*job shop"),
    "a job shop without a size": (
        PAIRS.replace("0 5 1 61", "1 5 0 61"),
        "Row 3, column 1.*job shop",
    ),
    "a machine twice": (
        "5 3\n" + PAIRS.replace("1 61", "2 61"),
        "Row 4, column 3: machine number 1",
    ),
    "Taillard's job shop": (
        "Nb of jobs, Nb of Machines, Time seed, Machine seed\n2 3 840612802 398197754\n"
        "Times\n5 6 4\n7 8 4\nMachines\n1 2 3\n2 1 3\n",
        "Row 8, column 1.*job shop",
    ),
    "a job shop in two blocks": ("4 5 6\n7 8 9\n\n1 2 3\n2 1 3\n", "Row 5, column 1.*job shop"),
    "a job shop under numbered titles": (
        "Job,Machine 1,Time 1,Machine 2,Time 2\nA,1,4,2,5\nB,2,6,1,7\nC,1,3,2,9\n",
        "Row 3 .*column 2.*job shop",
    ),
    "a job shop by operation": (
        "job,machine,time\n1,A,3\n1,B,4\n2,B,5\n2,A,6\n",
        "Row 4, column 2.*job shop",
    ),
    "a lost operation": (
        "job,machine,time\n1,A,3\n1,B,4\n2,A,5\n",
        "Row 4.*no time on machine 'B'",
    ),
    "a schedule": ("job,machine,start,end\n1,A,0,3\n1,B,3,7\n", "no column has the title Time"),
    "two units and none": ("M1,M2\n3 min,4 min\n2 h,5\n", "Row 3, column 2.*no unit"),
    "clock times among numbers": (CSV.replace("61", "1:01"), "Row 4 .*column 3 .*clock"),
    "a written size alone": ("20x5\n", "No table"),
    "a header alone": ("Job,M1,M2\n", "No table"),
    "nothing": (" \n\n", "empty"),
    "a picture": (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR\x00\x00\x01", "not a text file"),
}


@pytest.mark.parametrize("case", PLAIN)
def test_a_file_that_leaves_no_doubt_is_read_without_a_notice(case):
    instance = read(PLAIN[case])
    assert (instance.times.tolist(), instance.notices) == (TIMES, ())


@pytest.mark.parametrize("case", NOTICED)
def test_a_guess_is_right_and_named(case):
    text, notice = NOTICED[case]
    instance = read(text)
    assert instance.times.tolist() == TIMES
    assert notice in " ".join(instance.notices)


@pytest.mark.parametrize("case", REFUSED)
def test_a_fault_is_refused_with_its_place(case):
    text, message = REFUSED[case]
    with pytest.raises(BBEDAError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("text", "times"),
    [
        ("1 2 3\n4 5 6\n7 8 9\n", [[1, 2, 3], [4, 5, 6], [7, 8, 9]]),
        ("1,2\n3,4\n5,6\n", [[1, 2], [3, 4], [5, 6]]),
        ("M1,M2,M3\n1,4,5\n2,6,8\n3,1,4\n4,2,6\n", [[1, 4, 5], [2, 6, 8], [3, 1, 4], [4, 2, 6]]),
        ("M1,M2\n2,2\n5,6\n7,8\n", [[2, 2], [5, 6], [7, 8]]),
        ("J1,1,2,3\nJ2,5,4,1\nJ3,9,9,2\n", [[1, 2, 3], [5, 4, 1], [9, 9, 2]]),
        ("Job,A,B\nMax,3,4\nWeight,5,6\nDate,7,1\n", [[3, 4], [5, 6], [7, 1]]),
        ("Job,Cut,Machine,Polish\nA,3,4,1\nB,5,6,2\n", [[3, 4, 1], [5, 6, 2]]),
        ("Job,Time\nA,3\nB,5\n", [[3], [5]]),
        ("Job,M1,M2\nA,0,0\n", [[0, 0]]),
        ("3 1\n4\n5\n6\n", [[4], [5], [6]]),
        ("3 2\n4 9\n5 1\n6 7\n", [[4, 9], [5, 1], [6, 7]]),
        ("7\n", [[7]]),
    ],
)
def test_times_that_look_like_something_else_stay_times(text, times):
    assert read(text).times.tolist() == times


@pytest.mark.parametrize(
    ("text", "notice"),
    [
        (
            "Job,Saw,Drill,Setup\n" + commas("{name},{times}"),
            "column 4 ('Setup') were read as times",
        ),
        (CSV + "Capacity,1,1,1\n", "row 7 ('Capacity') were read as times"),
        (
            "Job,A,B,C,Skil\n" + commas("{name},{times},9{1}"),
            "column 5 ('Skil') were read as times, but",
        ),
        (commas("{k}0,{times}"), "column 1 were read as times, but they only increase"),
        ("5 3 250\n" + BARE, "may be a size line"),
        ("Saw Drill Paint\n" + lines("{1} {times}"), "one title too few"),
    ],
)
def test_numbers_that_may_not_be_times_are_pointed_out(text, notice):
    assert notice in " ".join(read(text).notices)


def test_rows_settles_the_guess_either_way():
    assert read(BARE, rows="machines").times.tolist() == BY_MACHINE
    assert read(FLIPPED, rows="jobs").times.tolist() == BY_MACHINE
    assert read(BARE, rows="jobs").notices == ()
    assert read(CSV, rows="machines").machine_names == tuple(NAMES)
    assert "as asked" in read(CSV, rows="machines").notices[0]
    with pytest.raises(BBEDAError, match="cannot be machines"):
        read("5 3\n" + PAIRS, rows="machines")


@pytest.mark.parametrize(
    "text", ["2 2\n5 9\n7 3\n", "3 3\n5 9 1\n7 3 4\n8 8 2\n", "3 5\n" + FLIPPED]
)
def test_a_size_line_that_fits_both_ways_gets_a_notice(text):
    assert GUESS in read(text).notices[0]


def test_numbers_that_run_on_are_a_question_that_rows_answers():
    text = "5 3\n" + FLIPPED.replace("\n", " ")
    with pytest.raises(RowsNeeded, match="job by job or machine by machine"):
        read(text)
    assert read(text, rows="machines").times.tolist() == TIMES


@pytest.mark.parametrize(
    "pattern",
    [
        "5 3\n{}",
        "5 3 873654221 1 1\n{}",
        "Instance 1\n{}\n",
        "Instance 1\nM1 M2 M3\n{}",
        "# instance a\n5 3\n{}",
    ],
)
def test_a_file_may_hold_several_instances_and_a_fault_stops_only_its_own(pattern):
    tables = [BARE, BARE.replace("61", "-1"), BARE.replace("61", "62")]
    document = open_document("".join(map(pattern.format, tables)).encode(), "mine")
    assert len(document.names) == 3
    assert [document.read(index).instance.times[2, 1] for index in (1, 3)] == [61, 62]
    with pytest.raises(BBEDAError, match=r"Instance 2: Row \d+, column 2.*negative"):
        document.read(2)
    with pytest.raises(BBEDAError, match="instances 1 to 3"):
        document.read(4)


def test_names_stay_as_they_were_written():
    names = ["=1+1", "<a href=x>", "![](x)", "Ørsted 工件", "'-5"]
    instance = read("Job,Säge,Печь\n" + "".join(f"{name},4,9\n" for name in names))
    assert instance.job_names == (*names[:4], "-5")
    assert instance.machine_names == ("Säge", "Печь")


def test_jobs_of_one_name_are_told_apart():
    instance = read("Job,M1,M2\nBolt,4,9\nBolt,3,2\n")
    assert instance.job_names == ("Bolt", "Bolt (2)")
    assert "'Bolt'" in instance.notices[0]


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("utf-8-sig", ["Käse", "工件"]),
        ("utf-16", ["Käse", "工件"]),
        ("utf-16-be", ["Käse", "工件"]),
        ("utf-16-le", ["Käse", "工件"]),
        ("utf-32", ["Käse", "工件"]),
        ("cp1252", ["Käse", "Crème brûlée"]),
        ("cp1250", ["Wałek", "Łożysko"]),
        ("cp1254", ["Dişli", "Şaft"]),
        ("cp1251", ["Шестерня большая", "Корпус редуктора"]),
        ("cp932", ["歯車の加工", "シャフト"]),
        ("gbk", ["齿轮加工", "发动机外壳"]),
    ],
)
def test_names_survive_their_encoding(encoding, names):
    instance = read(f"Job;M1;M2\r\n{names[0]};4;9\r\n{names[1]};3;2\r\n".encode(encoding))
    assert (instance.job_names, instance.times.tolist()) == (tuple(names), [[4, 9], [3, 2]])
    assert bool(instance.notices) == (not encoding.startswith("utf"))


def test_one_stray_byte_spoils_no_other_name():
    data = "Job,M1,M2\nCrème brûlée,4,9\nKäsesoße,3,2\nPie".encode() + b"\xff,5,6"
    assert read(data).job_names[:2] == ("Crème brûlée", "Käsesoße")


@pytest.mark.parametrize(
    ("delimiter", "cells", "times", "guessed"),
    [
        (";", "1,5|2,25|3|0,1", "1.5 2.25 3 0.1", False),
        ("\t", "1,5|2,25|3|0,1", "1.5 2.25 3 0.1", False),
        (" ", "1,5|2,25|3|0,1", "1.5 2.25 3 0.1", False),
        (",", '"1,5"|"2,25"|3|"0,1"', "1.5 2.25 3 0.1", False),
        (";", "1,250|2,5|3|4", "1.25 2.5 3 4", False),
        (";", "1.250,5|2.000|3|4", "1250.5 2000 3 4", False),
        (";", "1\u202f250|2 000,5|3|4", "1250 2000.5 3 4", False),
        (",", "1'250|2'000|3|4", "1250 2000 3 4", False),
        (",", '"1,250,000"|"2,000"|3|4', "1250000 2000 3 4", False),
        (",", '"1,250"|"2,000"|3|4', "1250 2000 3 4", True),
        ("\t", "1,250|980|730|2,000", "1250 980 730 2000", True),
        (";", "1.250|980|730|2.000", "1250 980 730 2000", True),
        (";", "1,250|2,125|3|4", "1.25 2.125 3 4", True),
        (",", "1.250|2.125|3|4", "1.25 2.125 3 4", True),
        (",", "0.30000000000000004|1.1|3|4", "0.3 1.1 3 4", True),
        (",", "5.400000000000000000e+01|1E2|+3|.5", "54 100 3 0.5", False),
        (",", "\uff11\uff12|\u0663|3|4", "12 3 3 4", False),
        (",", "1:30|0:05|0|2:00", "90 5 0 120", True),
        (",", "0:01:30|0:00:05|0|1:00:00", "90 5 0 3600", True),
        (",", "123456789.123456789|1|2|3", "123456789.123456789 1 2 3", False),
    ],
)
def test_numbers_are_read_exactly_in_every_convention(delimiter, cells, times, guessed):
    a, b, c, d = cells.split("|")
    rows = [["Job", "M1", "M2"], ["J1", a, b], ["J2", c, d]]
    instance = read("\n".join(delimiter.join(row) for row in rows))
    found = [Decimal(instance.format_time(ticks)) for ticks in instance.ticks.flat]
    assert found == list(map(Decimal, times.split()))
    assert bool(instance.notices) == guessed


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        ("1e999", "under"),
        ("9" * 5000, "under"),
        ("0.0000000001", "9 decimals"),
        ("1.2.3", "not a number"),
        ("2²", "not a number"),
    ],
    ids=range(5),
)
def test_numbers_that_cannot_be_held_are_refused(cell, message):
    with pytest.raises(BBEDAError, match=f"Row 4 .*column 3 .*{message}"):
        read(CSV.replace("61", cell))
