"""The project's own checks and its release number."""

import os
import re
import shutil
import subprocess

import pytest

from bbeda_core import __version__
from bbeda_core.environment import APP_ROOT


def commands_of(target):
    """Return the commands that `make` would run, without running them."""
    environment = {name: value for name, value in os.environ.items() if name == "PATH"}
    output = subprocess.check_output(
        ["make", "--dry-run", target], cwd=APP_ROOT, env=environment, text=True
    )
    return output.replace("\\\n", "").splitlines()


@pytest.mark.skipif(not shutil.which("make"), reason="needs make")
def test_ci_runs_lint_and_make_test_and_then_only_the_slow_tests():
    script = (APP_ROOT / ".ci" / "run").read_text(encoding="utf-8")
    assert re.search(r"^make .*\blint\b", script, re.MULTILINE)
    assert re.search(r"^BBEDA_REQUIRE_BROWSER=1 make test-all ", script, re.MULTILINE)
    *first, last = commands_of("test-all")
    assert first == commands_of("test")
    assert '-m "not slow"' in first[-1] and "-m slow" in last
    lint = "\n".join(commands_of("lint"))
    assert "ruff check .\n" in lint and lint.endswith("mypy")


def test_every_release_that_the_source_names_is_older_than_this_one():
    source = "".join(path.read_text("utf-8") for path in (APP_ROOT / "bbeda_core").rglob("*.py"))
    this = tuple(map(int, __version__.split(".")[:2]))
    named = re.findall(r"[Rr]elease (\d+)\.(\d+)", source)
    assert named and all((int(major), int(minor)) < this for major, minor in named)
