"""A scenario: named overrides on the base design."""

import json
from collections.abc import Mapping, Sequence
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, JsonValue, model_validator

from hydrodesk.model.base import Model, Name
from hydrodesk.model.elements import SHARED_DATA, Element, ElementType, Ref

PROJECT_GROUPS = (
    "site",
    "duty",
    "limits",
    "wet_well",
    "economics",
    "hydropower",
    "penstock",
    "surge_limits",
    "operation",
)
"""Their fields are overridden one by one, as in `site.altitude`. The liquid is overridden whole."""
SHAPE_FIELDS = ("id", "kind", "from_node", "to_node", "from", "to", "position", "bends")
"""All scenarios share one drawing."""


def override_key(path: Sequence[str]) -> str:
    """What an override calls the field at a path."""
    return ".".join(path[: 2 if path[0] in PROJECT_GROUPS else 1])


def project_changes(design: Model, overrides: Mapping[str, Any]) -> dict[str, Any]:
    """The design's own fields, as overrides leave them."""
    groups: dict[str, dict[str, Any]] = {}
    for key, value in overrides.items():
        group, _, name = key.partition(".")
        groups.setdefault(group, {})[name] = value
    return {
        group: getattr(design, group).replace(**fields) if group in PROJECT_GROUPS else fields[""]
        for group, fields in groups.items()
    }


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
        group, _, name = self.field.partition(".")
        of_project = self.field == "fluid" or (group in PROJECT_GROUPS and name)
        if self.field in SHAPE_FIELDS or (self.element is None and not of_project):
            raise ValueError(f"a scenario cannot change “{self.field}”")
        return self

    def __hash__(self) -> int:
        return hash((self.ref, self.field, json.dumps(self.value, sort_keys=True)))

    @property
    def ref(self) -> Ref | None:
        return Ref(self.element_type, self.element) if self.element_type and self.element else None

    def names(self, ref: Ref) -> bool:
        kind = "pattern" if self.field.endswith("tariff") else self.field
        return ref == self.ref or (ref.type in SHARED_DATA and (kind, self.value) == ref)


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
        key = "value" if ref.type in SHARED_DATA else "element"
        return self.replace(overrides=tuple(o.replace(**{key: name}) if o.names(ref) else o for o in self.overrides))
