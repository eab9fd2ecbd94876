"""The published soil curves that a project may choose by name."""

import tomllib
from functools import cache
from importlib.resources import files
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from microzone.response.curves import CurveFamily, CurveTable, SoilCurves

_VUCETIC_DOBRY_INDICES = (0, 15, 30, 50, 100, 200)
_EPRI_INDICES = (10, 30, 50, 70)
# EPRI's ranges of depth start and end at these, in feet.
_EPRI_DEPTHS = (0, 20, 50, 120, 250, 500, 1000)
_FOOT = 0.3048  # m


class Published(NamedTuple):
    """Curves, and whose they are."""

    curves: SoilCurves
    credit: str


@cache
def published_curves() -> dict[str, Published]:
    """Every choice by its name: first those that suit themselves to each layer, and then single tables."""
    tabulated = tomllib.loads(files(__package__).joinpath("published_curves.toml").read_text("utf-8"))
    # Seed and Idriss's upper bound is of the modulus alone, and their lower one of the damping alone.
    for bound in ("seed-idriss-upper", "seed-idriss-lower"):
        tabulated[bound] = tabulated["seed-idriss-mean"] | tabulated[bound]
    tables = {
        name: CurveTable(*(np.array(table[quantity]) for quantity in CurveTable._fields))
        for name, table in tabulated.items()
    }

    def by_plasticity(prefix: str, indices: tuple[int, ...]) -> CurveFamily:
        return CurveFamily(
            "plasticity index", indices, tuple(tables[f"{prefix}-pi-{index}"] for index in indices)
        )

    by_depth = CurveFamily(
        "depth",
        tuple(_FOOT * top for top in _EPRI_DEPTHS[:-1]),
        tuple(tables[f"epri-{top}-{base}-ft"] for top, base in pairwise(_EPRI_DEPTHS)),
    )
    families = {
        "vucetic-dobry": Published(
            by_plasticity("vucetic-dobry", _VUCETIC_DOBRY_INDICES), "Vucetic & Dobry (91)"
        ),
        "epri": Published(by_depth, "EPRI (93)"),
        "epri-pi": Published(by_plasticity("epri", _EPRI_INDICES), "EPRI (93)"),
        "seed-idriss": Published(tables["seed-idriss-mean"], tabulated["seed-idriss-mean"]["title"]),
    }
    return families | {name: Published(table, tabulated[name]["title"]) for name, table in tables.items()}


def find_published(name: str) -> Published | None:
    """The curves with this name, in any letter case, or the single table with this title."""
    known = published_curves()
    by_title = {
        found.credit.casefold(): found for found in known.values() if isinstance(found.curves, CurveTable)
    }
    return (by_title | known).get(name.strip().casefold())
