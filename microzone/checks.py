"""A check of demand against capacity for a batch, and the tables that are made of checks."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from microzone.arrays import Flags, Floats
from microzone.working import Working

PASS = "pass"
FAIL = "fail"
NOT_CHECKED = "not checked"
INCOMPLETE = "incomplete"

# A demand may exceed its capacity by this fraction, so that rounding never fails one that equals it.
ROUNDING = 1e-9

_NO_RESULT = "The data give no result."

# Whole sentences, each with the items of the batch that it is true of.
Statements = Mapping[str, Flags | bool]


def any_of(statements: Statements, count: int) -> Flags:
    """Find the items, out of `count`, of which at least one of the statements is true."""
    found = np.zeros(count, bool)
    for where in statements.values():
        found |= where
    return found


def only_where(statements: Statements, condition: Flags) -> Statements:
    """Keep each statement only for the items that also meet a condition."""
    return {sentence: where & condition for sentence, where in statements.items()}


@dataclass(frozen=True, eq=False)
class Check:
    """One check of demand against capacity, for every item of a batch.

    Attributes
    ----------
    name, title
        The check's name in the `checks` table, and its heading on a calculation sheet.
    clause, unit
        The source of the method, and the unit of demand and capacity: one for all, or one for each item.
    demand, capacity
        An item passes if its demand is at most its capacity. It never passes if either is NaN.
    working
        The steps that a calculation sheet prints.
    applies
        An item to which the check does not apply gets no row, and is not incomplete for that.
    gaps
        Why an item is not checked: missing data, or conditions outside the clause.
    faults
        Why an item fails whatever its numbers and gaps, such as a resultant outside the footing.
    remarks
        What else the reader must know, such as an unconfirmed coefficient.
    indicative
        Where the capacity and the remarks are shown although the item is not checked.
    scope
        What makes the check apply. A sheet prints it for an item to which the check does not.
    details
        Text of each item's own that ends its note, such as the names of boreholes.
    doubtful_shaking
        Where the result goes by a site response or an intensity that has a caveat.
    advisory
        Whether the check is advice, which does not count towards an item's verdict.
    """

    name: str
    title: str
    clause: str | np.ndarray
    unit: str | np.ndarray
    demand: Floats
    capacity: Floats
    working: Working
    applies: Flags | bool = True
    gaps: Statements = field(default_factory=dict)
    faults: Statements = field(default_factory=dict)
    remarks: Statements = field(default_factory=dict)
    indicative: Flags | bool = False
    scope: str = ""
    details: np.ndarray | None = None
    doubtful_shaking: Flags | bool = False
    advisory: bool = False

    @cached_property
    def unchecked(self) -> Flags:
        """The items that have a gap or lack a number, unless a fault fails them anyway."""
        lacks_number = np.isnan(self.demand + self.capacity)
        return (self._has_gap | lacks_number) & ~self._has_fault

    @cached_property
    def fails(self) -> Flags:
        """The items that have a fault, or were checked and have more demand than capacity."""
        failed = self._has_fault | (self.exceeded & ~self.unchecked)
        return failed & self.applies

    @cached_property
    def utilisation(self) -> Floats:
        """Demand over capacity; NaN where not checked, and where a failure has no finite ratio above 1."""
        with np.errstate(divide="ignore", invalid="ignore"):
            ratio = np.where(self.demand == 0, 0, self.demand / self.capacity)
        contradicts_verdict = self.fails & (ratio <= 1)
        meaningful = np.isfinite(ratio) & ~self.unchecked & ~contradicts_verdict & self.applies
        return np.where(meaningful, ratio, np.nan)

    @property
    def open(self) -> Flags:
        """The items to which the check applies, and which were not checked."""
        return self.unchecked & self.applies

    @property
    def exceeded(self) -> Flags:
        """The items to which the check applies with more demand than capacity, even if not checked."""
        return self.applies & (self.demand > self.capacity + ROUNDING * np.abs(self.capacity))

    def rows(self) -> pd.DataFrame:
        """Make a row for each item to which the check applies, indexed by its place in the batch."""
        return _rows_of([self], with_flags=False)

    def reasons(self, item: int) -> str:
        """Say why one item is not checked."""
        count = len(self.demand)
        gaps = [sentence for sentence, where in self.gaps.items() if np.broadcast_to(where, count)[item]]
        details = "" if self.details is None else self.details[item]
        return " ".join(gaps or [_NO_RESULT]) + details

    def _columns(self, with_flags: bool) -> dict[str, np.ndarray]:
        """The columns of the rows, among them `item`, which is the place in the batch."""
        count = len(self.demand)
        items = np.flatnonzero(np.broadcast_to(self.applies, count))
        verdicts = np.array([PASS], object).repeat(count)
        verdicts[self.unchecked] = NOT_CHECKED
        verdicts[self.fails] = FAIL
        capacity_shown = np.isfinite(self.capacity) & self._result_shown
        columns = {
            "item": np.arange(count),
            "check": np.array(self.name, object),
            "demand": np.where(np.isfinite(self.demand), self.demand, np.nan),
            "capacity": np.where(capacity_shown, self.capacity, np.nan),
            "unit": np.array(self.unit, object),
            "utilisation": self.utilisation,
            "verdict": verdicts,
            "clause": np.array(self.clause, object),
            "note": self._notes() if len(items) else np.array("", object),
        }
        if with_flags:
            columns["shaking_valid"] = ~np.array(self.doubtful_shaking)
            columns["advisory"] = np.array(self.advisory)
        return {name: np.broadcast_to(values, count)[items] for name, values in columns.items()}

    @cached_property
    def _has_gap(self) -> Flags:
        return any_of(self.gaps, len(self.demand))

    @cached_property
    def _has_fault(self) -> Flags:
        return any_of(self.faults, len(self.demand))

    @property
    def _result_shown(self) -> Flags:
        """The items whose capacity and remarks are printed."""
        return ~self.unchecked | self.indicative

    def _notes(self) -> np.ndarray:
        """Each item's faults, gaps and remarks, joined into one text."""
        in_order = (
            self.faults,
            only_where(self.gaps, self.unchecked),
            {_NO_RESULT: self.unchecked & ~self._has_gap},
            only_where(self.remarks, self._result_shown),
        )
        # Items that have the same sentences share one string, which matters for a city's memory.
        count = len(self.demand)
        notes = [""]
        note_of_item = np.zeros(count, np.int64)
        for statements in in_order:
            for sentence, where in statements.items():
                chosen = np.broadcast_to(where, count)
                if not chosen.any():
                    continue
                extended_notes, place = np.unique(note_of_item[chosen], return_inverse=True)
                note_of_item[chosen] = len(notes) + place
                notes += [f"{notes[number]} {sentence}".lstrip() for number in extended_notes]
        texts = np.array(notes, object)[note_of_item]
        return texts if self.details is None else texts + self.details


def open_question(name: str, title: str, clause: str, scope: str, gaps: Statements, count: int) -> Check:
    """Make a check that has no calculation. It applies, and is not checked, wherever it has a gap."""
    no_number = np.full(count, np.nan)
    applies = any_of(gaps, count)
    return Check(name, title, clause, "", no_number, no_number, Working(), applies, gaps, scope=scope)


def check_table(
    names: Sequence[str] | np.ndarray, checks: Sequence[Check], key: str = "site", with_flags: bool = False
) -> pd.DataFrame:
    """Make the `checks` table, with each item's rows together and in the order of `checks`.

    The first column is called `key` and holds the items' `names`. `with_flags` adds the columns
    `shaking_valid` and `advisory`.
    """
    table = _rows_of(checks, with_flags).sort_index(kind="stable")
    table.insert(0, key, pd.Index(names)[table.index])
    return table.reset_index(drop=True)


def _rows_of(checks: Sequence[Check], with_flags: bool) -> pd.DataFrame:
    """The rows of some checks, indexed by their items' places in the batch."""
    parts = [check._columns(with_flags) for check in checks]
    columns = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    items = columns.pop("item")
    return pd.DataFrame(columns, items)


def overall(table: pd.DataFrame, key: str = "site") -> pd.DataFrame:
    """Sum up a `checks` table by item: `verdict`, `governing_check`, its `utilisation`, and `not_checked`.

    The verdict is `fail` if any check fails, else `incomplete` if any is not checked, else `pass`. Advisory
    rows do not count.
    """
    if "advisory" in table:
        table = table[~table["advisory"]]
    items = table[key]
    failed = table["verdict"] == FAIL
    unchecked = table["verdict"] == NOT_CHECKED

    # A failure that has no utilisation governs before all others, and a check that was not made comes last.
    severity = table["utilisation"].fillna(np.inf).mask(unchecked, -np.inf)
    governing_rows = severity.groupby(items, sort=False).idxmax()
    governing = table.loc[governing_rows].set_index(key)

    # Summing strings joins them, and is much faster than joining them group by group.
    unchecked_names = (table["check"] + ", ").where(unchecked, "").astype(object)
    not_checked = unchecked_names.groupby(items, sort=False).sum()

    any_failed = failed.groupby(items, sort=False).any()
    any_unchecked = not_checked != ""
    return pd.DataFrame(
        {
            "verdict": np.select([any_failed, any_unchecked], [FAIL, INCOMPLETE], PASS),
            "governing_check": governing["check"].where(governing["verdict"] != NOT_CHECKED, ""),
            "utilisation": governing["utilisation"],
            "not_checked": not_checked.str.removesuffix(", "),
        }
    )
