import pytest
from streamlit.testing.v1 import AppTest

from bbeda_core.environment import APP_ROOT


@pytest.fixture
def open_app():
    """Opens a page as a new visitor, without a browser."""

    def open_page(name="run", **query):
        app = AppTest.from_file(str(APP_ROOT / "app.py"), default_timeout=120)
        app.query_params.update({key: str(value) for key, value in query.items()})
        if name != "run":
            app.switch_page(f"pages/{name}.py")
        app.run()
        assert not app.exception
        return app

    return open_page
