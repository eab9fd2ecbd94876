"""The features that the user gives, besides the boreholes and the geological map."""

from dataclasses import dataclass

import geopandas as gpd

from microzone.errors import Problems
from microzone.features.drains import DrainNetwork, load_drains
from microzone.features.footings import Sites, load_sites
from microzone.features.parcels import load_parcels
from microzone.features.stations.survey import Survey, load_survey
from microzone.features.zones.edition import Edition, load_edition
from microzone.territory.territory import Territory


@dataclass(frozen=True)
class GivenFeatures:
    """The stations, sites, drains and parcels of a project, or None, and what its zones take from outside."""

    survey: Survey | None
    sites: Sites | None
    drains: DrainNetwork | None
    parcels: gpd.GeoDataFrame | None
    edition: Edition


def load_features(territory: Territory, problems: Problems) -> GivenFeatures:
    """A kind that cannot be read is left out, and its faults go to `problems`."""
    survey = None
    sites = None
    drains = None
    parcels = None
    edition = Edition()
    with problems.gathered():
        survey = load_survey(territory)
    with problems.gathered():
        sites = load_sites(territory)
    with problems.gathered():
        drains = load_drains(territory)
    with problems.gathered():
        parcels = load_parcels(territory)
    with problems.gathered():
        edition = load_edition(territory)
    return GivenFeatures(survey, sites, drains, parcels, edition)
