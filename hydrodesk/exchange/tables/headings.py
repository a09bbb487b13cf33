"""What a column's heading says: its words, and its unit."""

import contextlib
import re
import unicodedata
from collections.abc import Sequence

from hydrodesk.errors import InputError
from hydrodesk.model.quantities import Quantity
from hydrodesk.model.units import find_unit, known_unit

_BRACKETED = re.compile(r"[(\[{]([^)\]}]*)[)\]}]")


def words_of(heading: str) -> list[str]:
    """In lower case and without accents, split at punctuation and where a capital follows small letters."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", heading)
    plain = "".join(letter for letter in unicodedata.normalize("NFKD", spaced) if not unicodedata.combining(letter))
    return re.findall(r"[^\W_]+", plain.lower())


def unit_in(heading: str, quantities: Sequence[Quantity]) -> str | None:
    """The unit that a heading gives in brackets or at its end, if it is one of these quantities'."""
    brackets = [text.strip() for text in _BRACKETED.findall(heading)]
    tokens = re.split(r"[\s_,;:]+", _BRACKETED.sub(" ", heading).strip())
    tails = [joint.join(tokens[-count:]) for count in (3, 2, 1) for joint in ("", "/") if count <= len(tokens)]
    tails += ["/".join(tokens[-3::2])] * (tokens[-2:-1] == ["per"]) + [tokens[-1].partition("/")[2]]
    for text in (*brackets, *tails, *(["%"] * ("%" in heading))):
        for quantity in quantities:
            if text and (unit := known_unit(text, quantity)):
                return unit
    for text in brackets:
        for quantity in quantities:
            with contextlib.suppress(InputError):
                return find_unit(text, quantity)
    return None
