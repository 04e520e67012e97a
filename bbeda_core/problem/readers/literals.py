"""Matrices pasted from Python, NumPy, MATLAB, OPL or MiniZinc, as JSON. Nothing is run."""

import re

from bbeda_core.problem.readers.limits import MAX_CELLS, check_count

_NUMBER = r"-?\d++(?:\.\d*+)?+(?:[eE][-+]?\d++)?+"
_LITERAL = rf"[\[{{](?:{_NUMBER}(?![-.])|,(?!\s*,)|[\s;|\[\](){{}}])*+"
_ASSIGNMENT = re.compile(
    rf"(?:\A|\b(\w{{1,60}})(?:\[\w*\]){{0,2}} ?= *)\s*+(?:[\w.]{{0,6}}array\(\s*)?"
    rf"({_LITERAL}|\d+(?=[;\s]))"
)
_COMMENT = re.compile(r"(?:#|%|//).*")
_ROW_OF_NUMBERS = re.compile(r"(?m)(?<![\w.])\d[\d.]*+[ \t,;]++\d[\d.]*+[ \t,;]*+$")
_SQUARE = str.maketrans("(){}", "[][]")


def as_json(text: str) -> str | None:
    """An object with each `name = value`, if one of the values is a matrix."""
    if not re.search(r"(?:=|\A|array\()\s*+[\[{][\s|\[{(]*+(?:\d|#|%|//)", text):
        return None
    check_count(text.count(",") + text.count(" ") // 8, 2 * MAX_CELLS, "cells")
    code, values = _COMMENT.sub("", text), []
    if _ROW_OF_NUMBERS.search(_ASSIGNMENT.sub("", code)):
        return None
    for match in _ASSIGNMENT.finditer(code):
        name, value = match[1] or "times", match[2]
        if not value.isdecimal():
            value = _nested(value.translate(_SQUARE))
        if not value:
            return None
        values.append(f'"{name}": {value}')
    return f"{{{', '.join(values)}}}" if any("[[" in value for value in values) else None


def _nested(literal: str) -> str:
    """The list that the literal starts with. Empty if it is cut short, or if numbers follow."""
    depth = 0
    for bracket in re.finditer(r"[][]", literal):
        depth += 1 if bracket[0] == "[" else -1
        if not depth:
            break
    if depth or re.search(r"\d", literal[bracket.end() :]):
        return ""
    literal = literal[: bracket.end()]
    if literal.count("[") == 1 and _ends_rows_without_brackets(literal):
        rows = (row.strip() for row in re.split(r"[;|\n]", literal[1:-1]))
        literal = f"[{''.join(f'[{row}]' for row in rows if row)}]"
    packed = ",".join(re.findall(rf"{_NUMBER}|[][]", literal))
    return re.sub(r"(?<=\[),|,(?=\])|\.(?!\d)", "", packed)


def _ends_rows_without_brackets(literal: str) -> bool:
    """A list that is only wrapped has a comma at the end of its lines."""
    return bool(re.search(r"[\d.] *+[;|\n][\s|]*+-?\d", literal))
