"""The correlation of logs, the thickness of beds and the properties on levels."""

from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import truncnorm

from microzone.ground.geostatistics.neighbours import DataPoints
from microzone.ground.stratigraphy.completion import cut_beds, fit_beds
from microzone.ground.stratigraphy.map_rules import read_map_rules
from microzone.ground.stratigraphy.sequence import correlate_logs
from microzone.ground.stratigraphy.slices import DepthLayering
from microzone.ground.stratigraphy.strata import signed_thickness
from tests.ground.boreholes import CLAY, GRAVEL, PEAT, SAND, logs_of, model_of, on_line, strips
from tests.ground.boreholes import given as given_bedrock


def beds(*strata):
    """A log from (thickness, unit) pairs."""
    return [(thickness, 200, unit) for thickness, unit in strata]


def column_at(model, east):
    return model.columns_at(on_line(east))[0]


def test_logs_merge_into_one_order_that_holds_them_all():
    first = beds((1, PEAT), (2, CLAY), (3, CLAY), (4, GRAVEL))
    second = beds((6, CLAY), (7, SAND), (8, GRAVEL))
    sequence = correlate_logs(logs_of(first, [(5, 200), (5, 200, SAND)], second, beds((9, GRAVEL)), []))
    assert sequence.names == ["Peat", "Clay", "Sand", "Gravel"]
    assert sequence.thickness.tolist() == [[1, 5, 0, 4], [0] * 4, [0, 6, 7, 8], [0, 0, 0, 9], [0] * 4]
    assert sequence.layer_counts[0].tolist() == [1, 2, 0, 1]


def test_half_of_the_logs_with_soil_must_be_named_and_need_at_most_40_beds():
    named = beds((5, CLAY))
    unnamed = [(5, 200)]
    assert correlate_logs(logs_of(named, unnamed, []))
    assert not correlate_logs(logs_of(named, unnamed, unnamed))
    assert not correlate_logs(logs_of([]))
    assert correlate_logs(logs_of(beds(*[(1, CLAY), (1, SAND)] * 20)))
    assert not correlate_logs(logs_of(beds(*[(1, CLAY), (1, SAND)] * 20, (1, CLAY))))


def test_each_recurrence_of_a_unit_has_fits_of_its_own():
    sequence = correlate_logs(logs_of(beds((1, CLAY), (1, SAND), (1, CLAY), (1, SAND), (1, CLAY))))
    assert len({sequence.key(bed) for bed in range(5)}) == 5


@given(st.lists(st.integers(1, 30), min_size=1, max_size=4), st.booleans())
def test_strata_go_to_the_beds_that_an_exhaustive_search_finds_nearest(thicknesses, sand_first):
    full = beds(*[(5, CLAY), (4, SAND)] * 4)
    own = beds(*((size, (CLAY, SAND)[(place + sand_first) % 2]) for place, size in enumerate(thicknesses)))
    logs = logs_of(full, own)

    def cost(chosen):
        if logs.unit[list(chosen)].tolist() != logs.unit[8:].tolist():
            return np.inf
        return np.abs(logs.top[list(chosen)] - logs.top[8:]).sum()

    thickness = correlate_logs(logs).thickness[1]
    assert thickness[thickness > 0].tolist() == thicknesses
    assert cost(np.flatnonzero(thickness)) == min(map(cost, combinations(range(8), len(own))))


def test_beds_are_cut_from_below_and_stretched_mostly_at_depth():
    thickness = np.array([[2.0, 0, 6], [2, 0, 6], [0, 0, 0]])
    depth = np.array([5.0, 18, 3])
    assert cut_beds(thickness, depth).tolist() == [[2, 0, 3], [2, 0, 6], [0, 0, 0]]
    # The beds grow as 2 · 2⁴ to 6 · 8⁴, which is 1 to 768.
    expected = [[2, 0, 3], [2 + 10 / 769, 0, 6 + 7680 / 769], [0, 0, 0]]
    assert fit_beds(thickness, depth) == pytest.approx(np.array(expected))


def test_an_absent_bed_grows_more_negative_for_two_spacings():
    points = DataPoints(on_line(0, 1000, 900, 500))
    signed = signed_thickness(points, np.array([4, 8, 0.02, 0]))
    assert signed[:3] == pytest.approx([4, 8, -8 / 4 * 100 / points.spacing])
    assert signed_thickness(DataPoints(on_line(0, 1000)), np.array([4.0, 0])) == pytest.approx([4, -2])


def test_a_bed_pinches_out_between_the_logs():
    model = model_of(logs_of(beds((4, PEAT), (6, CLAY)), beds((10, CLAY))), on_line(0, 90))
    # The peat runs straight from 4 m to −2 m, and the clay takes up the rest.
    assert column_at(model, 30).thickness == pytest.approx([2, 8], abs=0.01)
    assert column_at(model, 59).unit.tolist() == [PEAT, CLAY]
    assert column_at(model, 59.9).unit.tolist() == [CLAY]


def test_the_map_requires_its_bed_and_excludes_those_that_would_cover_it():
    unit_map = strips(peat=(0, 1), SAND=(1, 2), Other=(2, 3), Gravel=(3, 4))
    names = ["Fill", "Sand", "Peat", "Sand", "Gravel", "Till"]
    present = np.array([[1, 0, 0, 0, 0, 0], [0, 0, 0, 1, 0, 0], [0, 1, 0, 0, 0, 0], [0] * 6, [1] * 6], bool)
    passed = np.array([[1] * 6, [1, 1, 1, 0, 0, 0], [1] * 6, [1] * 6, [1] * 6], bool)
    rules = read_map_rules(unit_map, names, np.array([0, 1, 2, 3, -1]), present, passed)
    assert np.argwhere(rules.required).tolist() == [[0, 2], [1, 3]]
    assert [np.flatnonzero(row).tolist() for row in rules.excluded] == [
        [1, 3, 4],
        [0, 1, 2],
        [2, 3, 4],
        [],
        [],
    ]


def test_one_log_that_shows_a_bed_allows_it_in_the_unit():
    present = np.array([[1, 1], [0, 1]], bool)
    rules = read_map_rules(strips(Sand=(0, 1)), ["Fill", "Sand"], np.zeros(2, int), present, present | True)
    assert not rules.excluded.any()


def test_a_mapped_bed_wedges_out_at_its_border_but_is_never_thinner_than_a_quarter_metre():
    logs = logs_of(beds((4, PEAT), (16, SAND)), beds((20, SAND)))
    model = model_of(logs, on_line(200, 900), strips(Peat=(0, 600), Sand=(600, 2000)))
    # The taper is as wide as the log is far from the border: 400 m.
    assert column_at(model, 400).thickness[0] == pytest.approx(3, rel=0.01)
    assert column_at(model, 599).thickness[0] == pytest.approx(0.25, rel=0.01)
    assert column_at(model, 601).unit.tolist() == [SAND]


def test_a_log_that_stops_in_a_bed_gets_the_mean_of_the_thickness_beyond_that_bound():
    logs = logs_of(beds((20, CLAY), (5, SAND)), beds((26, CLAY)), on_rock=[True, False])
    deviation = 0.4 * 20 * np.sqrt(2 * (1 - np.exp(-600 / 1000)))
    clay = truncnorm(6 / deviation, np.inf, 20, deviation).mean()
    assert model_of(logs, on_line(0, 600)).soil.layering.boundaries[1, 1] == pytest.approx(clay)


def test_the_beds_under_a_short_log_fill_the_gap_to_bedrock():
    logs = logs_of(
        beds((20, CLAY), (5, SAND)),
        beds((2, CLAY)),
        beds((40, CLAY)),
        beds((20, CLAY), (40, SAND)),
        bedrock_depth=[25, 60, 50, 60],
    )
    boundaries = model_of(
        logs, on_line(0, 10, 20, 900), bedrock=given_bedrock(depth=50.0)
    ).soil.layering.boundaries
    assert boundaries[:, -1] == pytest.approx([25, 60, 50, 60])
    assert boundaries[1, 1] > 20
    assert boundaries[2, 1] > 40


def test_a_bed_below_the_end_of_a_log_is_interpolated_between_the_logs_that_pass_it():
    full = [beds((5, CLAY), (sand, SAND), (90, GRAVEL)) for sand in (10, 30)]
    logs = logs_of(*full, beds((5, CLAY)), on_rock=False)
    boundaries = model_of(logs, on_line(0, 100, 25)).soil.layering.boundaries
    assert np.diff(boundaries[2])[1] == pytest.approx(15, rel=0.01)


def test_a_last_bed_whose_base_no_log_shows_goes_as_deep_as_the_deepest_log():
    logs = logs_of(beds((5, CLAY), (1, SAND)), beds((5, CLAY), (40, SAND)), on_rock=False)
    assert model_of(logs, on_line(0, 900)).soil.layering.boundaries[0] == pytest.approx([0, 5, 45])


def test_a_log_that_starts_in_rock_shows_every_bed_absent_but_an_unnamed_one_does_not():
    logs = logs_of(beds((4, CLAY), (6, SAND)), [(10, 200)], [])
    boundaries = model_of(logs, on_line(0, -10, 900)).soil.layering.boundaries
    assert boundaries == pytest.approx(np.array([[0, 4, 10], [0, 4, 10], [0, 0, 0]]), abs=0.05)


def test_the_host_of_a_missing_lens_is_split_at_the_level_of_the_lens():
    logs = logs_of(beds((10, CLAY), (4, SAND), (16, CLAY)), beds((30, CLAY)), beds((7, CLAY)))
    boundaries = model_of(logs, on_line(0, 100, 200)).soil.layering.boundaries
    assert boundaries == pytest.approx(np.array([[0, 10, 14, 30], [0, 10, 10, 30], [0, 7, 7, 7]]))


def test_only_a_log_with_the_host_on_both_sides_shows_the_level_of_a_lens():
    whole = beds((0.8, CLAY), (4, SAND), (16, CLAY))
    logs = logs_of(whole, beds((9, CLAY), (4, SAND)), beds((30, CLAY)))
    boundaries = model_of(logs, on_line(0, 190, 200)).soil.layering.boundaries
    assert boundaries[2] == pytest.approx([0, 0.8, 0.8, 30])


@pytest.mark.parametrize(("layers", "levels"), [(1, 1), (2, 4), (3, 6), (5, 8)])
def test_a_bed_has_two_levels_for_each_layer_and_the_thinnest_on_top(layers, levels):
    layering = model_of(logs_of(beds(*[(30 / layers, CLAY)] * layers)), on_line(0)).soil.layering
    assert layering.boundaries[0] == pytest.approx(30 * np.linspace(0, 1, levels + 1) ** 1.5)
    assert layering.continues_above.tolist() == [False] + [True] * (levels - 1)


def test_bedrock_cuts_levels_off_and_does_not_squeeze_them():
    model = model_of(logs_of([(4, 100, CLAY), (28, 300, CLAY)]), on_line(0))
    columns, _ = model.columns_at(on_line(0), np.array([6.0]))
    assert columns.thickness == pytest.approx([4, 2])
    assert columns.vs == pytest.approx([100, 300])


def test_the_usual_slices_are_those_of_the_manual():
    boundaries = DepthLayering(logs_of([(0.5, 200)] * 200), 100).boundaries[0]
    assert boundaries[:23] == pytest.approx([*range(12), *range(12, 31, 2), 34.5])
    assert boundaries[23:] / boundaries[22:-1] == pytest.approx(1.15)
    assert 100 <= boundaries[-1] < 115


def test_logs_with_few_layers_keep_their_own_depths():
    layering = DepthLayering(logs_of([(2.5, 200), (7.5, 200)], [(4, 200)]), 12.5)
    assert layering.boundaries[1] == pytest.approx([0, 2.5, 4, 10, 12.5])
    thickness = layering.thickness_at(None, None, None, np.array([3.0, 11]))
    assert thickness == pytest.approx(np.array([[2.5, 0.5, 0, 0], [2.5, 1.5, 6, 1]]))


def test_a_level_keeps_its_travel_time_and_takes_the_name_of_its_thickest_layer():
    logs = logs_of(
        [(0.2, 100), (0.5, 200), (0.3, 300)],
        density=[1000, 2000, 1500],
        damping=[0.1, 0.02, 0.05],
        soil=[1, 2, 3],
        properties={"plasticity_index": [10, np.nan, 30], "ocr": [np.nan] * 3},
    )
    column = column_at(model_of(logs, on_line(0)), 50)
    assert column.thickness / column.vs == pytest.approx([0.2 / 100 + 0.5 / 200 + 0.3 / 300])
    assert (column.density[0], column.damping[0]) == pytest.approx((1650, 0.045))
    assert (column.soil[0], column.unit[0]) == (2, -1)
    assert column.properties["plasticity_index"] == pytest.approx([22])
    assert "ocr" not in column.properties


def test_a_short_log_borrows_deeper_levels_and_stays_slower_less_and_less():
    logs = logs_of([(10, 200), (10, 400)], [(10, 100)], on_rock=[True, False], soil=[1, 2, 3])
    column, _ = model_of(logs, on_line(0, 100)).columns_at(on_line(100), np.array([20.0]))
    # It was twice as slow at a depth of 5 m, so it is 2^√(5/15) times as slow at 15 m.
    assert column.vs == pytest.approx([100, 400 / 2 ** np.sqrt(1 / 3)], rel=1e-5)
    assert column.soil.tolist() == [3, 2]


def test_a_short_log_borrows_another_bed_as_it_is():
    logs = logs_of([(10, 200, CLAY), (10, 400, SAND)], [(2, 100, CLAY)], on_rock=[True, False])
    assert column_at(model_of(logs, on_line(0, 100)), 100).vs == pytest.approx([100, 400], rel=1e-5)


@pytest.mark.parametrize("unit", [-1, CLAY])
def test_below_all_logs_the_soil_has_no_name_and_follows_the_given_exponent(unit):
    logs = logs_of([(10, 200, unit)], on_rock=False, soil=[2])
    model = model_of(logs, on_line(0), bedrock=given_bedrock(velocity_exponent=0.25))
    column, _ = model.columns_at(on_line(0), np.array([60.0]))
    middle = column.top[1:] + column.thickness[1:] / 2
    assert column.vs[1:] == pytest.approx(200 * (middle / 10) ** 0.25)
    assert (column.soil[1:] == -1).all()


def test_vs_steps_at_the_border_of_units_that_differ():
    east = np.array([100, 200, 300, 700, 800, 900])
    logs = logs_of(*([(10, 100 if place < 500 else 300)] for place in east))
    columns, _ = model_of(logs, on_line(east), strips(West=(0, 500), East=(500, 999))).columns_at(
        on_line(499, 501)
    )
    assert columns.vs == pytest.approx([100, 300], rel=0.01)
