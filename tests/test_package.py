"""The wheel, away from the checkout."""

from tests.support import ROOT


def test_the_demo_runs_from_the_wheel_with_no_extras_and_no_cache(demo):
    assert (demo / "report.html").is_file()
    assert (demo / "inputs" / "faults.geojson").is_file()


def test_a_missing_extra_says_how_to_install_it(installed, tmp_path):
    project = ROOT / "tests" / "released" / "format_1" / "project.toml"
    result = installed("run", project, "--out", tmp_path, "--scheduler", "unused")
    assert result.returncode == 2
    assert "microzone[cluster]" in result.stderr
