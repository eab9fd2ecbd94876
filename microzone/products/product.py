"""A product: some fields, what they need, and the function that computes them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import numpy as np

from microzone.field import Field

# The values of fields by name, each with one entry for each column of a batch.
Values = dict[str, np.ndarray]
T = TypeVar("T")


@dataclass(frozen=True)
class Product:
    """One step of the computation, for a batch of columns.

    Attributes
    ----------
    fields
        The fields that it gives.
    needs
        The names of the fields, intermediates and inputs that it is computed from. `Analysis` lists the
        inputs. Whatever is doubtful about these is doubtful about all that the product gives.
    compute
        Takes each of `needs` as a keyword, and returns the fields and the intermediates by name. It is
        handed nothing else, so it cannot use a value and miss that value's doubts.
    doubts
        The names of the flags that are false where the product adds a doubt of its own.
    intermediates
        The names of the values that it gives for other products alone, such as the soil above bedrock.
    is_for_map
        Whether it replaces, at positions on the map, the product that gives the same fields for a log. The
        doubts stay those of that product.
    """

    fields: tuple[Field, ...]
    needs: tuple[str, ...]
    compute: Callable[..., Mapping[str, Any]]
    doubts: tuple[str, ...] = ()
    intermediates: tuple[str, ...] = ()
    is_for_map: bool = False

    @property
    def gives(self) -> tuple[str, ...]:
        """The names of its fields and its intermediates."""
        return (*(field.name for field in self.fields), *self.intermediates)


@dataclass(eq=False)
class Once(Generic[T]):
    """A step that is the same for every batch of one study, and so is computed only for the first."""

    compute: Callable[..., T]

    def __call__(self, *arguments: Any) -> T:
        """Two threads may both compute it, which only costs time."""
        if "_value" not in vars(self):
            self._value = self.compute(*arguments)
        return self._value
