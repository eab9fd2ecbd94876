"""The text of an AGS3 file, as groups.

A group is its name, its headings, perhaps its units, and its rows:

    "**GEOL"
    "*HOLE_ID","*GEOL_TOP","*GEOL_BASE",
    "*GEOL_DESC"
    "<UNITS>","m","m",""
    "BH1","0.00","1.20","Firm brown sandy CL"
    "<CONT>","","","AY"

No line may be longer than 240 characters, so headings and units run on to the next line, and a row goes on in
lines of <CONT>. A question mark before a name says that the format's dictionary does not define it.
"""

import csv
import re
from collections.abc import Container, Iterator
from dataclasses import dataclass, field

import pandas as pd

from microzone.inputs.boreholes.formats.ags.group import Group
from microzone.inputs.tables.numbers import is_number

# The first line of a group in either edition. A spreadsheet saves it without its quotes.
_GROUP_LINE = re.compile(r'(?m)^[ \t]*"?(?:(?P<ags3>\*\*)|GROUP\b)')
_START_OF_ROW = re.compile(r'"\*|"[^",]*",')
_BETWEEN_CELLS = re.compile(r'" *, *"')


def is_ags3(text: str) -> bool:
    """Tell the edition of a file by its first group."""
    first_group = _GROUP_LINE.search(text)
    return bool(first_group and first_group["ags3"])


def parse_ags3(text: str, wanted: Container[str]) -> tuple[list[Group], list[int]]:
    """Return the `wanted` groups, and the numbers of their lines that do not fit their headings."""
    parsers: list[_GroupParser] = []
    is_wanted = False
    for number, line in _whole_lines(text):
        if line.startswith(('"**', "**")):
            name = _bare_name(line.partition(",")[0])
            is_wanted = name in wanted
            if is_wanted:
                parsers.append(_GroupParser(name))
        elif is_wanted and line:
            parsers[-1].add(number, line)
    misfits = [number for parser in parsers for number in parser.misfits]
    return [parser.group() for parser in parsers], misfits


@dataclass
class _GroupParser:
    """Takes in the lines of one group. `rows` are by their first line, and each cell is a list of pieces."""

    name: str
    headings: list[str] = field(default_factory=list)
    units: list[str] = field(default_factory=list)
    rows: dict[int, list[list[str]]] = field(default_factory=dict)
    misfits: list[int] = field(default_factory=list)
    # The row that a line of <CONT> would continue.
    open_row: list[list[str]] | None = None

    def add(self, number: int, line: str) -> None:
        """Take in a line as what its first cell and its place say that it is."""
        cells = _cells(line)
        first_cell = cells[0].strip().upper()
        is_above_rows = not self.rows and not self.misfits
        # The comma that says that a line runs on is followed by no cell.
        running_cells = cells[:-1] if line.endswith('",') else cells
        completes_units = bool(self.units) and len(self.units) + len(running_cells) <= len(self.headings)
        if first_cell.startswith("*") and is_above_rows:
            self.headings += [_bare_name(cell) for cell in cells if cell.strip()]
        elif first_cell == "<UNITS>":
            self.units = running_cells
        elif completes_units and is_above_rows:
            self.units += running_cells
        elif "".join(cells).strip():
            self._add_data(number, line, cells, continues=first_cell == "<CONT>")

    def group(self) -> Group:
        """Join the pieces of each cell. Of two equal headings, the first counts."""
        texts = [["".join(pieces).strip() for pieces in row] for row in self.rows.values()]
        rows = pd.DataFrame(texts, pd.Index(list(self.rows), int), self.headings, object)
        # The first unit's place is taken by the word <UNITS>.
        units = dict(zip(self.headings[1:], map(str.strip, self.units[1:]), strict=False))
        return Group(self.name, rows.loc[:, ~rows.columns.duplicated()], units)

    def _add_data(self, number: int, line: str, cells: list[str], continues: bool) -> None:
        fitted = _fitted(line, cells, len(self.headings))
        if fitted and not continues:
            self.open_row = [[cell] for cell in fitted]
            self.rows[number] = self.open_row
        elif fitted and self.open_row and _may_continue(self.open_row, fitted):
            for pieces, cell in zip(self.open_row[1:], fitted[1:], strict=True):
                if cell:
                    pieces.append(cell)
        else:
            self.misfits.append(number)
            self.open_row = None


def _whole_lines(text: str) -> Iterator[tuple[int, str]]:
    """Yield each line with its number. A line that is broken inside a quoted cell is joined again."""
    pieces: list[str] = []
    first_number = 0
    quote_count = 0
    for number, raw_line in enumerate(text.split("\n"), 1):
        line = raw_line.strip()
        is_inside_cell = quote_count % 2 == 1 and pieces[0].startswith('"')
        if not is_inside_cell or _START_OF_ROW.match(line):
            yield first_number, " ".join(pieces).strip()
            pieces = []
            first_number = number
            quote_count = 0
        pieces.append(line)
        quote_count += line.count('"')
    yield first_number, " ".join(pieces).strip()


def _cells(line: str) -> list[str]:
    """Split a line as CSV."""
    try:
        return next(csv.reader([line], skipinitialspace=True))
    except csv.Error:
        return [line]


def _fitted(line: str, cells: list[str], count: int) -> list[str] | None:
    """Return a line's `count` cells, or None if it has another number and so may be out of step."""
    if len(cells) == count:
        return cells
    # A quote inside a cell, such as the sign for inches, misleads a reader of CSV.
    between_quotes = _BETWEEN_CELLS.split(line.removeprefix('"').removesuffix('"'))
    if line.endswith('"') and len(between_quotes) == count:
        return between_quotes
    is_padded = len(cells) > count and not any(cells[count:])
    return cells[:count] if is_padded else None


def _may_continue(row: list[list[str]], cells: list[str]) -> bool:
    """Tell whether a line of <CONT> can belong to a row.

    Only the number at which a row breaks off can go on. To lengthen any other would make 122.8 of 12 and 2.8.
    """
    filled = [place for place, pieces in enumerate(row) if pieces[-1]]
    return not any(place > 0 and cells[place].strip() and is_number(row[place][-1]) for place in filled[:-1])


def _bare_name(cell: str) -> str:
    """Return the name of a group or a heading without its marks.

    >>> _bare_name('"**?MONR"'), _bare_name("*?ETH_GRAD")
    ('MONR', 'WETH_GRAD')
    """
    # Files from Hong Kong put the question mark in place of this name's first letter.
    return cell.upper().replace("?ETH", "WETH").strip('"*? \t')
