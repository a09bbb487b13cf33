"""Tables of results as plain data, for the window, the command line and the report alike."""

from collections.abc import Sequence
from typing import NamedTuple

from hydrodesk.model import quantities as q
from hydrodesk.model.quantities import Amount, Quantity
from hydrodesk.model.units import Units

Cell = str | float | Amount | None
"""A number is a stored value of its column's quantity. An amount has its own, whose unit its row must name."""
Facts = Sequence[tuple[str, Amount | str]]
"""Single values, each with its label."""


def amount_of(cell: Cell, quantity: Quantity | None) -> Amount | None:
    return (
        cell
        if isinstance(cell, Amount)
        else None
        if cell is None or isinstance(cell, str)
        else (quantity or q.NUMBER)(cell)
    )


def cell_text(cell: Cell, quantity: Quantity | None, units: Units) -> str:
    if isinstance(cell, str | int) and not (quantity and isinstance(cell, int)):
        return str(cell)
    return units.figure(*amount) if (amount := amount_of(cell, quantity)) else "–"


def worded_facts(facts: Facts, units: Units) -> list[tuple[str, str]]:
    return [(label, value if isinstance(value, str) else units.show(*value)) for label, value in facts]


class Tabular(NamedTuple):
    columns: Sequence[tuple[str, Quantity | None]]
    rows: Sequence[Sequence[Cell]]

    def headings(self, units: Units) -> list[str]:
        return [units.heading(*each) for each in self.columns]

    def texts(self, units: Units) -> list[list[str]]:
        return [
            [cell_text(cell, quantity, units) for cell, (_, quantity) in zip(row, self.columns, strict=True)]
            for row in self.rows
        ]
