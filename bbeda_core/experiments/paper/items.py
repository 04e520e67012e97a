"""The paper's tables and figures, by their numbers."""

import re
from dataclasses import dataclass
from typing import Literal

from bbeda_core.errors import BBEDAError
from bbeda_core.experiments.paper.experiments import (
    BEST,
    HISTOGRAMS,
    PLAIN,
    REEVES,
    WITH_LOCAL_SEARCH,
    PaperExperiment,
)


@dataclass(frozen=True)
class PaperItem:
    """A table or a figure. The paper's numbers for the two do not overlap here."""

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
        """Otherwise their mean."""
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
    """From "6", "table6", "11", "fig11" and the like."""
    match = re.fullmatch(r"(table|fig(?:ure)?)?[ ._-]*([0-9]{1,2})", text.strip().lower())
    item = ITEMS.get(int(match[2])) if match else None
    if not (match and item and item.name.lower().startswith(match[1] or "")):
        raise BBEDAError(
            f"There is no {text[:40]!r} to reproduce. Use a table, 1 to 9, or a figure, 11 to 14."
        )
    return item
