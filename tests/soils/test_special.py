"""What a description says of a soil beyond its kind."""

import numpy as np
import pandas as pd
import pytest

import microzone as mz
from microzone.soils.names import describe
from microzone.soils.special import traits_of

DESCRIPTIONS = {
    "organic": [
        "Торф сильноразложившийся",
        "суглинок слабозаторфованный",
        "Песок с прослоями ила",
        "глина иловатая",
        "суглинок с примесью органического вещества",
        "Soft peaty CLAY",
        "sand, no gravel, with organic matter",
        "OL",
        "Pt",
    ],
    "fill": [
        "Насыпной грунт",
        "песок намывной",
        "суглинок со строительным мусором",
        "MADE GROUND",
        "topsoil",
    ],
    "collapsible": [
        "лёсс",
        "Суглинок лессовидный",
        "СУПЕСЬ СЛАБОПРОСАДОЧНАЯ",
        "суглинок неплотный просадочный",
        "суглинок без включений и просадочный",
        "суглинок непросадочный, ниже 3 м просадочный",
        "non-saline, collapsible silt",
    ],
    "swelling": ["глина средненабухающая", "Highly expansive clay", "глина незасоленная набухающая"],
    "saline": ["суглинок засоленный", "супесь с кристаллами гипса", "gypsiferous silt"],
    "karst": ["известняк закарстованный", "Limestone with cavities", "karstified dolomite"],
    "frozen": ["суглинок многолетнемёрзлый", "ice-rich silt"],
    "unstable": ["песок-плывун", "Quick clay"],
    "heaving": ["супесь сильнопучинистая"],
    "clayey_filler": ["GC", "GM", "щебенистый грунт с суглинистым заполнителем", "clayey GRAVEL"],
}
ORDINARY = [
    "",
    "суглинок лёссовидный непросадочный",
    "суглинок не просадочный, не набухающий",
    "Лёсс. Просадочными свойствами не обладает",
    "глина без торфа и органики",
    "песок без примеси органических веществ",
    "известняк, карст не выявлен",
    "супесь непучинистая, немёрзлая",
    "глина или суглинок",
    "галечник с песчаным заполнителем",
    "Non-collapsible loess",
    "inorganic clay, not expansive",
    "organic-free sand, void ratio 0.6",
    "clay with no peat or organic matter",
    "Limestone, no signs of karst",
    "mudstone",
    "basalt",
    "clayey sand",
]


@pytest.mark.parametrize("trait", DESCRIPTIONS)
def test_each_trait_is_read_in_english_and_russian(trait):
    found = {text: traits_of(text) for text in DESCRIPTIONS[trait]}
    assert found == dict.fromkeys(found, frozenset({trait}))


def test_negations_and_ordinary_soils_have_no_trait():
    assert {text: traits_of(text) for text in ORDINARY if traits_of(text)} == {}


def test_gravel_takes_the_liquidity_index_of_its_filler():
    assert describe("гравийный грунт с суглинистым заполнителем мягкопластичным").liquidity_index == 0.625
    assert np.isnan(describe("гравий твердых пород с песчаным заполнителем").liquidity_index)


def test_the_name_of_a_unit_counts_unless_the_description_denies_it():
    table = pd.DataFrame(
        {"soil": ["loam", "non-collapsible loam", "loam"], "unit": ["Loess", "Loess", "Till"]}
    )
    columns = mz.Columns.from_table(table.assign(borehole="A", thickness=2, vs=200))
    assert columns.properties["described_collapsible"].tolist() == [1, 0, 0]
    assert "described_karst" not in columns.properties
