"""What the commands share: their usual arguments, and how they open a design and print JSON."""

import contextlib
import enum
import json
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Annotated, Any

import typer

from hydrodesk import files
from hydrodesk.errors import HydroDeskError, InputError
from hydrodesk.model.design import Design
from hydrodesk.model.edits.scenarios import in_scenario


class UnitSet(enum.StrEnum):
    SI = "SI"
    US = "US"


DesignFile = Annotated[Path, typer.Argument(help="A .hydro project, a .json design or an EPANET .inp file.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object, in SI units.")]
TableUnits = Annotated[
    UnitSet, typer.Option("--unit-set", "--units", case_sensitive=False, help="The units of the tables.")
]
ScenarioName = Annotated[str | None, typer.Option("--scenario", help="Use this scenario, not the base design.")]


def print_json(data: dict[str, Any], *, compact: bool = False) -> None:
    print(json.dumps(data, allow_nan=False, indent=None if compact else 2))


@contextlib.contextmanager
def naming(file: Path) -> Iterator[None]:
    """Errors within name the file."""
    try:
        yield
    except HydroDeskError as error:
        raise (InputError if isinstance(error, InputError) else type(error))(f"{file}: {error}") from None


def design_in(file: Path, scenario: str | None) -> Design:
    design = files.load(file)
    with naming(file):
        return in_scenario(design, scenario)


def pairs(texts: Sequence[str] | None, option: str, example: str, *, first: bool = False) -> dict[str, str]:
    """The values of a repeated KEY=VALUE option. It is parted at its last sign, or its `first`."""
    found = {}
    for text in texts or ():
        key, sign, value = text.partition("=") if first else text.rpartition("=")
        if not (sign and key.strip() and value.strip()):
            raise InputError(f"{option} takes a name and a value, such as {example}, but got “{text}”.")
        found[key.strip()] = value.strip()
    return found
