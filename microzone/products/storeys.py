"""Amplification in the period bands of buildings of 2, 4 and 10 storeys (Khachiyan 2001, 2.9)."""

from collections.abc import Iterator

from microzone.arrays import Floats
from microzone.columns import Columns
from microzone.field import RATIOS, Field
from microzone.products.product import Product, Values
from microzone.products.setup import Setup
from microzone.response.bands import STOREY_BANDS, storey_amplification, storey_means
from microzone.response.site_response import SiteResponse

FIELDS = tuple(
    Field(
        f"amplification_{storeys}_storeys",
        f"Amplification for {storeys} storeys",
        "",
        f"Mean of the transfer function over {shortest:.2f}–{longest:.2f} s",
        "YlOrRd",
        RATIOS,
    )
    for storeys, (shortest, longest) in STOREY_BANDS.items()
)


def products(setup: Setup) -> Iterator[Product]:
    """Buildings feel the soil as it is in the earthquake."""
    if setup.analysis.method.needs_records:
        yield Product(FIELDS, needs=("response",), compute=_from_records)
    else:
        yield Product(FIELDS, needs=("shaken_soil",), compute=_from_transfer_function)


def _from_transfer_function(shaken_soil: Columns) -> Values:
    return _named(storey_amplification(shaken_soil))


def _from_records(response: SiteResponse) -> Values:
    assert response.fourier_ratio is not None
    return _named(storey_means(response.fourier_ratio))


def _named(by_storeys: dict[int, Floats]) -> Values:
    return {f"amplification_{storeys}_storeys": values for storeys, values in by_storeys.items()}
