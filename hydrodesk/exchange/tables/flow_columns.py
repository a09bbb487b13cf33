"""What a table of a river's flows is understood to hold: its dates, and its columns of numbers."""

import collections
import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar, Self

from hydrodesk.errors import InputError
from hydrodesk.exchange.tables.blocks import Numbers, as_text, decimal_mark, meanings_of
from hydrodesk.exchange.tables.cells import Cell, Sheet
from hydrodesk.exchange.tables.columns import MOST_COLUMNS, Column, Roles, Table
from hydrodesk.exchange.tables.dates import SPREADSHEET_ZERO, DayOrder, date_parts, ordinals
from hydrodesk.exchange.tables.headings import unit_in, words_of
from hydrodesk.model import quantities as q
from hydrodesk.model.numerals import DecimalMark, split_numeral
from hydrodesk.model.units import known_unit

Dated = list[tuple[int, dict[str, str]]]
_FLOW_WORDS = {
    "flow",
    "streamflow",
    "discharge",
    "q",
    "qobs",
    "debit",
    "abfluss",
    "durchfluss",
    "caudal",
    "vazao",
    "portata",
    "расход",
    "00060",
}
_OTHER_WORDS = {
    "cd",
    "code",
    "flag",
    "quality",
    "qualifier",
    "symbol",
    "stage",
    "level",
    "height",
    "00065",
    "site",
    "station",
    "id",
}
_OTHER_WORDS |= {"min", "max", "minimum", "maximum", "rain", "rainfall", "precipitation", "temperature", "hour", "time"}
_DATE_WORDS = {"date", "datum", "datetime", "day", "fecha", "data", "time", "дата"}
_PART_WORDS = (
    {"year", "yyyy", "yr", "jahr", "annee", "ano"},
    {"month", "mm", "mo", "monat", "mois", "mes"},
    {"day", "dd", "tag", "jour", "dia"},
)
_SPELT_OUT = {
    "cfs": r"cubic f(?:ee|oo)t per second|\bcfs\b|\bft\^?[3³]/s",
    "m³/s": r"cubic met(?:re|er)s? per second|\bcumecs?\b|\bm\^?[3³] ?(?:/ ?s|s-1)",
    "L/s": r"lit(?:re|er)s per second|\bl/s\b",
    "ML/d": r"megalit(?:re|er)s per day|\bml/d",
}
_SAMPLE = 2000


@dataclass(frozen=True)
class FlowTable(Table):
    roles: ClassVar[Roles] = {"flow": ("Flow", (q.FLOW,)), "ignore": ("Not used", ())}
    days: tuple[int, ...] = ()
    """Each row's day, as `date.toordinal` numbers it."""
    timed: bool = False
    undated: tuple[int, ...] = ()
    """The rows among the dated ones that have numbers, but no date that can be read."""

    hours: tuple[float, ...] = ()
    """Each row's time of day, where all have one."""

    def with_column(self, index: int, **changes: str | None) -> Self:
        """A unit that the table's notes gave stays with its column."""
        return super().with_column(index, **{"unit": self.columns[index].unit, **changes})


def _cell(row: Sequence[Cell], index: int) -> str:
    return as_text(row[index]) if index < len(row) else ""


def _headed(sheet: Sheet, *wanted: set[str]) -> tuple[int, list[int]] | None:
    """The first row that has a heading from each set of words, and their columns."""
    for number, row in enumerate(sheet[:_SAMPLE]):
        words = [set(words_of(cell)) if isinstance(cell, str) and len(cell) < 30 else set() for cell in row]
        places = [next((n for n, own in enumerate(words) if own & each), -1) for each in wanted]
        if -1 not in places and len(set(places)) == len(places):
            return number, places
    return None


def _dates(sheet: Sheet) -> tuple[Dated, set[int]]:
    """The rows that have a date, by number from 1, and the columns that the dates are in."""
    if found := _headed(sheet, *_PART_WORDS):
        texts = ["-".join(_cell(row, n) for n in found[1]) for row in sheet]
        if dated := [(number, parts) for number, text in enumerate(texts, 1) if (parts := date_parts(text))]:
            return dated, set(found[1])
    counts = collections.Counter(
        n for row in sheet[:_SAMPLE] for n, cell in enumerate(row[:20]) if date_parts(as_text(cell))
    )
    if counts and max(counts.values()) > 1:
        # A station's number can look like a date, but it does not change.
        at = max(
            sorted(counts), key=lambda n: len({text for row in sheet[:_SAMPLE] if date_parts(text := _cell(row, n))})
        )
        return [(number, parts) for number, row in enumerate(sheet, 1) if (parts := date_parts(_cell(row, at)))], {at}
    if found := _headed(sheet, _DATE_WORDS):  # a spreadsheet's day numbers
        at = found[1][0]
        serials = ((n, re.fullmatch(r"([1-6]\d{4})([.,]\d+)?", _cell(row, at))) for n, row in enumerate(sheet, 1))
        return [(number, {"serial": match[1], "time": match[2]}) for number, match in serials if match], {at}
    return [], set()


def _numbers(cells: list[tuple[int, Cell]], decimal: DecimalMark | None) -> Numbers:
    """Any text is a code for a missing value, and a letter after a number is a flag."""
    mark = decimal or decimal_mark(cells)
    values: list[float | None] = []
    units = set()
    for _, cell in cells:
        value = None if isinstance(cell, str) else cell
        if isinstance(cell, str) and (parts := split_numeral(cell)):
            unit = parts[1] and known_unit(parts[1], q.FLOW)
            if unit or re.fullmatch(r"[AaBEeP*]{0,2}", parts[1]):
                meanings = meanings_of(cell)
                value = meanings.get(mark) if mark else next(iter(meanings.values()), None)
                units |= {unit} - {""}
        values.append(value if value is not None and math.isfinite(value) else None)
    return Numbers(
        tuple(values), min(filter(None, units), default=""), "its cells have different units" * (len(units) > 1)
    )


def _headings(above: Sheet, width: int) -> list[str]:
    """From the nearest rows above the data that are as wide as it."""
    rows = [row for row in above if any(row)][-3:]
    wide = [row for row in rows if len(row) >= width - 1 and len(row) > 1 and not as_text(row[0]).startswith("# ")]
    wide = [
        row for row in wide if not all(re.fullmatch(r"\d+[sdn]", as_text(cell)) for cell in row)
    ]  # a row of formats
    named = [n for n, row in enumerate(wide) if _FLOW_WORDS & set(words_of(" ".join(map(as_text, row))))]
    wide = wide[named[-1] :] if named else wide[-1:]
    return [" ".join(filter(None, (_cell(row, n) for row in wide))) or f"Column {n + 1}" for n in range(width)]


def _flow_column(headings: Mapping[int, str], cells: Mapping[int, list[tuple[int, Cell]]]) -> int | None:
    words = {n: set(words_of(heading)) for n, heading in headings.items()}
    open_ones = [n for n in headings if not words[n] & _OTHER_WORDS or unit_in(headings[n], [q.FLOW])]
    named = [n for n in open_ones if words[n] & _FLOW_WORDS or unit_in(headings[n], [q.FLOW])]
    plain = [n for n in named if not words[n] & _OTHER_WORDS]
    varying = [n for n in open_ones if len({cell for _, cell in cells[n][:_SAMPLE]}) > 1]
    return (
        next((each[0] for each in (plain, named, varying, open_ones) if len(each) == 1), None)
        if len(plain) < 2
        else None
    )


def _hours(sheet: Sheet, dated: Dated) -> tuple[float, ...]:
    hours = []
    for row, _ in dated:
        text = " ".join(map(as_text, sheet[row - 1]))
        if not (clock := re.search(r"(?<![\d:])(\d\d?):(\d\d)(?::[\d.]+)? ?(?:([ap])\.?m\b)?", text, re.I)):
            return ()
        hour = int(clock[1]) % 12 + 12 * (clock[3].lower() == "p") if clock[3] else int(clock[1])
        hours.append(hour + int(clock[2]) / 60)
    return tuple(hours)


def _require_whole_numbers_unsplit(sheet: Sheet, first: int, width: int) -> None:
    above = [row for row in sheet[: first - 1] if any(row)][-1:]
    last = [
        _cell(row, width - 2) + "," + _cell(row, width - 1)
        for row in sheet[first - 1 : first + 50]
        if len(row) == width
    ]
    if above and 1 < len(above[0]) == width - 1 and all(re.fullmatch(r"-?\d+,\d+", each) for each in last):
        raise InputError(
            f"the rows have one cell more than the heading, as if a decimal comma had split “{last[0]}”. "
            "Save the table with semicolons, or with decimal points."
        )


def understand_flows(
    sheets: Mapping[str, Sheet], name: str, decimal: DecimalMark | None = None, order: DayOrder | None = None
) -> FlowTable:
    """Of a workbook, the sheet with the most dates is read."""
    sheet, (dated, date_columns) = max(
        ((each, _dates(each)) for each in sheets.values()), key=lambda pair: len(pair[1][0])
    )
    if not dated:
        raise InputError("no column of dates was found. A record needs a date and a flow in each row.")
    first = dated[0][0]
    width = max(len(sheet[number - 1]) for number, _ in dated)
    if width > MOST_COLUMNS:
        raise InputError(f"the table has more than the limit of {MOST_COLUMNS} columns.")
    _require_whole_numbers_unsplit(sheet, first, width)
    headings = _headings(sheet[: first - 1], width)
    cells = {
        n: [(row, sheet[row - 1][n] if n < len(sheet[row - 1]) else "") for row, _ in dated]
        for n in range(width)
        if n not in date_columns
    }
    timed = any(parts.get("time") for _, parts in dated) or any(":" in as_text(each[0][1]) for each in cells.values())
    cells = {
        n: each for n, each in cells.items() if any(re.match(r"[-+.,\d][^:]*$", as_text(cell)) for _, cell in each)
    }
    chosen = _flow_column({n: headings[n] for n in cells}, cells)
    notes = " ".join(as_text(cell) for row in sheet[: first - 1] for cell in row).lower()
    said = [unit for unit, pattern in _SPELT_OUT.items() if re.search(pattern, notes)]
    columns = []
    for n, each in cells.items():
        numbers = _numbers(each, decimal or (None if chosen in (n, None) else "."))
        unit = FlowTable.unit_of(headings[n], numbers, "flow") or (said[0] if len(said) == 1 else None)
        columns.append(Column(headings[n], "flow" if n == chosen else "ignore", unit, "", 0, numbers))
    if "serial" in dated[0][1]:
        days = [SPREADSHEET_ZERO + int(parts["serial"]) for _, parts in dated]
    else:
        days = ordinals(dated, order)
    others = set(range(first, dated[-1][0])) - {number for number, _ in dated}
    undated = [row for row in sorted(others) if any(split_numeral(_cell(sheet[row - 1], n)) for n in cells)]
    return FlowTable(
        " ".join(name.split())[:200], tuple(columns), tuple(days), timed, tuple(undated), _hours(sheet, dated)
    )
