"""The runs behind each table and figure. Those that share an experiment share a study."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from bbeda_core.engine.budget import Budget
from bbeda_core.engine.registry import ALGORITHMS
from bbeda_core.errors import BBEDAError
from bbeda_core.experiments.design import Case, Design, Setting
from bbeda_core.experiments.paper.printed import printed
from bbeda_core.problems.catalog import Entry, entries
from bbeda_core.problems.problem import Problem
from bbeda_core.reading.loading import named_instance

KIND = "reproduce"
QUICK_RUNS, FULL_RUNS = 3, 30
RING = "Ring EHBSA"
# The paper defers to Lian et al. These are from worldstar/OpenGA's drivers for the same instances.
_LIAN_CHROMOSOMES = {
    (20, 5): 3_600,
    (20, 10): 10_000,
    (20, 20): 22_500,
    (50, 10): 30_000,
    (50, 20): 45_000,
    (100, 5): 60_000,
    (100, 10): 80_000,
}


class Allowance(NamedTuple):
    """A budget that grows with the instance. Dear runs may get just one seed in so many."""

    budget: Callable[[Entry], Budget]
    one_seed_in: Callable[[Entry], int] = lambda entry: 1


class Column(NamedTuple):
    algorithm: str
    preset: str = "paper"
    allowance: Allowance | None = None  # if not the experiment's
    changes: tuple[tuple[str, str], ...] = ()

    def setting(self, label: str) -> Setting:
        params = ALGORITHMS[self.algorithm].preset(self.preset).changed(dict(self.changes))
        return Setting(label, params, self.algorithm)


@dataclass(frozen=True)
class PaperExperiment:
    name: str
    title: str
    table: int  # that lists its instances
    columns: dict[str, Column]  # by the paper's name
    allowance: Allowance
    notes: tuple[str, ...]
    equal: tuple[tuple[str, Allowance], ...] = ()  # On each of these, every column runs too.

    def instances(self, max_jobs: int | None = None) -> list[str]:
        names = printed(self.table).instances
        chosen = [name for name in names if max_jobs is None or entries()[name].jobs <= max_jobs]
        if not chosen:
            fewest = min(entries()[name].jobs for name in names)
            raise BBEDAError(f"The smallest instance has {fewest} jobs, more than {max_jobs}.")
        return chosen

    def allowance_of(self, label: str) -> Allowance:
        return self.columns[label].allowance or self.allowance

    def only(self, labels: Sequence[str]) -> "PaperExperiment":
        """With just these columns, named by the paper's names or by their algorithms."""
        chosen = set()
        for text in labels:
            word = text.strip().lower()
            named = {label for label in self.columns if word == label.lower()}
            named = named or {label for label, c in self.columns.items() if word == c.algorithm}
            if not named:
                raise BBEDAError(
                    f"There is no column {text[:40]!r} to measure here. "
                    f"Use any of: {', '.join(self.columns)}."
                )
            chosen |= named
        return replace(self, columns={k: c for k, c in self.columns.items() if k in chosen})

    def as_in(self, design: Design) -> "PaperExperiment":
        """With that design's columns. Release 1.0 gave them all the experiment's own budget."""
        held = self.only([setting.label for setting in design.settings])
        if "thinning" in design.details:
            return held
        columns = {label: column._replace(allowance=None) for label, column in held.columns.items()}
        return replace(held, columns=columns, equal=())

    def design(
        self,
        seeds: Sequence[int],
        max_jobs: int | None = None,
        find: Callable[[str], Problem] = named_instance,
    ) -> Design:
        settings = [column.setting(label) for label, column in self.columns.items()]
        equal, names = [allowance for _, allowance in self.equal], self.instances(max_jobs)
        found = {name: find(name) for name in names}
        wanted = [(a, entries()[name]) for a in (self.allowance, *equal) for name in names]
        cases = [Case(found[entry.name.lower()], a.budget(entry)) for a, entry in wanted]
        details: dict[str, object] = {"experiment": self.name}
        if equal:
            details["thinning"] = [
                [a.one_seed_in(entry) * (a in (own, *equal)) for a, entry in wanted]
                for own in map(self.allowance_of, self.columns)
            ]
        title = f"{self.title}, {len(seeds)} seed{'s' * (len(seeds) > 1)}"
        title += f", up to {max_jobs} jobs" * (len(names) < len(self.instances()))
        design = Design(KIND, title, settings, cases, seeds, details)
        experiment_of(design)
        return design


_LIAN = Allowance(lambda e: Budget("chromosomes", _LIAN_CHROMOSOMES[e.jobs, e.machines]))
_SHORT = Allowance(lambda entry: Budget("evaluations", 1000 * entry.jobs))
_LONG = Allowance(
    lambda entry: Budget("evaluations", 1000 * entry.jobs**2),
    lambda entry: {20: 1, 50: QUICK_RUNS, 100: FULL_RUNS}[entry.jobs],
)
_INFERRED = "The paper does not print these budgets: they are inferred."
_TA060 = "ta060's opt, 3696, is a lower bound; its best known makespan is 3755."
_TWO_EDAS = (
    "EDA is eda-classic, which fills left to right and never clears its counts. Refreshed EDA is "
    "eda, which is BBEDA without blocks and dependency; the paper has no such column."
)
BEST = PaperExperiment(
    "best",
    "Tables 1 and 2",
    1,
    {"BBEDA": Column("bbeda"), "PSO-Lian": Column("pso"), "AC2GA": Column("ac2ga")},
    _LIAN,
    (_INFERRED, _TA060),
)
REEVES = PaperExperiment(
    "reeves",
    "Table 3",
    3,
    {"BBEDA": Column("bbeda"), "SGA": Column("ga"), "AC2GA": Column("ac2ga")},
    Allowance(lambda entry: Budget("chromosomes", 50 * entry.jobs * entry.machines)),
    (
        "The measured SGA is our own simple GA. Rec41's printed 4.26% does not fit its makespan, "
        "5115, which is 3.13% above opt.",
    ),
)
HISTOGRAMS = PaperExperiment(
    "histograms",
    "Tables 4 and 5",
    4,
    {
        "BBEDA": Column("bbeda"),
        "EHBSA/WT": Column("ehbsa-wt", allowance=_LONG),
        "EHBSA/WO": Column("ehbsa-wo", allowance=_LONG),
        RING: Column("ehbsa-wo", "paper", _LONG, (("ring_start", "anywhere"),)),
        "NHBSA/WT": Column("nhbsa-wt", allowance=_LONG),
        "NHBSA/WO": Column("nhbsa-wo", allowance=_LONG),
        "PREDA": Column("preda", allowance=_SHORT),
        "JEDA": Column("jeda", allowance=_SHORT),
        "SGGA": Column("sgga", allowance=_SHORT),
        "eSGGA": Column("esgga", allowance=_SHORT),
    },
    Allowance(lambda entry: Budget("chromosomes", 1000 * entry.jobs)),
    (
        "The paper gives neither budget nor opt here: the budgets are inferred, and opt is "
        "today's best known.",
    ),
    (("1000 n", _SHORT), ("1000 n²", _LONG)),
)
PLAIN = PaperExperiment(
    "plain",
    "Tables 6 and 7, figures 11 and 12",
    6,
    {
        "BBEDA-AC1": Column("bbeda", "ac1"),
        "BBEDA-AC2": Column("bbeda", "ac2"),
        "EDA": Column("eda-classic", "ac1"),
        "Refreshed EDA": Column("eda", "ac1"),
    },
    _LIAN,
    (_TWO_EDAS, _INFERRED, _TA060),
)
WITH_LOCAL_SEARCH = PaperExperiment(
    "local-search",
    "Tables 8 and 9, figures 13 and 14",
    8,
    {
        "BBEDA-AC1+LS": Column("bbeda"),
        "BBEDA-AC2+LS": Column("bbeda", "paper-ac2"),
        "EDA+LS": Column("eda-classic"),
        "Refreshed EDA+LS": Column("eda"),
    },
    _LIAN,
    (_TWO_EDAS, _INFERRED, _TA060),
)


def experiment_of(design: Design) -> PaperExperiment:
    """Refuses a design, perhaps from a file, whose runs do not belong beside the paper's."""
    labels = [setting.label for setting in design.settings]
    known = BEST, REEVES, HISTOGRAMS, PLAIN, WITH_LOCAL_SEARCH
    experiment = next((e for e in known if e.name == design.details.get("experiment")), None)
    if experiment is None or not set(labels) <= set(experiment.columns):
        raise BBEDAError("This study is none of the paper's experiments.")
    for case in design.cases:
        name = case.name.lower()
        listed = name in experiment.instances()
        if not listed or case.instance.fingerprint != entries()[name].fingerprint:
            raise BBEDAError(f"{case.name[:80]} is not the paper's instance of that name.")
    return experiment
