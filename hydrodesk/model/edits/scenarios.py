"""Applying a scenario, and turning edits that are made in one into its overrides."""

from collections.abc import Collection
from typing import Any

from hydrodesk.errors import InputError
from hydrodesk.model.base import Model
from hydrodesk.model.design import Design
from hydrodesk.model.edits.naming import free_name
from hydrodesk.model.elements import Element, Ref
from hydrodesk.model.scenario import PROJECT_FIELDS, SHAPE_FIELDS, Override, Scenario


def scenario_named(design: Design, name: str) -> Scenario:
    found = next((each for each in design.scenarios if each.id == name), None)
    if found is None:
        known = ", ".join(f"“{each.id}”" for each in design.scenarios) or "none"
        raise InputError(f"there is no scenario “{name}”. The design has {known}.")
    return found


def in_scenario(design: Design, name: str | None) -> Design:
    """The design with a scenario's values in place, and no scenarios of its own. None is the base."""
    if name is None:
        return design
    changes = scenario_named(design, name).by_element()
    changed = [design.get(ref).replace(**fields) for ref, fields in changes.items() if ref]
    return design.replace(scenarios=(), **changes.get(None, {})).with_elements(*changed)


def add_scenario(design: Design, name: str, like: str | None = None) -> Design:
    if design.has(Ref("scenario", name)):
        raise InputError(f"There is already a scenario named “{name}”.")
    return design.with_elements(Scenario(id=name, overrides=scenario_named(design, like).overrides if like else ()))


def next_scenario_name(design: Design) -> str:
    return free_name({each.id for each in design.scenarios}, "Scenario 1")


def revert(design: Design, name: str, refs: Collection[Ref | None], fields: Collection[str]) -> Design:
    scenario = scenario_named(design, name)
    kept = tuple(each for each in scenario.overrides if each.ref not in refs or each.field not in fields)
    return design.with_elements(scenario.replace(overrides=kept))


def same_network(first: Design, second: Design) -> bool:
    """Whether an edit left every element, and how they are joined, as they were."""

    def network(design: Design) -> object:
        return [node.id for node in design.nodes], [(link.id, link.from_node, link.to_node) for link in design.links]

    return network(first) == network(second)


def _differences(base: Model, edited: Model, ref: Ref | None, fields: Collection[str]) -> list[Override]:
    differing = {name for name in fields if getattr(base, name) != getattr(edited, name)}
    values = edited.model_dump(mode="json", include=differing) if differing else {}
    where: dict[str, Any] = {"element_type": ref.type, "element": ref.id} if ref else {}
    return [Override(**where, field=name, value=value) for name, value in values.items()]


def absorb(base: Design, name: str, before: Design, after: Design) -> Design:
    """The base, once the scenario's design `before` has been edited to `after`, which has the same network.

    Values become overrides. The drawing, the title and the curves are shared by all scenarios.
    """
    scenario = scenario_named(base, name)
    touched = [
        new
        for old, new in zip((*before.nodes, *before.links), (*after.nodes, *after.links), strict=True)
        if old is not new
    ]
    redone = {None, *(element.ref for element in touched)}
    overrides = [each for each in scenario.overrides if each.ref not in redone]
    overrides += _differences(base, after, None, PROJECT_FIELDS)
    moved: list[Element] = []
    for element in touched:
        original, fields = base.get(element.ref), type(element).model_fields
        overrides += _differences(original, element, element.ref, [each for each in fields if each not in SHAPE_FIELDS])
        moved.append(original.replace(**{each: getattr(element, each) for each in fields if each in SHAPE_FIELDS}))
    own = {*PROJECT_FIELDS, "nodes", "links", "scenarios"}
    shared = {field: getattr(after, field) for field in Design.model_fields if field not in own}
    # A curve that this scenario no longer uses may still be the base's, or another scenario's.
    shared["pump_curves"] = tuple({curve.id: curve for curve in (*base.pump_curves, *after.pump_curves)}.values())
    return base.replace(**shared).with_elements(*moved, scenario.replace(overrides=tuple(overrides)))
