"""What an edition of the zone map takes from the last one and from the engineer."""

from dataclasses import dataclass
from pathlib import Path

import geopandas as gpd

from microzone.errors import InputError, Problem, Problems
from microzone.inputs.adopted import read_adopted
from microzone.inputs.coordinates import reproject
from microzone.names import file_name
from microzone.notes import listing
from microzone.project.zones import class_labels
from microzone.results.geopackage import GEOPACKAGE
from microzone.results.opening import open_results
from microzone.results.zones import zones_with_ids
from microzone.territory.territory import Territory
from microzone.zoning.lasting_names import last_number_of

_INTENSITIES = (1, 12)
_INCREMENTS = (-5, 5)
_ACCELERATIONS = (0.001, 3)


@dataclass(frozen=True)
class Edition:
    """The zones of the previous edition, the last number that any edition gave a zone, and the adopted zones.

    `files` are those of the previous edition that were read.
    """

    previous: gpd.GeoDataFrame | None = None
    last_number: int = 0
    adopted: gpd.GeoDataFrame | None = None
    files: tuple[Path, ...] = ()


def load_edition(territory: Territory) -> Edition:
    """Read what `previous` and `adopted` under [zones] name."""
    settings = territory.project.zones
    if territory.grid is None and (settings.previous or settings.adopted):
        cause = "previous and adopted under [zones] need zones, which are drawn from cells"
        raise InputError(Problem(cause, "Give a cell_size under [grid]", str(territory.path)))
    problems = Problems()
    previous = None
    last_number = 0
    adopted = None
    if settings.previous:
        with problems.gathered():
            previous, last_number = _load_previous(settings.previous, territory)
    if settings.adopted:
        with problems.gathered():
            adopted = _load_adopted(settings.adopted, territory)
    problems.refuse()
    files = (settings.previous / GEOPACKAGE,) if settings.previous else ()
    return Edition(previous, last_number, adopted, files)


def own_degree_name(level_name: str) -> str:
    """The attribute in which an adopted zone gives its degree at a further level."""
    return f"intensity_{file_name(level_name)}"


def _load_previous(folder: Path, territory: Territory) -> tuple[gpd.GeoDataFrame, int]:
    results = open_results(folder)
    zones = zones_with_ids(results)
    if zones is None:
        raise InputError(
            Problem("the previous edition has no zones", "Remove previous under [zones]", str(folder))
        )
    zones = zones.set_geometry(reproject(zones.geometry, territory.crs, str(folder)).make_valid())
    if not zones.intersects(territory.area).any():
        cause = "no zone of the previous edition lies in the study area"
        raise InputError(Problem(cause, "Check previous under [zones]", str(folder)))
    recorded = results.findings.get("edition", {}).get("last_zone_number", 0)
    return zones, max(recorded, last_number_of(zones["zone_id"]))


def _load_adopted(path: Path, territory: Territory) -> gpd.GeoDataFrame:
    project = territory.project
    numbers: dict[str, tuple[float, float]] = {"intensity_increment": _INCREMENTS}
    if project.hazard.model_fields_set:
        further = [own_degree_name(str(level.name)) for level in project.hazard.earthquakes[1:]]
        numbers = dict.fromkeys(["intensity", *further], _INTENSITIES)
        numbers |= dict.fromkeys(["adopted_pga", "design_pga"], _ACCELERATIONS)
    classes = {}
    if project.zones.period_limits:
        classes["period_class"] = class_labels(project.zones.period_limits)
    if project.zones.by == "amplification":
        classes["amplification_class"] = class_labels(project.zones.amplification_limits)
    adopted = read_adopted(path, territory.crs, numbers, classes, territory.notes)
    if not adopted.intersects(territory.area).any():
        raise InputError(Problem("no adopted zone lies in the study area", "Check its crs", str(path)))

    given = [name for name in (*numbers, *classes) if name != "design_pga" and adopted[name].notna().any()]
    territory.notes.assume(
        "The zones are the {count} adopted in {file}, with their borders and these values: {names}. The "
        "layer computed_zones has the computed ones.",
        count=len(adopted),
        file=path.name,
        names=listing(given, 20) or "–",
    )
    return _with_distinct_names(adopted, territory)


def _with_distinct_names(adopted: gpd.GeoDataFrame, territory: Territory) -> gpd.GeoDataFrame:
    """Splitting a polygon in a GIS copies its name to both parts. The larger keeps it."""
    names = adopted["zone_id"]
    largest_first = names[adopted.area.sort_values(ascending=False, kind="stable").index]
    is_repeated = (largest_first.duplicated() & largest_first.notna())[names.index]
    if is_repeated.any():
        territory.notes.warn(
            "Several adopted zones are named {names}. The largest keeps the name, and others get new ones.",
            names=listing(names[is_repeated].unique()),
        )
    return adopted.assign(zone_id=names.where(~is_repeated, None))
