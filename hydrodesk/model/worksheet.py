"""A worksheet as a project keeps it."""

from typing import Annotated, ClassVar

from pydantic import Field

from hydrodesk.model.base import Name
from hydrodesk.model.elements import Element, ElementType

_Value = Annotated[float, Field(strict=True)] | Annotated[str, Field(max_length=2000)] | None
_Rows = tuple[tuple[float, ...], ...]


class Worksheet(Element):
    """Only its inputs are kept, in stored units. The working is always done afresh."""

    noun: ClassVar[str] = "Worksheet"
    element_type: ClassVar[ElementType] = "sheet"
    sheet: Name
    """Which calculation it is, by the name that `hydrodesk calc` lists."""
    inputs: dict[str, _Value | _Rows] = Field(default_factory=dict)
    source: Annotated[str, Field(max_length=2000)] = ""
    """What it was filled from, for as long as those inputs are unchanged."""

    def __hash__(self) -> int:
        return hash((self.id, self.sheet, *sorted(self.inputs.items())))
