"""The options that settle what a table leaves open, and reading a table with them."""

import enum
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, TypeVar

import typer

from hydrodesk.cli.options import pairs
from hydrodesk.errors import InputError
from hydrodesk.exchange.tables.answers import Answers, Question
from hydrodesk.exchange.tables.reader import Reader, Reading
from hydrodesk.exchange.tables.sheet import MOST_ROWS
from hydrodesk.exchange.tables.sources import read_sheets
from hydrodesk.exchange.tables.table import Role
from hydrodesk.model import quantities as q
from hydrodesk.model.numerals import DecimalMark
from hydrodesk.model.units import SI, Units

R = TypeVar("R")


class Mark(enum.StrEnum):
    POINT = "point"
    COMMA = "comma"


class Order(enum.StrEnum):
    DMY = "dmy"
    MDY = "mdy"
    YMD = "ymd"


class YearEnd(enum.StrEnum):
    START = "start"
    END = "end"


TableFile = Annotated[Path, typer.Argument(help="Text, a workbook, an agency's JSON, or a GPX, KML or LandXML survey.")]
GivenUnits = Annotated[list[str] | None, typer.Option("--unit", help="The unit of a quantity, as flow=m3/h.")]
GivenColumns = Annotated[
    list[str] | None, typer.Option("--column", help="What a column holds, by its heading or its letter, as Q=flow.")
]
GivenSheets = Annotated[list[str] | None, typer.Option("--sheet", help="Read only this sheet, track or alignment.")]
SkippedRows = Annotated[str | None, typer.Option("--skip-rows", help="Leave these rows out, as 5,9-12.")]
GivenMark = Annotated[
    Mark | None, typer.Option("--decimal", help="The decimal mark, where the table does not show it.")
]
GivenSpeed = Annotated[str | None, typer.Option("--speed-rpm", help="The speed that the table was measured at.")]
GivenOrder = Annotated[
    Order | None, typer.Option("--dates", help="The order of day, month and year, where the dates do not show it.")
]
GivenSeries = Annotated[
    str | None, typer.Option("--series", help="The gauge or parameter to read, of several; or all.")
]
GivenArea = Annotated[
    str | None, typer.Option("--area", help="The catchment, for flows per unit of area: in km2, or with its unit.")
]
GivenYear = Annotated[int | None, typer.Option("--year", min=1, max=9998, help="The year of a table that names none.")]
GivenYearEnd = Annotated[
    YearEnd | None, typer.Option("--water-year", help="Whether a water year is named after its start or its end.")
]

_MARKS: dict[Mark | None, DecimalMark | None] = {Mark.POINT: ".", Mark.COMMA: ",", None: None}
_SHORT = {
    "npsh": "npsh_required", "pressure": "head", "n11": "unit_speed", "q11": "unit_flow", "p11": "unit_power",
    "station": "distance", "chainage": "distance", "centre": "profile", "center": "profile", "elevation": "level",
}  # fmt: skip
_ADVICE = {
    "speed": "Supply it with --speed-rpm.",
    "columns": "Supply it with --column HEADING={role}.",
    "unit": "Supply it with --unit {role}=UNIT.",
    "decimal": "Use --decimal point or --decimal comma.",
    "dates": "Supply it with --dates dmy, --dates mdy or --dates ymd.",
    "pairs": "Supply it with --pairs and --unit, such as --pairs head,power --unit head=m --unit power=MW.",
    "sheet": "Use --sheet NAME, or --skip-rows.",
    "series": "Use --series NAME.",
    "area": "Supply it with --area.",
    "year": "Supply it with --year.",
}


def role_named(name: str, roles: Mapping[str, Role], *others: str) -> str:
    role = _SHORT.get(name.strip().lower(), name.strip().lower())
    if role not in (*roles, *others):
        raise InputError(f"“{name}” is not one of {', '.join((*roles, *others))}.")
    return role


def amount(option: str, text: str | None, quantity: q.Quantity, units: Units = SI) -> float | None:
    try:
        value = None if text is None else units.read(text, quantity)
    except InputError as error:
        raise InputError(f"{option}: {error}") from None
    if value is not None and value <= 0:
        raise InputError(f"{option} must be above zero.")
    return value


def _rows(text: str | None) -> list[int]:
    rows: list[int] = []
    for part in text.split(",") if text else ():
        match = re.fullmatch(r" *([1-9]\d{0,6})(?: *- *([1-9]\d{0,6}))? *", part)
        if not match:
            raise InputError(f"--skip-rows takes rows such as 5,9-12, but got “{part}”.")
        rows += range(int(match[1]) - 1, min(int(match[2] or match[1]), MOST_ROWS))
    return rows


def answers_of(
    roles: Mapping[str, Role],
    unit: list[str] | None,
    column: list[str] | None,
    decimal: Mark | None,
    sheet: list[str] | None,
    skip_rows: str | None,
) -> Answers:
    """Those that every kind of table takes."""
    all_levels = ("level",) if "ground" in roles else ()
    return Answers(
        sheets=sheet or (),
        skipped={None: _rows(skip_rows)},
        roles={name: role_named(role, roles) for name, role in pairs(column, "--column", "Q=flow").items()},
        units={role_named(name, roles, *all_levels): each for name, each in pairs(unit, "--unit", "flow=m3/h").items()},
        decimal=_MARKS[decimal],
    )


def require_read(table: Path, reading: Reading[R]) -> Reading[R]:
    """Raises InputError, which names the option that would answer a question."""
    error = reading.outcome
    if isinstance(error, Question):
        raise InputError(f"{table}: {error} {_ADVICE[error.topic].format(role=error.role or 'QUANTITY')}")
    if isinstance(error, InputError):
        raise InputError(f"{table}: {error}")
    return reading


def read_table(reader: Reader[R], table: Path, answers: Answers) -> Reading[R]:
    return require_read(table, reader.read(read_sheets(table), table.stem, answers))
