"""`hydrodesk read`: what a table is understood to say."""

import contextlib
import dataclasses
import enum
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, TypeVar

import typer

from hydrodesk.cli.options import AsJson, TableUnits, UnitSet, naming, pairs, print_json
from hydrodesk.cli.plant_printing import print_flows, print_hill
from hydrodesk.cli.printing import print_curves
from hydrodesk.core.findings import Finding, finding
from hydrodesk.errors import InputError
from hydrodesk.exchange.tables.blocks import AmbiguousNumberError
from hydrodesk.exchange.tables.cells import read_sheets
from hydrodesk.exchange.tables.columns import MissingError, Table
from hydrodesk.exchange.tables.dates import DayOrder
from hydrodesk.exchange.tables.flow_columns import understand_flows
from hydrodesk.exchange.tables.flow_record import ReadFlows, build_river
from hydrodesk.exchange.tables.hill_columns import understand_hill
from hydrodesk.exchange.tables.hill_points import build_hill
from hydrodesk.exchange.tables.pump_columns import understand
from hydrodesk.exchange.tables.pump_curves import build_curves
from hydrodesk.model import quantities as q
from hydrodesk.model.design import Design
from hydrodesk.model.numerals import DecimalMark
from hydrodesk.model.plain import to_plain
from hydrodesk.model.units import SI, Units, known_unit

app = typer.Typer(help="Read a table, and show what was understood.", rich_markup_mode=None, no_args_is_help=True)


class Mark(enum.StrEnum):
    POINT = "point"
    COMMA = "comma"


T = TypeVar("T", bound=Table)
TableFile = Annotated[Path, typer.Argument(help="A CSV, TSV or XLSX file.")]
GivenUnits = Annotated[list[str] | None, typer.Option("--unit", help="The unit of a quantity, as flow=m3/h.")]
GivenColumns = Annotated[list[str] | None, typer.Option("--column", help="What a column holds, as HEADING=flow.")]
GivenMark = Annotated[
    Mark | None, typer.Option("--decimal", help="The decimal mark, where the table does not show it.")
]
GivenSpeed = Annotated[str | None, typer.Option("--speed-rpm", help="The speed that the table was measured at.")]
MARKS: dict[Mark | None, DecimalMark | None] = {Mark.POINT: ".", Mark.COMMA: ",", None: None}
_SHORT = {"npsh": "npsh_required", "pressure": "head", "n11": "unit_speed", "q11": "unit_flow", "p11": "unit_power"}
_PAIRS = ({"head", "power"}, {"head", "flow"})
_OPTIONS = {
    "speed": "--speed-rpm",
    "columns": "--column HEADING=QUANTITY",
    "dates": "--dates dmy or --dates mdy",
    "pairs": "--pairs and --unit, such as --pairs head,power --unit head=m --unit power=MW",
}


class Order(enum.StrEnum):
    DMY = "dmy"
    MDY = "mdy"


GivenOrder = Annotated[
    Order | None, typer.Option("--dates", help="Day or month first, where the dates do not show it.")
]
_ORDERS: dict[Order | None, DayOrder | None] = {Order.DMY: "dmy", Order.MDY: "mdy", None: None}


@contextlib.contextmanager
def suggesting_options() -> Iterator[None]:
    try:
        yield
    except AmbiguousNumberError as error:
        raise InputError(f"{error} Use --decimal point or --decimal comma.") from None
    except MissingError as error:
        option = _OPTIONS.get(error.what)
        raise InputError(f"{error} Supply it with {option or f'--unit {error.what}=UNIT'}.") from None


def _role(name: str, table: Table) -> str:
    role = _SHORT.get(name.lower(), name.lower())
    if role not in table.roles:
        raise InputError(f"“{name}” is not one of {', '.join(table.roles)}.")
    return role


def _corrected(table: T, columns: list[str] | None, units: list[str] | None) -> T:
    for heading, role in pairs(columns, "--column", "Q=flow").items():
        named = [n for n, each in enumerate(table.columns) if each.heading.casefold() == heading.casefold()]
        if not named:
            raise InputError(
                f"there is no column “{heading}” among {', '.join(c.heading for c in table.columns[:12])}."
            )
        for index in named:
            table = table.with_column(index, role=_role(role, table))
    for name, unit in pairs(units, "--unit", "flow=m3/h").items():
        role = _role(name, table)
        for index, each in enumerate(table.columns):
            if each.role in (role, f"input_{role}", f"unit_{role}"):
                table = table.with_column(index, unit=unit)
    return table


def _overruled(stated: Table, given: Table) -> list[Finding]:
    changes = [
        (old.unit, new.unit)
        for old, new in zip(stated.columns, given.columns, strict=True)
        if old.unit and new.unit and old.unit != new.unit
        if not any(known_unit(new.unit, each) == old.unit for each in given.roles[new.role][1])
    ]
    said, speed = (getattr(each, "speed_rpm", None) for each in (stated, given))
    if said and said != speed:
        changes.append((f"{said:g} rpm", f"{speed:g} rpm"))
    text = "The table says “{said}”, but {given} is used, as the option asks."
    return [finding("table_overruled", "warning", None, text, said=said, given=new) for said, new in changes]


@app.command()
def pump(
    table: TableFile,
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
        understood = _corrected(understood, column, unit)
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


@app.command()
def hill(
    table: TableFile,
    unit: GivenUnits = None,
    speed_rpm: GivenSpeed = None,
    column: GivenColumns = None,
    pair: Annotated[
        str | None, typer.Option("--pairs", help="What each contour's two columns hold, as head,power.")
    ] = None,
    decimal: GivenMark = None,
    as_json: AsJson = False,
    units: TableUnits = UnitSet.SI,
) -> None:
    """Read a maker's efficiency hill. Options stand over what the table says."""
    sheets, notes = read_sheets(table), []
    with naming(table), suggesting_options():
        stated = understood = understand_hill(sheets, table.stem, MARKS[decimal])
        named = {_role(name, stated) for name in pairs(unit, "--unit", "head=m")}
        if pair is None and all(each.role == "ignore" and each.group for each in stated.columns) and named in _PAIRS:
            pair = f"head,{min(named - {'head'})}"
            text = "Each contour's columns were read as {pair}, in that order. --pairs changes it."
            notes.append(finding("table_overruled", "note", None, text, pair=pair))
        if pair is not None:
            first, _, second = pair.partition(",")
            understood = understood.with_pairs(_role(first.strip(), stated), _role(second.strip(), stated))
        understood = _corrected(understood, column, unit)
        if speed_rpm is not None:
            understood = dataclasses.replace(understood, speed_rpm=SI.read(speed_rpm, q.SPEED))
        read = build_hill(understood)
    read = read._replace(findings=[*_overruled(stated, understood), *read.findings, *notes])
    if as_json:
        print_json(read.to_dict())
    else:
        print_hill(read, Units(units.value, for_plant=True))


def read_river(
    table: Path, unit: list[str] | None, column: list[str] | None, decimal: Mark | None, dates: Order | None
) -> ReadFlows:
    sheets = read_sheets(table)
    with naming(table), suggesting_options():
        stated = understood = understand_flows(sheets, table.stem, MARKS[decimal], _ORDERS[dates])
        for index in range(len(stated.columns) if column else 0):
            understood = understood.with_column(index, role="ignore")
        understood = _corrected(understood, column, unit)
        read = build_river(understood)
    return read._replace(findings=[*_overruled(stated, understood), *read.findings])


@app.command()
def flows(
    table: TableFile,
    unit: GivenUnits = None,
    column: GivenColumns = None,
    decimal: GivenMark = None,
    dates: GivenOrder = None,
    as_json: AsJson = False,
    units: TableUnits = UnitSet.SI,
) -> None:
    """Read a river's daily or finer flow record."""
    read = read_river(table, unit, column, decimal, dates)
    if as_json:
        print_json(read.to_dict())
    else:
        print_flows(read, Units(units.value, for_plant=True))
