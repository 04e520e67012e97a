from dataclasses import replace

from bbeda_core import Instance, load_instance
from bbeda_core.reading.listing import Item, listing
from bbeda_core.storage import library

MINE = Instance.from_times([["1.5", 4]], "mine")


def by_name():
    return {item.name: item for item in listing()}


def test_the_catalog_lists_what_is_not_shipped_too():
    items = by_name()
    assert items["ta001"] == Item("ta001", "Taillard", 20, 5, 1278, True, 1278, True)
    assert sum(item.family == "Taillard" for item in items.values()) == 120
    missing = [item.family for item in items.values() if not item.ready]
    assert (len(missing), set(missing)) == (31, {"Carlier", "Heller", "Reeves"})


def test_uploads_and_the_library_come_first_with_bounds_in_their_unit():
    library.add(MINE)
    assert listing([replace(MINE, name="new")])[:2] == [
        Item("new", "Uploaded", 1, 2, None, False, 5.5),
        Item("mine", "Library", 1, 2, None, False, 5.5),
    ]


def test_a_copy_of_a_benchmark_has_its_figures():
    library.add(Instance("copy", load_instance("ta001").ticks))
    assert by_name()["copy"] == Item("copy", "Library", 20, 5, 1278, True, 1278)


def test_an_added_benchmark_is_ready_and_listed_once(shared_data):
    before = len(listing())
    library.add(load_instance(shared_data / "formats" / "car1.json"))
    assert (by_name()["car1"].ready, len(listing())) == (True, before)
