"""What one cell looks like, before anything is known of its column."""

import enum
import functools
import re
from typing import NamedTuple

from hydrodesk.exchange.tables.date_forms import date_form, month_named
from hydrodesk.model.numerals import read_station, readings, split_numeral

EXACT = "\x02"
"""It leads a number that a workbook or a data format held as a number, whose point is therefore decimal."""
SAME_DIGITS = str.maketrans("0123456789", "1" * 10)
FRACTION = re.compile(
    r"[Øø⌀]? ?(?:(\d{1,2})[ -]?)??(?:(\d\d?)[/⁄](\d\d?)|([¼½¾⅛⅜⅝⅞])) ?(\"|”|″|''|in\b\.?|inch(?:es)?)?"
)
ANGLE = re.compile(
    r"([NSEW-])? ?(\d{1,3}(?:[.,]\d+)?) ?[°º] ?(?:(\d\d?(?:[.,]\d+)?) ?['′’] ?)?"
    r"(?:(\d\d?(?:[.,]\d+)?) ?(?:[\"″”]|'') ?)?([NSEW])?"
)
_NOTHING = re.compile(r"[-–—_=.:+*\"″”?]*|#?n[./]?a\.?|nan|null|none", re.I)
_BEFORE = re.compile(r"(?:[(\[<>≤~≈*Øø⌀]|[eE](?=[ \d.])|est\.?|ca\.?|approx\.?)? ?")
_AFTER = re.compile(r"[)\]*'\"”″%#†?!]*|\(?(?:[^\W\d_][^\s,;]{0,11}(?: ?[^\W\d_]{1,3}\.?)?)\)?")


class Kind(enum.IntEnum):
    """Those from NUMBER on are values."""

    BLANK = 0
    WORD = 1
    MONTH = 2
    NUMBER = 3
    MEASURE = 4
    """A number with a unit or a mark, a fraction, a station or an angle."""
    DATE = 5
    """Or a time of day."""


class Numeral(NamedTuple):
    """A cell's number, with the marks or the unit on either side."""

    before: str
    digits: str
    after: str


def numeral_in(text: str) -> Numeral | None:
    text = text.strip().removeprefix("'")
    before = _BEFORE.match(text)[0]  # type: ignore[index]
    parts = split_numeral(text[len(before) :])
    if parts and readings(parts[0]) and _AFTER.fullmatch(parts[1]):
        return Numeral(before.strip(), parts[0], parts[1])
    return None


@functools.lru_cache(maxsize=8192)
def _kind_of_shape(shape: str) -> Kind:
    if shape.startswith(EXACT):
        return Kind.NUMBER
    if _NOTHING.fullmatch(shape):
        return Kind.BLANK
    if "1" not in shape and not FRACTION.fullmatch(shape):
        return Kind.MONTH if month_named(shape) else Kind.WORD
    numeral = numeral_in(shape)
    if numeral and not (numeral.before or numeral.after):
        return Kind.NUMBER
    if date_form(shape):
        return Kind.DATE
    return (
        Kind.MEASURE
        if numeral or FRACTION.fullmatch(shape) or read_station(shape) or ANGLE.fullmatch(shape)
        else Kind.WORD
    )


def kind_of(text: str) -> Kind:
    """Cells that differ only in their digits are of one kind."""
    text = text.strip()
    return Kind.WORD if len(text) > 80 else _kind_of_shape(text.translate(SAME_DIGITS))


def is_number(text: str) -> bool:
    return kind_of(text) in (Kind.NUMBER, Kind.MEASURE)


def is_value(text: str) -> bool:
    return kind_of(text) >= Kind.NUMBER
