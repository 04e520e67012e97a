"""Convert matrices and dicts pasted from Python, MATLAB or the like to JSON. No code is run."""

import json
import re

from bbeda_core.errors import BBEDAError
from bbeda_core.reading.limits import MAX_CELLS, check_count

_NUMBER = r"-?\d++(?:\.\d*+)?+(?:[eE][-+]?\d++)?+"
_STRING = r"""'[^'\n]{0,200}+'|"[^"\n]{0,200}+\""""
_WRAPPER = r"(?:[\w.]{0,12}(?:array|matrix|DataFrame|(?:int|float)\d\d)(?=\())"
_LITERAL = rf"[\[{{](?:{_NUMBER}(?![-.])|{_STRING}|,(?!\s*,)|[\s:;|\[\](){{}}])*+"
_ASSIGNMENT = re.compile(
    rf"(?:\A|\b(\w{{1,60}})(?:\[\w*\]){{0,2}} ?[=:] *)\s*+(?:\(\s*+)?({_LITERAL}|\d+(?=[;\s]))"
)
_ROW_OF_NUMBERS = re.compile(r"(?m)(?<![\w.])\d[\d.]*+[ \t,;]++\d[\d.]*+[ \t,;]*+$")
_KEY = rf"(?:{_NUMBER}|{_STRING})"
_REWRITES = (
    (rf"({_STRING})|(?:#|%|//).*", r"\1"),  # Comments.
    (rf"\bnp\.(?:int|float)\d\d\(({_NUMBER})\)", r"\1"),
    (rf"{_WRAPPER}\((?=\[[^()]*+\))([^()]*?\])(?:,\s*+dtype=[\w.']+)?\)", r"\1"),
    (_WRAPPER, ""),
    (r"(?m)^\[(\w+)=(\d+)\] *$", r"\1 = \2"),  # Tags, as in [JOBS=5] and [PT=4,5;6,7].
    (r"(?m)^\[(\w+)=", r"\1 = ["),
    (r"\A\s*+(\d+)[ \t,]++(\d+) *\n\s*+(?=\[)", r"size = [\1, \2]\ntimes = "),
    (rf"\(({_KEY}, ?{_KEY})\) ?: ?({_NUMBER})", r"[\1, \2]"),  # {(job, machine): time}
)


def as_json(text: str) -> str | None:
    """An object with each `name = value`, if one of the values is a matrix."""
    if not re.search(
        r"(?m)(?:[=:]|^|\w\()[ \t]*+\n?[\[{][\s|\[{(]*+(?:[\d#%/'\"]|np)|^\[\w+=", text
    ):
        return None
    if re.search(r"\d[,.]? \.\.\.,? +\d|\],?\n *\.\.\.,?\n", text):
        raise BBEDAError(
            "NumPy left out numbers where it printed '...'. Use numpy.savetxt instead."
        )
    check_count(text.count(",") + text.count(" ") // 8, 2 * MAX_CELLS, "cells")
    for pattern, replacement in _REWRITES:
        text = re.sub(pattern, replacement, text)
    if _ROW_OF_NUMBERS.search(_ASSIGNMENT.sub("", text)):
        return None
    values = [
        (name or "times", value if value.isdecimal() else _value(value))
        for name, value in _ASSIGNMENT.findall(text)
    ]
    nested = any(re.search(r".[\[{]", value) for _, value in values)
    rows = sum(value[:1] == "[" for _, value in values) > 1
    if not (nested or rows) or not all(value for _, value in values):
        return None
    return "{" + ", ".join(f'"{name}": {value}' for name, value in values) + "}"


def _value(literal: str) -> str:
    """The lists or dicts that the literal starts with. Empty if it is cut short, or goes on."""
    if len(re.findall(r"[\[{(]", literal)) == 1 and re.search(
        r"[\d.] *+[;|\n][\s|]*+-?\d", literal
    ):
        inside, bracket, rest = literal[1:].partition("]")  # Rows without brackets of their own.
        rows = "".join(f"[{row}]" for row in re.split(r"[;|\n]", inside) if row.strip())
        literal = f"[{rows}{bracket}{rest}"
    tokens = re.findall(rf"{_KEY}|[][(){{}}:]", literal)
    made: list[str] = []
    closers: list[str] = []
    wholes = 0
    for place, token in enumerate(tokens):
        if token in "[({":
            keyed = token == "{" and tokens[place + 2 : place + 3] == [":"]
            wholes += not closers
            closers.append("}" if keyed else "]")
            made.append("{" if keyed else "[")
        elif not closers:
            if token != ")":
                return ""
        elif token in "])}":
            made.append(closers.pop())
        elif token[0] in "'\"" or tokens[place + 1 : place + 2] == [":"]:
            made.append(json.dumps(token[1:-1] if token[0] in "'\"" else token))
        else:
            made.append(re.sub(r"\.(?!\d)", "", token))
    joined = "".join(
        token if before in "[{:" or token in "]}:" else f",{token}"
        for before, token in zip(["[", *made], made, strict=False)
    )
    return "" if closers else f"[{joined}]" if wholes > 1 else joined
