"""A table of results as plain data, for the window, the command line and the report alike."""

from collections.abc import Sequence
from typing import NamedTuple

from hydrodesk.model.quantities import Quantity
from hydrodesk.model.units import Units


class Tabular(NamedTuple):
    columns: Sequence[tuple[str, Quantity | None]]
    rows: Sequence[Sequence[str | float | None]]
    """Numbers are stored values of their column's quantity."""

    def headings(self, units: Units) -> list[str]:
        return [units.heading(*each) for each in self.columns]

    def texts(self, units: Units) -> list[list[str]]:
        return [
            [
                str(cell) if isinstance(cell, str) or quantity is None else units.figure(cell, quantity)
                for cell, (_, quantity) in zip(row, self.columns, strict=True)
            ]
            for row in self.rows
        ]
