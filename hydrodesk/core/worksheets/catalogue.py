"""Every worksheet, by name."""

import difflib
import functools

from pydantic import ValidationError

from hydrodesk.core.worksheets import (
    channels,
    displacement,
    fluids,
    momentum,
    pipes,
    potential,
    pumps,
    similitude,
    statics,
    turbines,
)
from hydrodesk.core.worksheets.sheet import Sheet
from hydrodesk.errors import InputError
from hydrodesk.model.fields import declared
from hydrodesk.model.problems import describe
from hydrodesk.model.worksheet import Worksheet

SHEETS: dict[str, type[Sheet]] = {
    each.name(): each
    for module in (pumps, displacement, turbines, momentum, statics, pipes, channels, fluids, potential, similitude)
    for each in vars(module).values()
    if isinstance(each, type) and issubclass(each, Sheet) and each is not Sheet
}


def sheet_named(name: str) -> type[Sheet]:
    if (key := name.lower().replace("_", "-")) not in SHEETS:
        near = [*difflib.get_close_matches(key, SHEETS, 3), *(each.name() for each in matching(name))][:3]
        hint = f"Did you mean {' or '.join(dict.fromkeys(near))}?" if near else "`hydrodesk calc` lists them."
        raise InputError(f"There is no worksheet “{name}”. {hint}")
    return SHEETS[key]


@functools.cache
def _words(kind: type[Sheet]) -> str:
    fields = (
        f"{view.label} {' '.join(kind.declaration(view.name).get('options', {}).values())}" for view in declared(kind)
    )
    return " ".join([kind.name(), kind.noun, kind.topic, kind.about(), *fields]).casefold()


def matching(text: str) -> list[type[Sheet]]:
    return [each for each in SHEETS.values() if all(word in _words(each) for word in text.casefold().split())]


def opened(saved: Worksheet) -> Sheet:
    """Raises InputError for one that this version cannot work."""
    try:
        return sheet_named(saved.sheet).model_validate(saved.inputs)
    except ValidationError as error:
        raise InputError(describe(error, saved.inputs)[0]) from None


def kept(sheet: Sheet, name: str, source: str = "") -> Worksheet:
    return Worksheet(id=name, sheet=sheet.name(), inputs=dict(sheet), source=source)
