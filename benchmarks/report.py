"""The result of a benchmark."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Report:
    """A table, and whether it meets the benchmark's target. It prints as Markdown."""

    columns: Sequence[str]
    rows: Sequence[Sequence[str]]
    target: str
    met: bool

    def __str__(self) -> str:
        lines = [self.columns, ["---"] * len(self.columns), *self.rows]
        table = "\n".join(f"| {' | '.join(line)} |" for line in lines)
        return f"{table}\n\nTarget: {self.target}. {'Met' if self.met else 'Missed'}."
