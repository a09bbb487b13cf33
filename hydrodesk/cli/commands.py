"""The commands, and the exit status of each kind of failure."""

import enum
import json
import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from hydrodesk import files
from hydrodesk.cli.printing import print_solution
from hydrodesk.core.network import steady
from hydrodesk.errors import HydroDeskError, InputError, NoSolutionError
from hydrodesk.model.units import Units
from hydrodesk.version import __version__

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)


class UnitSet(enum.StrEnum):
    SI = "SI"
    US = "US"


DesignFile = Annotated[Path, typer.Argument(help="A .hydro project or a .json design.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object, in SI units.")]
TableUnits = Annotated[UnitSet, typer.Option("--units", case_sensitive=False, help="The units of the tables.")]


def _print_json(data: dict[str, Any]) -> None:
    print(json.dumps(data, allow_nan=False, indent=2))


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"HydroDesk {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    """Design pump stations. With no command, or with only a FILE, the window opens."""


@app.command("open")
def open_window(file: Annotated[Path | None, typer.Argument(help="The design to open.")] = None) -> None:
    """Open the window."""
    from hydrodesk.ui.display import require_display

    if file is not None and not file.exists():
        raise InputError(f"{file}: there is no such file, and no such command. `hydrodesk --help` lists the commands.")
    require_display()
    from hydrodesk.ui.app import run

    raise typer.Exit(run(file))


@app.command()
def solve(file: DesignFile, as_json: AsJson = False, units: TableUnits = UnitSet.SI) -> None:
    """Find the steady flows and heads, and what is wrong with them."""
    design = files.load(file)
    try:
        solution = steady.solve(design)
    except NoSolutionError as error:
        raise NoSolutionError(f"{file}: {error}") from None
    if as_json:
        _print_json(solution.to_dict())
    else:
        print_solution(design, solution, Units(units.value))


@app.command()
def convert(
    file: DesignFile,
    out: Annotated[Path, typer.Argument(help="The file to write: .hydro or .json.")],
    as_json: AsJson = False,
) -> None:
    """Write a design in the form that the ending of OUT names."""
    verb = "Replaced" if out.exists() else "Wrote"
    files.save(files.load(file), out)
    if as_json:
        _print_json({"written": str(out)})
    else:
        print(f"{verb} {out}")


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")  # a legacy console lacks ³ and “
    arguments = sys.argv[1:]
    commands = getattr(typer.main.get_command(app), "commands", {})
    if not arguments or not (arguments[0] in commands or arguments[0].startswith("-")):
        arguments = ["open", *arguments]
    try:
        app(arguments, prog_name="hydrodesk")
    except HydroDeskError as error:
        print(error, file=sys.stderr)
        sys.exit(3 if isinstance(error, NoSolutionError) else 2)
