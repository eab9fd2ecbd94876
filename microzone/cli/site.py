"""microzone site"""

from pathlib import Path
from typing import Annotated

import typer

from microzone.cli.run import ProjectFile
from microzone.errors import InputError, Problem


def site(
    project: ProjectFile,
    borehole: Annotated[str | None, typer.Option(metavar="NAME", help="A borehole.")] = None,
    site: Annotated[
        str | None, typer.Option(metavar="NAME", help="A site, with its calculation sheet.")
    ] = None,
    at: Annotated[
        tuple[float, float] | None, typer.Option(metavar="X Y", help="A position in the working CRS.")
    ] = None,
    drain: Annotated[str | None, typer.Option(metavar="NAME", help="A drain: its calculation sheet.")] = None,
    level: Annotated[
        str | None, typer.Option(metavar="NAME", help="A hazard level. Default: the first.")
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="The folder for the files. Default: named after the place."),
    ] = None,
) -> None:
    """Show one borehole, site or position in full."""
    from microzone.cli.terminal import print_details
    from microzone.study import open_project
    from microzone.views.details import write_details

    asked = {"borehole": borehole, "site": site, "position": at, "drain": drain}
    chosen = [(kind, which) for kind, which in asked.items() if which is not None]
    if len(chosen) != 1:
        raise InputError(Problem("one place must be chosen", "Give --borehole, --site, --drain or --at"))
    kind, which = chosen[0]
    study = open_project(project)
    print_details(write_details(study.at_level(level) if level else study, kind, which, out))
