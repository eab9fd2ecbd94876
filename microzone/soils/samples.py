"""Giving layers the properties of their samples and of their units.

A row of the table of units that names a `unit` holds values of that unit. One that names only a `soil` holds
the user's own values for that soil.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from microzone.arrays import Floats
from microzone.notes import Notes
from microzone.soils.design import MECHANICAL, unit_values
from microzone.soils.index import add_plasticity, name_soils
from microzone.soils.names import SOILS, UNKNOWN, describe, soil_codes
from microzone.soils.plate import plate_moduli
from microzone.soils.provenance import ASSUMED, MEASURED, WITH_METHOD, fill
from microzone.soils.stress import middle_depth

# Tests in place say nothing of other boreholes, and so are never averaged over a unit.
_IN_SITU = ("spt_n", "cone_resistance", "sleeve_friction", "dynamic_blows", "dynamic_resistance")
# Each mechanical test, with the property that it gives and the method that is recorded, if any. The plate
# comes first, so that its modulus counts before the laboratory's.
_MECHANICAL_TESTS = (
    ("plate_modulus", "modulus", "plate"),
    ("phi", "phi", "tests"),
    ("cohesion", "cohesion", "tests"),
    ("undrained_strength", "undrained_strength", ""),
    ("rock_strength", "rock_strength", ""),
    ("modulus", "modulus", "tests"),
)
# The properties that have a second design value, for bearing capacity, and its name.
_FOR_CAPACITY = {"phi": "phi_1", "cohesion": "cohesion_1"}


def add_tested(
    layers: pd.DataFrame, samples: pd.DataFrame, units: pd.DataFrame, names: Sequence[str], notes: Notes
) -> pd.DataFrame:
    """Fill the properties in `names` from tests, name the soils, and return the statistics of the units.

    A layer's own value comes first. For a physical property its samples come next, and then its unit. For
    strength and stiffness its unit comes before its samples, because those must be design values.
    """
    samples = samples[samples["layer"] >= 0].copy()
    if samples.empty and units.empty and "plate_pressure" not in layers:
        add_plasticity(layers)
        name_soils(layers, notes)
        return pd.DataFrame()

    unit_rows = units[units["unit"] != ""].copy()
    _add_descriptions(layers, samples, units)
    for rows in (layers, samples, unit_rows):
        add_plasticity(rows)
    physical = [name for name in names if name not in MECHANICAL and not name.startswith("plate")]
    _add_physical(layers, samples, unit_rows, physical)
    name_soils(layers, notes)

    _copy_unit_and_soil_to_samples(layers, samples)
    _add_plate_moduli(layers, samples, unit_rows, notes)
    pooled = [name for name in physical if name not in (*_IN_SITU, "declared_source")]
    return _add_mechanical(layers, samples, unit_rows, pooled, notes)


def add_by_soil_name(layers: pd.DataFrame, units: pd.DataFrame, names: Sequence[str], notes: Notes) -> None:
    """Fill the properties in `names` from the user's own values by soil.

    A layer takes the values for its very description, or else those for its plain kind, such as clay.
    """
    soil_rows = units[(units["unit"] == "") & (units["soil"] != "")]
    if soil_rows.empty:
        return
    properties = list(soil_rows.columns.intersection(names))
    by_description = soil_rows.groupby(soil_rows["soil"].str.casefold())[properties].mean()
    plain_names = [description for description in by_description.index if _is_plain_name(description)]
    by_kind = by_description.loc[plain_names].groupby(soil_codes(plain_names)).first()
    for name in properties:
        of_description = layers["soil"].str.casefold().map(by_description[name])
        of_kind = layers["kind"].map(by_kind[name])
        values = of_description.fillna(of_kind).to_numpy(float)
        method = "soil name" if name in WITH_METHOD else ""
        filled = fill(layers, name, values, ASSUMED, method)
        if filled.any():
            notes.assume("Layers with no test take the properties that the project gives for their soil.")


def _is_plain_name(text: str) -> bool:
    """Tell whether a description names a known soil, and says nothing of its state or grade."""
    description = describe(text)
    from_adjectives = [description.liquidity_index, description.sand_grade, description.blows]
    return description.code != UNKNOWN and bool(np.isnan(from_adjectives).all())


def _add_descriptions(layers: pd.DataFrame, samples: pd.DataFrame, units: pd.DataFrame) -> None:
    """Give a layer with no unit or soil those of its nearest sample, and failing that its unit's soil."""
    for name in ("unit", "soil"):
        if name in samples:
            _fill_text(layers, name, _of_nearest_sample(layers, samples, name))
    if len(units):
        described_units = units[(units["soil"] != "") & (units["unit"] != "")]
        soil_of_unit = described_units.groupby("unit")["soil"].first()
        _fill_text(layers, "soil", layers["unit"].map(soil_of_unit))


def _fill_text(layers: pd.DataFrame, name: str, texts: pd.Series) -> None:
    """Put texts into the empty cells of a column."""
    layers[name] = layers[name].mask(layers[name] == "", texts).fillna("")


def _add_physical(
    layers: pd.DataFrame, samples: pd.DataFrame, unit_rows: pd.DataFrame, names: Sequence[str]
) -> None:
    """Fill physical properties from each layer's samples, or else from the mean of its unit's rows."""
    for name in names:
        fill(layers, name, _of_samples(layers, samples, name), MEASURED)
        if name in unit_rows:
            means = unit_rows.groupby("unit")[name].mean()
            fill(layers, name, _of_unit(layers, means), MEASURED)


def _copy_unit_and_soil_to_samples(layers: pd.DataFrame, samples: pd.DataFrame) -> None:
    """Give each sample the kind of soil of its layer, and the layer's unit unless it names its own."""
    own_unit = samples.get("unit", pd.Series("", samples.index))
    layer_unit = layers["unit"].reindex(samples["layer"]).to_numpy()
    samples["unit"] = own_unit.mask(own_unit == "", layer_unit)
    samples["kind"] = layers["kind"].reindex(samples["layer"]).to_numpy()


def _add_plate_moduli(
    layers: pd.DataFrame, samples: pd.DataFrame, unit_rows: pd.DataFrame, notes: Notes
) -> None:
    """Work out the plate tests: a layer's gives its `modulus`, and a sample's or a unit's `plate_modulus`."""
    if "plate_pressure" in layers:
        on_top_of_layers = layers.assign(depth=layers["top"])
        fill(layers, "modulus", plate_moduli(on_top_of_layers, notes), MEASURED, "plate")
    samples["plate_modulus"] = plate_moduli(samples, notes)
    if "plate_pressure" in unit_rows:
        kind_of_unit = layers.groupby("unit")["kind"].first()
        kind = unit_rows["unit"].map(kind_of_unit).fillna(UNKNOWN).astype(int)
        # Each row of a unit is a whole test of one load step, made at the surface.
        separate_tests = unit_rows.assign(kind=kind, log=unit_rows.index, depth=0.0)
        unit_rows["plate_modulus"] = plate_moduli(separate_tests, notes)


def _add_mechanical(
    layers: pd.DataFrame, samples: pd.DataFrame, unit_rows: pd.DataFrame, physical: list[str], notes: Notes
) -> pd.DataFrame:
    """Fill strength and stiffness, and return the statistics of those and of the `physical` properties."""
    layer_elements = _soil_elements(layers, layers)
    samples["unit"] = _soil_elements(samples, layers)
    # One row for a unit states its values. Several rows are tests of it.
    repeated = unit_rows["unit"].duplicated(keep=False)
    stated = unit_rows[~repeated].set_index("unit")
    tests = _stack_tests(samples, unit_rows[repeated])
    statistics = unit_values(tests, [*MECHANICAL, *physical], notes)

    for test, name, method in _MECHANICAL_TESTS:
        if test in stated:
            fill(layers, name, _of_unit(layers, stated[test]), MEASURED)
        of_test = statistics[statistics["property"] == test].set_index("unit")
        if len(of_test):
            # Samples are pooled by element. The rows of a unit name no layer, and serve the whole unit.
            _fill_design_values(layers, name, method, of_test, layer_elements)
            _fill_design_values(layers, name, method, of_test, layers["unit"])
        fill(layers, name, _of_samples(layers, samples, test), MEASURED, method)
    return statistics


def _stack_tests(samples: pd.DataFrame, unit_tests: pd.DataFrame) -> pd.DataFrame:
    """Put both kinds of test into one table. An empty one is left out, lest it change the columns' types."""
    tables = [rows for rows in (samples, unit_tests) if len(rows)]
    if not tables:
        return samples
    return pd.concat(tables, ignore_index=True)


def _fill_design_values(
    layers: pd.DataFrame, name: str, method: str, statistics: pd.DataFrame, unit_of_layer: pd.Series
) -> None:
    """Fill one property from its statistics by unit: the design value, or the mean of too few tests."""
    for_deformation = statistics["design_085"].fillna(statistics["normative"])
    filled = fill(layers, name, unit_of_layer.map(for_deformation).to_numpy(float), MEASURED, method)
    if name in _FOR_CAPACITY:
        for_capacity = unit_of_layer.map(statistics["design_095"])
        fill(layers, _FOR_CAPACITY[name], np.where(filled, for_capacity, np.nan), MEASURED)


def _soil_elements(rows: pd.DataFrame, layers: pd.DataFrame) -> pd.Series:
    """Name the element within which each row's tests are pooled: one soil of one unit.

    It is the unit itself, unless that holds several soils. A unit Q of clay and sand makes "Q (clay)" and
    "Q (sand)".
    """
    described = (layers["unit"] != "") & (layers["kind"] != UNKNOWN)
    soils_of_units = layers.loc[described, ["unit", "kind"]].drop_duplicates()
    mixed_units = soils_of_units["unit"][soils_of_units["unit"].duplicated()]
    in_mixed_unit = rows["unit"].isin(mixed_units)
    if not in_mixed_unit.any():
        return rows["unit"]
    # The code of unknown soil is -1, which picks the last suffix.
    suffixes = np.array([f" ({soil})" for soil in (*SOILS, "?")], object)
    with_soil = rows["unit"].to_numpy(object) + suffixes[rows["kind"].to_numpy(int)]
    return rows["unit"].mask(in_mixed_unit, with_soil)


def _of_unit(layers: pd.DataFrame, value_by_unit: pd.Series) -> Floats:
    """Give each layer the value of its unit, or NaN."""
    if value_by_unit.empty:
        return np.full(len(layers), np.nan)
    return layers["unit"].map(value_by_unit).to_numpy(float)


def _of_samples(layers: pd.DataFrame, samples: pd.DataFrame, name: str) -> Floats:
    """Give each layer the mean of its own samples, or else the nearest sample of its stratum, or NaN."""
    if name not in samples or samples[name].isna().all():
        return np.full(len(layers), np.nan)
    means = samples.groupby("layer")[name].mean().reindex(layers.index)
    nearest = _of_nearest_sample(layers, samples, name)
    return means.fillna(nearest).to_numpy(float)


def _of_nearest_sample(layers: pd.DataFrame, samples: pd.DataFrame, name: str) -> pd.Series:
    """Give each layer the number or text of the sample of its stratum that is nearest to its middle."""
    has_value = samples[name].notna() & (samples[name] != "")
    tested = samples.loc[has_value, ["depth", name]]
    stratum = layers["stratum"].reindex(samples["layer"][has_value]).to_numpy()
    tested = tested.assign(stratum=stratum).sort_values("depth")

    middles = layers[["stratum"]].assign(depth=middle_depth(layers))
    middles = middles[middles["stratum"] >= 0].sort_values("depth")
    nearest = pd.merge_asof(middles, tested, on="depth", by="stratum", direction="nearest")
    return nearest[name].set_axis(middles.index).reindex(layers.index)
