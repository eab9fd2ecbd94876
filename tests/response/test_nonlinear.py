"""The time-domain solver against closed forms, the frequency domain and DEEPSOIL, and the one door to all."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import microzone as mz
from microzone.hazard.source import point_source
from microzone.hazard.synthetic import synthetic_records
from microzone.parallel import limit_workers
from microzone.response.bands import storey_amplification, storey_means
from microzone.response.curves import CurveTable, curves_for
from microzone.response.nonlinear.mesh import mesh_of
from microzone.response.nonlinear.solver import NonlinearSolver
from microzone.response.nonlinear.stepping import shake
from tests.response import public
from tests.support import columns_of

PERIODS = np.geomspace(0.02, 5, 25)
SOURCE = point_source(5.5, 20)
SHAPE = synthetic_records(SOURCE, SOURCE.spectrum)[0]
GRADED = [*((5, vs) for vs in (150, 200, 250, 300, 350, 400)), (None, 800)]
ELASTIC = {"other": CurveTable(np.array([1e-6, 1]), np.ones(2), np.zeros(2))}


def record(pga):
    return mz.Record(SHAPE.acceleration * pga / SHAPE.pga, SHAPE.time_step)


def stepped(column, velocity, tables):
    """The histories of every element, with none of the solver's corrections."""
    mesh = mesh_of(column, tables, 0.5)
    return mesh, shake(
        mesh, slice(0, 1), np.ones(1), velocity.astype("f4"), 0.005, np.arange(len(mesh.length))
    )


def test_a_pulse_arrives_and_echoes_as_a_plane_wave_does():
    time = 0.005 * np.arange(400)
    column = columns_of([(40, 200, 2000), (None, 600, 2000)])
    mesh, shaken = stepped(column, 1e-3 * np.exp(-(((time - 0.2) / 0.04) ** 2)), ELASTIC)
    velocity = 0.005 * np.cumsum(shaken.stress[0]) / (mesh.mass[0] / 2)
    # At an impedance ratio α of 1/3, the surface has 2/(1 + α) of the outcrop. Each echo is −1/2 of the last.
    assert velocity[[80, 160, 240]] == pytest.approx([1.5e-3, -0.75e-3, 0.375e-3], rel=0.02)


@pytest.mark.parametrize("speed", [0.0003, 0.001, 0.0037])
def test_a_steady_loop_has_the_modulus_and_the_damping_of_darendelis_curves(speed):
    time = 0.005 * np.arange(8000)
    column = columns_of([(20, 150), (None, 800)], plasticity_index=15)
    mesh, shaken = stepped(column, 10 * speed * np.minimum(time / 20, 1) * np.sin(2 * np.pi * time), {})
    strain, stress = shaken.strain[10, -201:], shaken.stress[10, -201:]
    amplitude, peak_stress = np.ptp(strain) / 2, np.ptp(stress) / 2
    at_depth = columns_of(
        [(2 * mesh.elements.top[10] + mesh.length[10], 150), (None, 800)], plasticity_index=15
    )
    modulus_ratio, damping = curves_for(at_depth, {}, 0.5).at(np.array([amplitude]))
    assert peak_stress / amplitude == pytest.approx(modulus_ratio[0] * at_depth.density[0] * 22.5, rel=0.06)
    lost_energy = np.trapezoid(stress, strain)
    assert lost_energy / (2 * np.pi * peak_stress * amplitude) == pytest.approx(damping[0], rel=0.2)


@settings(max_examples=15)
@given(st.lists(st.tuples(st.floats(0.05, 30), st.floats(100, 700)), min_size=1, max_size=6))
def test_in_weak_shaking_any_column_agrees_with_the_equivalent_linear_one(layers):
    column = columns_of([*layers, (None, 1200)], plasticity_index=20, water_depth=2)
    nonlinear = mz.site_response(column, record(1e-5), PERIODS, "nonlinear")
    equivalent = mz.site_response(column, record(1e-5), PERIODS, "equivalent-linear")
    assert nonlinear.spectrum == pytest.approx(equivalent.spectrum, rel=0.03)
    assert np.r_[nonlinear.pga, nonlinear.pgv] == pytest.approx(
        np.r_[equivalent.pga, equivalent.pgv], rel=0.03
    )


@pytest.mark.parametrize("within", [None, 25])
def test_weak_shaking_gives_the_same_strain_from_an_outcrop_or_from_within(within):
    column = columns_of(GRADED, plasticity_index=15)
    nonlinear = mz.site_response(column, record(3e-5), PERIODS, "nonlinear", within=within)
    equivalent = mz.site_response(column, record(3e-5), PERIODS, "equivalent-linear", within=within)
    assert nonlinear.spectrum == pytest.approx(equivalent.spectrum, rel=0.03)
    assert nonlinear.peak_strain == pytest.approx(equivalent.peak_strain, rel=0.1)


@pytest.mark.parametrize("method", ["combined", "nonlinear"])
def test_a_stated_strength_caps_the_stress(method):
    column = columns_of([(15, 115), (None, 900)], plasticity_index=45, undrained_strength=15)
    assert mz.site_response(column, record(0.5), method="equivalent-linear").stress.max() > 20
    assert 12 < mz.site_response(column, record(0.5), method=method).stress.max() <= 15.001


def test_in_weak_shaking_the_fourier_ratio_is_the_transfer_function():
    columns = columns_of(GRADED, [(None, 900)])
    response = NonlinearSolver().solve(columns, record(1e-4), PERIODS, np.array([0.5, 2]))
    exact = storey_amplification(mz.equivalent_linear(columns, record(5e-5)).layers)
    for storeys, ratio in storey_means(response.fourier_ratio).items():
        assert ratio == pytest.approx(exact[storeys], rel=0.05)


def test_a_result_depends_neither_on_its_batch_nor_on_the_workers():
    random = np.random.default_rng(0)
    logs = [[(random.uniform(1, 20), random.uniform(100, 500)), (None, 900)] for _ in range(70)]
    columns = columns_of(*logs, [(None, 900)])
    scale = random.uniform(0.5, 2, 71)
    scale[3] = np.nan
    with limit_workers(2):
        together = NonlinearSolver().solve(columns, record(0.3), PERIODS, scale).surface.spectrum
    assert np.isnan(together).any(axis=1).tolist() == np.isnan(scale).tolist()
    for index in (2, 4, 69, 70):
        with limit_workers(1):
            alone = NonlinearSolver().solve(
                columns.take(np.array([index])), record(0.3), PERIODS, scale[[index]]
            )
        np.testing.assert_array_equal(alone.surface.spectrum[0], together[index])


def test_a_column_that_slides_is_flagged_and_spoils_no_other():
    columns = columns_of([(3, 60), (None, 900)], [(0.2, 300), (None, 900)], undrained_strength=1)
    sway = mz.Record(0.1 * np.sin(np.linspace(0, 4 * np.pi, 1200)), 0.01)
    response = mz.site_response(columns, sway, method="nonlinear")
    assert response.converged.tolist() == response.valid.tolist() == [False, True]


def test_the_combined_result_is_the_geometric_mean_of_peaks_alone():
    column = columns_of(GRADED)
    # The strain stays under 0.1%, where the strength changes nothing.
    linear, equivalent, combined = (
        mz.site_response(column, record(0.05), PERIODS, method)
        for method in ("linear", "equivalent-linear", "combined")
    )
    assert combined.spectrum == pytest.approx(np.sqrt(linear.spectrum * equivalent.spectrum), rel=1e-3)
    assert combined.pgv == pytest.approx(np.sqrt(linear.pgv * equivalent.pgv), rel=1e-3)
    assert combined.strain == pytest.approx(equivalent.strain, rel=0.01)


@pytest.mark.parametrize("depth", [12, 30, 45])
def test_a_motion_within_the_ground_goes_through_the_transfer_function_from_that_depth(depth):
    column = columns_of(GRADED)
    motion = record(0.1)
    surface = motion.filtered(mz.transfer_function(column, motion.frequencies, within=depth)[0])
    response = mz.site_response(column, motion, method="linear", within=depth)
    assert response.pga == pytest.approx(np.abs(surface).max(), rel=1e-4)


def test_several_motions_give_the_geometric_mean():
    column = columns_of(GRADED)
    motions = [record(0.1), record(0.4)]
    weaker, stronger = (mz.site_response(column, motion, PERIODS, "nonlinear") for motion in motions)
    both = mz.site_response(column, motions, PERIODS, "nonlinear")
    assert both.spectrum == pytest.approx(np.sqrt(weaker.spectrum * stronger.spectrum))


def test_a_random_vibration_becomes_records_with_its_spectrum():
    response = mz.site_response(columns_of([(None, 900)]), SOURCE, PERIODS[5:], "nonlinear")
    assert response.spectrum[0] == pytest.approx(SOURCE.spectrum(PERIODS[5:]), rel=0.1)


@pytest.mark.parametrize(("run", "tolerance"), [("a_kocaeli", 0.03), ("b_profile2_05fp", 0.07)])
def test_it_agrees_with_deepsoil(shared, run, tolerance):
    error, our_strain, their_strain = public.against_deepsoil(shared / "deepsoil" / run)
    assert error < tolerance
    assert our_strain == pytest.approx(their_strain, rel=0.15)


def test_both_new_methods_meet_strong_records_better_than_the_equivalent_linear_one(shared):
    periods = np.geomspace(0.05, 3, 30)
    pairs = public.kiknet_pairs(shared, is_strong=True)

    def error(method):
        computed = [
            mz.site_response(
                public.kiknet_column(), deep, periods, method, within=public.SENSOR_DEPTH
            ).spectrum[0]
            for deep, _ in pairs
        ]
        return np.sqrt(np.mean(np.log(np.divide(computed, [top.spectrum(periods) for _, top in pairs])) ** 2))

    assert error("combined") < error("nonlinear") < 0.6 < error("equivalent-linear")
