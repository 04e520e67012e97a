"""Read what stands above and below a table: the file's rules, due dates and machine routes."""

from bbeda_core.errors import BBEDAError
from bbeda_core.reading import words
from bbeda_core.reading.cells.blocks import Block, is_tabular
from bbeda_core.reading.cells.rows import routes_in
from bbeda_core.reading.choices import DETAILS, RULE, Choices, stated_rules
from bbeda_core.reading.numbers import is_number
from bbeda_core.reading.table import Table


def read_surroundings(table: Table, block: Block, choices: Choices, chosen: set[int]) -> None:
    lines, body, size = {line.number: line for line in table.rows}, block.body, block.size
    unused = {line.number for line in table.lines("row", "ignore", "layout")}
    around = [row for row in block.rows if row.number in unused]
    above = [row for row in around if row.number < body[0].number]
    below = [row for row in around if row.number > body[-1].number and not row.comment]
    rules = {row.number: match for row in above if (match := RULE.fullmatch(row.text))}
    if stated := stated_rules({match[1]: match[2] for match in rules.values()}):
        table.stated = stated
        for number in rules:
            lines[number].take("layout")
    if size and size.taillard and any("processing times" in row.text for row in above):
        table.hint = "machines", ""
    # Taillard's job shops follow the times with machine numbers; without a size, after a gap.
    half = body[len(body) // 2 :]
    routes = routes_in([row for row in below if is_tabular(row)]) if size else []
    if not size and half[0].after_gap and len(body) % 2 == 0:
        routes = routes_in(half)
    if size and routes and (len(routes), routes[0].numbers) != (len(body), body[0].numbers):
        routes = []
    for row in routes:
        lines[row.number].take("layout")
    table.routes = routes
    title = ""
    for row in below if not routes else []:
        label = " ".join(cell for cell in row.filled[:4] if not is_number(cell))
        title = label.rstrip(":") or title
        role = words.detail_of(title)
        if row.numbers and role in DETAILS and table.add_beside(title, row.figures, choices.rows):
            lines[row.number].take("layout")
        elif size and row.numbers == body[-1].numbers and is_tabular(row):
            if not (table.fault or role or words.is_about_the_file(title) or row.number in chosen):
                table.fault = BBEDAError(size.misfit(f"more times follow in row {row.number}"))
            break
    gaps = [row.number for row in body[1:] if row.after_gap]
    if 0 < 2 * len(gaps) < len(body) - 1 and not (size or routes or block.notes or body[0].words):
        table.notices.append(
            f"The rows before and after the gap above row {gaps[0]} were read as one table."
        )
