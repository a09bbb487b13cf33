"""A scenario: named overrides on the base design."""

import json
from typing import Annotated, Any, ClassVar, Literal, Self, TypeVar

from pydantic import Field, JsonValue, model_validator

from hydrodesk.model.base import Model, Name
from hydrodesk.model.elements import Element, ElementType, Ref

M = TypeVar("M", bound=Model)

PROJECT_FIELDS = ("fluid", "site", "duty", "limits", "wet_well", "economics")
SHAPE_FIELDS = ("id", "kind", "from_node", "to_node", "from", "to", "position", "bends")
"""All scenarios share one drawing."""


class Override(Model):
    """One field's value, as the JSON form writes it. With no element, the field is one of the project's own."""

    element_type: Literal["node", "link"] | None = None
    element: Name | None = None
    field: str
    value: JsonValue = None

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if (self.element is None) != (self.element_type is None):
            raise ValueError("element and element_type go together")
        if self.field in SHAPE_FIELDS or (self.element is None and self.field not in PROJECT_FIELDS):
            raise ValueError(f"a scenario cannot change “{self.field}”")
        return self

    def __hash__(self) -> int:
        return hash((self.ref, self.field, json.dumps(self.value, sort_keys=True)))

    @property
    def ref(self) -> Ref | None:
        return Ref(self.element_type, self.element) if self.element_type and self.element else None

    def names(self, ref: Ref) -> bool:
        return ref == self.ref or (ref.type == "curve" and (self.field, self.value) == ("curve", ref.id))


class Scenario(Element):
    noun: ClassVar[str] = "Scenario"
    element_type: ClassVar[ElementType] = "scenario"
    overrides: Annotated[tuple[Override, ...], Field(max_length=200_000)] = ()

    def by_element(self) -> dict[Ref | None, dict[str, Any]]:
        changes: dict[Ref | None, dict[str, Any]] = {}
        for each in self.overrides:
            changes.setdefault(each.ref, {})[each.field] = each.value
        return changes

    def following(self, ref: Ref, name: str) -> Self:
        """This scenario once `ref` is called `name`."""
        key = "value" if ref.type == "curve" else "element"
        return self.replace(overrides=tuple(o.replace(**{key: name}) if o.names(ref) else o for o in self.overrides))
