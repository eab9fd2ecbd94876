"""The depth of bedrock in a unit that has a typical column and no borehole."""

import numpy as np

from microzone.arrays import Floats
from microzone.basis import DepthBasis
from microzone.columns import Columns
from microzone.ground.bedrock import GivenBedrock
from microzone.ground.depth.model import BedrockDepth
from microzone.ground.depth.priors import generic_prior
from microzone.ground.depth.short_logs import depth_below
from microzone.ground.geostatistics.surface import ASSUMED_THICKNESS_SCATTER


def typical_depth(typical: Columns, xy: Floats, given: GivenBedrock) -> BedrockDepth:
    """Return the depth under typical columns at `xy`. Under one that stops short, it is given or generic."""
    depth = np.where(typical.reaches_bedrock, typical.bedrock_depth, np.nan)
    if given.raster:
        depth = np.where(typical.reaches_bedrock, depth, given.under(typical, xy))
    estimate = BedrockDepth.exactly(depth)
    estimate.p16[:] /= 1 + ASSUMED_THICKNESS_SCATTER
    estimate.p84[:] *= 1 + ASSUMED_THICKNESS_SCATTER
    estimate.basis[typical.ends_on_bedrock] = DepthBasis.GEOLOGICAL_UNIT

    unknown = np.flatnonzero(np.isnan(depth))
    soil = typical.take(unknown)
    best, p16, p84 = depth_below(soil.depth, generic_prior(soil, given.unknown_bedrock))
    generic = BedrockDepth.exactly(best, DepthBasis.GENERIC_PROFILE)._replace(
        p16=p16, p84=p84, placement=np.zeros(len(soil)), unknown=np.log(p84 / p16) / 2
    )
    estimate.put(unknown, generic)
    return estimate
