"""The blow count of an SPT in an AGS file, which leaves N empty where the drive was stopped short."""

import re

import numpy as np
import pandas as pd

from microzone.inputs.boreholes.formats.ags.group import Group
from microzone.inputs.tables.quantities import FEWEST_BLOWS_OF_REFUSAL, REFUSAL_BLOWS

# N is the blows for this length, in mm, and the whole drive includes the seating before it.
_TEST_DRIVE = 300
_WHOLE_DRIVE = 450
# A reported result may give N, as in "2,2/3,3,3,4 N=13", or a part of a drive, as in "50 for 120mm".
_REPORTED_N = r"(?i)\bN ?= ?(\d+)"
_PART_OF_DRIVE = re.compile(r"(?i)\b(?P<blows>\d{1,3}) ?(?:/|for) ?(?P<length>\d{1,3}) ?mm")


def blow_counts(tests: Group) -> pd.Series:
    """Return each test's N as a table would give it, with a refusal such as ">50".

    Where N is empty or zero, the reported result counts, and then the blows of the test drive.
    """
    given = tests.texts("ISPT_NVAL")
    report = tests.texts("ISPT_REP")
    reported = report.str.extract(_REPORTED_N)[0].fillna("")
    counted = tests.texts("ISPT_MAIN")
    stand_in = reported.mask(reported == "", counted)

    most_blows = np.fmax(tests.numbers("ISPT_MAIN"), tests.numbers("ISPT_SEAT"))
    is_whole = (tests.numbers("ISPT_NPEN") >= _WHOLE_DRIVE) | (reported != "")
    is_hard_and_short = (most_blows >= FEWEST_BLOWS_OF_REFUSAL) & ~is_whole
    is_refusal = is_hard_and_short | report.map(_reports_refusal).astype(bool)
    refusal = np.fmax(tests.numbers("ISPT_MAIN"), REFUSAL_BLOWS).map(">{:.0f}".format)
    stand_in = stand_in.mask(is_refusal, refusal)

    lacks_n = (given == "") | (tests.numbers("ISPT_NVAL") == 0)
    return given.mask(lacks_n & (stand_in != ""), stand_in)


def _reports_refusal(report: str) -> bool:
    """Tell whether a part of a drive went at the rate of a refusal.

    >>> _reports_refusal("20 for 20mm"), _reports_refusal("25 for 0mm/0 for 0mm"), _reports_refusal("1/450mm")
    (True, True, False)
    """
    parts = [(int(blows), int(length)) for blows, length in _PART_OF_DRIVE.findall(report)]
    return any(blows > 0 and blows * _TEST_DRIVE >= REFUSAL_BLOWS * length for blows, length in parts)
