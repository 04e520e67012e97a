"""The manual's examples run, its links lead somewhere, and its tables match the code."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from bbeda_core import Params
from bbeda_core.engine import PARAMETERS, PRESETS
from bbeda_core.engine.parameters import OWN_GROUP, parameter_groups
from bbeda_core.engine.params import PRESET_HELP

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
ALGORITHM_PAGE = ROOT / "docs" / "algorithm.md"
TABLES = re.compile(r"(?<=declarations\. -->\n).*(?=<!-- End of tables)", re.DOTALL)


def examples(page):
    text = page.read_text(encoding="utf-8")
    return re.findall(r"^```(python|sh)\n(.*?)^```", text, re.DOTALL | re.MULTILINE)


def parameter_tables():
    lines = ["", "| Preset | What it is | Unlike `paper` |", "|---|---|---|"]
    for name, params in PRESETS.items():
        changes = params.differences(Params()).items()
        listed = ", ".join(f"`{key}={PARAMETERS[key].format(value)}`" for key, value in changes)
        lines.append(f"| `{name}` | {PRESET_HELP[name]} | {listed} |")
    for group in filter(OWN_GROUP.__ne__, parameter_groups()):
        lines += ["", f"| {group} | In `paper` | Allowed | What it does |", "|---|---|---|---|"]
        lines += [
            f"| `{p.name}`{f' ({p.symbol})' if p.symbol else ''} | {p.format(p.default)} "
            f"| {p.allowed} | {p.help} |"
            for p in PARAMETERS.values()
            if p.group == group
        ]
    return "\n".join([*lines, "", ""])


@pytest.mark.parametrize("page", list(filter(examples, PAGES)), ids=lambda page: page.name)
def test_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    names = {}
    for language, code in examples(page):
        if language == "python":
            exec(compile(code, page.name, "exec"), names)
        elif not shutil.which("bash"):
            pytest.skip("the shell examples need bash")
        else:
            done = subprocess.run(["bash", "-ec", code], capture_output=True, text=True)
            assert done.returncode == 0, code + done.stderr


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files_and_headings(page):
    prose = re.sub(r"`+[^`]*`+", "", page.read_text(encoding="utf-8"))
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []


def test_the_parameter_tables_are_current():
    shown = TABLES.search(ALGORITHM_PAGE.read_text(encoding="utf-8"))[0]
    assert shown == parameter_tables(), "Run: python -m tests.test_docs"


if __name__ == "__main__":
    old = ALGORITHM_PAGE.read_text(encoding="utf-8")
    ALGORITHM_PAGE.write_text(TABLES.sub(lambda _: parameter_tables(), old), encoding="utf-8")
