"""A caveat: what must be said of a value where the flags that it rests on are false."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from microzone.arrays import Flags
from microzone.field import LOWER_BOUND, PROVISIONAL, Doubt, Field
from microzone.fields import stored_field
from microzone.language import translate

# The mildest doubt of the deep ground, which maps tell apart from a generic profile.
ESTIMATED_BEDROCK = Doubt("bedrock not reached, but its depth is estimated from evidence")


@dataclass(frozen=True)
class Caveat:
    """The `status` of a doubtful value, and a reason for each of the `flags` that are false."""

    status: str
    reasons: tuple[str, ...]
    flags: tuple[str, ...]

    @property
    def text(self) -> str:
        """In English, as the results store it."""
        return f"{self.status}: {'; '.join(self.reasons)}"


def caveat_of(field: Field, false_flags: Iterable[str]) -> Caveat:
    """The caveat of a field where these flags are false.

    Doubts of different kinds leave a value merely provisional: it is then not even a lower bound.

    >>> caveat_of(stored_field("intensity"), ["water_known"]).text
    'Lower bound: water table not known'
    >>> caveat_of(stored_field("intensity"), ["water_known", "converged"]).text
    'Provisional: water table not known; iteration did not settle'
    """
    flags = tuple(false_flags)
    statuses = set()
    reasons = []
    for flag in flags:
        doubt = stored_field(flag).doubt or Doubt(f"{flag} is false")
        statuses.add(LOWER_BOUND if flag == field.lower_bound_unless else doubt.status)
        reasons.append(doubt.reason)
    status = statuses.pop() if len(statuses) == 1 else PROVISIONAL
    return Caveat(status, tuple(reasons), flags)


def status_of(text: str) -> str:
    """The status with which the text of a caveat starts."""
    status, _, _ = text.partition(": ")
    return status


def translated_caveat(text: str) -> str:
    """The text of a caveat in the present language."""
    status, _, reasons = text.partition(": ")
    return f"{translate(status)}: {'; '.join(map(translate, reasons.split('; ')))}"


@dataclass(frozen=True)
class Doubts:
    """The doubts of one field over some cells or features.

    `false_flags` gives, for each flag that the field rests on, where that flag is false.
    """

    field: Field
    has_value: Flags
    false_flags: Mapping[str, Flags]

    @property
    def doubtful(self) -> Flags:
        """Where the field has a value that is doubtful."""
        any_false = np.zeros(self.has_value.shape, bool)
        for is_false in self.false_flags.values():
            any_false |= is_false
        return any_false & self.has_value

    @property
    def estimated(self) -> Flags:
        """Where a value rests on bedrock that is not reached, but whose depth has evidence."""
        if not self._rests_on_deep_ground:
            return np.zeros(self.has_value.shape, bool)
        return self.false_flags["reaches_bedrock"] & ~self.false_flags["ground_supported"] & self.has_value

    @property
    def other_than_estimated(self) -> "Doubts":
        """The doubts that remain when those of `estimated` are set aside."""
        if not self._rests_on_deep_ground:
            return self
        others = {flag: is_false for flag, is_false in self.false_flags.items() if flag != "reaches_bedrock"}
        return replace(self, false_flags=others)

    @property
    def _rests_on_deep_ground(self) -> bool:
        return {"reaches_bedrock", "ground_supported"} <= self.false_flags.keys()

    @property
    def share(self) -> float:
        """The share of the values that are doubtful."""
        return float(self.doubtful.sum() / max(self.has_value.sum(), 1))

    @property
    def caveat(self) -> Caveat | None:
        """One caveat for all the values, with every reason that applies to any; None if none is doubtful."""
        flags = [flag for flag, is_false in self.false_flags.items() if (is_false & self.has_value).any()]
        return caveat_of(self.field, flags) if flags else None

    @property
    def texts(self) -> np.ndarray:
        """Each value's own caveat; None where the value is sound or missing."""
        flags = list(self.false_flags)
        # Each bit of a value's combination says whether one flag is false there.
        combination = np.zeros(self.has_value.shape, np.int64)
        for bit, flag in enumerate(flags):
            combination[self.false_flags[flag] & self.has_value] += 1 << bit
        texts = np.full(self.has_value.shape, None, object)
        for bits in np.unique(combination[combination > 0]):
            false_here = [flag for bit, flag in enumerate(flags) if bits >> bit & 1]
            texts[combination == bits] = caveat_of(self.field, false_here).text
        return texts
