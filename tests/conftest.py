import os
import signal

import pytest
from hypothesis import settings

from bbeda_core.engine import ALGORITHMS
from bbeda_core.engine.params import DEFINITIONS
from bbeda_core.plugin_files import FILES
from bbeda_core.plugins import PROBLEMS
from bbeda_core.user_code import FILE_VERSIONS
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


@pytest.fixture(autouse=True)
def no_plugins_left_over():
    """What a test registers or loads is gone after it."""
    registries = ALGORITHMS, DEFINITIONS, PROBLEMS, FILES, FILE_VERSIONS
    before = [registry.copy() for registry in registries]
    yield
    for registry, earlier in zip(registries, before, strict=True):
        if registry != earlier:
            registry.clear()
            registry.update(earlier)
