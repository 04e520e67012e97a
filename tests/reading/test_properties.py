import csv
import io
import json
import random
import re
from contextlib import suppress
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bbeda_core import BBEDAError, Instance
from bbeda_core.environment import SAMPLE_INSTANCES
from bbeda_core.reading.document import open_document
from tests.reading.cases import read
from tests.reading.workbooks import ods, xlsx
from tests.reading.written import written


def text(rows, delimiter=" "):
    return "".join(delimiter.join(map(str, row)) + "\n" for row in rows)


def flipped(times):
    return [list(column) for column in zip(*times, strict=True)]


def size(times):
    return f"{len(times)} {len(times[0])}"


def pairs(times, start):
    return text([cell for pair in enumerate(row, start) for cell in pair] for row in times)


def labelled(times, down="J", across="M"):
    header = ["", *(f"{across}{k + 1}" for k in range(len(times[0])))]
    return [header, *([f"{down}{k + 1}", *row] for k, row in enumerate(times))]


def floats(times):
    return [[float(time) for time in row] for row in times]


# Layouts that say what everything is: they must be read rightly without help.
EXPLICIT = {
    "Taillard": lambda t: (
        "number of jobs, number of machines, initial seed :\n"
        f"{size(t)} 873654221 9 8\nprocessing times :\n{text(flipped(t))}"
    ),
    "OR-Library": lambda t: f"instance x\n+++++\nA description\n{size(t)}\n{pairs(t, 0)}",
    "pairs from 1": lambda t: f"{size(t)}\n{pairs(t, 1)}",
    "CSV": lambda t: text(labelled(t), ","),
    "TSV, transposed": lambda t: text(labelled(flipped(t), "M", "J"), "\t"),
    "decimal commas": lambda t: text(labelled(t), ";").replace(".", ",").encode("utf-16"),
    "labelled rows": lambda t: text(labelled(t)[1:]),
    "Excel": lambda t: xlsx({"S": labelled(floats(t))}),
    "ODS": lambda t: ods({"S": labelled(floats(t))}),
    "JSON": lambda t: json.dumps({"jobs": floats(t)}),
    "operations": lambda t: (
        "job,machine,time\n"
        + text(([j, m, time] for j, row in enumerate(t) for m, time in enumerate(row)), ",")
    ),
}
# Layouts that leave room for doubt: they are read rightly, or say what was guessed.
BARE = {
    "size and job rows": (lambda t: f"{size(t)}\n{text(t)}", "jobs"),
    "size and machine rows": (lambda t: f"{size(t)}\n{text(flipped(t))}", "machines"),
    "Taillard without text": (lambda t: f"{size(t)} 873654221 9 8\n{text(flipped(t))}", "machines"),
    "job rows": (lambda t: text(t), "jobs"),
    "machine rows": (lambda t: text(flipped(t), "\t"), "machines"),
    "JSON": (lambda t: json.dumps(floats(t)), "jobs"),
}


@st.composite
def matrices(draw, least=1):
    jobs, machines = draw(st.integers(least, 9)), draw(st.integers(least, 6))
    scale = draw(st.sampled_from([1, 1, 100]))
    time = st.integers(0, draw(st.sampled_from([3, 99, 10**6]))).map(lambda t: Decimal(t) / scale)
    row = st.lists(time, min_size=machines, max_size=machines)
    return draw(st.lists(row, min_size=jobs, max_size=jobs))


def exact(instance):
    return [[Decimal(instance.format_time(t)) for t in row] for row in instance.ticks]


@pytest.mark.parametrize("layout", EXPLICIT)
@settings(max_examples=25)
@given(times=matrices())
def test_an_explicit_layout_is_read_back_exactly(layout, times):
    assert exact(read(EXPLICIT[layout](times))) == times


@pytest.mark.parametrize("layout", BARE)
@settings(max_examples=25)
@given(times=matrices(least=3))
def test_a_bare_layout_is_never_misread_in_silence(layout, times):
    write, rows = BARE[layout]
    told, untold = read(write(times), rows=rows), read(write(times))
    assert exact(told) == times or (told.notices and "size" not in layout)
    assert exact(untold) == times or untold.notices


def delimited(rows, delimiter=","):
    file = io.StringIO()
    csv.writer(file, delimiter=delimiter).writerows(rows)
    return file.getvalue()


def headed(names, times):
    machines = ["Cut", "Bore", "Coat", "Dry", "Fit", "Pack"][: len(times[0])]
    return [["Job", *machines], *([name, *row] for name, row in zip(names, times, strict=True))]


def operations(names, times):
    header, *rows = headed(names, times)
    return [
        [job, machine, time]
        for job, *row in rows
        for machine, time in zip(header[1:], row, strict=True)
    ]


def lekin(names, times):
    return "".join(
        f"Job: {job}\n" * (machine == "Cut") + f"  Oper: {machine};{time};A\n"
        for job, machine, time in operations(names, times)
    )


NAMED = {
    "CSV": lambda n, t: delimited(headed(n, t)),
    "semicolons": lambda n, t: delimited(headed(n, t), ";"),
    "tabs": lambda n, t: delimited(headed(n, t), "\t"),
    "spaces": lambda n, t: text(headed(n, t)),
    "no header": lambda n, t: delimited(headed(n, t)[1:]),
    "transposed": lambda n, t: delimited([["Machine", *n], *flipped(headed(n, t))[1:]]),
    "pages": lambda n, t: delimited(headed(n[:2], t[:2]) + headed(n[2:], t[2:])),
    "operations": lambda n, t: delimited([["Job", "Machine", "Time"], *operations(n, t)]),
    "ODS": lambda n, t: ods({"S": headed(n, t)}),
    "records": lambda n, t: json.dumps(
        [dict(zip(headed(n, t)[0], row, strict=True)) for row in headed(n, t)[1:]]
    ),
    "dict": lambda n, t: f"shop = {dict(zip(n, t, strict=True))}",
    "LEKIN": lekin,
}
AWKWARD = re.split(
    r"\|\s*",
    """Total|Sum|Dim sum|Max|Mean|Due|Due date|Weight|Job|Machine|M1|J2|Job 3|
    Setup|Set-ups|x|n/a|-|#1|# 2|//a|%|7|007|1.5|3 4|2 min|1:30|Instance 2|
    name: a|jobs: 3|Page 1|EOF|a,b|a;b|A|'|"|[1]|{|=1+1|Größe|工件|Objective|
    times|id|Note|Bed|Chair|Desk|Shelf|Sofa|Lamp|Door""",
)


def named_cases(layout, count):
    chance = random.Random(layout)
    for _ in range(count):
        jobs, machines, most = chance.randint(3, 7), chance.randint(2, 5), chance.choice([9, 99])
        times = [[chance.randint(0, most) for _ in range(machines)] for _ in range(jobs)]
        yield chance.sample(sorted(set(AWKWARD)), jobs), times


def unexplained(layout, names, times):
    """What came back different without a notice that names it."""
    try:
        shop = read(NAMED[layout](names, times))
    except BBEDAError:
        return None
    said, found = " ".join(shop.notices), shop.times.tolist()
    if found == times or "instances" in said:
        return None
    if "whether rows are jobs" in said and shop.jobs == len(times[0]):
        found = flipped(found)
    lost = [name for name, row in zip(names, times, strict=True) if row not in found]
    named = all(name.strip("#/% ") in said for name in lost) or "were read as names" in said
    return None if said and named else (found, said)


@pytest.mark.parametrize("layout", NAMED)
def test_any_job_names_read_back_or_are_refused_or_the_loss_is_named(layout):
    for names, times in named_cases(layout, 60):
        assert not unexplained(layout, names, times), NAMED[layout](names, times)


def outcome(file):
    try:
        data = file.data.encode() if isinstance(file.data, str) else file.data
        document = open_document(data, "mine")
        shop = document.read().instance
    except BBEDAError:
        return "refused"
    found, said = shop.times.tolist(), " ".join(shop.notices)
    if found == file.shops[0] and not file.slip:
        assert len(document.names) == len(file.shops), file.data
        return "right"
    assert re.search(r"(?i)whether rows are jobs|(row|column) \d", said), file.data
    return "noticed"


def test_mixed_habits_are_read_and_never_misread_in_silence():
    files = [written(seed) for seed in range(1_000)]
    sound = [outcome(file) for file in files if not file.slip]
    slipped = [outcome(file) for file in files if file.slip]
    assert sound.count("right") > 0.9 * len(sound)
    assert slipped.count("refused") > 0.98 * len(slipped)


SCRAPS = [
    *'\n,;\t -".:#[]{}0x\x00\xff',
    "1 1\n",
    "1e99",
    "\n\n",
    "Total",
    "job,machine,time\n",
    "null",
]


@pytest.mark.parametrize(
    "path", sorted((SAMPLE_INSTANCES / "layouts").iterdir()), ids=lambda p: p.name
)
def test_mangled_files_raise_only_our_own_error(path):
    chance, original = random.Random(path.name), path.read_bytes()
    for _ in range(15 if original.startswith((b"PK", b"\xd0")) else 60):
        data = bytearray(original)
        for _ in range(chance.randint(1, 4)):
            start = chance.randrange(len(data) + 1)
            end = start + chance.choice([0, 1, 1, 3, 20, 200])
            data[start:end] = chance.choice(["", *SCRAPS]).encode("latin-1")
        read_everything(bytes(data))


@settings(max_examples=150)
@given(
    st.binary(max_size=60)
    | st.lists(st.sampled_from([*SCRAPS, *"1234", "M1", "J2"]), max_size=30).map(
        lambda s: "".join(s).encode()
    )
)
def test_any_bytes_raise_only_our_own_error(data):
    read_everything(data)


def read_everything(data):
    with suppress(BBEDAError):
        document = open_document(data, "mine")
        for index in range(1, len(document.names) + 1):
            problem = document.read(index).instance
            assert (
                problem.ticks if isinstance(problem, Instance) else problem.distances
            ).min() >= 0
