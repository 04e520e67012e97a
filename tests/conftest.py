import os
import signal

import pytest
from hypothesis import settings

from benchmarks.published import published_data

settings.register_profile("quick", derandomize=True, deadline=None, max_examples=60)
settings.load_profile("quick")
# A background job inherits an ignored Ctrl-C, and would pass that on to the commands under test.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session")
def shared_data():
    """Published data that may not be copied into the project."""
    if not (folder := published_data()).is_dir():
        assert not os.environ.get("BBEDA_PUBLISHED_DATA"), f"There is no folder {folder}."
        pytest.skip("set BBEDA_PUBLISHED_DATA to the folder of the published test files")
    return folder


@pytest.fixture(autouse=True)
def private_home(tmp_path, monkeypatch):
    """No test sees or changes the user's own library."""
    monkeypatch.setenv("BBEDA_HOME", str(tmp_path / "home"))
