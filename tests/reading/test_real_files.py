import csv

import numpy as np
import pytest

from bbeda_core import load_instance
from bbeda_core.environment import SAMPLE_INSTANCES
from bbeda_core.problems import catalog
from bbeda_core.problems.flowshop.schedule import Schedule
from bbeda_core.reading.loading import open_file

SIX_PARTS = [[14, 31, 9], [42, 11, 25], [6, 38, 33], [27, 16, 45], [35, 8, 18], [19, 22, 12]]
NOTICED = {
    "bare-matrix.txt",
    "semicolons-and-due-dates.csv",
    "workbook.xlsx",
    "orders.csv",
    "ampl.dat",
}


def records(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize(
    "path", sorted((SAMPLE_INSTANCES / "layouts").iterdir()), ids=lambda path: path.name
)
def test_every_example_layout_holds_the_same_shop_or_map(path):
    instance = load_instance(path, index=1)
    if path.stem == "map":
        assert instance.cost_in_units(instance.cost_of(range(6))) == 2 * 30 + 4 * 50
        return
    assert instance.times.tolist() == SIX_PARTS
    assert bool(instance.notices) == (path.name in NOTICED or path.stem == "set-ups")
    assert instance.plain == (path.stem not in ("lekin", "set-ups"))


def test_published_files_give_their_authors_matrices(shared_data):
    expected = records(shared_data / "formats" / "expected.csv")
    assert expected
    for row in expected:
        document = open_file(shared_data / "formats" / row["file"])
        reading = document.read(int(row["instance_index"]))
        instance, entry = reading.instance, catalog.identify(reading.instance)
        found = {
            "jobs": str(instance.jobs),
            "machines": str(instance.machines),
            "total_time": str(instance.ticks.sum()),
            "identity_makespan": str(Schedule.of(instance, np.arange(instance.jobs)).makespan),
            "same_as": entry.name if entry else "",
        }
        assert row | found == row
        assert len(document.names) == sum(other["file"] == row["file"] for other in expected)
        assert reading.guess or row["expected"] == "read", row["file"]
        assert instance.best_known == (entry.best_known if entry else None)


def test_flowshop1_gives_31_benchmarks_and_their_best_makespans(shared_data):
    document = open_file(shared_data / "orlib" / "flowshop1.txt")
    best = {row["instance"].lower(): row for row in records(shared_data / "best_permutations.csv")}
    assert len(document.names) == 31
    checked = 0
    for index, name in enumerate(document.names, 1):
        instance = document.read(index).instance
        assert (catalog.identify(instance).name, instance.notices) == (name, ())
        if row := best.get(name.lower()):
            sequence = np.array(row["sequence"].split(), int) - 1
            assert (
                Schedule.of(instance, sequence).makespan
                == instance.best_known
                == int(row["makespan"])
            )
            checked += 1
    assert checked == 26
