"""A small table whose columns are known beforehand, such as a pump's four quadrants or a tank's areas."""

from collections.abc import Mapping, Sequence

from hydrodesk.errors import InputError
from hydrodesk.exchange.tables.blocks import find_blocks
from hydrodesk.exchange.tables.cells import Sheet
from hydrodesk.exchange.tables.headings import stated_unit, words_of
from hydrodesk.model.base import TableColumn
from hydrodesk.model.units import Units, find_unit, to_stored


def _place(wanted: TableColumn, headings: Sequence[str], taken: Sequence[int | None]) -> int | None:
    for word in wanted.words.split():
        found = [number for number, text in enumerate(headings) if word in words_of(text) and number not in taken]
        if len(found) == 1:
            return found[0]
    return None


def read_rows(sheets: Mapping[str, Sheet], wanted: Sequence[TableColumn], units: Units) -> list[tuple[float, ...]]:
    """Columns are found by their headings, or else taken in order. One that states no unit is in `units`."""
    blocks = [block for sheet in sheets.values() for block in find_blocks(sheet)[0]]
    if not blocks:
        raise InputError("it holds no table of numbers.")
    block = max(blocks, key=lambda each: len(each.rows))
    filled = [number for number, each in enumerate(block.columns) if any(value is not None for value in each.values)]
    lines = [line for line in block.above[-2:] if sum(map(bool, line)) > 1]
    headings = [" ".join(line[number] for line in lines) for number in filled]
    places: list[int | None] = []
    for each in wanted:
        places.append(_place(each, headings, places))
    if len(filled) == len(wanted):
        left = iter(number for number in range(len(filled)) if number not in places)
        places = [next(left) if place is None else place for place in places]
    series = []
    for each, place in zip(wanted, places, strict=True):
        if place is None:
            raise InputError(f"no column is headed {each.label}. It needs {', '.join(c.label for c in wanted)}.")
        numbers = block.columns[filled[place]]
        if numbers.fault or None in numbers.values:
            cause = numbers.fault or f"row {block.rows[numbers.values.index(None)]} is blank"
            raise InputError(f"{each.label}: {cause}.")
        stated = find_unit(numbers.unit, each.quantity) if numbers.unit else stated_unit(headings[place], each.quantity)
        unit = stated or units.unit(each.quantity)
        series.append([to_stored(value or 0.0, unit, each.quantity) for value in numbers.values])
    return list(zip(*series, strict=True))
