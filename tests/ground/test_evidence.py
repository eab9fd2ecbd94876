"""What is made of the logs, the map and the given bedrock, and what is said of it."""

import numpy as np
import pandas as pd
import pytest

from microzone.ground.gathering import gather_evidence
from microzone.ground.model import GroundModel
from microzone.ground.units import Basis
from microzone.logs.complete import layers_from_frame
from microzone.notes import Notes
from tests.ground.boreholes import evidence_of, given, logs_of, on_line, strips


def layer_table(**logs):
    rows = [(name, thickness, vs) for name, layers in logs.items() for thickness, vs in layers]
    return layers_from_frame(pd.DataFrame(rows, columns=["borehole", "thickness", "vs"]))


@pytest.fixture(scope="module")
def layers():
    rock = (None, 1000)
    return layer_table(Deep=[(40, 200), rock], Thin=[(4, 200), rock], Short=[(20, 200)], Bare=[rock])


def gather(layers, bedrock, unit_map=None, typical=None, rock_units=()):
    notes = Notes()
    xy = on_line(50, 150, 250, 350)
    evidence = gather_evidence(layers, xy, unit_map or strips(), typical, rock_units, bedrock, notes)
    return evidence, "\n".join(note.text for note in notes)


def test_each_mapped_unit_is_interpolated_outcrop_typical_or_without_data(layers):
    names = ("Soil", "Rock", "Short", "Bare", "Typical", "Empty")
    unit_map = strips(**{name: (100 * place, 100 * place + 100) for place, name in enumerate(names)})
    typical = layer_table(Typical=[(7, 150)], Soil=[(9, 150)])
    evidence, notes = gather(layers, given(vs=1200), unit_map, typical, ["Rock"])
    assert evidence.stand_ins == {1: (Basis.OUTCROP, 6), 4: (Basis.TYPICAL_COLUMN, 4)}
    assert evidence.logs.bedrock_depth.tolist() == evidence.logs.log_depth.tolist() == [40, 4, 20, 0, 7, 9, 0]
    assert (evidence.logs.bedrock_vs[-1], evidence.logs.counts[-1]) == (1200, 0)
    rules = evidence.unit_rules()
    assert rules.stand_in.tolist() == [-1, 6, -1, -1, 4, -1, -1]
    assert np.flatnonzero(rules.is_outcrop).tolist() == [1, 3]
    assert np.flatnonzero(~rules.has_evidence).tolist() == [5]
    assert "Unit Rock is mapped as bare rock, although Thin found soil" in notes
    assert "Unit Bare is rock outcrop" in notes
    assert "Unit Typical has no borehole" in notes
    assert "no-data: Empty." in notes
    assert "3 of 6 logs stop above bedrock" in notes

    fewer = evidence.without(np.array([0, 2]))
    assert fewer.xy[:, 0].tolist() == [150, 350]
    assert fewer.logs.bedrock_depth[fewer.stand_ins[4][1]] == 7


@pytest.mark.parametrize(
    ("depth", "expected"),
    [
        (50.0, ["The gap, up to 30 m thick"]),
        (20.0, ["1 logs are taken to end on bedrock"]),
        (
            10.0,
            ["10 m is not used in Short, which is still in soil at 20 m", "1 of 4 logs stop above bedrock"],
        ),
        (None, ["1 of 4 logs stop above bedrock"]),
    ],
)
def test_the_notes_say_what_became_of_a_short_log(layers, depth, expected):
    notes = gather(layers, given(depth=depth))[1].splitlines()
    assert "Bedrock that no log shows has Vs 1000 m/s" in notes.pop()
    for part, note in zip(expected, notes, strict=True):
        assert part in note


@pytest.mark.parametrize(
    ("depths", "named"), [([50, 6, 90, 2], None), ([50.1, 6, 90, 2], "Deep"), ([30, 1.9, 90, 0], "Thin")]
)
def test_a_raster_disagrees_with_a_log_beyond_a_quarter_of_the_depth_and_two_metres(layers, depths, named):
    _, notes = gather(layers, given(raster=lambda xy: np.array(depths, float)))
    assert f"disagrees with {named}:" in notes if named else "disagrees" not in notes


def test_given_points_take_every_short_log_down(layers):
    evidence, _ = gather(layers, given(on_line(250), [35]))
    assert evidence.boreholes.bedrock_depth == pytest.approx([40, 4, 35, 0], rel=1e-4)
    assert evidence.boreholes.ends_on_bedrock.tolist() == [True, True, False, True]


def test_a_point_that_a_borehole_contradicts_is_left_out_and_both_are_named(layers):
    evidence, notes = gather(layers, given(on_line(52, 250, 900), [15, 8, 30]))
    assert evidence.bedrock.depth.tolist() == [30]
    assert "bedrock at 15 m, where Deep logs 40 m of soil" in notes
    assert "bedrock at 8 m, where Short logs 20 m of soil" in notes


def test_stations_place_bedrock_only_under_the_logs_that_they_reach_below():
    evidence = evidence_of(logs_of([(10, 200)], [(80, 200)], on_rock=False), on_line(0, 900))
    logs = GroundModel(evidence.with_stations(on_line(0), np.array([30.0]), 0.01)).logs
    assert logs.bedrock_depth[0] == pytest.approx(30, rel=0.01)
    assert logs.bedrock_depth[1] > 80
    assert logs.reaches_bedrock.tolist() == [True, False]


def test_a_station_at_the_end_of_a_short_log_does_not_make_it_proof_of_bedrock():
    evidence = evidence_of(logs_of([(30, 200)], on_rock=False), on_line(0))
    logs = GroundModel(evidence.with_stations(on_line(0), np.array([30.0]), 0.01)).logs
    assert 30 < logs.bedrock_depth[0] < 35
    assert not logs.ends_on_bedrock[0]


def test_a_unit_with_half_a_metre_of_soil_is_not_outcrop():
    layers = layer_table(**{name: [(0.5, 200), (None, 1000)] for name in "ABCD"})
    evidence, notes = gather(layers, given(), strips(Thin=(0, 400)))
    assert not evidence.unit_rules().is_outcrop.any()
    assert "outcrop" not in notes
