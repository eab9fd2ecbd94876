"""A project made of the evidence that a test gives, and what it maps where the rest was held back."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from pyproj import Transformer

import microzone as mz

DATA = Path(__file__).parents[3] / "shared" / "data"
SEED = 0
FOLDS = 5
# The study area reaches this far beyond the outermost places, in m.
MARGIN = 500
# In m: so far that no place is masked for its distance from the evidence.
NO_MASK = 500_000


@dataclass(frozen=True)
class City:
    """What all the projects of one test share: a folder, a coordinate system and a study area."""

    folder: Path
    crs: str

    @classmethod
    def around(cls, places: pd.DataFrame, folder: Path, crs: str) -> "City":
        """The study area holds all the places, whichever of them a project is given."""
        area = shapely.box(*bounds_of(places))
        gpd.GeoSeries([area], crs=crs).to_file(folder / "area.gpkg")
        project = f'crs = "{crs}"\n[grid]\ncell_size = 0\narea = "area.gpkg"\n'
        (folder / "project.toml").write_text(f"{project}[uncertainty]\nmax_distance = {NO_MASK}\n")
        return cls(folder, crs)

    def study(
        self,
        logs: pd.DataFrame | None = None,
        stations: pd.DataFrame | None = None,
        depths: pd.DataFrame | None = None,
        **sections: dict[str, Any],
    ) -> mz.Study:
        """A study of a layer table, measured periods, given depths of bedrock, and any other settings."""
        if logs is not None:
            sections["boreholes"] = {"path": self._write(logs, "logs.csv")}
        if stations is not None:
            table = stations[["station", "x", "y", "period"]]
            sections["measurements"] = {"path": self._write(table, "stations.csv")}
        if depths is not None:
            table = depths[["x", "y", "bedrock_depth"]]
            sections["bedrock"] = {"points": self._write(table, "depths.csv")}
        return mz.open_project(self.folder / "project.toml", changes=sections)

    def _write(self, table: pd.DataFrame, name: str) -> str:
        table.to_csv(self.folder / name, index=False)
        return name


def bounds_of(places: pd.DataFrame) -> tuple[float, float, float, float]:
    """West, south, east and north of the study area."""
    return (
        places["x"].min() - MARGIN,
        places["y"].min() - MARGIN,
        places["x"].max() + MARGIN,
        places["y"].max() + MARGIN,
    )


def mapped_at(study: mz.Study, places: pd.DataFrame, *quantities: str) -> pd.DataFrame:
    """The best estimate of each quantity, with its `_p16` and `_p84`, under the index of the places.

    A release that has no `bedrock_estimate` answers with `bedrock_depth`, which can be missing.
    """
    depth_field = "bedrock_estimate" if "bedrock_estimate" in study.fields else "bedrock_depth"
    names = {}
    for quantity in quantities:
        field = depth_field if quantity == "bedrock_depth" else quantity
        for end in ("", "_p16", "_p84"):
            names[field + end] = quantity + end
    offered = [field for field in names if field in study.fields]
    values = study.evaluate(places[["x", "y"]], offered)
    return values.reindex(columns=list(names)).rename(columns=names)


def folds(places: pd.DataFrame, count: int = FOLDS) -> Iterator[tuple[pd.DataFrame, pd.DataFrame]]:
    """The places that are given and those that are left out, so that each is left out once.

    Places at one position are left out together, or one would give the other away.
    """
    position = places.groupby(["x", "y"]).ngroup().to_numpy()
    fold = np.random.default_rng(SEED).permutation(position.max() + 1)[position] % count
    for number in range(count):
        yield places[fold != number], places[fold == number]


def in_turn(
    places: pd.DataFrame, predict: Callable[[pd.DataFrame, pd.DataFrame], Any], count: int = FOLDS
) -> Any:
    """What `predict(given, left_out)` says of each place while it is left out."""
    return pd.concat([predict(given, left_out) for given, left_out in folds(places, count)]).loc[places.index]


def even_sample(area: shapely.Geometry, count: int) -> pd.DataFrame:
    """About so many places on a square lattice inside the area."""
    west, south, east, north = area.bounds
    step = np.sqrt(area.area / count)
    x, y = np.meshgrid(np.arange(west + step / 2, east, step), np.arange(south + step / 2, north, step))
    inside = shapely.intersects_xy(area, x, y)
    return pd.DataFrame({"x": x[inside], "y": y[inside]})


def projected(table: pd.DataFrame, crs: str) -> pd.DataFrame:
    """The table with `x` and `y` in place of `lon` and `lat`."""
    x, y = Transformer.from_crs("EPSG:4326", crs, always_xy=True).transform(table["lon"], table["lat"])
    return table.drop(columns=["lon", "lat"]).assign(x=x, y=y)
