"""The results of a study: layers, rasters and notes by name."""

from collections import ChainMap
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from dataclasses import fields as dataclass_fields
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
import shapely
from numpy.typing import ArrayLike
from pyproj import CRS

from microzone.arrays import Floats
from microzone.errors import InputError, Problem, import_extra
from microzone.field import Field, with_flags
from microzone.fields import CATALOGUE, STATISTICS, field_named, stored_field
from microzone.fields.caveats import Doubts
from microzone.names import in_folder, plain_name
from microzone.notes import Notes
from microzone.results.first_release import as_first_released, has_best_estimates
from microzone.results.folder import RECORD, last_record
from microzone.results.frames import checked_names, checked_positions, frame_of
from microzone.results.layers import flag_attribute, numbers_of
from microzone.results.levels import StoredLevel
from microzone.results.rasters import PREVIEW_SIDE, Preview, read_at, read_preview

if TYPE_CHECKING:
    import xarray


@dataclass(frozen=True, eq=False, repr=False)
class Results:
    """The results in one folder. `open_results` and `Study.compute` give them.

    Attributes
    ----------
    folder
        The result folder.
    crs
        The coordinate system of every layer and raster.
    layer_names, raster_names
        What `layer` and `raster` can give.
    level_names
        The names of the hazard levels. Rasters are those of the first, and `at_level` gives the others.
    record
        The content of `run.json`: settings, counts, a summary of the main fields, warnings and assumptions.
    """

    folder: Path
    crs: CRS
    # The rest is for the writers. `flags` gives the flags that each field rests on, and `findings` the
    # further figures of run.json, such as those of validation. `record` is empty until the run has ended.
    area: shapely.Geometry
    settings: Mapping[str, Any]
    notes: Notes
    flags: Mapping[str, tuple[str, ...]]
    layers: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    findings: Mapping[str, Any] = field(default_factory=dict)
    record: dict[str, Any] = field(default_factory=dict)
    record_as_opened: Mapping[str, Any] = field(default_factory=dict)
    level_index: int = 0

    def __repr__(self) -> str:
        return f"<Results in {self.folder}: {len(self.layers)} layers, {len(self.raster_names)} rasters>"

    @property
    def layer_names(self) -> list[str]:
        """The names of the layers and tables."""
        return list(self.layers)

    @property
    def raster_names(self) -> list[str]:
        """The names of the rasters, in alphabetical order."""
        files = self.findings.get("grid", {}).get("rasters", {})
        paths = {file.removesuffix(".tif") for file in files}
        names = {name for name in map(plain_name, paths) if self.stored_name(name) in paths}
        if self.level:
            names -= self.levels[0].flags.keys() - self.level.flags.keys()
        return sorted(names)

    @property
    def level_names(self) -> list[str]:
        """The names of the hazard levels, in order."""
        return [level.name for level in self.levels]

    def at_level(self, name: str) -> "Results":
        """The same results, with the rasters and the layer `zones` of another hazard level.

        The other layers stay those of the first level.

        Raises
        ------
        InputError
            If there is no such level. The message lists those that there are.
        """
        checked_names([name], self.level_names, "hazard level")
        index = self.level_names.index(name)
        layers = self.layers
        if "zone_levels" in layers:
            rows = layers["zone_levels"]
            zones = rows[rows["level_number"] == index + 1].reset_index(drop=True)
            layers = ChainMap({"zones": zones}, layers)  # type: ignore[arg-type]
        return replace(self, layers=layers, level_index=index)

    def layer(self, name: str) -> pd.DataFrame:
        """A layer as a GeoDataFrame, or a table as a DataFrame. It is a copy, and may be changed freely.

        Raises
        ------
        InputError
            If there is no such layer. The message lists those that there are.
        """
        self._require_same_run()
        checked_names([name], self.layer_names, "layer")
        return self.layers[name].copy()

    def at(
        self, xy: ArrayLike, fields: str | Iterable[str] | None = None, *, caveats: bool = False
    ) -> pd.DataFrame:
        """The values of the raster cells in which positions lie, with a row for each position.

        A value is missing off the map. Classes are given by name, and flags as true or false.

        Parameters
        ----------
        xy
            Eastings and northings in `crs`, as pairs or as the columns `x` and `y` of a table; or GeoPandas
            points in any system. The index of a table or of points is kept.
        fields
            The names of the rasters. Default: all.
        caveats
            Whether to add a column FIELD_caveat for each field that can be doubtful, which says why it is.

        Raises
        ------
        InputError
            For a name that is no raster's, and if the project has no grid.
        """
        self._require_rasters()
        names = checked_names(fields, self.raster_names, "raster")
        positions = checked_positions(xy, self.crs)
        flags = {name: self.flags_of(name) for name in names} if caveats else {}
        wanted = with_flags(names, self.flags_of) if caveats else names
        values = {name: read_at(self._existing_raster(name), positions) for name in wanted}
        return frame_of(values, names, flags, xy, self._stored_field)

    def raster(self, name: str) -> "xarray.DataArray":
        """A whole raster, with the dimensions `y` and `x`, NaN for no-data, and its system in `.rio.crs`.

        A class is its place in the attribute `classes`, and a flag is 0 or 1. It needs the extra `xarray`.

        Raises
        ------
        InputError
            For a name that is no raster's, and if the project has no grid.
        """
        self._require_rasters()
        checked_names([name], self.raster_names, "raster")
        rioxarray = import_extra("rioxarray", "xarray", "opening a raster as an array")
        # It is read at once: on Windows, an open file would stop the next run from replacing it.
        with rioxarray.open_rasterio(self._existing_raster(name), masked=True) as stored:
            return stored.squeeze("band", drop=True).load().rename(name)

    @cached_property
    def levels(self) -> list[StoredLevel]:
        """The hazard levels. There are none with no earthquake, nor in a folder of the first release."""
        known = [entry.name for entry in dataclass_fields(StoredLevel)]
        return [StoredLevel(*(level[key] for key in known)) for level in self.findings.get("levels", [])]

    @property
    def level(self) -> StoredLevel | None:
        """The hazard level whose rasters and zones these results show."""
        return self.levels[self.level_index] if self.levels else None

    @property
    def at_each_level(self) -> list["Results"]:
        """These results at the first level, or with no earthquake, and then at each further one."""
        return [self, *(self.at_level(name) for name in self.level_names[1:])]

    def depends_on_level(self, name: str) -> bool:
        """Whether a field changes with the hazard level."""
        return self.level is not None and name in self.level.flags

    def stored_name(self, name: str) -> str:
        """The name of a raster, with the folder of the level if it lies there."""
        return in_folder(self.level.folder, name) if self.level and name in self.level.flags else name

    @property
    def cells(self) -> int:
        """How many raster cells have a result."""
        return self.findings.get("grid", {}).get("cells", 0)

    @property
    def finest(self) -> str:
        """The finest level that has results: `cells`, `polygons` or `boreholes`."""
        if self.cells:
            return "cells"
        has_polygons = "polygons" in self.layers and self.layers["polygons"]["period"].notna().any()
        return "polygons" if has_polygons else "boreholes"

    @property
    def doubt_flags(self) -> list[str]:
        """The rasters of the flags that raise doubts, in the catalogue's order."""
        rasters = self.raster_names
        return [known.name for known in CATALOGUE if known.doubt and known.name in rasters]

    def with_layers(self, layers: Mapping[str, pd.DataFrame], **findings: Any) -> "Results":
        """These results with further layers and findings."""
        return replace(self, layers={**self.layers, **layers}, findings={**self.findings, **findings})

    def raster_path(self, name: str) -> Path:
        """The GeoTIFF of a raster."""
        return self.folder / "rasters" / f"{self.stored_name(name)}.tif"

    def preview(self, name: str, longer_side: int = PREVIEW_SIDE) -> Preview:
        """A raster, thinned if it has more cells than a page can show."""
        return read_preview(self.raster_path(name), longer_side)

    def finest_values(self, name: str) -> Floats:
        """A field at the finest level, NaN for no-data, a class as its place. A large raster is thinned."""
        if self.cells:
            return self.preview(name).values
        return numbers_of(field_named(name), self.layers[self.finest])

    def flags_of(self, name: str) -> tuple[str, ...]:
        """The flags that a field rests on. A statistic, such as `pga_mean`, rests on those of its field."""
        flags = {**self.flags, **(self.level.flags if self.level else {})}
        stem, _, ending = name.rpartition("_")
        if name not in flags and ending in STATISTICS:
            name = stem
        return tuple(flags.get(name, ()))

    def doubts_in_raster(self, name: str, values: Floats, longer_side: int = PREVIEW_SIDE) -> Doubts:
        """The doubts of a raster, whose preview of this size is `values`."""
        false_flags = {flag: self.preview(flag, longer_side).values == 0 for flag in self.flags_of(name)}
        return Doubts(field_named(name), np.isfinite(values), false_flags)

    def doubts_in_table(self, attribute: Field, table: pd.DataFrame) -> Doubts:
        """The doubts of an attribute of some features, by the flags that the same features carry."""
        false_flags = {}
        for flag in self.flags_of(attribute.name):
            column = flag_attribute(flag, table)
            if column:
                false_flags[flag] = ~table[column].to_numpy(bool, na_value=True)
        return Doubts(attribute, table[attribute.name].notna().to_numpy(), false_flags)

    def _stored_field(self, name: str) -> Field:
        """A field with the meaning that it had when these results were computed."""
        current = stored_field(name)
        return current if has_best_estimates(self.layers["boreholes"].columns) else as_first_released(current)

    def _existing_raster(self, name: str) -> Path:
        path = self.raster_path(name)
        if not path.is_file():
            raise InputError(Problem("the raster is missing", "Run the project again", str(path)))
        return path

    def _require_rasters(self) -> None:
        self._require_same_run()
        if not self.raster_names:
            remedy = "Use a layer, or give the project a cell_size under [grid]"
            raise InputError(Problem("the results have no rasters", remedy, str(self.folder)))

    def _require_same_run(self) -> None:
        """Files are read when they are asked for, so those of a later run must not pass for this one's."""
        if self.record_as_opened and last_record(self.folder / RECORD) != self.record_as_opened:
            remedy = "Open it again, or give each run a folder of its own"
            raise InputError(Problem("the folder has changed since it was opened", remedy, str(self.folder)))
