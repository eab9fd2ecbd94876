"""The names of zones, which last from one edition of a map to the next."""

import re
from collections.abc import Iterable, Sequence

import numpy as np
import shapely

_OUR_NAME = re.compile(r"Z(\d+)")


def numbered_name(number: int) -> str:
    """The name of the zone with this number."""
    return f"Z{number}"


def last_number_of(names: Iterable[str | None]) -> int:
    """The greatest number among the names that have our form.

    >>> last_number_of(["Z2", "II-a", "Z11", None])
    11
    """
    matches = (_OUR_NAME.fullmatch(name or "") for name in names)
    return max((int(match[1]) for match in matches if match), default=0)


def lasting_names(
    shapes: np.ndarray,
    own_names: Sequence[str | None],
    old_shapes: np.ndarray,
    old_names: Sequence[str],
    last_number: int,
) -> list[str]:
    """A name for each zone: its own, else that of the old zone that lives on in it, else a new one.

    New names count on from `last_number`, so the name of a zone that has gone is never used again.
    """
    names = list(own_names)
    for zone, old_zone in successors(shapes, old_shapes):
        if names[zone] is None and old_names[old_zone] not in own_names:
            names[zone] = old_names[old_zone]
    number = max(last_number, last_number_of(names))
    finished = []
    for name in names:
        number += name is None
        finished.append(name or numbered_name(number))
    return finished


def successors(shapes: np.ndarray, old_shapes: np.ndarray) -> list[tuple[int, int]]:
    """The index of each zone in which an old one lives on, with the index of that one.

    Each of the two must overlap the other more than any third, and the overlap must be at least half of the
    smaller. So the largest part of a divided zone succeeds it, and a merged zone succeeds its largest part.
    """
    zone, old_zone = shapely.STRtree(old_shapes).query(shapes, "intersects")
    overlap = shapely.area(shapely.intersection(shapes[zone], old_shapes[old_zone]))
    smaller_area = np.minimum(shapely.area(shapes[zone]), shapely.area(old_shapes[old_zone]))
    pairs = []
    met: set[int] = set()
    old_met: set[int] = set()
    for pair in np.argsort(-overlap, kind="stable"):
        new, old = int(zone[pair]), int(old_zone[pair])
        if new not in met and old not in old_met and overlap[pair] >= smaller_area[pair] / 2:
            pairs.append((new, old))
        met.add(new)
        old_met.add(old)
    return pairs
