"""The wheel holds the whole app, and finds it outside the checkout."""

import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]

SETTINGS_WHEN_SERVED = """
from streamlit import config
from streamlit.web import bootstrap
from qnet_ui.samples import samples
from qnet_ui.serve import serve

def report(script, *rest, **more):
    options = ("server.address", "server.port", "browser.gatherUsageStats", "theme.light.primaryColor")
    print(script, len(samples()), *map(config.get_option, options), sep="\\n")

bootstrap.run = report
raise SystemExit(serve(["--server.port", "9000"]))
"""


def python(*arguments, folder):
    done = subprocess.run([sys.executable, *arguments], cwd=folder, capture_output=True, text=True, input="")
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    python("-m", "build", "--wheel", "--no-isolation", "--outdir", str(folder), folder=ROOT)
    with zipfile.ZipFile(next(folder.glob("*.whl"))) as wheel:
        wheel.extractall(folder / "packages")
    return (folder / "packages").resolve()


def test_the_wheel_holds_the_app_pages_samples_and_theme(installed):
    for pattern in ("app.py", "pages/*.py", "sample_models/*.yaml", ".streamlit/config.toml"):
        wanted = {path.name for path in ROOT.glob(pattern)}
        assert wanted and wanted == {path.name for path in (installed / "qnet_ui/site").glob(pattern)}
    assert (installed / "qnet_ui/assets/logo.svg").exists()


def test_the_wheel_serves_its_own_copy_with_the_theme_on_localhost(installed):
    script, count, *options = python("-c", SETTINGS_WHEN_SERVED, folder=installed).splitlines()
    assert Path(script) == installed / "qnet_ui/site/app.py"
    assert int(count) == len(list(ROOT.glob("sample_models/*.yaml")))
    assert options == ["localhost", "9000", "False", "#1670B3"]
