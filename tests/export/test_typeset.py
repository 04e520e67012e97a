import pandas as pd

from bbeda_core.experiments.table import ResultTable, format_p
from bbeda_core.export.typeset import latex, markdown, plain_text


def table(name):
    frame = pd.DataFrame({"Who": [name, "b"], name: [1234.5, None], "p": [0.0001, 0.25]})
    return ResultTable("t", name, frame, {"p": format_p}, (name,))


def test_latex_escapes_users_text_wherever_it_stands():
    text = latex(table("[*]\\input{x}_^~#$%&<|>\n\n"))
    escaped = (
        r"{[}{*}{]}\textbackslash{}input\{x\}\_\textasciicircum{}\textasciitilde{}\#\$\%\&"
        r"\textless{}\textbar{}\textgreater{} "
    )
    assert text.count(escaped) == 4
    assert "\\input" not in text
    assert r"\begin{tabular}{lrr}" in text
    assert r"b & -- & 0.250 \\" in text


def test_markdown_keeps_its_columns_and_draws_no_link():
    lines = markdown(table("![](x)|<a>")).splitlines()
    assert lines[3:5] == ["| --- | --: | --: |", r"| !\[\](x)\|\<a> | 1,234.50 | < 0.001 |"]


def test_plain_text_lines_up():
    assert plain_text(table("a, x")).splitlines()[1:5] == [
        "Who          a        p",
        "             x",
        "a, x  1,234.50  < 0.001",
        "b            –    0.250",
    ]
