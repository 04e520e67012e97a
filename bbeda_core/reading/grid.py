"""Read a flow shop from the editor's grid, whose layout is known and needs no guessing."""

from collections.abc import Sequence

from bbeda_core.problems import catalog
from bbeda_core.problems.flowshop.instance import Instance
from bbeda_core.problems.flowshop.shop_data import check_size
from bbeda_core.reading.choices import Choices
from bbeda_core.reading.problems.shop import shop_of
from bbeda_core.reading.table import Table


def read_grid(machines: Sequence[str], rows: Sequence[Sequence[str]]) -> Instance:
    """Return the flow shop in `rows`, each a job's name and then its time on each machine."""
    check_size(len(rows), len(machines))
    cells = [[cell.strip() for cell in row[1:]] for row in rows]
    table = Table.of(cells, range(1, len(rows) + 1), len(machines))
    for line, name in zip(table, (*(row[0] for row in rows), *machines), strict=True):
        line.name = name
    table.by_program = True
    shop = shop_of(table, Choices(), "edited")
    return catalog.recognised(shop.replaced(notices=(*table.notices, *shop.notices)))
