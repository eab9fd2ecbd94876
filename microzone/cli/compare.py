"""microzone compare"""

from pathlib import Path
from typing import Annotated

import typer


def compare(
    old: Annotated[Path, typer.Argument(metavar="OLD", help="The result folder of the earlier edition.")],
    new: Annotated[Path, typer.Argument(metavar="NEW", help="That of the later one.")],
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder for the changes.")] = Path("changes"),
) -> None:
    """Show which areas, parcels, inputs and settings changed between two editions."""
    from microzone.comparison.writing import compare_editions

    tables = compare_editions(old, new, out)
    if "areas" in tables:
        for (level, change), area in tables["areas"].groupby(["level", "change"])["area"].sum().items():
            typer.echo(f"{f'Level {level}: ' if level else ''}{change}, {area:.3g} km²")
    else:
        typer.echo("One of the editions has no zones, so no area or parcel is compared")
    counts = [f"{len(table):,} {name}" for name, table in tables.items()]
    typer.echo(f"Changed: {', '.join(counts)}.")
    typer.echo(f"Open {out / 'changes.html'} in a browser, or {out / 'changes.gpkg'} in QGIS.")
