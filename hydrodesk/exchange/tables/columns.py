"""A table as it is understood, column by column. The user may then correct it."""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar, Self

from hydrodesk.errors import InputError
from hydrodesk.exchange.tables.blocks import Numbers
from hydrodesk.exchange.tables.headings import require_no_multiple, unit_in
from hydrodesk.model.quantities import Quantity

Roles = Mapping[str, tuple[str, tuple[Quantity, ...]]]
"""What a column may hold: each role's label, and the quantities that its unit may be of."""
MOST_COLUMNS = 500


class MissingError(InputError):
    """The table does not say something that must not be guessed. `what` is a role, `columns`, `speed` or `dates`."""

    def __init__(self, message: str, what: str) -> None:
        super().__init__(message)
        self.what = what


@dataclass(frozen=True)
class Column:
    heading: str
    role: str
    unit: str | None
    group: str
    """Which impeller or contour it belongs to, where the table has several."""
    block: int
    numbers: Numbers

    def require_sound(self) -> None:
        if self.numbers.fault:
            raise InputError(f"column “{self.heading}”, {self.numbers.fault}.")
        require_no_multiple(self.heading)

    def without_unit(self, roles: Roles) -> MissingError:
        return MissingError(
            f"the unit of {roles[self.role][0].lower()} is not given, in column “{self.heading}”.", self.role
        )


@dataclass(frozen=True)
class Table:
    roles: ClassVar[Roles]
    name: str
    columns: tuple[Column, ...]

    @classmethod
    def unit_of(cls, heading: str, numbers: Numbers, role: str) -> str | None:
        quantities = cls.roles[role][1]
        return unit_in(f"({numbers.unit})" if numbers.unit else heading, quantities) if quantities else None

    def with_column(self, index: int, **changes: str | None) -> Self:
        changed = dataclasses.replace(self.columns[index], **changes)  # type: ignore[arg-type]
        if "role" in changes and "unit" not in changes:
            changed = dataclasses.replace(changed, unit=self.unit_of(changed.heading, changed.numbers, changed.role))
        return dataclasses.replace(self, columns=(*self.columns[:index], changed, *self.columns[index + 1 :]))
