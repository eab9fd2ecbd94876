"""The slopes of the ground and of bedrock, and where they put one-dimensional analysis in doubt."""

from collections.abc import Iterator
from functools import partial

from microzone.arrays import Floats
from microzone.field import Field
from microzone.ground.model import GroundModel
from microzone.ground.terrain import TERRAIN, terrain_at
from microzone.products.product import Product, Values
from microzone.products.setup import Setup
from microzone.project.terrain import TerrainSettings

_ANGLES = (2, 5, 10, 15, 20, 30, 45)

FIELDS = (
    Field("slope", "Ground slope", "°", "Over 60 m of the elevation model", "YlOrBr", _ANGLES),
    Field(
        "bedrock_slope",
        "Bedrock slope",
        "°",
        "Over 60 m; no-data where bedrock is not reached",
        "YlOrBr",
        _ANGLES,
    ),
    Field(
        "terrain",
        "Doubt of one-dimensional analysis",
        "",
        "Where the shape of the ground or of bedrock may add to the shaking; limits unconfirmed",
        "YlOrRd",
        kind="class",
        classes=TERRAIN,
        main=True,
    ),
    Field(
        "topographic_factor",
        "Topographic factor",
        "",
        "By NTC 2018: 1.2 on a steep slope or a ridge, 1.4 on a ridge over 30°. No other result has it",
        "Purples",
        (1.1, 1.3),
        main=True,
    ),
)


def products(setup: Setup) -> Iterator[Product]:
    """They are mapped if the project has an elevation model."""
    if setup.project.terrain:
        yield Product(FIELDS, needs=("model", "xy"), compute=partial(_terrain, setup.project.terrain))


def _terrain(settings: TerrainSettings, model: GroundModel, xy: Floats) -> Values:
    assert model.evidence.elevation
    return terrain_at(xy, model.evidence.elevation, model.bedrock_at, settings)
