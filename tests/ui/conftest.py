import pytest
from streamlit.testing.v1 import AppTest

import qnet_core as qn
from qnet_ui.site_files import SITE


@pytest.fixture
def open_app():
    """`open_app(model, page, **settings)` runs the app as its link would, and gives the AppTest."""

    def open_app(model=None, page="overview", **settings):
        app = AppTest.from_file(str(SITE / "app.py"), default_timeout=120)
        app.query_params.update(settings | ({"m": qn.to_link(model)} if model else {}))
        app.switch_page(f"pages/{page}.py").run()
        assert not app.exception
        return app

    return open_app


@pytest.fixture
def shop():
    return qn.Model.from_dict(
        {
            "name": "Shop",
            "stations": [{"name": "Floor", "kind": "delay"}, {"name": "Bench"}],
            "classes": [
                {"name": "Machines", "population": 1, "service": {"Floor": 4, "Bench": 1}},
                {"name": "Orders", "arrival_rate": 0.5, "service": {"Bench": 1}},
            ],
        }
    )
