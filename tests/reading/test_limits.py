import tracemalloc

import pytest

from bbeda_core import BBEDAError
from bbeda_core.problems.flowshop.generator import generate_shop
from bbeda_core.reading import limits
from tests.reading.cases import read
from tests.reading.workbooks import ods_of, with_part_changed, xlsx, zipped


def repeated(rows, columns):
    cell = f'<table:table-cell office:value="7" table:number-columns-repeated="{columns}"/>'
    row = f'<table:table-row table:number-rows-repeated="{rows}">{cell}</table:table-row>'
    return ods_of({"S": row})


def with_cell(place):
    return xlsx({"S": [[4, 5], [6, 7]]}, lambda book: book["S"].__setitem__(place, 1))


def stuffed(part, tag, xml):
    return with_part_changed(xlsx({"S": [[4, 5], [6, 7]]}), f"xl/{part}.xml", tag, tag + xml)


SHEET = "worksheets/sheet1", b"<sheetData>"
TOO_MUCH = {
    "bytes": (lambda: b"1" * (limits.MAX_FILE_BYTES + 1), "10 MB"),
    "rows": (lambda: b"1 2\n" * 200_000, "120,000 rows"),
    "empty cells": (lambda: b"," * 3_000_000, "cells"),
    "a size line": (lambda: b"1000000000 1000000\n4 5 6\n", "2,000 jobs"),
    "jobs": (lambda: b"M1,M2\n" + b"4,5\n" * 2001, "2,000 jobs"),
    "machines": (lambda: b"J1" + b",5" * 201, "200 machines"),
    "one wide row among many": (lambda: b"4,5\n" * 2000 + b"4,5" + b",x" * 9000, "cells"),
    "columns of text": (lambda: b"J1" + b",5" * 5001, "5,000 columns"),
    "JSON depth": (lambda: b"[" * 100_000, "20 levels"),
    "JSON lists": (lambda: b"[" + b"[]," * 900_000 + b"[]]", "lists"),
    "instances": (lambda: b"1 3\n4 5 6\n" * 600, "500 instances"),
    "unpacked": (lambda: zipped({"content.xml": bytes(limits.MAX_UNPACKED_BYTES + 1)}), "64 MB"),
    "repeated rows": (lambda: repeated(10**9, 2), "rows"),
    "repeated columns": (lambda: repeated(2, 10**9), "columns"),
    "repeated cells": (lambda: repeated(100_000, 1000), "cells"),
    "an endless row": (lambda: stuffed(*SHEET, b"<row>" + b"<c/>" * 10**6 + b"</row>"), "columns"),
    "endless empty rows": (lambda: stuffed(*SHEET, b"<row/>" * 2 * 10**6), "rows"),
    "endless styles": (lambda: stuffed("styles", b"</fonts>", b"<xf/>" * 2 * 10**6), "styles"),
    "a far column": (lambda: with_cell("XFD9"), "columns"),
}


@pytest.mark.parametrize("case", TOO_MUCH)
def test_too_much_is_refused_in_little_memory(case):
    make, message = TOO_MUCH[case]
    data = make()
    tracemalloc.start()
    try:
        with pytest.raises(BBEDAError, match=message):
            read(data)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 25 * 2**20


def test_a_cell_far_down_a_sheet_is_refused():
    with pytest.raises(BBEDAError, match="120,000 rows"):
        read(with_cell("B130000"))


def test_a_thousand_jobs_on_a_hundred_machines_are_within_the_limits():
    times = generate_shop(1000, 100).ticks.tolist()
    text = "1000 100\n" + "\n".join(" ".join(map(str, row)) for row in times)
    assert read(text).ticks.tolist() == times
