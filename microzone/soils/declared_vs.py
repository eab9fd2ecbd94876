"""A given Vs that the user declares to be correlated or assumed, and not measured.

The declaration is `declared_source`. It passes from samples and units to layers by the same steps as Vs.
"""

import numpy as np
import pandas as pd

from microzone.notes import Notes
from microzone.soils.provenance import ASSUMED, CORRELATED, GIVEN, MEASURED, SOURCES, methods_of, values_of

# The standard deviation of ln Vs by a correlation that is not named. An error within a borehole averages out
# over its column, so this is the scatter between boreholes of Brandenberg et al. (2010): 0.217 to 0.227.
_CORRELATION_SCATTER = 0.22


def number_declared_sources(tables: list[pd.DataFrame]) -> None:
    """Make `declared_source` a place in `SOURCES` wherever a table has a Vs, if any table declares one."""
    if not any("declared_source" in rows for rows in tables):
        return
    places = {source: place for place, source in enumerate(SOURCES)}
    for rows in tables:
        declared = rows["declared_source"].map(places) if "declared_source" in rows else MEASURED
        rows["declared_source"] = np.where(np.isfinite(values_of(rows, "vs")), declared, np.nan)


def apply_declared_sources(layers: pd.DataFrame, notes: Notes) -> None:
    """Move the declarations into `vs_source`, and give a correlated Vs its scatter unless the user has."""
    if "declared_source" not in layers:
        return
    # A mean of measured and correlated samples is correlated.
    declared = np.ceil(layers.pop("declared_source").to_numpy(float))
    # Travel times go before the Vs of a sample or a unit, whatever is declared of those.
    declared[methods_of(layers, "vs") != GIVEN] = MEASURED
    is_correlated = declared == CORRELATED
    is_assumed = declared == ASSUMED
    if not (is_correlated | is_assumed).any():
        return
    layers["vs_source"] = np.nan_to_num(declared, nan=MEASURED)
    if is_assumed.any():
        template = "The given Vs in {count} logs is declared to be assumed, not measured."
        notes.assume(template, count=layers["log"][is_assumed].nunique())
    if is_correlated.any():
        template = "The given Vs in {count} logs is declared to be correlated, not measured."
        notes.assume(template, count=layers["log"][is_correlated].nunique())

    known_scatter = values_of(layers, "vs_scatter")
    lacks_scatter = is_correlated & np.isnan(known_scatter)
    if lacks_scatter.any():
        layers["vs_scatter"] = np.where(lacks_scatter, _CORRELATION_SCATTER, known_scatter)
        notes.unconfirmed(
            "Vs that is declared to be correlated has a scatter of {scatter:g}, which is that between "
            "boreholes of Brandenberg et al. (2010), not its own. A vs_scatter column replaces it.",
            scatter=_CORRELATION_SCATTER,
        )
