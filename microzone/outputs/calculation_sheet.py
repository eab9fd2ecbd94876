"""The calculation sheet: one printable HTML file that needs nothing else."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from markupsafe import Markup, escape

from microzone.checks import Check, check_table, overall
from microzone.errors import InputError, Problem
from microzone.notes import Notes
from microzone.outputs.templates import render
from microzone.version import __version__
from microzone.working import Working, figure

# A subscript follows an underscore, and may have several parts with commas between them.
_SUBSCRIPT = re.compile(r"_([^\W_]+(?:,[^\W_]+)*)")
# A power is raised only if it is a plain number or the exponent m.
_POWER = re.compile(r"\^(\d+(?:\.\d+)?|m\b)")


def write_sheet(
    path: Path,
    title: str,
    project: str,
    inputs: Working,
    checks: Sequence[Check],
    index: int,
    notes: Notes,
    left_out: str = "",
) -> None:
    """Write the sheet of one item of a batch: verdicts, inputs, each check's working, and the run's notes.

    `left_out` names what no check covers.
    """
    sections = []
    not_applicable = []
    for check in checks:
        rows = check.rows().loc[index:index]
        if rows.empty and check.scope:
            not_applicable.append(check)
        for row in rows.itertuples():
            sections.append((check, row, check.working.lines(index)))
    items = np.arange(len(checks[0].demand))
    summary = overall(check_table(items, checks, with_flags=True)).loc[index]
    page = render(
        "sheet.html",
        figure=figure,
        maths=_typeset,
        title=title,
        project=project,
        version=__version__,
        summary=summary,
        inputs=inputs.lines(index),
        sections=sections,
        not_applicable=not_applicable,
        left_out=left_out,
        index=index,
        notes=notes,
    )
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(page, encoding="utf-8")
    except OSError as error:
        cause = f"the sheet cannot be written ({error.strerror})"
        raise InputError(Problem(cause, "Close it, or choose another folder", str(path))) from None


def _typeset(formula: str) -> Markup:
    """Set the subscripts and powers of one of our own formulas in HTML. Users' text is never typeset."""
    html = str(escape(formula))
    html = _SUBSCRIPT.sub(r"<sub>\1</sub>", html)
    html = _POWER.sub(r"<sup>\1</sup>", html)
    # A long formula may break after a multiplication sign.
    return Markup(html.replace("·", "·<wbr>"))
