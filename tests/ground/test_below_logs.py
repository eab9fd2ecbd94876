"""The soil below the ends of the logs, and what its Vs30 rests on."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given as for_all
from hypothesis import strategies as st
from scipy.integrate import quad

from microzone.basis import Vs30Basis
from microzone.ground.below_logs.filling import continue_soil
from microzone.ground.below_logs.generic import generic_depths, generic_vs, vs30_from_mean
from microzone.ground.model import GroundModel
from microzone.response.averages import mean_vs
from tests.ground.boreholes import SAND, evidence_of, given, logs_of, model_of, on_line, strips


def vs30_at(model, *east):
    columns, _ = model.columns_at(on_line(*east))
    return mean_vs(columns, 30), columns.vs30_basis


def test_the_generic_profile_gives_the_values_of_its_authors_program():
    # For a Vs30 of 300 m/s, PySeismoSoil has V₀ = 205.4 m/s, k = 0.2231 and n = 2.881.
    expected = [205.4, 205.4 * (1 + 0.2231 * 97.5) ** (1 / 2.881)]
    assert generic_vs(300.0, np.array([1, 100])) == pytest.approx(expected, rel=1e-3)
    travel_time, _ = quad(lambda depth: 1 / generic_vs(300.0, depth), 0, 30, points=[2.5])
    assert 30 / travel_time == pytest.approx(302.0, abs=0.1)


def test_the_published_relations_give_their_check_values():
    assert vs30_from_mean(np.full(2, 200.0), np.array([10, 30])) == pytest.approx([257, 200], abs=0.5)
    assert np.hstack(generic_depths(np.array([300.0]))) == pytest.approx([57, 459], abs=0.5)


def test_with_an_exponent_the_gap_is_a_geometric_series_of_layers():
    filled = continue_soil(logs_of([(4, 100), (6, 200)]), np.array([17.28]), 0.5)
    # Three layers, each 1.2 times as deep as the last, are the fewest that keep within a ratio of 1.25.
    assert filled.thickness == pytest.approx([4, 6, 2, 2.4, 2.88])
    assert filled.vs == pytest.approx([100, 200, *(200 * np.sqrt([1.1, 1.32, 1.584]))])


def test_filled_soil_takes_its_damping_and_density_from_its_own_vs():
    soft = logs_of([(20, 150)], damping=[0.044], density=[1500], properties={"plasticity_index": [60]})
    filled = continue_soil(soft, np.array([500.0]), None)
    # Campbell (2009) has Q = 7.17 + 0.0276·Vs.
    assert filled.damping[1:] == pytest.approx(0.5 / (7.17 + 0.0276 * filled.vs[1:]))
    assert filled.damping[-1] < 0.02
    assert filled.density[-1] > 2000
    assert np.isnan(filled.layer_property("plasticity_index")[1:]).all()


@for_all(st.floats(0.5, 80), st.floats(60, 900), st.floats(1, 1000))
def test_a_generic_column_never_slows_with_depth_or_passes_bedrock(log_depth, vs, gap):
    filled = continue_soil(logs_of([(log_depth, vs)]), np.array([log_depth + gap]), None)
    assert filled.depth == pytest.approx(log_depth + gap)
    assert filled.vs.min() >= vs * (1 - 1e-9)
    assert filled.vs.max() <= 1000


def test_a_lone_short_log_has_the_vs30_of_the_published_relation():
    vs30, basis = vs30_at(model_of(logs_of([(10, 200)], on_rock=False), on_line(0)), 0)
    assert vs30 == pytest.approx(257, rel=0.01)
    assert basis == Vs30Basis.PUBLISHED_RELATION


def test_the_projects_deep_logs_come_before_the_published_relation():
    logs = logs_of([(10, 200)], [(10, 200), (30, 100)], on_rock=False)
    model = model_of(logs, on_line(0, 300))
    vs30, basis = vs30_at(model, 0, 300)
    assert vs30 == pytest.approx(30 / (10 / 200 + 20 / 100))
    assert basis.tolist() == [Vs30Basis.DEEP_LOGS, Vs30Basis.LOGGED]
    assert mean_vs(model.logs, 30) == pytest.approx(vs30)


def test_a_log_that_is_stiffer_than_its_deep_neighbour_stays_stiffer_below_its_end():
    logs = logs_of([(10, 400)], [(10, 150), (10, 160), (20, 170)], on_rock=False)
    column = model_of(logs, on_line(0, 300)).logs.take(np.array([0]))
    assert 400 > column.vs[1] > column.vs[2] > 170


def test_a_typical_column_continues_the_logs_of_its_unit():
    logs = logs_of([(10, 200)], [(10, 150), (40, 120)], on_rock=[False, True])
    evidence = replace(evidence_of(logs, on_line(0), strips(Clay=(-900, 900))), typical_columns={0: 1})
    vs30, basis = vs30_at(GroundModel(evidence), 0)
    assert vs30 == pytest.approx(30 / (10 / 200 + 20 / 120))
    assert basis == Vs30Basis.GEOLOGICAL_UNIT


@pytest.mark.parametrize(("settings", "stiff_vs"), [({}, 400), ({"refusal_vs": 550}, 550)])
def test_a_cone_at_refusal_stands_on_stiff_ground_and_not_on_its_neighbours_soft_soil(settings, stiff_vs):
    properties = {"cone_resistance": [25, 2], "refusal": [1, np.nan]}
    logs = logs_of([(10, 200)], [(35, 150)], on_rock=False, properties=properties)
    vs30, basis = vs30_at(model_of(logs, on_line(0, 300), bedrock=given(**settings)), 0, 300)
    assert vs30 == pytest.approx([30 / (10 / 200 + 20 / stiff_vs), 150], rel=1e-3)
    assert basis.tolist() == [Vs30Basis.CONE_REFUSAL, Vs30Basis.LOGGED]


def test_a_deep_profile_beside_a_refusal_counts_before_the_assumed_stiff_ground():
    properties = {"cone_resistance": [25, np.nan], "refusal": [1, np.nan]}
    logs = logs_of([(10, 200)], [(35, 200)], on_rock=False, properties=properties)
    assert vs30_at(model_of(logs, on_line(0, 300)), 0)[0] == pytest.approx(200)


def test_stiff_ground_lies_under_a_refusal_where_the_strata_are_named():
    properties = {"cone_resistance": [25, 2], "refusal": [1, np.nan]}
    logs = logs_of([(10, 200, SAND)], [(35, 150, SAND)], on_rock=False, properties=properties)
    assert vs30_at(model_of(logs, on_line(0, 300)), 0)[0] == pytest.approx(300, rel=0.1)


def test_slope_gives_vs30_only_under_a_log_that_is_next_to_nothing():
    def vs30_under(log_depth):
        evidence = evidence_of(logs_of([(log_depth, 200)], on_rock=False), on_line(0))
        return vs30_at(GroundModel(replace(evidence, elevation=lambda xy: 0.018 * xy[:, 0])), 0)

    # Allen and Wald (2009) have 360 m/s at this slope.
    assert vs30_under(2) == (pytest.approx(360, rel=0.02), Vs30Basis.SLOPE)
    assert vs30_under(6)[1] == Vs30Basis.PUBLISHED_RELATION
