"""What a column's heading says: its words, and its unit."""

import contextlib
import re
import unicodedata
from collections.abc import Sequence

from hydrodesk.errors import InputError
from hydrodesk.model.numerals import split_numeral
from hydrodesk.model.quantities import Quantity
from hydrodesk.model.units import find_unit, known_unit

_BRACKETED = re.compile(r"[(\[{]([^)\]}]*)[)\]}]")
_DATUM = re.compile(r"\s*(?:aod|a?msl|a\.?s\.?l\.?|ahd|n[ag]vd ?\d*)$", re.I)
_FACTOR = r"(1,?000(?:,?000)?|100|10[\^³]-?\d?|thousands?|millions?)\b"
_MULTIPLE = re.compile(
    rf"[(\[]\s*(?:in |[x×*] ?)?{_FACTOR}|(?<![\w.])(?<!\d )(?:[x×*] ?|in )(?:{_FACTOR}|(10)\b)", re.I
)
_IMPERIAL = {"imperial", "imp", "uk"}


def words_of(heading: str) -> list[str]:
    """In lower case and without accents, split at punctuation and where a capital follows small letters."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", heading)
    plain = "".join(letter for letter in unicodedata.normalize("NFKD", spaced) if not unicodedata.combining(letter))
    return re.findall(r"[^\W_]+", plain.lower())


def unit_in(heading: str, quantities: Sequence[Quantity]) -> str | None:
    """The unit that a heading gives in brackets or at its end, if it is one of these quantities'."""
    brackets = [_DATUM.sub("", text.strip()) for text in _BRACKETED.findall(heading)]
    tokens = re.split(r"[\s_,;:]+", _BRACKETED.sub(" ", heading).strip())
    tails = [joint.join(tokens[-count:]) for count in (3, 2, 1) for joint in ("", "/") if count <= len(tokens)]
    tails += ["/".join(tokens[-3::2])] * (tokens[-2:-1] == ["per"]) + [tokens[-1].partition("/")[2]]
    for text in (*brackets, *tails, *(["%"] * ("%" in heading))):
        for quantity in quantities:
            if text and (unit := known_unit(text, quantity)):
                imperial = unit in ("gpm", "MGD", "gal") and _IMPERIAL & set(words_of(heading))
                return {"gpm": "Igpm"}.get(unit) if imperial else unit
    for text in brackets:
        for quantity in quantities:
            with contextlib.suppress(InputError):
                return find_unit(text, quantity)
    return None


def require_no_multiple(heading: str) -> None:
    if match := _MULTIPLE.search(heading):
        factor = next(filter(None, match.groups()))
        raise InputError(f"column “{heading}” is in multiples of {factor}. Multiply it out first.")


def stated_unit(heading: str, quantity: Quantity) -> str | None:
    """For a column that is otherwise in the user's own unit. Raises InputError for brackets that name no unit."""
    require_no_multiple(heading)
    unit = unit_in(heading, [quantity])
    if unit is None and quantity.stored + quantity.si and (brackets := _BRACKETED.findall(heading)):
        raise InputError(
            f"“{brackets[-1]}”, in the heading “{heading.strip()}”, is not a unit of {quantity.label.lower()}. "
            f"Try {', '.join(quantity.units)}."
        )
    return unit


def with_unit(text: str, unit: str | None) -> str:
    """A cell's text, with its heading's unit unless it has its own."""
    parts = split_numeral(text)
    return f"{text.strip()} {unit}" if unit and parts and not parts[1].strip(".") else text
