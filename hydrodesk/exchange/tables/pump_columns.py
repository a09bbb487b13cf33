"""What a table of pump data is understood to hold."""

import dataclasses
import difflib
import itertools
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar

from hydrodesk.errors import InputError
from hydrodesk.exchange.tables.blocks import Block, as_text, find_blocks, transposed
from hydrodesk.exchange.tables.cells import Sheet, is_number
from hydrodesk.exchange.tables.columns import MOST_COLUMNS, Column, Roles, Table
from hydrodesk.exchange.tables.headings import unit_in, words_of
from hydrodesk.model import quantities as q
from hydrodesk.model.numerals import DecimalMark
from hydrodesk.model.pump_curve import SERIES
from hydrodesk.model.units import find_unit, to_stored

ROLES: Roles = {
    "flow": ("Flow", (q.FLOW,)),
    **{name: (label, (quantity,)) for name, (label, quantity) in SERIES.items()},
    "head": ("Head", (q.HEAD, q.PRESSURE)),
    "npsh_required": (SERIES["npsh_required"][0], (q.HEAD, q.PRESSURE)),
    "impeller": ("Impeller diameter", (q.DIAMETER,)),
    "speed": ("Speed", (q.SPEED,)),
    "ignore": ("Not used", ()),
}
_WORDS = {
    "flow": "q flow flowrate capacity debit caudal vazao portata forderstrom volumenstrom durchfluss расход подача",
    "head": "h head tdh tmh hmt altura hauteur prevalenza forderhohe foerderhoehe напор dp δp pressure druck pression",
    "efficiency": "eff efficiency eta η wirkungsgrad rendement rendimento rendimiento кпд",
    "power": "p p2 power bhp bkw shaft leistung leistungsbedarf puissance potencia potenza мощность",
    "input_power": "p1 pel",
    "npsh_required": "npsh npshr npsh3 npshreq",
    "impeller": "impeller diameter dia d2 trim",
    "speed": "speed rpm drehzahl",
}
_ROLE_OF_WORD = {word: role for role, words in _WORDS.items() for word in words.split()}
_ELECTRICAL = {"electrical", "electric", "elec", "el", "p1", "wire", "mains", "motor"}
_NOT_THE_PUMPS = {"system", "npsha", "available", "static", "suction", "velocity", "loss", "overall"}


@dataclass(frozen=True)
class PumpTable(Table):
    roles: ClassVar[Roles] = ROLES
    speed_rpm: float | None = None
    impeller_diameter: float | None = None


def _role_of_word(word: str) -> str | None:
    word = word if word in _ROLE_OF_WORD else re.sub(r"xflow$|(?<=[a-z])\d{2,}$", "", word)
    near = difflib.get_close_matches(word, _ROLE_OF_WORD, 1, 0.85) if len(word) > 6 else []
    return _ROLE_OF_WORD.get(near[0] if near else word)


def named_roles(heading: str) -> list[str]:
    return [
        role
        for word in words_of(re.sub(r"[(\[].*?/.*?[)\]]|\S+/[hsdH]\w*", " ", heading))
        if (role := _role_of_word(word))
    ]


def _role(heading: str) -> str:
    words, roles = set(words_of(heading)), named_roles(heading)
    role = next((each for each in roles if each not in ("impeller", "speed")), roles[0] if roles else "ignore")
    if words & _NOT_THE_PUMPS and not {"net", "positive"} <= words:
        return "ignore"
    if {"net", "positive"} <= words:
        return "npsh_required"
    if role == "efficiency" and words & _ELECTRICAL:
        return "ignore"
    if role in ("power", "input_power") and unit_in(heading, [q.PRESSURE]):
        return "head"
    if role == "ignore" and unit_in(heading, [q.FLOW]):
        return "flow"
    if role == "power" or (role == "ignore" and unit_in(heading, [q.POWER])):
        return "input_power" if words & _ELECTRICAL or ("input" in words and "pump" not in words) else "power"
    return role


def _group(heading: str) -> str:
    """The impeller that a heading names: `261_1_headxflow`, `H Ø233 mm` or `all_1_npshxflow`."""
    if stacked := re.match(r"(\d+(?:\.\d+)?)_(\d+)_", heading):
        return stacked[1] + (f" × {stacked[2]} stages" if stacked[2] != "1" else "")
    sized = re.search(
        r"(?<![\d.,])(\d{2,5}(?:[.,]\d+)?|\d(?:[.,]\d+)?(?= ?(?:in\b|\")))(?!\d) ?(mm|in\b|\"|rpm)?", heading, re.I
    )
    return f"{sized[1]} {(sized[2] or '').lower()}".strip() if sized else ""


def _headings(block: Block) -> tuple[list[str], int]:
    """Each column's heading, from the fewest rows above the numbers that name a flow and a head."""
    rows = [[cell.lstrip("# ") for cell in row[: len(block.columns)]] for row in block.above]
    if len(rows) > 1 and {cell.lower() for cell in rows[-1]} - {""} == {"x", "y"}:  # WebPlotDigitizer's pairs
        names = [name or before for before, name in zip(["", *rows[-2]], rows[-2], strict=False)]
        flows = ["flow of " + re.sub(r"[(\[].*", "", name) for name in names]
        return [flows[i] if axis.lower() == "x" else names[i] for i, axis in enumerate(rows[-1])], 2
    for depth in range(1, min(len(rows), 3) + 1):
        joined = [" ".join(filter(None, cells)) for cells in zip(*rows[-depth:], strict=True)]
        if {"flow", "head"} <= {_role(heading) for heading in joined} and any(map(named_roles, rows[-depth])):
            return joined, depth
    return (rows[-1], 1) if rows else ([""] * len(block.columns), 0)


def _subtitle(row: Sequence[str]) -> str:
    """The row, where it names an impeller or a speed. Any other remark does not start a new curve."""
    line = " ".join(row)
    return _group(line) if re.search(r'impeller|laufrad|ø|\d ?(mm|in\b|"|rpm)', line, re.I) else ""


def _columns(block: Block, number: int, several: bool) -> list[Column]:
    headings, depth = _headings(block)
    over = block.above[-depth - 1] if depth < len(block.above) else []
    roles = [_role(heading) for heading in headings]
    groups = [_group(heading.removeprefix("flow of ")) for heading in headings]
    if over and (several or (roles.count("head") > 1 and not any(groups))):  # the impellers are named in a row above
        carried = ""
        for index, cell in enumerate([_subtitle(over)] * len(groups) if several else over[: len(groups)]):
            groups[index] = groups[index] or (carried := _group(cell) or cell.strip() or carried)
    return [
        Column(
            heading or f"Column {index + 1}", role, PumpTable.unit_of(heading, numbers, role), group, number, numbers
        )
        for index, (heading, role, group, numbers) in enumerate(
            zip(headings, roles, groups, block.columns, strict=True)
        )
        if any(value is not None for value in numbers.values) or (numbers.fault and role != "ignore")
    ]


def _blocks(sheet: Sheet, decimal: DecimalMark | None) -> tuple[list[Block], list[list[str]]]:
    """Catalogues often run the flows along a row, with the names in the first column."""
    along = [row for row in sheet if row and sum(map(is_number, row)) > 2 and not is_number(row[0])]
    if {"flow", "head"} <= {_role(as_text(row[0])) for row in along}:
        rest = [[as_text(cell) for cell in row] for row in sheet if row not in along]
        return find_blocks(transposed(along), decimal)[0], rest
    return find_blocks(sheet, decimal)


def _with_headings(blocks: Sequence[Block]) -> list[Block]:
    """A block that follows only a remark or a subtitle goes on under the headings of the one before."""
    headed: list[Block] = []
    for block in blocks:
        if headed and sum(_role(heading) != "ignore" for heading in _headings(block)[0]) < 2:
            before = headed[-1].above[len(headed[-1].above) - _headings(headed[-1])[1] :]
            padded = [[*row, *[""] * (len(block.columns) - len(row))] for row in before]
            block = dataclasses.replace(block, above=[*block.above, *padded])
        headed.append(block)
    return headed


def stated(rows: Sequence[Sequence[str]], patterns: Sequence[str], quantity: q.Quantity) -> float | None:
    """A value that the text around the table states, if it states only one."""
    values = set()
    for line in (" ".join(row) for row in rows):
        for match in (found for pattern in patterns for found in re.finditer(pattern, line[:500], re.I)):
            number = re.sub(r"[.,](?=\d{3}$)", "", match["number"]) if quantity is q.SPEED else match["number"]
            unit = find_unit(match.groupdict().get("unit") or quantity.stored, quantity)
            values.add(to_stored(float(number.replace(",", ".")), unit, quantity))
    return values.pop() if len(values) == 1 and min(values) > 0 else None


_NUMBER = r"(?<![\d.,])(?P<number>\d+(?:[.,]\d+)?)"
SPEEDS = (rf"{_NUMBER}[ _]*(?:rpm|1/min|r/min|u/min|min-1|tr/min)", rf"\brpm\W{{0,4}}{_NUMBER}")
_IMPELLERS = (
    rf"(?:impeller|laufrad|ø)\D{{0,16}}{_NUMBER} *(?P<unit>mm|in\b|\")",
    rf"impeller\D{{0,12}}[(\[](?P<unit>mm|in)[)\]]\W{{0,3}}{_NUMBER}",
)


def _told_apart(columns: list[Column]) -> list[Column]:
    """Tables that nothing names are one curve where the flows run on, and several where they start again."""
    spans: dict[int, tuple[float, float]] = {}
    for block in dict.fromkeys(each.block for each in columns if each.role == "head" and not each.group):
        flows = [
            x
            for each in columns
            if (each.block, each.role) == (block, "flow")
            for x in each.numbers.values
            if x is not None
        ]
        spans[block] = min(flows, default=0.0), max(flows, default=0.0)
    if all(low >= high for (_, high), (low, _) in itertools.pairwise(sorted(spans.values()))):
        return columns
    names = {block: f"table {number}" for number, block in enumerate(spans, 1)}
    return [dataclasses.replace(each, group=each.group or names.get(each.block, "")) for each in columns]


def understand(sheets: Mapping[str, Sheet], name: str, decimal: DecimalMark | None = None) -> PumpTable:
    """Raises AmbiguousNumberError where the decimal mark is needed and cannot be told."""
    blocks: list[tuple[str, Block]] = []
    text: list[list[str]] = []
    for title, sheet in sheets.items():
        if max(map(len, sheet), default=0) > 20 * MOST_COLUMNS:
            raise InputError(f"the table is wider than the limit of {MOST_COLUMNS} columns.")
        found, rest = _blocks(sheet, decimal)
        blocks += [(title, block) for block in _with_headings(found)]
        text += [*rest, *(row for block in found for row in block.above)]
    if not blocks:
        raise InputError("no columns of numbers were found. A curve needs at least a flow and a head.")
    if sum(len(block.columns) for _, block in blocks) > MOST_COLUMNS:
        raise InputError(f"the table has more than the limit of {MOST_COLUMNS} columns.")
    with_head = sum("head" in map(_role, _headings(block)[0]) for _, block in blocks)
    columns: list[Column] = []
    for number, (title, block) in enumerate(blocks):
        fallback = (_group(title) or title) if with_head > 1 and len(sheets) > 1 else ""
        columns += [dataclasses.replace(c, group=c.group or fallback) for c in _columns(block, number, with_head > 1)]
    columns = _told_apart(columns)
    named = next(
        (row[1] for row in text if len(row) > 1 and row[0].lower() in ("name", "model", "pump") and row[1]), ""
    )
    speed = stated(text, SPEEDS, q.SPEED) or stated([[name]], SPEEDS, q.SPEED)
    return PumpTable(
        " ".join((named or name).split())[:70], tuple(columns), speed, stated(text, _IMPELLERS, q.DIAMETER)
    )
