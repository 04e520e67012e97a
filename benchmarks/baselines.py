"""Every algorithm on every kind of problem, and the later EDAs beside their published figures."""

from statistics import fmean

from bbeda_core import Params, Problem, load_instance
from bbeda_core.algorithms.bbeda.generation import BBEDA
from bbeda_core.engine import ALGORITHMS, Budget
from bbeda_core.experiments.design import Setting
from bbeda_core.experiments.pool.pool import Pool
from benchmarks.problems import EVALUATIONS, KINDS, final_costs, reference
from benchmarks.report import Report

RUNS = 5
SETTINGS = (
    *(Setting(preset, Params.preset(preset)) for preset in ("paper", "ac1", "graft")),
    Setting("eda", Params.preset("ac1"), "eda"),
    *(
        Setting(kind.name, kind.preset(), kind.name)
        for kind in ALGORITHMS.values()
        if not issubclass(kind, BBEDA)
    ),
)
# Ayodele, McCall and Regnier-Coudert's mean makespans at 1000 n^2 evaluations, and our runs.
RANDOM_KEYS = {
    "ta001": (1278.1, 5),
    "ta011": (1602.9, 5),
    "ta041": (3090.7, 2),
    "ta081": (6386.4, 1),
}
# Mean gaps in flow time after some 200 million evaluations, by the first instance of a size:
# Ceberio and others', and Bosman, Luong and Thierens's.
FLOW_TIME = {"gm-eda": {1: 0.35, 11: 0.46, 21: 0.39}, "gomea": {1: 0.0, 11: 0.0, 21: 0.0}}
FLOW_TIME_EVALUATIONS, OF_EACH_SIZE = 1_000_000, 3


def algorithm_by_problem() -> Report:
    """Report mean gaps in percent. Each column's lowest without local search is bold."""
    columns = []
    for kind in KINDS:
        costs = [final_costs(kind, s, EVALUATIONS, RUNS) for s in SETTINGS]
        best = reference(kind, costs)
        means = [100 * (values.mean() - best) / best for values in costs]
        lowest = min(m for m, s in zip(means, SETTINGS, strict=True) if not _has_local_search(s))
        columns.append([f"**{m:.1f}**" if m == lowest else f"{m:.1f}" for m in means])
    names = [f"`{s.label}`{' †' * _has_local_search(s)}" for s in SETTINGS]
    rows = sorted(zip(names, *columns, strict=True), key=lambda row: "†" in row[0])
    return Report(("Algorithm", *KINDS), rows, "none", True)


def _has_local_search(setting: Setting) -> bool:
    return setting.label in ("paper", "preda", "neh", "ig")


def later_edas() -> Report:
    """Compare `rk-eda`, `gm-eda` and `gomea` with the figures in their own papers."""
    rows, behind = [], []

    def add(algorithm: str, on: str, spent: int, runs: int, theirs: float, ours: float) -> None:
        rows.append([f"`{algorithm}`", on, f"{spent:,}", str(runs), f"{theirs:.2f}", f"{ours:.2f}"])
        behind.append(ours - theirs)

    for name, (makespan, runs) in RANDOM_KEYS.items():
        shop = load_instance(name)
        evaluations = 1000 * shop.jobs**2
        ours = mean_gap("rk-eda", [shop] * runs, evaluations)
        add("rk-eda", f"{name}, makespan", evaluations, runs, shop.gap(makespan) or 0.0, ours)
    for algorithm, published in FLOW_TIME.items():
        for first, theirs in published.items():
            names = [f"ta{first + k:03}" for k in range(OF_EACH_SIZE)]
            shops = [load_instance(name, objective="flowtime") for name in names]
            ours = mean_gap(algorithm, shops, FLOW_TIME_EVALUATIONS)
            on = f"{names[0]} to {names[-1]}, flow time"
            add(algorithm, on, FLOW_TIME_EVALUATIONS, len(shops), theirs, ours)
    columns = "Algorithm", "Instances", "Evaluations", "Runs", "Published", "Measured"
    return Report(columns, rows, "at most 0.5 points behind", max(behind) <= 0.5)


def mean_gap(algorithm: str, problems: list[Problem], evaluations: int) -> float:
    """Return the mean gap of one run on each problem, with the seeds 1, 2, ..."""
    kind, budget = ALGORITHMS[algorithm], Budget("evaluations", evaluations)
    gaps = Pool().map(
        lambda index: kind(problems[index], kind.preset(), budget, index + 1),
        range(len(problems)),
        keep=lambda result: result.gap,
    )
    return fmean(gap for gap in gaps if gap is not None)
