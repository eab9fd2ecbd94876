"""The mapped pressure looks as deep as it must, although it cuts the columns short."""

from microzone.foundations.mapped import allowable_pressure
from microzone.project.foundations import FoundationSettings
from tests.foundations.ground import LOAM, SAND, column, layer

WIDE = FoundationSettings(standard_width=2, standard_depth=3)
STRONG = SAND | {"phi": 42}
MUD = LOAM | {"phi": 0.5, "cohesion": 1}


def pressure_over_mud_at(depth):
    ground = column(layer(depth, STRONG), layer(30, MUD), water=30)
    return allowable_pressure(ground, WIDE).item()


def test_a_weak_layer_counts_down_to_five_widths_under_the_base():
    assert pressure_over_mud_at(12.9) < pressure_over_mud_at(13.1) == pressure_over_mud_at(25)
