"""A group of an AGS file, as either edition's parser hands it on."""

from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd


@dataclass(frozen=True)
class Group:
    """One table of an AGS file.

    Attributes
    ----------
    name
        Its four letters, such as GEOL.
    rows
        Its data as texts under their headings, indexed by the line of the file.
    units
        The unit of each heading that has one.
    """

    name: str
    rows: pd.DataFrame
    units: Mapping[str, str]

    def texts(self, heading: str) -> pd.Series:
        """Return the cells under a heading, which are all empty if the group lacks it."""
        if heading in self.rows:
            return self.rows[heading]
        return pd.Series("", self.rows.index, object)

    def numbers(self, heading: str) -> pd.Series:
        """Return the cells under a heading as numbers, with NaN for anything else."""
        return pd.to_numeric(self.texts(heading), errors="coerce").astype(float)

    def has(self, heading: str) -> bool:
        """Tell whether any row has a value under a heading."""
        return bool((self.texts(heading) != "").any())
