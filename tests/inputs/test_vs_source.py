"""A given Vs that the user declares not to be measured."""

import pandas as pd

from microzone import Columns
from microzone.features.soil_layers import soil_layer_tables, vs_sources
from tests.inputs.projects import PLACE, layers_of, load, refusal, said

KEY = 'vs_source = "correlated"'
LOG = f"borehole,x,y,bottom,vs\nA,{PLACE},5,150\nA,,,12,250\n"


def test_the_key_changes_the_source_and_the_scatter_but_not_vs(tmp_path):
    study = load(tmp_path, {"a.csv": LOG}, KEY)
    layers = soil_layer_tables(study)["layers"]
    assert list(layers["vs"]) == [150, 250]
    assert list(layers["vs_source"]) == ["correlated"] * 2
    assert list(layers["vs_method"]) == ["given"] * 2
    assert list(study.evidence.logs.layer_property("vs_scatter")[:2]) == [0.22] * 2
    assert vs_sources(study)["vs_source"].item() == "correlated"
    assert "declared to be correlated" in said(study)
    assert "scatter of 0.22" in " ".join(study.notes.texts("unconfirmed"))


def test_a_row_outranks_its_collar_and_that_the_key(tmp_path):
    files = {
        "layers.csv": "borehole,bottom,vs,Источник Vs,vs_scatter\n"
        "A,5,150,,\nA,9,200,Расчёт,0.1\nA,12,250,принято,\nB,5,150,,\nB,9,200,downhole,\n",
        "collars.csv": f"borehole,x,y,vs_source\nA,{PLACE},измерено\nB,400300,4500500,\n",
    }
    layers = layers_of(tmp_path, files, KEY)
    assert list(layers["vs_source"]) == ["measured", "correlated", "assumed", "correlated", "measured"]
    assert list(layers["vs_scatter"]) == [0, 0.1, 0.45, 0.22, 0]


def test_a_list_of_boreholes_or_a_line_above_the_header_declares_a_whole_log(tmp_path):
    for files in (
        {"a.csv": LOG, "sources.csv": "borehole,vs_source\nA,SPT"},
        {"a.csv": "Vs source: correlated\n" + LOG},
    ):
        assert set(layers_of(tmp_path, files)["vs_source"]) == {"correlated"}


def test_samples_and_units_pass_their_source_on_and_travel_times_stay_measured(tmp_path):
    files = {
        "log.csv": f"borehole,x,y,bottom,unit\nA,{PLACE},2,Q\nA,,,6,Q\nA,,,10,Q\nA,,,14,N\n",
        "points.csv": "borehole,z,vs,vs_source\nA,4,180,\nA,8,220,measured\n",
        "units.csv": "unit,vs\nQ,100\nN,400\n",
        "times.csv": "borehole,z,travel_time\nA,2,16\n",
    }
    study = load(tmp_path, files, KEY + '\ncolumns = { depth = "z" }')
    tables = soil_layer_tables(study)
    assert list(tables["layers"]["vs"]) == [125, 180, 220, 400]
    assert list(tables["layers"]["vs_source"]) == ["measured", "correlated", "measured", "correlated"]
    assert set(study.unit_values["property"]) <= {"vs"}


def test_an_unknown_word_is_refused_at_its_row(tmp_path):
    table = f"borehole,x,y,bottom,vs,vs_source\nA,{PLACE},5,150,1\n"
    assert 'row 2: vs_source "1" is not known' in refusal(tmp_path, {"a.csv": table})


def test_a_table_given_in_python():
    table = pd.DataFrame({"borehole": "A", "bottom": [5, 9], "vs": 200, "vs_source": ["correlated", None]})
    assert list(Columns.from_table(table).layer_property("vs_scatter")) == [0.22, 0]
