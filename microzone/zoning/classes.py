"""Site classes: the measures of a column, and the one engine that applies any code's limits and rules."""

from functools import cached_property

import numpy as np

from microzone.arrays import Flags, Floats, Integers
from microzone.columns import SAME_DEPTH, Columns
from microzone.project.codes import ClassRule, Code, Range
from microzone.response.averages import depth_mean, has_bedrock_depth, mean_density, mean_vs
from microzone.response.periods import natural_periods
from microzone.response.sublayers import down_to
from microzone.soils.names import is_soil

# The codes average over this depth, in m.
_AVERAGING_DEPTH = 30.0
# Ground faster than this, in m/s, is rock in EN 1998-1:2004, table 3.1.
_ROCK_VS = 800.0
_THIN_COVER = 3.0
_KILOGRAMS_A_TONNE = 1000
# A value within this fraction of a limit is on it.
_ROUNDING = 1e-9


class SiteMeasures:
    """The quantities that codes classify by, one value a column, and NaN where it is not known.

    Each is computed when first asked for. The names are those that codes.toml uses. `liquefaction` is
    the liquefaction potential index.
    """

    def __init__(self, columns: Columns, liquefaction: Floats | None = None) -> None:
        self.columns = columns
        self.liquefaction = np.full(len(columns), np.nan) if liquefaction is None else liquefaction

    @cached_property
    def vs30(self) -> Floats:
        """The travel-time mean Vs of the top 30 m, in m/s."""
        return mean_vs(self.columns, _AVERAGING_DEPTH)

    @cached_property
    def rigidity(self) -> Floats:
        """The seismic rigidity ρ·Vs of the top 30 m, in t/(m²·s)."""
        return self.vs30 * mean_density(self.columns, _AVERAGING_DEPTH) / _KILOGRAMS_A_TONNE

    @cached_property
    def _column_depth(self) -> Floats:
        """The depth to bedrock, and on into it to at least 30 m: Khachiyan (2001), section 2.7."""
        least_depth = np.where(has_bedrock_depth(self.columns), _AVERAGING_DEPTH, 0.0)
        return np.maximum(self.columns.bedrock_depth, least_depth)

    @cached_property
    def column_vs(self) -> Floats:
        """The travel-time mean Vs down to bedrock, and on into it to at least 30 m, in m/s."""
        return mean_vs(self.columns, self._column_depth)

    @cached_property
    def column_period(self) -> Floats:
        """The first natural period of the ground down to bedrock, and on into it to at least 30 m, in s."""
        return natural_periods(down_to(self.columns, self._column_depth), modes=1)[:, 0]

    @cached_property
    def cover(self) -> Floats:
        """The depth in m from which Vs stays above 800 m/s. It is infinite if Vs never does."""
        return self._base_of(self.columns.vs <= _ROCK_VS, self.columns.bedrock_vs > _ROCK_VS)

    @cached_property
    def substrate_depth(self) -> Floats:
        """The same, but for a Vs of 800 m/s or more, as NTC 2018 has it."""
        return self._base_of(self.columns.vs < _ROCK_VS, self.columns.bedrock_vs >= _ROCK_VS)

    @cached_property
    def equivalent_vs(self) -> Floats:
        """Vs,eq of NTC 2018, 3.2.2: the travel-time mean down to the substrate, or to 30 m if that is deeper.

        Category A allows 3 m of weaker cover, so there it is infinite.
        """
        is_outcrop = self.substrate_depth <= _THIN_COVER + SAME_DEPTH
        depth = np.clip(self.substrate_depth, _THIN_COVER, _AVERAGING_DEPTH)
        return np.where(is_outcrop, np.inf, mean_vs(self.columns, depth))

    @cached_property
    def cover_vs(self) -> Floats:
        """The travel-time mean Vs of the cover in m/s, or Vs30 where the cover is absent or has no base."""
        has_thickness = np.isfinite(self.cover) & (self.cover > 0)
        return mean_vs(self.columns, np.where(has_thickness, self.cover, _AVERAGING_DEPTH))

    @cached_property
    def soil_depth(self) -> Floats:
        """The depth to bedrock, in m."""
        return self.columns.bedrock_depth

    @cached_property
    def short_log(self) -> Floats:
        """The depth in m of a log that ends in soil, and NaN for one that ends on bedrock."""
        return np.where(self.columns.ends_on_bedrock, np.nan, self.columns.log_depth)

    def _base_of(self, is_slow: Flags, has_fast_bedrock: Flags) -> Floats:
        """The depth of the base of the deepest slow layer; infinite if nothing fast lies under it."""
        columns = self.columns
        deepest_slow = np.zeros(len(columns))
        np.maximum.at(deepest_slow, columns.owner[is_slow], (columns.top + columns.thickness)[is_slow])
        on_fast_bedrock = has_bedrock_depth(columns) & has_fast_bedrock
        ends_in_fast_layer = deepest_slow < columns.depth - SAME_DEPTH
        return np.where(on_fast_bedrock | ends_in_fast_layer, deepest_slow, np.inf)


def classify(code: Code, classes: tuple[str, ...], measures: SiteMeasures) -> Integers:
    """Each column's position in `classes`, which run from best to worst: the worst by any limit or rule."""
    positions = np.zeros(len(measures.columns), np.int64)
    for name, limits in code.limits.items():
        positions = np.maximum(positions, _limits_passed(name, limits, code.softening, measures))
    for rule in code.rules:
        by_rule = np.where(_rule_holds(rule, measures), classes.index(rule.gives), 0)
        positions = np.maximum(positions, by_rule)
    return positions


def _limits_passed(name: str, limits: list[float], softening: float, measures: SiteMeasures) -> Integers:
    """How many of a measure's limits each column is on, or on the worse side of.

    Worse ground has a longer period, and less of any other measure. `softening` allows for strong shaking.
    """
    values = getattr(measures, name)[:, None]
    if name == "column_period":
        passed = values * softening >= np.array(limits) * (1 - _ROUNDING)
    else:
        passed = values / softening <= np.array(limits) * (1 + _ROUNDING)
    return passed.sum(axis=1)


def _rule_holds(rule: ClassRule, measures: SiteMeasures) -> Flags:
    """Whether each column meets every condition of a rule."""
    holds = np.ones(len(measures.columns), bool)
    for name, bounds in rule.when.items():
        holds &= _in_range(getattr(measures, name), bounds)
    if rule.thicker_than is not None:
        holds &= _matching_thickness(rule, measures.columns) > rule.thicker_than + SAME_DEPTH
    return holds


def _matching_thickness(rule: ClassRule, columns: Columns) -> Floats:
    """The total thickness in m of each column's layers that have the soils and values of a rule.

    Filled soil counts in the top 30 m, where `vs30_logged` marks it. Below that only logged soil does:
    hundreds of metres of borrowed properties would meet any rule.
    """
    deepest_counted = np.maximum(columns.log_depth, _AVERAGING_DEPTH)
    columns = columns.cut(np.where(columns.ends_on_bedrock, np.inf, deepest_counted))
    matches = is_soil(columns.soil, *rule.soils) if rule.soils else np.ones(len(columns.vs), bool)
    for name, bounds in rule.layers.items():
        values = columns.vs if name == "vs" else columns.layer_property(name)
        matches &= _in_range(values, bounds)
    if rule.within is None:
        return columns.total(columns.thickness * matches)
    matching_fraction = depth_mean(columns, matches.astype(float), 0.0, rule.within)
    return rule.within * matching_fraction


def _in_range(values: Floats, bounds: Range) -> Flags:
    """Whether each value is above the lower bound, and not above the upper. NaN is in no range."""
    lower, upper = bounds
    return (values > lower * (1 + _ROUNDING)) & (values <= upper * (1 + _ROUNDING))


def acceleration_factor(
    code: Code, classes: tuple[str, ...], places: Integers, acceleration: Floats
) -> Floats:
    """The soil factor k0 of Khachiyan (2001), table 2.4, by which a class multiplies the acceleration.

    `places` are the columns' positions in `classes`, and `acceleration` is that of average soil, in g.
    """
    by_class = np.array([np.interp(acceleration, code.k0_levels, code.k0[name]) for name in classes])
    return by_class[places, np.arange(len(places))]
