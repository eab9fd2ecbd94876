"""The tables that show the properties of each layer of soil, and where they came from."""

import numpy as np
import pandas as pd

from microzone.arrays import Flags
from microzone.fields.layers import PROPERTIES
from microzone.soils.names import SOILS
from microzone.soils.provenance import MEASURED, METHODS, SOURCES, WITH_METHOD, values_of
from microzone.soils.special import described_traits
from microzone.territory.territory import Territory

# The thickness in m that the half-space counts for, so that it decides only in a log of bare rock.
_HALF_SPACE_WEIGHT = 1e-9


def soil_layer_tables(territory: Territory) -> dict[str, pd.DataFrame]:
    """The table `layers`, and `unit_values` if any unit was tested."""
    layers = territory.layers
    columns = {
        "borehole": layers["name"],
        "top": layers["top"],
        "bottom": layers["bottom"],
        "unit": layers["unit"],
        "description": layers["soil"],
        "soil": np.array([*SOILS, None], object)[layers["kind"]],
        "soil_source": _in_words(layers, "soil_source", SOURCES, layers["kind"] >= 0),
    }
    traits = described_traits(layers)
    if traits:
        words = np.full(len(layers), "", object)
        for trait, has_trait in traits.items():
            words[has_trait] += f", {trait}"
        columns["described_as"] = [text.removeprefix(", ") for text in words]
    for name in PROPERTIES:
        known = np.isfinite(values_of(layers, name))
        if not known.any():
            continue
        columns[name] = layers[name]
        columns[f"{name}_source"] = _in_words(layers, f"{name}_source", SOURCES, known)
        if name in WITH_METHOD:
            columns[f"{name}_method"] = _in_words(layers, f"{name}_method", METHODS, known)
        if name == "vs":
            columns["vs_scatter"] = np.nan_to_num(values_of(layers, "vs_scatter"))
    tables = {"layers": pd.DataFrame(columns), "unit_values": territory.unit_values}
    return {name: table for name, table in tables.items() if len(table)}


def vs_sources(territory: Territory) -> dict[str, np.ndarray]:
    """For each borehole, the source of Vs over most of its depth, and the share that was measured."""
    layers = territory.layers
    thickness = (layers["bottom"] - layers["top"]).fillna(_HALF_SPACE_WEIGHT)
    source = np.nan_to_num(values_of(layers, "vs_source")).astype(int)
    depth_by_source = np.zeros((len(territory.collars), len(SOURCES)))
    np.add.at(depth_by_source, (layers["log"], source), thickness)
    measured_share = depth_by_source[:, MEASURED] / depth_by_source.sum(axis=1)
    return {
        "vs_source": np.array(SOURCES, object)[depth_by_source.argmax(axis=1)],
        "vs_measured": measured_share.round(3),
    }


def _in_words(layers: pd.DataFrame, column: str, words: tuple[str, ...], known: Flags) -> np.ndarray:
    """A column of places in `words` as the words themselves, and None where the value is not known."""
    places = np.nan_to_num(values_of(layers, column)).astype(int)
    return np.array([*words, None], object)[np.where(known, places, -1)]
