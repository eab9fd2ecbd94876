"""The products of one study, computed in the order of their needs, with their doubts passed along."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from microzone.arrays import Flags, Floats
from microzone.columns import Columns
from microzone.field import Field
from microzone.ground.mapped import MappedGround
from microzone.hazard.level import HazardLevel
from microzone.names import in_folder, plain_name
from microzone.products.product import Product, Values
from microzone.response.methods.method import ResponseMethod

# What a product can need of any batch: the columns, their positions, the response method and the earthquake.
_INPUTS_OF_COLUMNS = ("columns", "xy", "method", "level")
# What it can need only where the ground model gave the columns: their `Estimate` with its errors, their
# distance from evidence, the model, and the analysis itself, with which to solve other columns.
INPUTS_OF_MAPPED_GROUND = (*_INPUTS_OF_COLUMNS, "estimate", "distance", "model", "analysis")


@dataclass(frozen=True)
class Analysis:
    """What a study computes for each column. It holds no open file, so it can be sent to another machine.

    A product is left out if something that it needs cannot be had. So a study with no earthquake has no
    `level`, and with that no response, acceleration or liquefaction.

    `last_resort` gives the few fields that a position can have without a column, if the study has any.

    What depends on one of the `further_levels` has that level's folder in its name, as in `B/pga`.
    """

    products: tuple[Product, ...]
    method: ResponseMethod
    level: HazardLevel | None
    last_resort: Callable[[Floats], Values] | None = None
    further_levels: tuple[HazardLevel, ...] = ()

    @property
    def levels(self) -> tuple[HazardLevel, ...]:
        """Every hazard level, in order."""
        return (self.level, *self.further_levels) if self.level else ()

    @cached_property
    def column_fields_of_all_levels(self) -> dict[str, Field]:
        """The fields of any column at every hazard level, by name."""
        return self._fields_from(_INPUTS_OF_COLUMNS)

    @cached_property
    def raster_fields(self) -> dict[str, Field]:
        """The fields of a position on the map at every hazard level, by name. Each has a raster."""
        return self._fields_from(INPUTS_OF_MAPPED_GROUND)

    @cached_property
    def column_fields(self) -> dict[str, Field]:
        """The fields of any column, such as a borehole's, at the first level."""
        return _of_first_level(self.column_fields_of_all_levels)

    @cached_property
    def mapped_fields(self) -> dict[str, Field]:
        """The fields of a position on the map, at the first level."""
        return _of_first_level(self.raster_fields)

    def rests_on(self, name: str, need: str) -> bool:
        """Whether a value is `need`, or is computed from it by any number of steps."""
        product = self._product_of.get(name)
        own_needs = product.needs if product else ()
        return name == need or any(self.rests_on(one, need) for one in own_needs)

    def fields_of_level(self, level: HazardLevel) -> list[str]:
        """The names of the rasters that depend on a hazard level."""
        return [name for name in self.raster_fields if self.rests_on(name, in_folder(level.folder, "level"))]

    def flags_of(self, name: str) -> tuple[str, ...]:
        """The flags that a value rests on: where any of them is false, the value is doubtful.

        They are those of its own product, and those of everything that the product needs. A flag that
        raises a doubt has none itself.
        """
        product = self._product_of.get(name)
        if product is None or self._raises_doubt(name):
            return ()
        inherited = [flag for need in product.needs for flag in self.flags_of(need)]
        return tuple(dict.fromkeys([*inherited, *product.doubts]))

    def evaluate(
        self, columns: Columns, xy: Floats, wanted: Collection[str] | None = None, **intermediates: Any
    ) -> Values:
        """The fields of columns at `xy`: the first level's, or those of the `wanted` that the study has.

        `intermediates` that the caller has for these same columns are not computed again.
        """
        inputs = {"columns": columns, "xy": xy, **intermediates}
        fields = self.column_fields if wanted is None else self.column_fields_of_all_levels
        return self._evaluate(fields, wanted, inputs)

    def evaluate_mapped(
        self, ground: MappedGround, xy: Floats, wanted: Collection[str] | None = None
    ) -> tuple[Values, Flags]:
        """The fields at those positions that have ground, and which positions those are."""
        estimate, has_ground, distance = ground.estimate_at(xy)
        inputs = {
            "columns": estimate.columns,
            "xy": xy[has_ground],
            "estimate": estimate,
            "distance": distance,
            "model": ground.model,
            "analysis": self,
        }
        return self._evaluate(self.raster_fields, wanted, inputs), has_ground

    def evaluate_everywhere(
        self, ground: MappedGround, xy: Floats, wanted: Collection[str] | None = None
    ) -> Values:
        """The fields as the rasters hold them: with no ground, NaN unless the last resort gives a value."""
        on_ground, has_ground = self.evaluate_mapped(ground, xy, wanted)
        elsewhere = self.last_resort(xy[~has_ground]) if self.last_resort else {}
        fields = {}
        for name, values in on_ground.items():
            fields[name] = np.empty(len(xy))
            fields[name][has_ground] = values
            fields[name][~has_ground] = elsewhere.get(name, np.nan)
        return fields

    @cached_property
    def _product_of(self) -> dict[str, Product]:
        return {
            name: product for product in self.products if not product.is_for_map for name in product.gives
        }

    @cached_property
    def _product_on_map(self) -> dict[str, Product]:
        replacing = {
            name: product for product in self.products if product.is_for_map for name in product.gives
        }
        return self._product_of | replacing

    def _raises_doubt(self, name: str) -> bool:
        return any(field.name == name and field.doubt for field in self._product_of[name].fields)

    def _fields_from(self, inputs: Collection[str]) -> dict[str, Field]:
        fields = [field for product in self.products for field in product.fields]
        return {field.name: field for field in fields if self._can_be_had(field.name, inputs)}

    def _can_be_had(self, name: str, inputs: Collection[str]) -> bool:
        if plain_name(name) == "level":
            return self.level is not None
        if name in self._product_of:
            return all(self._can_be_had(need, inputs) for need in self._product_of[name].needs)
        return name in inputs

    def _evaluate(
        self, fields: Collection[str], wanted: Collection[str] | None, inputs: dict[str, Any]
    ) -> Values:
        levels = {in_folder(level.folder, "level"): level for level in self.levels}
        known = inputs | levels | {"method": self.method}
        return {name: self._value_of(name, known) for name in fields if wanted is None or name in wanted}

    def _value_of(self, name: str, known: dict[str, Any]) -> Any:
        """Compute a value unless it is `known`, and keep there all that was computed on the way."""
        if name not in known:
            product = (self._product_on_map if "model" in known else self._product_of)[name]
            needed = {need: self._value_of(need, known) for need in product.needs}
            computed = product.compute(**needed)
            known.update({given: computed[given] for given in product.gives})
        return known[name]


def _of_first_level(fields: dict[str, Field]) -> dict[str, Field]:
    return {name: field for name, field in fields.items() if name == plain_name(name)}
