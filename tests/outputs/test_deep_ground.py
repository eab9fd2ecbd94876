"""What the maps and sheets say of the ground below the logs, and of a borehole that is unlike its cell."""

import numpy as np
import pytest

import microzone as mz
from microzone.features.borehole_cells import compare_with_cells
from microzone.fields import field_named
from microzone.fields.caveats import Doubts
from microzone.outputs.themes import marked_values
from microzone.views.details import write_details

WEST = 400_000
SOUTH = 4_500_000


def test_estimated_bedrock_is_dotted_and_every_other_doubt_is_hatched():
    false_flags = {
        "reaches_bedrock": np.array([False, True, True, True]),
        "ground_supported": np.array([False, False, True, False]),
        "converged": np.array([False, False, False, True]),
    }
    marked = marked_values(Doubts(field_named("pga"), np.ones(4, bool), false_flags))
    assert marked["dots"].tolist() == [False, True, False, True]
    assert marked["hatch"].tolist() == [False, False, True, True]


def study_of(folder, *logs):
    """Each log is a name, a position from the corner, and a depth to rock. The cells are 100 m wide."""
    rows = ["borehole,x,y,top,bottom,vs"]
    far_corners = (("SW", -290, -290, 20), ("NE", 390, 390, 20), ("NW", -290, 390, 20), ("SE", 390, -290, 20))
    for name, east, north, depth in (*logs, *far_corners):
        place = f"{name},{WEST + east},{SOUTH + north}"
        rows += [f"{place},0,{depth},200", f"{place},{depth},,1000"]
    (folder / "layers.csv").write_text("\n".join(rows))
    project = (
        'crs = "EPSG:32638"\n[boreholes]\npath = "layers.csv"\ncrs = "EPSG:32638"\n[grid]\ncell_size = 100'
    )
    (folder / "project.toml").write_text(project + "\n[uncertainty]\nrealisations = 0")
    return mz.open_project(folder / "project.toml")


def test_a_borehole_has_the_period_at_the_centre_of_its_cell(tmp_path):
    study = study_of(tmp_path, ("A", 20, 10, 21))
    cell = compare_with_cells(study.territory, np.array([0])).iloc[0]
    assert cell["cell_distance"] == pytest.approx(50)
    assert cell["cell_period"] == pytest.approx(study.evaluate([(WEST + 50, SOUTH + 50)], "period").period[0])
    assert cell.isna()["cell_cause"]


def test_logs_that_disagree_at_one_place_name_each_other(tmp_path):
    study = study_of(tmp_path, ("A", 50, 50, 10), ("B", 50, 50, 40))
    cells = compare_with_cells(study.territory, np.array([0, 1]))
    assert cells["cell_cause"].tolist() == ["coincident log"] * 2
    assert cells["cell_other"].tolist() == ["B", "A"]


def test_the_sheet_of_a_borehole_says_why_its_cell_differs(tmp_path):
    study = study_of(tmp_path, ("A", 2, 2, 10), ("B", 50, 50, 40))
    details = write_details(study, "borehole", "A", tmp_path / "sheet")
    remark = details.notes.texts("warning")[-1]
    assert remark.startswith("The period is 0.2 s at this borehole")
    assert "68 m away" in remark
    assert "Borehole B is nearer" in remark
