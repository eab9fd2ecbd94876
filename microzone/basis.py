"""What the ground below the logs rests on. Each list runs from the best evidence to the weakest."""

from enum import IntEnum


class DepthBasis(IntEnum):
    """The evidence for a column's depth of bedrock, and so for its period."""

    DEEP_LOGS = 0
    GIVEN_DEPTH = 1
    MEASURED_PERIOD = 2
    GEOLOGICAL_UNIT = 3
    GENERIC_PROFILE = 4


class Vs30Basis(IntEnum):
    """The evidence for a column's Vs down to 30 m."""

    LOGGED = 0
    DEEP_LOGS = 1
    GEOLOGICAL_UNIT = 2
    CONE_REFUSAL = 3
    PUBLISHED_RELATION = 4
    SLOPE = 5


def class_names(basis: type[IntEnum]) -> tuple[str, ...]:
    """The names that the results store, in order.

    >>> class_names(DepthBasis)[-1]
    'generic profile'
    """
    return tuple(member.name.lower().replace("_", " ") for member in basis)
