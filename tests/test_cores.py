import builtins
import io
import os

import pytest

from bbeda_core.environment import usable_cores


@pytest.mark.parametrize(
    ("quota", "cores"), [("max 100000", 64), ("150000 100000", 2), ("20000 100000", 1)]
)
def test_a_containers_quota_limits_the_cores(monkeypatch, quota, cores):
    usable_cores()
    limit, exists, opened = "/sys/fs/cgroup/cpu.max", os.path.exists, open
    monkeypatch.setattr(os, "cpu_count", lambda: 64)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: set(range(64)), raising=False)
    monkeypatch.setattr(os.path, "exists", lambda path: path == limit or exists(path))
    monkeypatch.setattr(
        builtins,
        "open",
        lambda p, *a, **k: io.StringIO(quota) if p == limit else opened(p, *a, **k),
    )
    assert usable_cores() == cores
