"""Progress and summaries on the terminal. Markup is off, so users' text stays text."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd
from rich import box
from rich import progress as bars
from rich.console import Console
from rich.table import Table

from microzone.checks import overall
from microzone.fields import field_named
from microzone.fields.words import rounded, text_of
from microzone.progress import Progress

if TYPE_CHECKING:
    from microzone.outputs.place import Place
    from microzone.views.details import Details

_COUNTED = ("boreholes", "polygons", "cells", "zones", "measurements", "sites", "drains", "parcels")


def console(stderr: bool = False) -> Console:
    """A console that prints text as it is given."""
    return Console(stderr=stderr, markup=False, highlight=False, emoji=False)


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """A live bar on a terminal; in a log, a line for each step."""
    screen = console(stderr=True)
    parts = bars.SpinnerColumn("line"), "{task.description}", bars.BarColumn(), bars.TimeRemainingColumn()
    with bars.Progress(*parts, console=screen, transient=True, disable=not screen.is_terminal) as display:
        task = display.add_task("", total=1)

        def report(step: str, share: float) -> None:
            if step != display.tasks[0].description:
                display.reset(task, description=step)
                if not screen.is_terminal:
                    screen.print(f"{step}...", soft_wrap=True)
            display.update(task, completed=share)

        yield report


def print_summary(record: dict[str, Any], out: Path) -> None:
    """Print what a run's record says: its counts, the range of each main field, and its warnings."""
    screen = console()
    counts = record["counts"]
    screen.print(f"\n{record['settings']['name']}, in {record['seconds']:.0f} s", style="bold")
    screen.print(", ".join(f"{counts[name]:,} {name}" for name in _COUNTED if counts.get(name)))

    table = Table(f"Over the {record['summary']['of']}", box=box.SIMPLE_HEAD, pad_edge=False)
    for name in ("least", "median", "most"):
        table.add_column(name, justify="right")
    marks: dict[str, str] = {}
    for field in record["summary"]["fields"].values():
        title = field["title"]
        if "caveat" in field:
            footnote = f"{field['caveat']}, in {_share(field['caveat_share'])} of them"
            title += " " + marks.setdefault(footnote, "*" * (len(marks) + 1))
        table.add_row(title, _number(field["minimum"]), _number(field["median"]), _number(field["maximum"]))
    screen.print(table)
    for footnote, mark in marks.items():
        screen.print(f" {mark} {footnote}")
    if marks:
        screen.print()

    print_list("Warnings", record["warnings"], "yellow")
    screen.print(
        f"Assumptions ({len(record['assumptions'])}) and unconfirmed formulas ({len(record['unconfirmed'])}) "
        "are in the report."
    )
    screen.print(
        f"Open {out / 'report.html'} in a browser, or {out / 'microzone.qgz'} in QGIS.", soft_wrap=True
    )


def print_details(details: "Details") -> None:
    """Print the numbers and the checks of one place."""
    screen = console()
    if details.place:
        screen.print(_place_table(details.place))
    if details.checks is not None:
        screen.print(_check_table(details.checks))
        _print_verdict(details.checks)
    print_list("Warnings", details.notes.texts("warning"), "yellow")
    screen.print(f"Files: {details.folder}", soft_wrap=True)


def print_list(title: str, lines: Sequence[str], colour: str = "default") -> None:
    """Print a list under its title, unless it is empty."""
    if lines:
        table = Table.grid(padding=(0, 1))
        table.add_column()
        table.add_column(overflow="fold")
        for line in lines:
            table.add_row(" -", line)
        screen = console()
        screen.print(title, style=f"bold {colour}")
        screen.print(table, "")


def _place_table(place: "Place") -> Table:
    """Each value, and the status of its caveat if it has one."""
    table = Table(place.title, "", "", box=box.SIMPLE_HEAD, pad_edge=False)
    for name, value in place.numbers.items():
        field = field_named(name)
        if field.kind != "flag":
            status = place.caveats[name].status.lower() if name in place.caveats else ""
            table.add_row(field.label, text_of(field, value), status)
    return table


def _check_table(checks: pd.DataFrame) -> Table:
    """Each check, with a mark on the verdict of one that goes by doubtful shaking, or is only advice."""
    if "advisory" in checks:
        checks = checks.assign(
            verdict=checks["verdict"].mask(checks["advisory"], checks["verdict"] + " (advice)")
        )
    if "shaking_valid" in checks:
        marked = checks["verdict"] + " (provisional)"
        checks = checks.assign(verdict=checks["verdict"].where(checks["shaking_valid"], marked))
    names = ["check", "demand", "capacity", "unit", "utilisation", "verdict"]
    table = Table(*names, box=box.SIMPLE_HEAD, pad_edge=False)
    for row in checks[names].itertuples(index=False):
        table.add_row(*map(_cell_text, row))
    return table


def _print_verdict(checks: pd.DataFrame) -> None:
    """Print the verdict of one site or drain, and why each of its open checks was not made."""
    summary = overall(checks, key=checks.columns[0]).iloc[0]
    console().print(f"Overall: {summary['verdict']}\n", style="bold")
    not_made = checks[checks["check"].isin(summary["not_checked"].split(", "))]
    print_list("Not checked", [f"{row.check}: {row.note}" for row in not_made.itertuples()], "yellow")


def _cell_text(value: str | float) -> str:
    if isinstance(value, str):
        return value
    return "" if pd.isna(value) else rounded(value)


def _number(value: float) -> str:
    return f"{value:.0f}" if abs(value) >= 100 else f"{value:.2f}"


def _share(share: float) -> str:
    return "under 1%" if share < 0.01 else f"{share:.0%}"
