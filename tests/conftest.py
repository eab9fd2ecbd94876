"""Fixtures for every test. Plain helpers are in support.py."""

from types import SimpleNamespace

import pytest
from filelock import FileLock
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


def pytest_collection_modifyitems(items):
    items.sort(key=lambda item: item.path.name not in _SLOWEST_FILES)


@pytest.fixture(scope="session")
def shared():
    """The folder of public data, which may not be copied into the project."""
    folder = ROOT.parent / "shared" / "data"
    require(folder.is_dir(), "the public data in ../shared/data")
    return folder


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
def demo(tmp_path_factory, worker_id):
    """The demo's result folder, made once for all the workers. Copy it before changing it."""
    own_folder = tmp_path_factory.getbasetemp()
    out = (own_folder if worker_id == "master" else own_folder.parent) / "demo"
    with FileLock(f"{out}.lock"):
        if not (out / "run.json").exists():
            with pytest.raises(SystemExit) as stop:
                main(["demo", "--out", str(out)])
            assert stop.value.code == 0
    return out
