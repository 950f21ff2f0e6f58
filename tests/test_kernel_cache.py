"""Kernels are cached wherever the package is installed, and never outlive their source."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

from qnet_core import jit

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="uses Linux's users and cache folder")

NOBODY = 65534
HELPER = "from qnet_core.jit import kernel\n@kernel\ndef factor():\n    return {}\n"
LOOP = """from qnet_core.jit import kernel
from qnet_core.loops.helper import factor
@kernel
def scaled(x):
    return factor() * x
"""
# Root can write anywhere, so it becomes another user, once it has loaded what only it may read.
SCRIPT = f"""import os, numba, qnet_core.jit
numba.njit(lambda: 0)()
if os.getuid() == 0:
    os.setgroups([]); os.setgid({NOBODY}); os.setuid({NOBODY})
from qnet_core.loops.loop import scaled
print(scaled(7), len(scaled.stats.cache_hits), scaled.stats.cache_path)
"""


@pytest.fixture
def site():
    """A read-only package of two kernels, beside a writable home and temporary folder."""
    with tempfile.TemporaryDirectory() as name:
        root = Path(name)
        loops = root / "qnet_core" / "loops"
        loops.mkdir(parents=True)
        shutil.copy(jit.__file__, loops.parent)
        (loops.parent / "__init__.py").touch()
        (loops / "helper.py").write_text(HELPER.format(2))
        (loops / "loop.py").write_text(LOOP)
        for folder in ("home", "tmp"):
            (root / folder).mkdir()
            (root / folder).chmod(0o777)
        for folder in (loops, loops.parent, root):
            folder.chmod(0o555)
        yield root


def start(site, home):
    """The kernel's result, whether it came from the cache, and the cache's folder."""
    environment = {"HOME": str(site / home), "TMPDIR": str(site / "tmp"), "PYTHONDONTWRITEBYTECODE": "1"}
    done = subprocess.run(
        [sys.executable, "-c", SCRIPT], cwd=site, env=environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    value, hits, folder = done.stdout.split()
    return (
        int(value),
        hits == "1",
        Path(folder).is_relative_to(site) and Path(folder).relative_to(site).parts[0],
    )


def test_a_read_only_package_caches_at_home_until_a_helper_changes(site):
    assert [start(site, "home") for _ in range(2)] == [(14, False, "home"), (14, True, "home")]
    (site / "qnet_core" / "loops" / "helper.py").write_text(HELPER.format(3))
    assert start(site, "home") == (21, False, "home")


def test_without_a_home_the_cache_is_a_private_temporary_folder(site):
    assert [start(site, "nowhere") for _ in range(2)] == [(14, False, "tmp"), (14, True, "tmp")]
    (site / "tmp" / f"qnet-kernels-{os.getuid() or NOBODY}").chmod(0o777)
    assert start(site, "nowhere") == (14, False, False)
