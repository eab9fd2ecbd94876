"""What is computed for each column: every field beside the function that computes it."""

from microzone.products import (
    allowable_pressure,
    classes,
    evidence,
    ground,
    groundwater,
    increments,
    intensity,
    linear,
    liquefaction,
    ranges,
    response_increment,
    shaking,
    slopes,
    special_ground,
    storeys,
    strain,
    terrain,
)

# Each module has `FIELDS`, for the catalogue, and `products(setup)`, which gives the products of one study.
# Their order is that of the attributes in the layers. A module can ask `setup` about those before it.
PRODUCT_MODULES = (
    linear,
    ground,
    shaking,
    response_increment,
    strain,
    storeys,
    increments,
    intensity,
    allowable_pressure,
    groundwater,
    liquefaction,
    special_ground,
    classes,
    evidence,
    terrain,
    slopes,
    ranges,
)
