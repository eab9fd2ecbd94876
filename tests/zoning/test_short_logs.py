"""Classes, increments and strain of a short log that is continued to an estimate of bedrock."""

import numpy as np
from pytest import approx

import microzone as mz
from microzone.project.codes import CodeSettings
from microzone.project.shaking import IntensitySettings
from microzone.response.averages import mean_vs
from microzone.response.equivalent_linear import sublayers
from microzone.zoning.classes import SiteMeasures, classify
from microzone.zoning.codes import class_field, code_named
from microzone.zoning.increments import is_logged_deep_enough, water_increment
from tests.foundations.ground import column, continued, layer

SOFT_CLAY = {"soil": "clay", "undrained_strength": 40}


def class_of(ground, code):
    classes = class_field(code).classes
    return classes[classify(code_named(code, CodeSettings()), classes, SiteMeasures(ground)).item()]


def test_estimated_bedrock_counts_in_vs30_and_the_class_but_the_end_of_a_log_does_not():
    log = column(layer(8, vs=200), bedrock=False)
    ground = continued(log, [layer(4, vs=200)], bedrock_vs=np.array([900.0]))
    assert mean_vs(log, 30) == approx(200)
    assert mean_vs(ground, 30) == approx(30 / (12 / 200 + 18 / 900))
    assert (class_of(log, "eurocode-8"), class_of(ground, "eurocode-8")) == ("C", "E")


def test_borrowed_clay_below_30_m_does_not_make_a_site_class_f():
    log = column(layer(30, SOFT_CLAY), bedrock=False)
    assert class_of(continued(log, [layer(200, SOFT_CLAY)]), "asce-7-16") == "D"
    assert class_of(column(layer(230, SOFT_CLAY)), "asce-7-16") == "F"


def test_unnamed_fill_takes_the_largest_groundwater_factor_and_is_marked():
    log = column(layer(4, {"soil": "gravel"}), water=0, bedrock=False)
    ground = continued(log, [layer(200, {})])
    settings = IntensitySettings(depth=10)
    assert water_increment(ground, settings) == approx(0.4 * 0.5 + 0.6 * 1)
    assert not is_logged_deep_enough(ground, settings)
    assert is_logged_deep_enough(column(layer(4)), settings)


def test_deep_fill_has_few_sublayers_and_yet_the_response_of_many():
    tops = np.geomspace(20, 600, 21)
    fill = [layer(size, {}, vs=45 * top**0.42) for top, size in zip(tops, np.diff(tops), strict=False)]
    ground = continued(column(layer(20, vs=300), water=2, bedrock=False), fill)
    all_logged = continued(column(layer(20, vs=300), water=2, bedrock=False), fill, log_depth=ground.depth)
    assert sublayers(ground).counts < 35 < 100 < sublayers(all_logged).counts

    motion = mz.RvtMotion([0.1, 0.3, 1, 5, 20], [0.005, 0.03, 0.06, 0.06, 0.006], duration=10)
    coarse, fine = (mz.equivalent_linear(each, motion, [0.1, 0.3, 1, 3]) for each in (ground, all_logged))
    assert coarse.spectrum == approx(fine.spectrum, rel=0.02)
    assert coarse.peak_strain == approx(fine.peak_strain, rel=0.1)
    assert coarse.layers.top[coarse.strain.argmax()] >= 20
