"""The project, installed outside the checkout. Only its dependencies come from this environment."""

import asyncio
import json
import os
import site
import subprocess
import sys
import sysconfig
import venv
import zipfile
from pathlib import Path

import pytest

from bbeda_core import jit_cache as cache
from bbeda_core import load_instance, solve
from benchmarks.websocket_client import open_tab
from pages.parts.manual.contents import manual_pages
from tests.servers import PATIENCE_SECONDS, serving

ROOT = Path(__file__).parents[1]
PRINT_MANUAL = """
import json, sys
from bbeda_core.environment import APP_ROOT
sys.path.insert(0, str(APP_ROOT))
from pages.parts.manual.contents import IMAGES, manual_pages
assert any(IMAGES.iterdir())
print(json.dumps({key: page.html for key, page in manual_pages().items()}))
"""


def run(*command, folder):
    done = subprocess.run(list(map(str, command)), cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """The files as they are now, committed or not, in a repository of their own."""
    copy = tmp_path_factory.mktemp("repository")
    git = ["git", "-c", "user.name=Test", "-c", "user.email=test@example.org"]
    git += ["-c", "commit.gpgsign=false", f"--git-dir={copy / '.git'}"]
    run("git", "init", folder=copy)
    run(*git, f"--work-tree={ROOT}", "add", "--all", folder=ROOT)
    run(*git, "commit", "--no-verify", "--message=Snapshot", folder=copy)
    return copy


def built_wheel(folder):
    """Build the sdist, and from that the wheel."""
    run(sys.executable, "-m", "build", "--no-isolation", "-o", folder, folder=ROOT)
    (wheel,) = folder.glob("*.whl")
    names = zipfile.ZipFile(wheel).namelist()
    assert {name.split("/")[0] for name in names if ".dist-info" not in name} == {"bbeda_core"}
    assert not [name for name in names if "__pycache__" in name]
    return wheel


def installed(source, folder):
    """A new environment's `bbeda`, and its site-packages."""
    venv.create(folder, symlinks=os.name != "nt")
    paths = sysconfig.get_paths("venv", vars={"base": str(folder), "platbase": str(folder)})
    scripts, packages = Path(paths["scripts"]), Path(paths["purelib"])
    # Plain path lines: the .pth files in those folders, which lead to the checkout, are not read.
    (packages / "dependencies.pth").write_text("\n".join(site.getsitepackages()))
    options = ["--no-index", "--no-deps", "--no-build-isolation", "--ignore-installed"]
    run(scripts / "python", "-m", "pip", "install", *options, source, folder=folder)
    return scripts / "bbeda", packages


async def home_page(url):
    async with open_tab(url, "instance=ta030") as tab:
        return tab.metrics


@pytest.mark.parametrize("kind", ["wheel", pytest.param("git", marks=pytest.mark.slow)])
def test_installed_elsewhere_it_opens_the_app_and_solves(kind, tmp_path, request, monkeypatch):
    monkeypatch.delenv("PYTHONPATH", raising=False)
    if kind == "wheel":
        source = built_wheel(tmp_path)
    else:
        source = f"git+{request.getfixturevalue('repository').as_uri()}"
    bbeda, packages = installed(source, tmp_path / "environment")
    expected = solve(load_instance("ta030"))
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(cache.folders()[0]))  # Compiling takes a minute.

    where = "import bbeda_core.environment as l; print(l.APP_ROOT)"
    assert str(packages) in run(bbeda.with_name("python"), "-c", where, folder=tmp_path)
    (solved,) = json.loads(run(bbeda, "solve", "ta030", "--json", folder=tmp_path))["runs"]
    assert solved["makespan"] == expected.makespan
    manual = json.loads(run(bbeda.with_name("python"), "-c", PRINT_MANUAL, folder=tmp_path))
    assert manual == {key: page.html for key, page in manual_pages().items()}
    with serving([bbeda, "--no-browser", "--port"], tmp_path) as url:
        metrics = asyncio.run(asyncio.wait_for(home_page(url), PATIENCE_SECONDS))
    assert metrics["state"] == "ready"
    assert "usage statistics" not in (tmp_path / "server.log").read_text()  # Our config was read.
