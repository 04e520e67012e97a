"""Where blocks help: problem by model, without local search. docs/blocks.md has the result."""

from collections.abc import Iterable, Sequence

from scipy.stats import ttest_ind

from bbeda_core import Params
from bbeda_core.engine import ALGORITHMS, Budget
from bbeda_core.experiments import tuning
from bbeda_core.experiments.axis import TUNING_POINTS, Axis
from bbeda_core.experiments.design import Case, Setting
from bbeda_core.experiments.runner import Runner
from bbeda_core.experiments.statistics import ALPHA
from bbeda_core.experiments.study import Study
from bbeda_core.jit import Floats
from benchmarks.problems import EVALUATIONS, KINDS, cells, final_costs, gaps, problem_of, reference
from benchmarks.report import Report

GRAFT, CONTROL, TUNED = "Grafted blocks", "Control", "Best baseline, tuned"
MODELS = (
    Setting("Positions only", Params.preset("ac1"), "eda"),
    Setting("Neighbours too", Params.preset("ac1", archive_size=0)),
    Setting("The paper's blocks", Params.preset("ac1")),
    Setting(GRAFT, Params.preset("graft")),
    Setting(CONTROL, Params.preset("graft", block_source="random")),
)
BASELINES = (*MODELS[:2], *(Setting(n, ALGORITHMS[n].preset(), n) for n in ("ehbsa-wt", "ga")))
ANNEALING = Setting("sa", ALGORITHMS["sa"].preset(), "sa")
TARGETS = ("No-wait", "Tour")
RUNS = {EVALUATIONS // 4: 5, EVALUATIONS: 5, 10 * EVALUATIONS: 3}
TARGET_RUNS, TRIALS, TUNING_SEEDS = 20, 12, (1001, 1002)


def costs_of(kind: str, settings: Iterable[Setting], evaluations: int) -> dict[str, Floats]:
    runs = TARGET_RUNS if kind in TARGETS and evaluations == EVALUATIONS else RUNS[evaluations]
    return {s.label: final_costs(kind, s, evaluations, runs) for s in settings}


def best_of(kind: str, settings: Sequence[Setting]) -> Setting:
    costs = costs_of(kind, settings, EVALUATIONS)
    return min(settings, key=lambda setting: costs[setting.label].mean())


def tuned_baseline(kind: str) -> Setting:
    """Tune the best baseline at the main budget as `bbeda tune` does, on other seeds."""
    best = best_of(kind, BASELINES)
    problem, algorithm = problem_of(kind), best.algorithm
    start = ALGORITHMS[algorithm].resolved(best.params, problem)
    axes = [
        Axis.read(name, "", TUNING_POINTS, start)
        for name in tuning.default_names(ALGORITHMS[algorithm])
    ]
    cases = [Case(problem, Budget("evaluations", EVALUATIONS))]
    design = tuning.tuning_design(axes, cases, TUNING_SEEDS, start, algorithm, TRIALS, retests=2)
    found = tuning.Tuning(tuning.tune(Runner(), Study(design)))
    return Setting(TUNED, found.settings[found.winner].params, algorithm)


def targets() -> Report:
    """Compare `graft` with its control and with the baselines at their default parameters."""
    rows, met = [], True
    for kind in TARGETS:
        costs = costs_of(kind, (*BASELINES, ANNEALING, *MODELS[3:]), EVALUATIONS)
        row = gaps(costs, reference(kind, costs.values()))
        baseline = min(row[setting.label].mean() for setting in (*BASELINES, ANNEALING))
        ratios = row[GRAFT].mean() / baseline, row[GRAFT].mean() / row[CONTROL].mean()
        met &= ratios[0] <= 0.6 and ratios[1] <= 0.5
        rows.append([kind, *cells(row), *(f"{ratio:.2f}" for ratio in ratios)])
    columns = "Problem", *row, "Of the best untuned baseline's", "Of the control's"
    target = "at most 0.6 of the best untuned baseline's gap, 0.5 of the control's"
    return Report(columns, rows, target, met)


def problem_by_model() -> Report:
    """Report the gaps of each model and of the best tuned baseline, by problem and budget."""
    rows, met = [], True
    for kind in KINDS:
        # A short tuning may pick a lucky trial, and that must not weaken the baseline.
        baseline = best_of(kind, (*BASELINES, tuned_baseline(kind)))
        named = f"`{baseline.algorithm}`{'' if baseline.label == TUNED else ' †'}"
        costs = {
            spent: costs_of(kind, MODELS, spent)
            | {TUNED: costs_of(kind, [baseline], spent)[baseline.label]}
            for spent in RUNS
        }
        best = reference(kind, (values for row in costs.values() for values in row.values()))
        for evaluations, found in costs.items():
            row = gaps(found, best)
            *others, tuned = cells(row)
            name, verdict = kind if evaluations == min(RUNS) else "", _verdict(row)
            spent = f"{evaluations:,}", str(len(row[GRAFT]))
            rows.append([name, *spent, *others, f"{tuned} {named}", verdict])
            met &= kind not in TARGETS or verdict != "loses"
    columns = "Problem", "Evaluations", "Seeds", *row, "Grafting"
    return Report(columns, rows, "grafting never loses on the no-wait shop or the tour", met)


def against_annealing() -> Report:
    """Report the gaps of `graft` and of `sa`, both untuned, by problem and budget."""
    rows = []
    for kind in KINDS:
        costs = {spent: costs_of(kind, (MODELS[3], ANNEALING), spent) for spent in RUNS}
        best = reference(kind, (values for row in costs.values() for values in row.values()))
        for evaluations, found in costs.items():
            row, name = gaps(found, best), kind if evaluations == min(RUNS) else ""
            spent = f"{evaluations:,}", str(len(row[GRAFT]))
            rows.append([name, *spent, *cells(row), _verdict(row)])
    return Report(("Problem", "Evaluations", "Seeds", *row, "Grafting"), rows, "none", True)


def _verdict(row: dict[str, Floats]) -> str:
    """Say how grafting does against the best other column, by Welch's test."""
    ours, other = row[GRAFT], min((v for k, v in row.items() if k != GRAFT), key=lambda v: v.mean())
    if not ttest_ind(ours, other, equal_var=False).pvalue < ALPHA:
        return "unclear"
    return "wins" if ours.mean() < other.mean() else "loses"


def knobs() -> Report:
    """Report the gaps of `graft` with one of its parameters changed at a time."""
    changes: dict[str, dict[str, float]] = {
        "The preset": {},
        "W_dep 0": {"w_dep_start": 0, "w_dep_end": 0},
        "Size 2": {"block_size": 2, "block_size_max": 2},
        "Size 12": {"block_size": 12, "block_size_max": 12},
        "Archive of 64": {"archive_size": 64},
        "Exchanges only": {"graft_share": 0},
    }
    settings = [Setting(label, Params.preset("graft", **row)) for label, row in changes.items()]
    rows, evaluations = [], EVALUATIONS // 4
    for kind in ("No-wait", "Tour", "Makespan"):
        costs = costs_of(kind, settings, evaluations)
        rows.append([kind, *cells(gaps(costs, reference(kind, costs.values())))])
    return Report(("Problem", *changes), rows, "none", True)
