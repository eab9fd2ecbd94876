"""The text of an AGS4 file, as groups. The library python-ags4 parses it."""

import csv
import io
import logging
import re

import pandas as pd

from microzone.errors import InputError, Problem, import_extra
from microzone.inputs.boreholes.formats.ags.group import Group


def parse_ags4(text: str, file: str) -> list[Group]:
    """Return the groups of a file, or refuse it."""
    ags4 = import_extra("python_ags4.AGS4", "ags", "reading AGS4 files")
    logging.getLogger("python_ags4").setLevel(logging.CRITICAL)
    # The library would keep spaces after a line's last quote as part of the value.
    text = re.sub(r'(?m)"[ \t]+$', '"', text)
    try:
        parsed = ags4.AGS4_to_dict(io.StringIO(text), get_line_numbers=True)[0]
        return [_group(name, columns) for name, columns in parsed.items() if columns]
    except (ags4.AGS4Error, csv.Error, LookupError, ValueError) as error:
        detail = str(error).rstrip(".") if isinstance(error, ags4.AGS4Error) else "a row is out of place"
        remedy = "Correct it or ask for it again"
        raise InputError(Problem(f"not valid AGS4: {detail}", remedy, file)) from None


def _group(name: str, columns: dict[str, list[str]]) -> Group:
    """Part the units from the data. The column HEADING says which of them a line holds."""
    lines = pd.DataFrame(columns, dtype=object)
    lines.index = pd.Index(lines.pop("line_number"), int)
    unit_lines = lines[lines["HEADING"] == "UNIT"]
    units = unit_lines.iloc[0].to_dict() if len(unit_lines) else {}
    return Group(name, lines[lines["HEADING"] == "DATA"], units)
