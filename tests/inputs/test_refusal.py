"""Which logs end at a cone's refusal."""

import numpy as np
import pandas as pd
import pytest

from microzone import Columns
from microzone.features.soil_layers import soil_layer_tables
from tests.inputs.projects import PLACE, load


def sounding(last_readings):
    """A cone read every 5 cm in loose sand, down to 5 m, that ends with these resistances."""
    resistances = [4] * (100 - len(last_readings)) + last_readings
    rows = [f"C1,{PLACE},{0.05 * place:.2f},{qc},40" for place, qc in enumerate(resistances, 1)]
    return "borehole,x,y,depth,cone_resistance,sleeve_friction\n" + "\n".join(rows)


def refusal_depths(study):
    layers = study.layers
    return list(layers["bottom"][layers["refusal"] == 1]) if "refusal" in layers else []


@pytest.mark.parametrize(
    ("last_readings", "depths"),
    [
        ([25], [5]),
        ([20, 3, 1], [5]),
        ([30, -9999, 0, ""], [5]),
        ([19.9] * 10, []),
        ([35] * 5 + [4] * 8, []),
    ],
    ids=["one reading", "drop", "void", "too soft", "through a hard bed"],
)
def test_a_sounding_is_judged_by_its_last_readings(tmp_path, last_readings, depths):
    study = load(tmp_path, {"cone.csv": sounding(last_readings)})
    assert refusal_depths(study) == depths
    assert "refusal" not in soil_layer_tables(study)["layers"]


def test_a_log_that_goes_on_below_its_cone_does_not_end_at_refusal(tmp_path):
    files = {"cone.csv": sounding([30]), "log.csv": "borehole,bottom,soil\nC1,6,sand\nC1,12,clay"}
    assert refusal_depths(load(tmp_path, files)) == []


def test_a_table_of_layers_is_judged_by_its_last_layer():
    table = pd.DataFrame(
        {
            "borehole": ["A", "A", "B", "B", "C", "C"],
            "bottom": [3, 5, 3, 5, 3, np.nan],
            "vs": [200, 300, 300, 200, 300, 800],
            "cone_resistance": [5, 22, 22, 5, 22, 22],
        }
    )
    refusal = Columns.from_table(table).layer_property("refusal")
    assert np.flatnonzero(refusal == 1).tolist() == [1]
