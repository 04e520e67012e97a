import numpy as np
import pytest

from bbeda_core import BBEDAError
from tests.reading.cases import BY_MACHINE, TIMES, commas, lines, read

CODE = {
    "Python": f"p = {TIMES}",
    "Python with comments": "times = [\n" + commas("    [{times}],  # job {k}") + "]\n",
    "NumPy": f"import numpy as np\np = np.array({TIMES}, dtype=int)\n",
    "NumPy, printed": str(np.array(TIMES, float)),
    "NumPy, shown": repr(np.array(TIMES)),
    "MATLAB": "p = [" + lines("{times};").replace("\n", " ") + "];",
    "MATLAB, in lines": "p = [" + lines("{times}").strip() + "];",
    "OPL": f"nbJobs = 5;\nnbMachines = 3;\nduration = {BY_MACHINE};",
    "MiniZinc": "n = 5;\nm = 3;\np = [|" + commas("{times}|") + "];",
    "C": "int p[5][3] = {\n" + commas("{{{times}}},") + "};",
    "OR-Tools": f"jobs_data = {[list(enumerate(row)) for row in TIMES]}",
    "a dict with numbers for keys": "shop = {\n" + commas("    {k}: [{times}],") + "}",
    "a dict with names": str(dict(zip("ABCDE", map(tuple, TIMES), strict=True))),
    "a dict of dicts": str({j: dict(enumerate(row)) for j, row in enumerate(TIMES)}),
    "a dict of arrays": str(dict(enumerate(np.array(TIMES)))),
    "a dict with several keys": f"data = {{'jobs': {[*'ABCDE']}, 'times': {TIMES},}}",
    "a dict of pairs": str({(j, m): t for j, row in enumerate(TIMES) for m, t in enumerate(row)}),
    "NumPy's numbers in lists": str([list(row) for row in np.array(TIMES)]),
    "NumPy under a size line": f"5 3\n{np.array(BY_MACHINE)}",
    "NumPy, wrapped": np.array2string(np.array(TIMES), max_line_width=9),
    "beside due dates": f"due = [9, 8, 7, 6, 5]\np = {TIMES}\n",
    "a table with code in a comment": lines("{times}") + "\n# sequence = [1 2\n# 3 4]\n",
}


@pytest.mark.parametrize("case", CODE)
def test_a_matrix_pasted_from_code_is_read(case):
    assert read(CODE[case]).times.tolist() == TIMES


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("p = [4 5 6; 7 8; 9 1 2]", "Row 2, column 3.*missing"),
        ("p = [[4, 5], [6, -7]]", "Row 2, column 2.*negative"),
        (f"n = 6\nm = 3\np = {TIMES}", "size as 6 by 3"),
        ("[[4,, 5], [6, 7]]", "Row 1, column 5"),
        ("[[4 5 ... 6]\n [7 8 ... 9]]", "left out .*savetxt"),
        ("p = [[4, 5-1], [6, 7-1]]", "No table"),
    ],
)
def test_faulty_code_is_refused(text, message):
    with pytest.raises(BBEDAError, match=message):
        read(text)
