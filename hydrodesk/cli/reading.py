"""`hydrodesk read`: what a table is understood to say."""

import contextlib
import dataclasses
import enum
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import typer

from hydrodesk.cli.options import AsJson, TableUnits, UnitSet, naming, pairs, print_json
from hydrodesk.cli.printing import print_curves
from hydrodesk.core.findings import Finding, finding
from hydrodesk.errors import InputError
from hydrodesk.exchange.tables.blocks import AmbiguousNumberError
from hydrodesk.exchange.tables.cells import read_sheets
from hydrodesk.exchange.tables.pump_columns import ROLES, PumpTable, understand
from hydrodesk.exchange.tables.pump_curves import MissingError, build_curves
from hydrodesk.model import quantities as q
from hydrodesk.model.design import Design
from hydrodesk.model.numerals import DecimalMark
from hydrodesk.model.plain import to_plain
from hydrodesk.model.units import SI, Units, known_unit

app = typer.Typer(help="Read a table, and show what was understood.", rich_markup_mode=None, no_args_is_help=True)


class Mark(enum.StrEnum):
    POINT = "point"
    COMMA = "comma"


Table = Annotated[Path, typer.Argument(help="A CSV, TSV or XLSX file.")]
GivenUnits = Annotated[list[str] | None, typer.Option("--unit", help="The unit of a quantity, as flow=m3/h.")]
GivenColumns = Annotated[list[str] | None, typer.Option("--column", help="What a column holds, as HEADING=flow.")]
GivenMark = Annotated[
    Mark | None, typer.Option("--decimal", help="The decimal mark, where the table does not show it.")
]
GivenSpeed = Annotated[str | None, typer.Option("--speed-rpm", help="The speed that the table was measured at.")]
MARKS: dict[Mark | None, DecimalMark | None] = {Mark.POINT: ".", Mark.COMMA: ",", None: None}
_SHORT = {"npsh": "npsh_required", "pressure": "head"}


@contextlib.contextmanager
def suggesting_options() -> Iterator[None]:
    try:
        yield
    except AmbiguousNumberError as error:
        raise InputError(f"{error} Use --decimal point or --decimal comma.") from None
    except MissingError as error:
        option = {"speed": "--speed-rpm", "columns": "--column HEADING=QUANTITY"}.get(error.what)
        raise InputError(f"{error} Supply it with {option or f'--unit {error.what}=UNIT'}.") from None


def _role(name: str) -> str:
    role = _SHORT.get(name.lower(), name.lower())
    if role not in ROLES:
        raise InputError(f"“{name}” is not one of {', '.join(ROLES)}.")
    return role


def _corrected(table: PumpTable, columns: dict[str, str], units: dict[str, str]) -> PumpTable:
    for heading, role in columns.items():
        named = [n for n, each in enumerate(table.columns) if each.heading.casefold() == heading.casefold()]
        if not named:
            raise InputError(
                f"there is no column “{heading}” among {', '.join(c.heading for c in table.columns[:12])}."
            )
        for index in named:
            table = table.with_column(index, role=_role(role))
    for name, unit in units.items():
        role = _role(name)
        for index, each in enumerate(table.columns):
            if role == each.role or (role, each.role) == ("power", "input_power"):
                table = table.with_column(index, unit=unit)
    return table


def _overruled(stated: PumpTable, given: PumpTable) -> list[Finding]:
    changes = [
        (old.heading, new.unit)
        for old, new in zip(stated.columns, given.columns, strict=True)
        if old.unit and new.unit and not any(known_unit(new.unit, each) == old.unit for each in ROLES[new.role][1])
    ]
    if stated.speed_rpm and stated.speed_rpm != given.speed_rpm:
        changes.append((f"{stated.speed_rpm:g} rpm", f"{given.speed_rpm:g} rpm"))
    text = "The table says “{said}”, but {given} is used, as the option asks."
    return [finding("table_overruled", "warning", None, text, said=said, given=new) for said, new in changes]


@app.command()
def pump(
    table: Table,
    unit: GivenUnits = None,
    speed_rpm: GivenSpeed = None,
    column: GivenColumns = None,
    decimal: GivenMark = None,
    library: Annotated[bool, typer.Option("--library", help="Add the curves to your library.")] = False,
    as_json: AsJson = False,
    units: TableUnits = UnitSet.SI,
) -> None:
    """Read a maker's pump curves. Options stand over what the table says."""
    sheets = read_sheets(table)
    with naming(table), suggesting_options():
        understood = stated = understand(sheets, table.stem, MARKS[decimal])
        understood = _corrected(understood, pairs(column, "--column", "Q=flow"), pairs(unit, "--unit", "flow=m3/h"))
        if speed_rpm is not None:
            understood = dataclasses.replace(understood, speed_rpm=SI.read(speed_rpm, q.SPEED))
        curves, findings = build_curves(understood)
    findings = [*_overruled(stated, understood), *findings]
    if library:
        from hydrodesk.storage.library import add_to_library

        add_to_library(curves)
    if as_json:
        plain = to_plain(Design(pump_curves=tuple(curves)))["pump_curves"]
        print_json({"pump_curves": plain, "findings": [each.to_dict() for each in findings]})
    else:
        print_curves(understood, curves, findings, Units(units.value))
