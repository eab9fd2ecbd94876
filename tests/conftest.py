"""Fixtures for every test. Plain helpers are in support.py."""

import os
import subprocess
import sys
import zipfile
from types import SimpleNamespace

import pytest
from filelock import FileLock
from hatchling.builders.wheel import WheelBuilder
from hypothesis import HealthCheck, settings

from microzone.cli import main
from tests.support import ROOT, require

settings.register_profile(
    "quick",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=40,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("quick")

# These files take longest. They go first, so that no worker is left with one when the others have finished.
_SLOWEST_FILES = (
    "test_package.py",
    "test_manual.py",
    "test_notebooks.py",
    "test_real_data.py",
    "test_resume.py",
)


# As for a user with no extras, and no folder in which compiled kernels may be kept.
_BARE = """
import sys, numba.core.caching
numba.core.caching.CacheImpl._locator_classes = []
sys.modules.update(dict.fromkeys(["distributed", "obspy", "psycopg", "pygef", "python_ags4"]))
import microzone.cli
assert "site" in microzone.__file__
microzone.cli.main()
"""


def pytest_collection_modifyitems(items):
    items.sort(key=lambda item: item.path.name not in _SLOWEST_FILES)


@pytest.fixture(scope="session")
def shared():
    """The folder of public data, which may not be copied into the project."""
    folder = ROOT.parent / "shared" / "data"
    require(folder.is_dir(), "the public data in ../shared/data")
    return folder


@pytest.fixture
def undrawn(monkeypatch):
    """Runs leave out the sheets, QGIS and the report, which take most of a small run's time."""
    monkeypatch.setattr("microzone.runner.deliver", lambda *_: None)


@pytest.fixture
def cli(capsys):
    """Run the command line in this process. A traceback fails the test."""

    def invoke(*arguments):
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        printed = capsys.readouterr()
        return SimpleNamespace(code=stop.value.code, out=printed.out, err=printed.err)

    return invoke


@pytest.fixture(scope="session")
def installed(tmp_path_factory):
    """Run the command line from an unpacked wheel."""
    folder = tmp_path_factory.mktemp("installed")
    with zipfile.ZipFile(
        next(WheelBuilder(str(ROOT)).build(directory=str(folder), versions=["standard"]))
    ) as wheel:
        wheel.extractall(folder / "site")

    def invoke(*arguments):
        environment = os.environ | {"PYTHONPATH": str(folder / "site")}
        command = [sys.executable, "-c", _BARE, *map(str, arguments)]
        return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)

    return invoke


@pytest.fixture(scope="session")
def demo(installed, tmp_path_factory, worker_id):
    """The demo's result folder, made from the wheel, once for all the workers. Copy it before changing it."""
    own_folder = tmp_path_factory.getbasetemp()
    out = (own_folder if worker_id == "master" else own_folder.parent) / "demo"
    with FileLock(f"{out}.lock"):
        if not (out / "run.json").exists():
            result = installed("demo", "--out", out)
            assert result.returncode == 0, result.stderr
            assert "Warning:" not in result.stderr
    return out
