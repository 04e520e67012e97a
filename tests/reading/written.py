"""Shops written down at random, with the habits that people combine in one file."""

import csv
import io
import random
from dataclasses import dataclass, field

from tests.reading.workbooks import ods

THINGS = ["Bed", "Chair", "Desk", "Shelf", "Sofa", "Lamp", "Door", "Stool", "Crate", "Bench"]
STATIONS = ["Cut", "Bore", "Coat", "Dry", "Fit", "Pack"]
JOB_NAMES = {
    "J1": lambda k: f"J{k + 1}",
    "Job 1": lambda k: f"Job {k + 1}",
    "numbers": lambda k: k + 1,
    "words": lambda k: THINGS[k],
    "two words": lambda k: f"{['Oak', 'Pine', 'Ash'][k % 3]} {THINGS[k].lower()}",
    "codes": lambda k: 470_000 + 13 * k,
    "marked": lambda k: f"#{101 + k}",
}
MACHINE_NAMES = {
    "M1": lambda k: f"M{k + 1}",
    "Machine 1": lambda k: f"Machine {k + 1}",
    "numbers": lambda k: k + 1,
    "words": lambda k: STATIONS[k],
}
ABOVE = [
    [["Plan for week 12"]],
    [["Week 12"], []],
    [["Processing times"]],
    [["Workshop plan"], []],
    [["# made by a script"]],
    [["Author:", "Ann Lee"], ["Date:", "2024-03-01"], []],
]
BELOW = [[[], ["Source: our workshop"]], [["# end"]], [[], ["All times are estimates"]]]
SLIPS = ["", "n/a", "-4", "1O", "?"]


@dataclass
class Written:
    """`shops` are the times by job, of each instance. With a `slip`, the first has a bad cell."""

    shops: list = field(default_factory=list)
    data: str | bytes = ""
    slip: bool = False


def written(seed):
    chance, file = random.Random(seed), Written()

    def now_and_then(share=0.2):
        return chance.random() < share

    layout = chance.choice(["jobs", "jobs", "jobs", "machines", "operations"])
    delimiter = chance.choice([",", ",", ";", "\t", " ", " ", "|", "sheet"])
    job, machine = (chance.choice([*names.values()]) for names in (JOB_NAMES, MACHINE_NAMES))
    named, headed, sized = now_and_then(0.85), now_and_then(0.8), now_and_then(0.15)
    corner = chance.choice(["", "Työ", *["Machine" if layout == "machines" else "Job"] * 3])
    tabled = layout == "jobs" and headed and not sized
    dated, summed, paged = (tabled and now_and_then(0.15) for _ in range(3))
    jobs, machines = chance.randint(4, 10), chance.randint(2, 6)
    size = chance.choice([[[jobs, machines]], [[f"Jobs: {jobs}"], [f"Machines: {machines}"]]])
    file.slip = now_and_then(0.15)
    rows = [*chance.choice(ABOVE)] if now_and_then(0.3) else []
    for _ in range(1 + (headed and named and now_and_then(0.1))):
        times = [[chance.randint(1, 99) for _ in range(machines)] for _ in range(jobs)]
        cells = [list(row) for row in times]
        if file.slip and not file.shops:
            chance.choice(cells)[chance.randrange(machines)] = chance.choice(SLIPS)
        down, across = list(map(job, range(jobs))), list(map(machine, range(machines)))
        if layout == "operations":
            header = chance.choice([["Job", "Machine", "Time"], ["Työ", "Kone", "Aika"]])
            body = [
                [name, *step]
                for name, row in zip(down, cells, strict=True)
                for step in zip(across, row, strict=True)
            ]
        else:
            if layout == "machines":
                down, across, cells = across, down, [list(c) for c in zip(*cells, strict=True)]
            header = [corner] * named + across + ["Due date"] * dated
            body = [
                [name] * named + row + [chance.randint(200, 600)] * dated
                for name, row in zip(down, cells, strict=True)
            ]
            if summed and named and not file.slip:
                body.append(["Yhteensä", *map(sum, zip(*times, strict=True)), *[""] * dated])
            if paged:
                body.insert(3, header)
        rows += [[]] * len(file.shops) + size * (sized and layout != "operations")
        rows += [header] * headed + body
        file.shops.append(times)
    rows += chance.choice(BELOW) if now_and_then() else []
    file.data = _saved(rows, delimiter, margin=now_and_then(0.1), padded=now_and_then(0.3))
    return file


def _saved(rows, delimiter, margin, padded):
    if delimiter == " ":
        return "".join(" ".join(map(str, row)) + "\n" for row in rows)
    if delimiter == "|":
        lines = (f"| {' | '.join(map(str, row))} |" if row[1:] else "".join(row) for row in rows)
        return "\n".join(lines)
    rows = [[""] * margin + row for row in rows]
    if delimiter == "sheet":
        return ods({"S": [[None if cell == "" else cell for cell in row] for row in rows]})
    width, text = max(map(len, rows)) * (padded or margin), io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(r + [""] * (width - len(r)) for r in rows)
    return text.getvalue()
