import re

import numpy as np
import pytest

from bbeda_core.experiments.paper.published import PUBLISHED_ANOVAS, opt, published_table
from bbeda_core.problems.catalog import entries

TABLES = [1, 3, 4, 6, 7, 8, 9]


@pytest.fixture
def rows_of(shared_data):
    text = (shared_data.parent / "paper.md").read_text(encoding="utf-8")

    def rows(table):
        rest = re.split(rf"^Table {table} (?!shows)", text, flags=re.MULTILINE)[1]
        lines = rest.split("\nTable ")[0].replace(",", "").splitlines()
        return [[cell for cell in line.split("\t") if cell] for line in lines if "\t" in line]

    return rows


@pytest.mark.parametrize("table", TABLES)
def test_error_rates_are_the_papers(rows_of, table):
    ours, rows = published_table(table), rows_of(table)
    body = {row[0].lower(): row for row in rows if re.match(r"ta\d|Rec\d", row[0])}
    header = [name for name in rows[0] if name not in ("Ins.", "Instance", "n m", "opt")]
    if table == 4:  # Its names run over two lines.
        header = ["".join(parts) for parts in zip(header, rows[1][-9:], strict=True)]
    assert [name.replace("/", "") for name in ours.errors] == [h.split()[0] for h in header]
    assert tuple(body) == ours.instances
    assert list(ours.averages.values()) == list(map(float, rows[-1][1:]))
    for name, row in body.items():
        cells = row[-7::2] if ours.opt else row[-len(header) :]
        assert [column[name] for column in ours.errors.values()] == list(map(float, cells))
        if ours.opt:
            assert (ours.opt[name], ours.costs[name]) == (int(row[-9]), int(row[-8]))


@pytest.mark.parametrize("table", PUBLISHED_ANOVAS)
def test_anovas_are_the_papers(rows_of, table):
    for source, row in zip(PUBLISHED_ANOVAS[table], rows_of(table)[1:], strict=True):
        numbers = [float(re.sub(r"×10\^\{(.*)\}", r"e\1", cell)) for cell in row[1:]]
        assert [value for value in source[1:] if not np.isnan(value)] == numbers


@pytest.mark.parametrize("table", TABLES)
def test_each_column_has_its_published_average(table):
    for name, column in published_table(table).errors.items():
        average = published_table(table).averages[name]
        assert np.mean(list(column.values())) == pytest.approx(average, abs=0.01)


def test_opt_is_the_best_known_but_for_ta060():
    names = {name for table in TABLES for name in published_table(table).instances}
    assert {n: opt(n) for n in names if opt(n) != entries()[n].best_known} == {"ta060": 3696}
