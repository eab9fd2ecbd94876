"""The pressure that the ground allows under a standard strip footing."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from microzone.columns import Columns
from microzone.field import Field
from microzone.foundations.mapped import allowable_pressure
from microzone.products.product import Product, Values
from microzone.products.setup import Setup
from microzone.project.foundations import FoundationSettings

FIELDS = (
    Field(
        "allowable_pressure",
        "Allowable pressure",
        "kPa",
        "Design resistance under the standard strip footing, reduced for weaker layers; none on rock",
        breaks=(50, 75, 100, 125, 150, 175, 200, 250, 300, 350, 400, 500, 600, 800, 1000),
        main=True,
        worst="min",
    ),
)


def products(setup: Setup) -> Iterator[Product]:
    """It is mapped if any log has the strengths that it needs."""
    settings = setup.project.foundations
    if not np.isfinite(allowable_pressure(setup.evidence.logs, settings)).any():
        return
    setup.notes.assume(
        "The allowable pressure is the design resistance of SP 22 under a strip {width:g} m wide and "
        "{depth:g} m deep, reduced for weaker layers. Settlement and earthquakes are not in it.",
        width=settings.standard_width,
        depth=settings.standard_depth,
    )
    yield Product(FIELDS, needs=("columns",), compute=partial(_allowable_pressure, settings))


def _allowable_pressure(settings: FoundationSettings, columns: Columns) -> Values:
    return {"allowable_pressure": allowable_pressure(columns, settings)}
