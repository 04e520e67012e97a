"""The paper's experiments, and the tables and figures that each of them gives."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import product
from typing import Literal, NamedTuple

from bbeda_core.engine import ALGORITHMS, Budget
from bbeda_core.errors import BBEDAError
from bbeda_core.experiments.design import Case, Design, Setting
from bbeda_core.experiments.paper.published import published_table
from bbeda_core.problems.catalog import Entry, entries
from bbeda_core.problems.problem import Problem
from bbeda_core.reading.loading import named_instance

KIND = "reproduce"
QUICK_RUNS, FULL_RUNS = 3, 30
RING_EHBSA = "Ring EHBSA"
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


class BudgetRule(NamedTuple):
    """The budget of a run on each instance, and how far expensive runs are thinned out."""

    budget: Callable[[Entry], Budget]
    thinning: Callable[[Entry], int] = lambda entry: 1  # Only one seed in so many is run.


class PaperColumn(NamedTuple):
    """The algorithm and preset with which we measure one column of a table."""

    algorithm: str
    preset: str = "paper"
    budget_rule: BudgetRule | None = None  # if not the experiment's
    changes: Mapping[str, str] = {}

    def setting(self, label: str) -> Setting:
        params = ALGORITHMS[self.algorithm].preset(self.preset).changed(self.changes)
        return Setting(label, params, self.algorithm)


@dataclass(frozen=True)
class PaperExperiment:
    """The runs behind one or more of the paper's tables and figures, which share a study."""

    name: str
    title: str
    table: int  # that lists its instances
    columns: dict[str, PaperColumn]  # by the paper's name
    budget_rule: BudgetRule
    notes: tuple[str, ...]
    equal_budgets: dict[str, BudgetRule] = field(default_factory=dict)  # All columns run on these.

    def instances(self, max_jobs: int | None = None) -> list[str]:
        names = published_table(self.table).instances
        chosen = [name for name in names if max_jobs is None or entries()[name].jobs <= max_jobs]
        if not chosen:
            fewest = min(entries()[name].jobs for name in names)
            raise BBEDAError(f"The smallest instance has {fewest} jobs, more than {max_jobs}.")
        return chosen

    def budget_rule_of(self, label: str) -> BudgetRule:
        return self.columns[label].budget_rule or self.budget_rule

    def only(self, labels: Sequence[str]) -> "PaperExperiment":
        """Return it with just these columns, named as in the paper or by their algorithms."""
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

    def as_stored(self, design: Design) -> "PaperExperiment":
        """Return it with a stored design's columns. In release 1.0, they all had one budget."""
        stored = self.only([setting.label for setting in design.settings])
        if "thinning" in design.details:
            return stored
        columns = {label: c._replace(budget_rule=None) for label, c in stored.columns.items()}
        return replace(stored, columns=columns, equal_budgets={})

    def design(
        self,
        seeds: Sequence[int],
        max_jobs: int | None = None,
        find: Callable[[str], Problem] = named_instance,
    ) -> Design:
        """Return its design. `find` loads an instance by name."""
        settings = [column.setting(label) for label, column in self.columns.items()]
        shared, names = list(self.equal_budgets.values()), self.instances(max_jobs)
        found = {name: find(name) for name in names}
        pairs = list(product([self.budget_rule, *shared], [entries()[name] for name in names]))
        cases = [Case(found[entry.name.lower()], rule.budget(entry)) for rule, entry in pairs]
        details: dict[str, object] = {"experiment": self.name}
        if shared:
            details["thinning"] = [
                [rule.thinning(entry) * (rule in (own, *shared)) for rule, entry in pairs]
                for own in map(self.budget_rule_of, self.columns)
            ]
        title = f"{self.title}, {len(seeds)} seed{'s' * (len(seeds) > 1)}"
        title += f", up to {max_jobs} jobs" * (len(names) < len(self.instances()))
        design = Design(KIND, title, settings, cases, seeds, details)
        experiment_of(design)  # Raises if `find` gave another instance under the paper's name.
        return design


_LIAN = BudgetRule(lambda e: Budget("chromosomes", _LIAN_CHROMOSOMES[e.jobs, e.machines]))
_SHORT = BudgetRule(lambda entry: Budget("evaluations", 1000 * entry.jobs))
_LONG = BudgetRule(
    lambda entry: Budget("evaluations", 1000 * entry.jobs**2),
    lambda entry: {20: 1, 50: QUICK_RUNS, 100: FULL_RUNS}[entry.jobs],
)
_INFERRED_BUDGETS = "The paper does not give these budgets: they are inferred."
_TA060_NOTE = "ta060's opt, 3696, is a lower bound; its best known makespan is 3755."
_EDA_NOTE = (
    "EDA is eda-classic, which fills left to right and never clears its counts. Refreshed EDA is "
    "eda, which is BBEDA without blocks and dependency; the paper has no such column."
)
BEST = PaperExperiment(
    "best",
    "Tables 1 and 2",
    1,
    {"BBEDA": PaperColumn("bbeda"), "PSO-Lian": PaperColumn("pso"), "AC2GA": PaperColumn("ac2ga")},
    _LIAN,
    (_INFERRED_BUDGETS, _TA060_NOTE),
)
REEVES = PaperExperiment(
    "reeves",
    "Table 3",
    3,
    {"BBEDA": PaperColumn("bbeda"), "SGA": PaperColumn("ga"), "AC2GA": PaperColumn("ac2ga")},
    BudgetRule(lambda entry: Budget("chromosomes", 50 * entry.jobs * entry.machines)),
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
        "BBEDA": PaperColumn("bbeda"),
        "EHBSA/WT": PaperColumn("ehbsa-wt", budget_rule=_LONG),
        "EHBSA/WO": PaperColumn("ehbsa-wo", budget_rule=_LONG),
        RING_EHBSA: PaperColumn("ehbsa-wo", "paper", _LONG, {"ring_start": "anywhere"}),
        "NHBSA/WT": PaperColumn("nhbsa-wt", budget_rule=_LONG),
        "NHBSA/WO": PaperColumn("nhbsa-wo", budget_rule=_LONG),
        "PREDA": PaperColumn("preda", budget_rule=_SHORT),
        "JEDA": PaperColumn("jeda", budget_rule=_SHORT),
        "SGGA": PaperColumn("sgga", budget_rule=_SHORT),
        "eSGGA": PaperColumn("esgga", budget_rule=_SHORT),
    },
    BudgetRule(lambda entry: Budget("chromosomes", 1000 * entry.jobs)),
    (
        "The paper gives neither budget nor opt here: the budgets are inferred, and opt is "
        "today's best known.",
    ),
    {"1000 n": _SHORT, "1000 n²": _LONG},
)
PLAIN = PaperExperiment(
    "plain",
    "Tables 6 and 7, figures 11 and 12",
    6,
    {
        "BBEDA-AC1": PaperColumn("bbeda", "ac1"),
        "BBEDA-AC2": PaperColumn("bbeda", "ac2"),
        "EDA": PaperColumn("eda-classic", "ac1"),
        "Refreshed EDA": PaperColumn("eda", "ac1"),
    },
    _LIAN,
    (_EDA_NOTE, _INFERRED_BUDGETS, _TA060_NOTE),
)
WITH_LOCAL_SEARCH = PaperExperiment(
    "local-search",
    "Tables 8 and 9, figures 13 and 14",
    8,
    {
        "BBEDA-AC1+LS": PaperColumn("bbeda"),
        "BBEDA-AC2+LS": PaperColumn("bbeda", "paper-ac2"),
        "EDA+LS": PaperColumn("eda-classic"),
        "Refreshed EDA+LS": PaperColumn("eda"),
    },
    _LIAN,
    (_EDA_NOTE, _INFERRED_BUDGETS, _TA060_NOTE),
)


def experiment_of(design: Design) -> PaperExperiment:
    """Return the experiment of a design. Raises if its columns or instances are not the paper's."""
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


@dataclass(frozen=True)
class PaperItem:
    """A table or a figure of the paper. No number is used by both a table and a figure here."""

    number: int
    form: Literal["errors", "anova", "curves"]
    subject: str
    experiment: PaperExperiment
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
        """Whether it shows the best of the runs, and not their mean."""
        return self.table in (1, 3, 7, 9)


ITEMS = {
    item.number: item
    for item in (
        PaperItem(1, "errors", "best error on Taillard's instances", BEST, 1),
        PaperItem(2, "anova", "ANOVA of table 1", BEST, 1),
        PaperItem(3, "errors", "best error on Reeves's instances", REEVES, 3),
        PaperItem(4, "errors", "mean error against other EDAs", HISTOGRAMS, 4),
        PaperItem(5, "anova", "ANOVA of table 4", HISTOGRAMS, 4),
        PaperItem(6, "errors", "mean error without local search", PLAIN, 6),
        PaperItem(7, "errors", "best error without local search", PLAIN, 7),
        PaperItem(8, "errors", "mean error with local search", WITH_LOCAL_SEARCH, 8),
        PaperItem(9, "errors", "best error with local search", WITH_LOCAL_SEARCH, 9),
        PaperItem(11, "curves", "ta030 without local search", PLAIN, 6, "ta030"),
        PaperItem(12, "curves", "ta060 without local search", PLAIN, 6, "ta060"),
        PaperItem(13, "curves", "ta030 with local search", WITH_LOCAL_SEARCH, 8, "ta030"),
        PaperItem(14, "curves", "ta060 with local search", WITH_LOCAL_SEARCH, 8, "ta060"),
    )
}


def item_named(text: str) -> PaperItem:
    """Return the table or figure named by "6", "table6", "11", "fig11" and the like."""
    match = re.fullmatch(r"(table|fig(?:ure)?)?[ ._-]*([0-9]{1,2})", text.strip().lower())
    item = ITEMS.get(int(match[2])) if match else None
    if not (match and item and item.name.lower().startswith(match[1] or "")):
        raise BBEDAError(
            f"There is no {text[:40]!r} to reproduce. Use a table, 1 to 9, or a figure, 11 to 14."
        )
    return item
