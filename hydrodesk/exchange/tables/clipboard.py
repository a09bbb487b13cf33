"""Cells to and from a spreadsheet, by way of the clipboard."""

import csv
import io
import re
from collections.abc import Iterable, Sequence

from hydrodesk.errors import InputError


def to_text(rows: Iterable[Sequence[str]], separator: str = "\t") -> str:
    """Text that a spreadsheet would take for a formula gets a leading apostrophe."""

    def guarded(cell: str) -> str:
        plain_number = re.fullmatch(r"[+-]?[\d.,]+(?:e[+-]?\d+)?", cell)
        return f"'{cell}" if cell.lstrip("' ").startswith(("=", "+", "-", "@")) and not plain_number else cell

    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator="\n").writerows(
        [guarded(cell) for cell in row] for row in rows
    )
    return text.getvalue()


def from_spreadsheet(text: str) -> list[list[str]]:
    """The cells that a spreadsheet put on the clipboard, undoing the guard of `to_text`."""
    try:
        rows = list(csv.reader(io.StringIO(text.rstrip("\r\n"), newline=None), delimiter="\t"))
    except csv.Error as error:
        raise InputError(f"The clipboard does not hold a table ({error}).") from None
    return [[re.sub(r"^'(?=[' ]*[=+\-@])", "", cell) for cell in row] for row in rows]
