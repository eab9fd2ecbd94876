"""The command line. Commands import what they need when they run, so that help is instant."""

import sys
from typing import Annotated

import typer

from microzone.cli.check import check
from microzone.cli.compare import compare
from microzone.cli.demo import demo
from microzone.cli.export import export
from microzone.cli.init import init
from microzone.cli.run import run
from microzone.cli.section import section
from microzone.cli.site import site
from microzone.errors import InputError
from microzone.version import __version__

app = typer.Typer(
    add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None
)
for command in (run, check, init, demo, site, section, compare, export):
    app.command()(command)


def _show_version(asked: bool) -> None:
    if asked:
        typer.echo(f"microzone {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """Seismic microzonation: boreholes and a geological map in, site-response maps out."""


def main(arguments: list[str] | None = None) -> None:
    """Run the command line. Bad input ends it with a message and the exit code 2."""
    # A redirected Windows console has a code page that lacks some of the characters in our messages.
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")
    try:
        app(arguments, prog_name="microzone")
    except InputError as error:
        typer.echo(f"Error: {error}" if len(error.problems) == 1 else f"Errors:\n{error}", err=True)
        sys.exit(2)
