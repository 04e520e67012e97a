"""The runs behind each table and figure. Those that share an experiment share a study."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

from bbeda_core.errors import BBEDAError
from bbeda_core.problem.catalog import Entry, entries
from bbeda_core.problem.instance import Instance
from bbeda_core.problem.loading import named_instance
from bbeda_core.search.params import Params
from bbeda_core.search.stop import Budget
from bbeda_core.study.design import Case, Design, Setting
from bbeda_core.study.paper.printed import printed

KIND = "reproduce"
QUICK_RUNS, FULL_RUNS = 3, 30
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


@dataclass(frozen=True)
class Experiment:
    name: str
    title: str
    table: int  # that lists its instances
    columns: dict[str, tuple[str, str]]  # the paper's name: our algorithm and preset
    chromosomes: Callable[[Entry], int]
    notes: tuple[str, ...]

    def instances(self, max_jobs: int | None = None) -> list[str]:
        names = printed(self.table).instances
        chosen = [name for name in names if max_jobs is None or entries()[name].jobs <= max_jobs]
        if not chosen:
            fewest = min(entries()[name].jobs for name in names)
            raise BBEDAError(f"The smallest instance has {fewest} jobs, more than {max_jobs}.")
        return chosen

    def design(
        self,
        seeds: Sequence[int],
        max_jobs: int | None = None,
        find: Callable[[str], Instance] = named_instance,
    ) -> Design:
        settings = [
            Setting(label, Params.preset(preset), algorithm)
            for label, (algorithm, preset) in self.columns.items()
        ]
        cases = [
            Case(find(name), Budget("chromosomes", self.chromosomes(entries()[name])))
            for name in self.instances(max_jobs)
        ]
        title = f"{self.title}, {len(seeds)} seed{'s' * (len(seeds) > 1)}"
        title += f", up to {max_jobs} jobs" * (len(cases) < len(self.instances()))
        design = Design(KIND, title, settings, cases, seeds, {"experiment": self.name})
        experiment_of(design)
        return design


def _lian(entry: Entry) -> int:
    return _LIAN_CHROMOSOMES[entry.jobs, entry.machines]


_INFERRED = "The paper does not print these budgets: they are inferred."
_TA060 = "ta060's opt, 3696, is a lower bound; its best known makespan is 3755."
_TWO_EDAS = (
    "EDA is eda-classic, which fills left to right and never clears its counts. Refreshed EDA is "
    "eda, which is BBEDA without blocks and dependency; the paper has no such column."
)
BEST = Experiment(
    "best", "Tables 1 and 2", 1, {"BBEDA": ("bbeda", "paper")}, _lian, (_INFERRED, _TA060)
)
REEVES = Experiment(
    "reeves",
    "Table 3",
    3,
    {"BBEDA": ("bbeda", "paper"), "SGA": ("ga", "paper")},
    lambda entry: 50 * entry.jobs * entry.machines,
    (
        "The measured SGA is our own simple GA. Rec41's printed 4.26% does not fit its makespan, "
        "5115, which is 3.13% above opt.",
    ),
)
HISTOGRAMS = Experiment(
    "histograms",
    "Tables 4 and 5",
    4,
    {
        "BBEDA": ("bbeda", "paper"),
        "EHBSA/WT": ("ehbsa-wt", "paper"),
        "EHBSA/WO": ("ehbsa-wo", "paper"),
        "NHBSA/WT": ("nhbsa-wt", "paper"),
        "NHBSA/WO": ("nhbsa-wo", "paper"),
    },
    lambda entry: 1000 * entry.jobs,
    (
        "The paper gives neither budget nor opt here: 1000 chromosomes per job is inferred, and "
        "opt is today's best known. The published EHBSA and NHBSA may have had far more.",
    ),
)
PLAIN = Experiment(
    "plain",
    "Tables 6 and 7, figures 11 and 12",
    6,
    {
        "BBEDA-AC1": ("bbeda", "ac1"),
        "BBEDA-AC2": ("bbeda", "ac2"),
        "EDA": ("eda-classic", "ac1"),
        "Refreshed EDA": ("eda", "ac1"),
    },
    _lian,
    (_TWO_EDAS, _INFERRED, _TA060),
)
WITH_LOCAL_SEARCH = Experiment(
    "local-search",
    "Tables 8 and 9, figures 13 and 14",
    8,
    {
        "BBEDA-AC1+LS": ("bbeda", "paper"),
        "BBEDA-AC2+LS": ("bbeda", "paper-ac2"),
        "EDA+LS": ("eda-classic", "paper"),
        "Refreshed EDA+LS": ("eda", "paper"),
    },
    _lian,
    (_TWO_EDAS, _INFERRED, _TA060),
)


@dataclass(frozen=True)
class Item:
    """A table or a figure. The paper's numbers for the two do not overlap here."""

    number: int
    form: Literal["errors", "anova", "curves"]
    subject: str
    experiment: Experiment
    table: int  # whose error rates it shows or builds on
    instance: str = ""  # of a figure

    @property
    def name(self) -> str:
        return f"{'Figure' if self.instance else 'Table'} {self.number}"

    @property
    def title(self) -> str:
        return f"{self.name}: {self.subject}"

    @property
    def best_of_runs(self) -> bool:
        """Otherwise their mean."""
        return self.table in (1, 3, 7, 9)


ITEMS = {
    item.number: item
    for item in (
        Item(1, "errors", "best error on Taillard's instances", BEST, 1),
        Item(2, "anova", "ANOVA of table 1", BEST, 1),
        Item(3, "errors", "best error on Reeves's instances", REEVES, 3),
        Item(4, "errors", "mean error against other EDAs", HISTOGRAMS, 4),
        Item(5, "anova", "ANOVA of table 4", HISTOGRAMS, 4),
        Item(6, "errors", "mean error without local search", PLAIN, 6),
        Item(7, "errors", "best error without local search", PLAIN, 7),
        Item(8, "errors", "mean error with local search", WITH_LOCAL_SEARCH, 8),
        Item(9, "errors", "best error with local search", WITH_LOCAL_SEARCH, 9),
        Item(11, "curves", "ta030 without local search", PLAIN, 6, "ta030"),
        Item(12, "curves", "ta060 without local search", PLAIN, 6, "ta060"),
        Item(13, "curves", "ta030 with local search", WITH_LOCAL_SEARCH, 8, "ta030"),
        Item(14, "curves", "ta060 with local search", WITH_LOCAL_SEARCH, 8, "ta060"),
    )
}


def item_named(text: str) -> Item:
    """From "6", "table6", "11", "fig11" and the like."""
    match = re.fullmatch(r"(table|fig(?:ure)?)?[ ._-]*([0-9]{1,2})", text.strip().lower())
    item = ITEMS.get(int(match[2])) if match else None
    if not (match and item and item.name.lower().startswith(match[1] or "")):
        raise BBEDAError(
            f"There is no {text[:40]!r} to reproduce. Use a table, 1 to 9, or a figure, 11 to 14."
        )
    return item


def experiment_of(design: Design) -> Experiment:
    """Refuses a design, perhaps from a file, whose runs do not belong beside the paper's."""
    labels = [setting.label for setting in design.settings]
    known = (item.experiment for item in ITEMS.values())
    experiment = next((e for e in known if e.name == design.details.get("experiment")), None)
    if experiment is None or labels != list(experiment.columns):
        raise BBEDAError("This study is none of the paper's experiments.")
    for case in design.cases:
        name = case.name.lower()
        listed = name in experiment.instances()
        if not listed or case.instance.fingerprint != entries()[name].fingerprint:
            raise BBEDAError(f"{case.name[:80]} is not the paper's instance of that name.")
    return experiment
