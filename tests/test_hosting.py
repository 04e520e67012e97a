import re

import pytest

from bbeda_core import BBEDAError
from bbeda_core.environment import APP_ROOT
from bbeda_core.hosting import Hosting, Limits, is_loopback


def test_the_settings_survive_the_environment(monkeypatch):
    hosting = Hosting(True, "tcp://127.0.0.1:8786", Limits(cores=3, study_runs=7))
    for name, value in hosting.environment().items():
        monkeypatch.setenv(name, value)
    assert Hosting.from_environment() == hosting


@pytest.mark.parametrize("text", ["many", "-1", "0", "1.5", "9" * 5000])
def test_a_bad_limit_in_the_environment_is_named(monkeypatch, text):
    monkeypatch.setenv("BBEDA_STUDY_RUNS", text)
    with pytest.raises(BBEDAError, match=r"(?i)study.runs"):
        Hosting.from_environment()


def test_only_loopback_counts_as_private():
    assert all(map(is_loopback, ["localhost", "127.0.0.1", "127.0.1.1", "::1"]))
    assert not any(map(is_loopback, [None, "", "0.0.0.0", "::", "192.0.2.1", "localhost.example"]))


def test_the_manual_states_every_limit_with_its_default():
    manual = (APP_ROOT / "docs" / "hosting.md").read_text(encoding="utf-8")
    stated = dict(re.findall(r"^\| `--([a-z-]+)`[ *]*\| ([\d,]+|all) \|", manual, re.MULTILINE))
    defaults = {name.replace("_", "-"): f"{value:,}" for name, value in vars(Limits()).items()}
    assert stated == defaults | {"cores": "all"}


def test_only_a_shared_server_limits_the_time_of_a_run():
    limits = Limits(run_minutes=2)
    assert Hosting(shared=True, limits=limits).longest_run == 120
    assert Hosting(limits=limits).longest_run == float("inf")
