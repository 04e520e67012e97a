import json

import pytest

from bbeda_core import load_instance, solve
from bbeda_core.export import tables
from bbeda_core.export.source import problem_csv
from bbeda_core.problems.flowshop.generator import generate_shop
from bbeda_core.problems.tour.generator import generate_map
from bbeda_core.problems.tour.tour import Tour
from bbeda_core.spreadsheet import workbook_bytes
from bbeda_core.storage.problem_record import to_record
from tests.reading.cases import read

PROBLEMS = {
    "plain": lambda: load_instance("bakery"),
    "dated": lambda: generate_shop(
        6, 3, 1, objective="tardiness", tightness=0.4, heaviest=5, release_range=0.5
    ),
    "families": lambda: load_instance("paintshop").changed(changeover="2.5", no_wait=True),
    "set-ups": lambda: generate_shop(4, 4, 2, objective="flowtime", longest_setup=9),
    "set-ups by machine": lambda: generate_shop(5, 3, 3, longest_setup=9, setups_by_machine=True),
    "places": lambda: load_instance("island"),
    "clusters": lambda: generate_map(12, 1, "clustered"),
    "degrees and minutes": lambda: Tour("geo", [[10.3, -20.15], [11.45, 3], [-8, 7.59]], "geo"),
    "distances": lambda: Tour.from_matrix([[0, 2.5, 3], [4, 0, 5], [6, 7, 0]]),
}
FORMATS = {
    "CSV": problem_csv,
    "Excel": lambda problem: workbook_bytes(problem.data_tables()),
    "JSON": lambda problem: json.dumps(to_record(problem)),
}


def whole(problem):
    return to_record(problem.replaced(name="x", best_known=None, proven_optimal=False))


@pytest.mark.parametrize("kind", PROBLEMS)
@pytest.mark.parametrize("form", FORMATS)
def test_an_exported_problem_reads_back_whole(kind, form):
    problem = PROBLEMS[kind]()
    assert whole(read(FORMATS[form](problem))) == whole(problem)


def test_the_workbook_of_a_run_reads_back_as_its_problem():
    shop = PROBLEMS["dated"]()
    assert whole(read(tables.workbook(solve(shop, algorithm="neh")))) == whole(shop)
