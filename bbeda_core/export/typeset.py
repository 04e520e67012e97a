"""Write a table of results as plain text, Markdown or LaTeX, with users' text escaped."""

import re
import textwrap
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from bbeda_core.experiments.table import ResultTable

_WIDTH = 100
_LATEX = {
    **{character: "\\" + character for character in "#$%&_{}"},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    # After a line's closing \\, these would be read as its options.
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
    "–": "--",
}
_COLUMNS_THAT_FIT_A_PAGE = 6


def plain_text(table: "ResultTable") -> str:
    # "BBEDA, measured" goes on two lines, which halves the width of the paper's tables.
    split = [name.partition(", ") for name in table.header]
    header = [[first for first, _, _ in split], [second for _, _, second in split]]
    rows = aligned([*filter(any, header), *table.cells()], table.numeric)
    notes = [textwrap.fill(note, _WIDTH) for note in table.notes]
    return "\n".join([table.title, *rows, *notes])


def aligned(rows: Sequence[Sequence[str]], numeric: Sequence[bool]) -> list[str]:
    """Return a line for each row, in padded columns; numeric columns are aligned right."""
    columns = []
    for cells, right in zip(zip(*rows, strict=True), numeric, strict=True):
        texts = list(map(_one_line, cells))
        width = max(map(len, texts))
        columns.append([text.rjust(width) if right else text.ljust(width) for text in texts])
    return ["  ".join(row).rstrip() for row in zip(*columns, strict=True)]


def markdown(table: "ResultTable") -> str:
    header, *body = _escaped(table, _markdown_text)
    rule = ["--:" if numeric else "---" for numeric in table.numeric]
    rows = [f"| {' | '.join(row)} |" for row in (header, rule, *body)]
    notes = textwrap.fill(_markdown_text(" ".join(table.notes)), _WIDTH, break_on_hyphens=False)
    return "\n".join([f"### {_markdown_text(table.title)}", "", *rows, "", notes]).rstrip()


def latex(table: "ResultTable") -> str:
    header, *body = (" & ".join(row) + r" \\" for row in _escaped(table, _latex_text))
    columns = "".join("r" if numeric else "l" for numeric in table.numeric)
    tabular = [
        rf"\begin{{tabular}}{{{columns}}}",
        *(r"\toprule", header, r"\midrule", *body, r"\bottomrule"),
        r"\end{tabular}",
    ]
    if len(columns) > _COLUMNS_THAT_FIT_A_PAGE:
        tabular = [r"\resizebox{\linewidth}{!}{%", *tabular, "}"]
    caption = _latex_text(" ".join([f"{table.title}.", *table.notes]))
    opening = [r"% Needs \usepackage{booktabs,graphicx}", r"\begin{table}", r"\centering"]
    return "\n".join([*opening, rf"\caption{{{caption}}}", *tabular, r"\end{table}", ""])


def _escaped(table: "ResultTable", escape: Callable[[str], str]) -> list[list[str]]:
    return [list(map(escape, row)) for row in (table.header, *table.cells())]


def _one_line(text: str) -> str:
    return re.sub(r"[\s\x00-\x1f\x7f-\x9f]+", " ", text)


def _markdown_text(text: str) -> str:
    return re.sub(r"[\\`*_\[\]|&$~]|<(?! )", r"\\\g<0>", _one_line(text))


def _latex_text(text: str) -> str:
    return "".join(_LATEX.get(character, character) for character in _one_line(text))
