"""Dates as agencies and spreadsheets write them."""

import datetime
import re
from collections.abc import Sequence
from typing import Literal

from hydrodesk.errors import InputError
from hydrodesk.exchange.tables.columns import MissingError
from hydrodesk.exchange.tables.headings import words_of

DayOrder = Literal["dmy", "mdy"]
_MONTHS = (
    "jan ene gen, feb fev, mar mrz, apr avr abr, may mai mag mei, jun juin giu, jul juil lug, aug aou ago, sep set, "
    "oct okt ott out, nov, dec dez dic"
)
_MONTH_OF = {name: number for number, names in enumerate(_MONTHS.split(","), 1) for name in names.split()}
_TIME = r"(?:[ T_,]+(?P<time>\d.*))?"
_WEEKDAY = r"(?:[^\W\d]{2,10}\.?,? (?=\d|[^\W\d]{3,}\.? ))?"
_NAME = r"(?P<name>[^\W\d]{3,10})\.?"
_FORMS = [
    re.compile(form + _TIME)
    for form in (
        r"(?P<year>\d{4})[-/.年] ?(?P<month>\d\d?)[-/.月] ?(?P<day>\d\d?)[日Z]?",
        r"(?P<year>1[789]\d\d|2[01]\d\d)(?P<month>0[1-9]|1[012])(?P<day>[0-3]\d)(?:\d{2,6})?",
        r"(?P<first>\d\d?)[-/.] ?(?P<second>\d\d?)[-/.] ?(?P<year>\d{4}|\d\d)",
        rf"{_WEEKDAY}(?P<day>\d\d?)(?:st|nd|rd|th|\.)?[-/ ]?{_NAME}[-/, ]*(?P<year>\d{{4}}|\d\d)",
        rf"{_WEEKDAY}{_NAME}[- ](?P<day>\d\d?)(?:st|nd|rd|th)?[-, ]+(?P<year>\d{{4}})",
        rf"(?P<year>\d{{4}})[-/ ]{_NAME}[-/ ](?P<day>\d\d?)",
    )
]
SPREADSHEET_ZERO = datetime.date(1899, 12, 30).toordinal()


def date_parts(text: str) -> dict[str, str] | None:
    """None for what is no date."""
    if 6 <= len(text) <= 60:
        for form in _FORMS:
            if match := form.fullmatch(text):
                parts = match.groupdict()
                if "name" in parts:
                    name = "".join(words_of(parts["name"]))
                    parts["month"] = str(_MONTH_OF.get(name[:4]) or _MONTH_OF.get(name[:3]) or "")
                return parts if parts.get("month") != "" else None
    return None


def _order(dates: Sequence[tuple[int, dict[str, str]]]) -> DayOrder:
    open_ones = [(row, int(each["first"]), int(each["second"])) for row, each in dates if "first" in each]
    day_first = next((row for row, first, _ in open_ones if first > 12), None)
    month_first = next((row for row, _, second in open_ones if second > 12), None)
    if day_first and month_first:
        raise InputError(
            f"row {day_first} has its day first, and row {month_first} its month. Write all dates one way."
        )
    if not (day_first or month_first) and (doubt := next((each for each in open_ones if each[1] != each[2]), None)):
        raise MissingError(
            f"row {doubt[0]}: the date's {doubt[1]}/{doubt[2]} could have its day or its month first.", "dates"
        )
    return "mdy" if month_first else "dmy"


def ordinals(dates: Sequence[tuple[int, dict[str, str]]], order: DayOrder | None = None) -> list[int]:
    """The day number of each row's date. A year of two digits is the latest that is not in the future."""
    keys = ("first", "second") if (order or _order(dates)) == "dmy" else ("second", "first")
    days, this_year = [], datetime.date.today().year
    for row, parts in dates:
        year = int(parts["year"])
        year = year if year >= 100 else this_year - (this_year - year) % 100
        day, month = (int(parts[key]) for key in (keys if "first" in parts else ("day", "month")))
        try:
            days.append(datetime.date(year, month, day).toordinal())
        except ValueError:
            raise InputError(f"row {row}: there is no day {day} in month {month} of {year}.") from None
    return days
