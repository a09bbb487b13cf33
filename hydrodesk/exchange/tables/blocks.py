"""The blocks of numbers in a sheet, each with the rows of text above it."""

import math
from dataclasses import dataclass

from hydrodesk.errors import InputError
from hydrodesk.exchange.tables.cells import Cell, Sheet, is_number
from hydrodesk.model.numerals import DecimalMark, readings, split_numeral

_BLANKS = {"", "-", "–", "—", "--", "n/a", "na", "n.a.", "nan", "null", "none", "#n/a"}


class AmbiguousNumberError(InputError):
    """The table does not show whether its points or commas are decimal."""


@dataclass(frozen=True)
class Numbers:
    """One column of a block."""

    values: tuple[float | None, ...]
    unit: str
    """The unit that its cells carry, if any."""
    fault: str
    """What is wrong with its first bad cell. That matters only if the column is used."""


@dataclass(frozen=True)
class Block:
    above: list[list[str]]
    """The rows of text since the last block, without empty ones, and padded to the block's width."""
    columns: list[Numbers]
    rows: tuple[int, ...]
    """Row numbers in the sheet, from 1."""


def _blank(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.lower() in _BLANKS


def as_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def transposed(sheet: Sheet) -> Sheet:
    width = max(map(len, sheet), default=0)
    return [list(column) for column in zip(*([*row, *[""] * (width - len(row))] for row in sheet), strict=True)]


def find_blocks(sheet: Sheet, decimal: DecimalMark | None = None) -> tuple[list[Block], list[list[str]]]:
    """The blocks, and the rows of text that follow the last.

    A block starts at a row of two or more numbers with no words in the columns that hold numbers. It runs to the
    next row of words; a stray word among its numbers is a fault of that column.
    """
    numeric = [{i for i, cell in enumerate(row) if is_number(cell)} for row in sheet]
    worded = [
        {i for i, cell in enumerate(row) if not _blank(cell)} - numbers
        for row, numbers in zip(sheet, numeric, strict=True)
    ]
    lead: dict[int, int] = {}
    for numbers, words in zip(numeric, worded, strict=True):
        if len(numbers) > 1:
            for index in numbers | words:
                lead[index] = lead.get(index, 0) + (1 if index in numbers else -1)
    of_numbers = {index for index, margin in lead.items() if margin >= 0}

    found: list[tuple[list[list[Cell]], list[int]]] = []
    above: list[list[Cell]] = []
    for number, (row, numbers, words) in enumerate(zip(sheet, numeric, worded, strict=True)):
        if not numbers and not words:
            continue
        clean = len(numbers) > 1 and not words & of_numbers
        # A row of numbers with one bad cell, straight under the headings, starts the block. It is no heading itself.
        under_headings = bool(above) and len(above[-1]) >= len(row) > 2 and all(cell != "" for cell in above[-1])
        one_bad = len(words) == 1 and len(numbers) > 1
        clean = clean or (one_bad and (under_headings or (bool(above) and min(words) > min(numbers))))
        first = as_text(row[min(numbers | words)])
        labelled = first[0].isalpha() and min(words, default=-1) in of_numbers and len(numbers) < 2 and len(first) > 3
        remark = not numbers or first.startswith("#") or labelled
        if clean and (above or not found):
            found.append((above, [number]))
            above = []
        elif found and not above and (clean or not remark):
            found[-1][1].append(number)
        else:
            above.append(row)

    cells = [(n + 1, sheet[n][i]) for _, rows in found for n in rows for i in numeric[n]]
    mark = decimal or decimal_mark(cells)
    blocks = []
    for heading, rows in found:
        width = max(len(sheet[n]) for n in rows)
        columns = [
            _column([(n + 1, sheet[n][i] if i < len(sheet[n]) else "") for n in rows], mark) for i in range(width)
        ]
        padded = [[*map(as_text, row), *[""] * (width - len(row))] for row in heading]
        blocks.append(Block(padded, columns, tuple(n + 1 for n in rows)))
    return blocks, [[as_text(cell) for cell in row] for row in above]


def meanings_of(cell: str) -> dict[DecimalMark, float]:
    parts = split_numeral(cell)
    return readings(parts[0]) if parts else {}


def decimal_mark(cells: list[tuple[int, Cell]]) -> DecimalMark | None:
    """The mark that all of the table's numbers agree on; None where none of them depends on it."""
    shown: set[DecimalMark] = set()
    doubtful = None
    for row, cell in cells:
        if isinstance(cell, str) and ("." in cell or "," in cell):
            meanings = meanings_of(cell)
            if len(meanings) == 1:
                shown |= set(meanings)
            elif doubtful is None and len(set(meanings.values())) > 1:
                doubtful = f"row {row}: “{cell}” could be {meanings['.']:g} or {meanings[',']:g}."
    if len(shown) != 1 and doubtful:
        raise AmbiguousNumberError(f"{doubtful} Say whether the decimal mark is a point or a comma.")
    return shown.pop() if len(shown) == 1 else None


def _suffix(cell: Cell) -> str:
    return parts[1] if isinstance(cell, str) and (parts := split_numeral(cell)) else ""


def _column(cells: list[tuple[int, Cell]], mark: DecimalMark | None) -> Numbers:
    """Among bare numbers, letters after any but the first are a slip, such as 2O for 20, and no unit."""
    values: list[float | None] = []
    units: set[str] = set()
    bare = any(not _suffix(cell) and as_text(cell).strip("0.,") for _, cell in cells if is_number(cell))
    fault = ""
    for row, cell in cells:
        value = None
        if not isinstance(cell, str):
            value = cell
        elif is_number(cell) and (parts := split_numeral(cell)) and not (bare and parts[1] not in ("", "%") and values):
            meanings = readings(parts[0])
            value = meanings.get(mark) if mark else next(iter(meanings.values()))
            units |= {parts[1]} - {""}
        if (value is None or not math.isfinite(value)) and not _blank(cell):
            value, fault = None, fault or f"row {row}: “{as_text(cell)[:40]}” is not a number"
        values.append(value)
    if len(units) > 1:
        fault = fault or f"its cells have different units: {', '.join(sorted(units))}"
    return Numbers(tuple(values), min(units, default=""), fault)
