"""Real runs that are stopped, and then repeated."""

import json
import shutil
import signal
import socket
import subprocess
import sys
from contextlib import closing

import pytest

import microzone as mz
from microzone.engine import hashes
from microzone.engine.hashes import file_hash
from microzone.results.folder import UNFINISHED_FOLDER, files_in
from tests.support import ROOT
from tests.town import BOREHOLES, layer_table, write_town

SETTINGS = "[uncertainty]\nrealisations = 4\n"
# Five tiles.
CELL_SIZE = 19
KILLED = """
import os, sys, microzone
def progress(step, share):
    if sys.argv[3] in step and share >= float(sys.argv[4]):
        os._exit(9)
microzone.run(sys.argv[1], sys.argv[2], workers=1, progress=progress)
"""
posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals and limits")


class Stop(Exception):
    pass


def snapshot(out):
    return {name: file_hash(out / name) for name in files_in(out) if not name.startswith(".")}


def rasters(out):
    return {path.name: file_hash(path) for path in (out / "rasters").glob("*.tif")}


def first_grid_step(project, out):
    """What a run says when it comes to the grid, where it is stopped."""

    def stop(step, share):
        if "cells" in step or "rasters" in step:
            raise Stop(step)

    with pytest.raises(Stop) as stopped:
        mz.run(project, out, progress=stop)
    return str(stopped.value)


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = tmp_path_factory.mktemp("finished")
    mz.run(write_town(folder, SETTINGS, CELL_SIZE), folder / "out")
    return folder / "out"


@pytest.fixture
def out(finished, tmp_path):
    return shutil.copytree(finished, tmp_path / "out")


@pytest.fixture
def other_results(out):
    """A folder whose results are not those of the project."""
    record = json.loads((out / "run.json").read_text("utf-8"))
    record["grid"]["fingerprint"] = "another"
    record["files"].append("rasters/stale.tif")
    (out / "run.json").write_text(json.dumps(record))
    (out / "rasters" / "stale.tif").write_text("stale")
    (out / "rasters" / "mine.txt").write_text("mine")
    return out


@pytest.mark.usefixtures("undrawn")
def test_a_run_killed_again_and_again_ends_with_identical_rasters(finished, other_results, tmp_path):
    out, project = other_results, write_town(tmp_path, SETTINGS, CELL_SIZE)
    before = snapshot(out)
    for step, share in (("cells", 0.4), ("Writing rasters", 0.5), ("Drawing maps", 0.1)):
        assert (
            subprocess.run(
                [sys.executable, "-c", KILLED, project, out, step, str(share)], cwd=ROOT
            ).returncode
            == 9
        )
        assert snapshot(out) == before
        if step == "cells":
            assert "40% are kept from a stopped run" in first_grid_step(project, out)
    assert mz.run(project, out)["grid"]["tiles_solved"] == 0
    assert rasters(out) == rasters(finished)
    assert (out / "rasters" / "mine.txt").exists()
    assert not (out / UNFINISHED_FOLDER).exists()


@posix_only
def test_ctrl_c_stops_cleanly(other_results, tmp_path):
    before = snapshot(other_results)
    command = [
        sys.executable,
        "-m",
        "microzone",
        "run",
        write_town(tmp_path, SETTINGS, 4),
        "--out",
        other_results,
    ]

    def hear_interrupts():
        signal.signal(signal.SIGINT, signal.default_int_handler)

    with subprocess.Popen(
        command, cwd=ROOT, stderr=subprocess.PIPE, text=True, preexec_fn=hear_interrupts
    ) as run:
        assert "Solving 312,500 cells: about" in next(line for line in run.stderr if "cells" in line)
        run.send_signal(signal.SIGINT)
        assert "the same command resumes" in run.stderr.read()
    assert run.returncode == 130
    assert snapshot(other_results) == before


@posix_only
@pytest.mark.usefixtures("undrawn")
def test_a_full_disk_is_explained_and_resumed(finished, other_results, tmp_path):
    import resource

    out, project = other_results, write_town(tmp_path, SETTINGS, CELL_SIZE)
    before = snapshot(out)
    command = [sys.executable, "-m", "microzone", "run", project, "--out", out]

    def little_room():
        resource.setrlimit(resource.RLIMIT_FSIZE, (1_500_000, 1_500_000))

    full = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, preexec_fn=little_room)
    assert full.returncode == 2
    assert "free some space" in full.stderr
    assert snapshot(out) == before
    grid = mz.run(project, out)["grid"]
    assert 0 < grid["tiles_solved"] < grid["tiles"]
    assert rasters(out) == rasters(finished)


@pytest.mark.usefixtures("undrawn")
def test_sites_and_presentation_do_not_recompute_the_grid(finished, out, tmp_path):
    sites = {"sites.csv": "site,x,y\nSchool,400500,4500500\n"}
    project = write_town(tmp_path, SETTINGS + '[sites]\npath = "sites.csv"', CELL_SIZE, sites)
    project.write_text('name = "Город"\nlanguage = "ru"\n' + project.read_text("utf-8"), "utf-8")
    record = mz.run(project, out)
    assert (record["grid"]["tiles_solved"], record["counts"]["sites"]) == (0, 1)
    assert rasters(out) == rasters(finished)


@pytest.mark.parametrize("change", ["input", "setting", "version", "source", "raster"])
def test_nothing_stale_is_used(out, tmp_path, monkeypatch, change):
    project = write_town(tmp_path, SETTINGS, CELL_SIZE)
    assert "Keeping the rasters" in first_grid_step(project, out)
    if change == "input":
        (tmp_path / "layers.csv").write_text(layer_table([("A", 250, 20, 201), *BOREHOLES[1:]]))
    elif change == "setting":
        write_town(tmp_path, SETTINGS + "[intensity]\ndepth = 11", CELL_SIZE)
    elif change == "version":
        monkeypatch.setattr(hashes, "__version__", "99")
    elif change == "source":
        monkeypatch.setattr(hashes, "source_hash", lambda: "edited")
    else:
        shutil.copyfile(out / "rasters" / "vs30.tif", out / "rasters" / "period.tif")
    step = first_grid_step(project, out)
    assert step.startswith("Solving")
    assert "kept" not in step


def test_tiles_of_another_project_are_not_resumed(tmp_path):
    def stop(step, share):
        if "cells" in step and share:
            raise Stop

    with pytest.raises(Stop):
        mz.run(write_town(tmp_path, SETTINGS, CELL_SIZE), tmp_path / "out", progress=stop)
    assert "kept" in first_grid_step(tmp_path / "project.toml", tmp_path / "out")
    assert "kept" not in first_grid_step(
        write_town(tmp_path, SETTINGS + "seed = 5", CELL_SIZE), tmp_path / "out"
    )


def test_a_mistyped_cell_size_is_refused_before_anything_is_written(cli, tmp_path):
    result = cli("run", write_town(tmp_path, cell_size=0.05), "--out", tmp_path / "out")
    assert result.code == 2
    assert "2,000,000,000 cells" in result.err
    assert not (tmp_path / "out").exists()


@pytest.mark.usefixtures("undrawn")
def test_a_cluster_gives_the_same_rasters_even_if_a_worker_is_killed(finished, tmp_path):
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        n_workers=0, host="127.0.0.1", dashboard_address=None, processes=False, protocol="tcp"
    ) as cluster:
        address = cluster.scheduler_address
        command = [
            sys.executable,
            "-m",
            "distributed.cli.dask_worker",
            address,
            "--no-nanny",
            "--no-dashboard",
        ]
        options = ["--nthreads", "1", "--host", "127.0.0.1"]
        workers = [subprocess.Popen(command + options, cwd=ROOT, stderr=subprocess.DEVNULL) for _ in range(2)]

        def kill_one(step, share):
            if "cells" in step and share:
                workers[0].kill()

        try:
            cluster.wait_for_workers(2, timeout=120)
            project = write_town(tmp_path, SETTINGS, CELL_SIZE)
            record = mz.run(project, tmp_path / "out", scheduler=address, progress=kill_one)
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()
    assert record["grid"]["tiles_solved"] == record["grid"]["tiles"]
    assert rasters(tmp_path / "out") == rasters(finished)


def test_a_scheduler_that_does_not_answer_is_explained(cli, tmp_path, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr("microzone.engine.cluster._PATIENCE", 1)
    # A port of our own, bound but not listening.
    with closing(socket.socket()) as unused:
        unused.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{unused.getsockname()[1]}"
        result = cli("run", write_town(tmp_path), "--out", tmp_path / "out", "--scheduler", address)
    assert result.code == 2
    assert "no Dask scheduler answers" in result.err
