"""What each column of a table of pump data holds, and which curve it belongs to."""

import re

import numpy as np

from hydrodesk.errors import InputError
from hydrodesk.exchange.tables.blocks import Block
from hydrodesk.exchange.tables.cell_kinds import Kind
from hydrodesk.exchange.tables.headings import is_relative, unit_in
from hydrodesk.exchange.tables.pumps.catalogue import add_along_rows
from hydrodesk.exchange.tables.pumps.vocabulary import (
    CORRECTED,
    GAUGES,
    MODEL_QUANTITIES,
    NAMES,
    ROLES,
    SHUT_OFF,
    VOCABULARY,
    is_anothers,
    is_size,
    label_in,
    role_of,
)
from hydrodesk.exchange.tables.table import IGNORE, Column, Table
from hydrodesk.exchange.tables.values import SPEEDS, find_unit_of, settle_speed, stated
from hydrodesk.exchange.tables.words import BRACKETED, Words
from hydrodesk.model import quantities as q
from hydrodesk.model.pump_curve import SERIES

MOST_ROWS, MOST_COLUMNS = 100_000, 1000
_BY_PLACE = "by its place"
_MODELS = NAMES["model"] | Words("order item article")
_NO_CURVE = Words("duty rated_point guarantee* operating_point design_point bep best_efficiency system betriebspunkt")
_NO_HEAD = Words("level length elevation depth distance diameter bore height z width")


def _with_digitised_names(block: Block) -> None:
    """WebPlotDigitizer heads each pair of columns X and Y, under the curve's name."""
    rows = [block.sheet.row(row) for row in block.above[-2:]]
    if len(rows) == 2 and {cell.lower() for cell in rows[1]} - {""} == {"x", "y"}:
        names = [name or before for before, name in zip(["", *rows[0]], rows[0], strict=False)]
        flows = ["flow of " + re.sub(r"[(\[].*", "", name) for name in names]
        block.headings = [flows[n] if axis.lower() == "x" else names[n] for n, axis in enumerate(rows[1])]
        block.over, block.heading_rows = [""] * len(names), block.above[-2:]


def _role(column: Column) -> str:
    """What stands over a heading may name its quantity, say which side of the pump it is, or name a model."""
    heading = column.heading.partition("\\")[0]
    over = column.over or column.block.over[column.index]
    role, whole = role_of(heading), f"{over} {heading}"
    qualifies = len(over.split()) < 3 and not re.search(r"\d", over) and not column.block.sheet.turned_from
    if role == IGNORE:
        role = IGNORE if role_of(whole) in MODEL_QUANTITIES else role_of(whole)
    elif qualifies and (role_of(whole) in (*GAUGES, "input_power") or is_anothers(whole)):
        role = role_of(whole)
    if role == "model":
        names_points = len(column.distinct[0]) > len(column.block.rows) / 2 + 1
        return IGNORE if names_points or column.kind == Kind.BLANK else role
    return role if column.kind == Kind.MEASURE or np.isfinite(column.sample).any() else IGNORE


def _title_of_curves(columns: list[Column]) -> str:
    """A corner or a title that names a quantity which no column has."""
    block, roles = columns[0].block, {each.role for each in columns}
    said = [*(each.heading.partition("\\")[2] for each in columns), *block.over, *block.titles[:3]]
    return next((text for text in said if role_of(text) in {"flow", *SERIES} - roles), "")


def _unnamed_curves(columns: list[Column]) -> None:
    """Columns that are headed only by a size, a model or a unit hold what the title or the unit says."""
    roles = {each.role for each in columns}
    unnamed = [each for each in columns if each.role in (IGNORE, "model") and each.heading and not each.given]
    unnamed = [each for each in unnamed if each.kind in (Kind.NUMBER, Kind.MEASURE) and not is_anothers(each.name)]
    unnamed = [each for each in unnamed if not _NO_HEAD.found_in(each.name)]
    if len(roles & {"flow", "head"}) == 1 and "discharge" not in roles:
        missing, title = "flow" if "head" in roles else "head", _title_of_curves(columns)
        by_unit = [each for each in unnamed if unit_in(each.heading, ROLES[missing].quantities)]
        for each in by_unit:
            each.role, each.why = missing, "by its unit"
        for each in unnamed if title and not by_unit else ():
            if not BRACKETED.search(each.heading):
                each.role, each.why = role_of(title), f"by “{title[:40]}”"
    for each in unnamed:
        if each.heading.strip("()[] ") == "%" and "efficiency" not in roles:
            each.role, each.why = "efficiency", "by its unit"


def _as_the_grid_has_them(table: Table, columns: list[Column]) -> None:
    for each, role in zip(columns, table.answers.usual_roles, strict=False):
        if not each.given:
            each.role, each.why = role, _BY_PLACE
    text = "The columns have no headings, so they are taken in the order and the units of the curve's own table."
    table.say("columns_assumed", "warning", text)


def _label(column: Column) -> str:
    heading = column.heading.removeprefix("flow of ").partition("\\")[0]
    if column.block.sheet.turned_from and column.over:
        return column.over
    label = " ".join(filter(None, (label_in(column.over), label_in(heading))))
    under_models = label.isdigit() and NAMES["model"].found_in(column.block.headings[column.block.valued[0]])
    return f"model {label}" if under_models else "" if CORRECTED.found_in(label) else label


def _unit_from_beside(column: Column, columns: list[Column]) -> None:
    """A sheet gives both heads in one unit, and a family of curves may state theirs once."""
    is_npsh = column.role == "npsh_required"
    role = "head" if is_npsh else column.role
    beside = {each.unit for each in columns if each.role == role and each.unit}
    if len(beside) == 1 and (beside <= set(q.HEAD.units) if is_npsh else column.group):
        column.unit, column.unit_source = beside.pop(), f"as the {role.replace('_', ' ')} beside it"
    elif not is_npsh:
        column.unit = unit_in(" ".join(each.heading.partition("\\")[2] for each in columns), ROLES[role].quantities)


def _find_units(table: Table, columns: list[Column]) -> None:
    for each in (each for each in columns if ROLES[each.role].quantities):
        kin = "power" if each.role == "input_power" else "head" if each.role in GAUGES else each.role
        heading = each.heading.partition("\\")[0]
        find_unit_of(table, each, NAMES[kin], kin, heading="" if is_size(heading) else heading)
        if each.why == _BY_PLACE and not each.unit:
            each.unit = table.answers.usual_units.unit(ROLES[each.role].quantities[0])
            each.unit_source = "as in the project"
    for each in columns:
        if (
            each.role in ("flow", *SERIES)
            and ROLES[each.role].quantities
            and not (each.unit or is_relative(each.heading))
        ):
            _unit_from_beside(each, columns)


def _with_rates(block: Block) -> None:
    """A sump pump's table heads its columns `Gal.` and `Liters`, under a title that says per minute."""
    if period := re.search(r"\bper (minute|hour)", " ".join(block.titles[:3]), re.I):
        for name, unit in ((r"gal(lons?)?", "gal"), (r"lit(er|re)s?", "L")):
            block.headings = [
                re.sub(rf"(?i)\b{name}\.?$", f"{unit}/{period[1].lower()}", each) for each in block.headings
            ]


def _with_models_over(block: Block) -> None:
    """A lone heading over a first column of heads, the models some rows above, and the flow's unit in a title."""
    first, start = block.valued[0], int(block.rows[0])
    rows = [block.sheet.row(row) for row in range(max(start - 10, 0), start)][::-1]
    if not rows or any(rows[0][first + 1 :]) or role_of(rows[0][first]) != "head":
        return
    models = next((row for row in rows if _MODELS.found_in(row[first]) and all(row[n] for n in block.valued)), None)
    unit = next(filter(None, (unit_in(" ".join(row), [q.FLOW]) for row in rows)), None)
    if models and unit:
        block.headings = [f"Flow ({unit})" if cell else "" for cell in models]
        block.over = [f"model {cell}" if cell.isdigit() else cell for cell in models]
        block.headings[first], block.over[first] = rows[0][first], ""
        block.heading_rows, block.goes_on = [start - 1], None


def _without_shut_off_row(block: Block) -> None:
    """Under a column of heads, it holds heads where the other rows hold flows, and is read by itself."""
    first = block.valued[0]
    if (
        len(block.rows) > 1
        and SHUT_OFF.found_in(block.sheet.text(block.rows[-1], first))
        and role_of(block.headings[first]) != "flow"
    ):
        block.rows = block.rows[:-1]


def _leave_out_the_uncorrected(columns: list[Column]) -> None:
    """A test sheet may give each point as measured, and again at the rated speed."""
    corrected = [
        each
        for each in columns
        if each.role != IGNORE and CORRECTED.found_in(f"{each.over or each.block.over[each.index]} {each.heading}")
    ]
    whole = {"flow", "head"} <= {each.role for each in corrected}
    for each in columns:
        if whole and each not in corrected and each.role in ("flow", "speed", *GAUGES, *SERIES):
            if each.role != "efficiency" or any(other.role == each.role for other in corrected):
                each.leave_out("the values corrected to the rated speed are used")
        elif not whole and each in corrected and any(other.role == "speed" for other in columns):
            each.leave_out("it is corrected for speed, and its flow is not")


def _leave_out_ratings(columns: list[Column]) -> None:
    """No pump draws one power at every flow."""
    models = next((len(each.distinct[0]) for each in columns if each.role == "model"), 0)
    for each in (each for each in columns if each.role in ("power", "input_power") and len(each.block.rows) > 2):
        values = each.sample[np.isfinite(each.sample)]
        if len(set(values)) <= len(values) / 3 < 20 or len(values) < models:
            each.leave_out("it does not change with the flow, so it is a motor's rating")


def _has_curve(block: Block) -> bool:
    roles = {role_of(block.headings[n]) for n in block.valued}
    return "flow" in roles and bool(roles & {"head", "discharge"}) and len(block.rows) > 1


def _add_columns(table: Table) -> None:
    blocks = table.find(VOCABULARY, MOST_ROWS)
    for sheet in table.chosen_sheets():
        own = [block for block in blocks if block.sheet is sheet]
        for block in own:
            _with_digitised_names(block)
            _with_rates(block)
            _with_models_over(block)
            _without_shut_off_row(block)
        if any(map(_has_curve, own)) or not add_along_rows(table, sheet):
            for block in own:
                table.add(block)
        if len(table.columns) > MOST_COLUMNS:
            raise InputError(f"the table has more than the limit of {MOST_COLUMNS:,} columns.")
    if not table.columns:
        raise InputError("no columns of numbers were found. A curve needs at least a flow and a head.")


def _name_in_notes(table: Table) -> str:
    notes = table.all_notes()
    for sheet in table.sheets:
        for row in (row for row in range(min(sheet.height, 30)) if sheet.line(row) in notes):
            cells = [cell for cell in sheet.row(row) if cell]
            if len(cells) == 2 and cells[0].lower().rstrip(":") in ("name", "model", "pump"):
                return cells[1]
    return ""


def understand(table: Table) -> None:
    _add_columns(table)
    bare = not any(each.heading for each in table.columns)
    for columns in table.blocks.values():
        for each in (each for each in columns if not each.given):
            each.role = _role(each)
            each.why = "it is not the pump's own" if each.role == IGNORE and is_anothers(each.name) else ""
        _unnamed_curves(columns)
        _leave_out_the_uncorrected(columns)
        _leave_out_ratings(columns)
        if bare and table.answers.usual_roles:
            _as_the_grid_has_them(table, columns)
        for each in columns:
            each.group = _label(each) if each.role in ("flow", *SERIES) else ""
    for block in list(table.blocks)[1:]:
        title = next(iter(block.titles), "")
        if _NO_CURVE.found_in(title) and (len(block.rows) < 3 or "system" in title.lower()):
            table.leave_block(block, f"under “{title[:40]}”, they are no points of the pump's curve")
    for columns in table.blocks.values():
        _find_units(table, columns)
    places = table.all_notes(), [each.name for each in table.used("flow", *SERIES)], [table.name]
    settle_speed(table, next(filter(None, (stated(lines, SPEEDS, q.SPEED) for lines in places)), None))
    table.name = " ".join((table.answers.name or _name_in_notes(table) or table.name).split())[:70]
