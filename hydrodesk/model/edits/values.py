"""Setting a field, on one element, a whole selection or the project."""

from collections.abc import Sequence
from typing import Any

from hydrodesk.errors import InputError
from hydrodesk.model.design import Design
from hydrodesk.model.edits.building import Edited
from hydrodesk.model.edits.naming import rename
from hydrodesk.model.elements import Element, Ref
from hydrodesk.model.fields import FieldView
from hydrodesk.model.problems import plain_errors
from hydrodesk.model.units import SI, Units


def set_field(design: Design, refs: Sequence[Ref], field: FieldView, value: Any, units: Units = SI) -> Edited:
    """With no refs, the field is the project's. Either every element takes the value, or none does."""
    if not refs or field.path == ("id",):
        with plain_errors(field.quantity, units):
            if not refs:
                return Edited(field.set(design, value), ())
            return Edited(rename(design, refs[0], value), (Ref(refs[0].type, value),))
    changed: list[Element] = []
    for ref in refs:
        try:
            with plain_errors(field.quantity, units):
                changed.append(field.set(design.get(ref), value))
        except InputError as error:
            raise InputError(f"“{ref.id}”: {error}" if len(refs) > 1 else str(error)) from None
    with plain_errors():
        return Edited(design.with_elements(*changed), tuple(refs))
