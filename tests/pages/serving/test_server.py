import gc

import pytest

from pages.serving import server, session, streamlit_internals


@pytest.mark.parametrize(
    ("registry", "connected", "frozen"),
    [(None, False, True), (None, True, False), ("made by the first visit", False, False)],
)
def test_no_session_is_frozen_with_the_libraries(monkeypatch, registry, connected, frozen):
    freezes = []
    monkeypatch.setattr(gc, "freeze", lambda: freezes.append(True))
    monkeypatch.setattr(server, "warm_up", lambda _: None)
    monkeypatch.setattr(streamlit_internals, "anyone_is_connected", lambda: connected)
    with monkeypatch.context() as patch:
        patch.setattr(session, "_registry", registry)
        server._warm_up(False, lambda: None)
    assert bool(freezes) == frozen
