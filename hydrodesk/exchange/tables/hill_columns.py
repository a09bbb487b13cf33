"""What a table of a turbine's hill is understood to hold: scattered points, or a pair of columns for each contour."""

import dataclasses
import itertools
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar

from hydrodesk.errors import InputError
from hydrodesk.exchange.tables.blocks import Block, as_text, find_blocks
from hydrodesk.exchange.tables.cells import Sheet, is_number
from hydrodesk.exchange.tables.columns import MOST_COLUMNS, Column, Roles, Table
from hydrodesk.exchange.tables.headings import unit_in, words_of
from hydrodesk.exchange.tables.pump_columns import SPEEDS, stated
from hydrodesk.model import quantities as q
from hydrodesk.model.numerals import DecimalMark

ROLES: Roles = {
    "head": ("Net head", (q.HEAD,)),
    "flow": ("Flow", (q.FLOW,)),
    "power": ("Shaft power", (q.POWER,)),
    "unit_speed": ("Unit speed n11", ()),
    "unit_flow": ("Unit flow Q11", (q.UNIT_FLOW,)),
    "unit_power": ("Unit power P11", (q.POWER,)),
    "speed_factor": ("Speed factor nED", ()),
    "flow_factor": ("Flow factor QED", ()),
    "efficiency": ("Efficiency", ()),
    "ignore": ("Not used", ()),
}
_WORDS = {
    "unit_speed": "n11 n1 nu unitspeed",
    "unit_flow": "q11 q1 qu unitflow unitdischarge",
    "unit_power": "p11 unitpower",
    "speed_factor": "ned",
    "flow_factor": "qed",
    "efficiency": "eff efficiency eta η rend rendimento rendimiento rendement wirkungsgrad кпд",
    "head": "h hn hl head queda salto chute fallhohe напор",
    "flow": "q flow discharge vaz vazao caudal debit durchfluss portata расход",
    "power": "p power pot potencia puissance leistung output мощность",
}
_LEVEL = re.compile(r"(?<![\d.,])(0[.,]\d+|[1-9]\d(?:[.,]\d+)?)(?![\d])")


@dataclass(frozen=True)
class HillTable(Table):
    roles: ClassVar[Roles] = ROLES
    speed_rpm: float | None = None

    def with_pairs(self, first: str, second: str) -> "HillTable":
        """Gives the two columns of each contour their roles."""
        table, seen = self, set()
        for index, each in enumerate(self.columns):
            if each.group:
                table = table.with_column(index, role=second if (each.block, each.group) in seen else first)
                seen.add((each.block, each.group))
        return table


def _role(heading: str) -> str:
    words = words_of(re.sub(r"[(\[].*?[)\]]|\S+/\w+", " ", heading))
    spelt = {*words, *map("".join, itertools.pairwise(words))}
    role = next((role for role, known in _WORDS.items() if spelt & set(known.split())), None)
    return role or next((role for role in ("flow", "power") if unit_in(heading, ROLES[role][1])), "ignore")


def _level(text: str) -> str:
    """The efficiency that a contour's title names: `Rend_93.5%`, `η = 0.9` or `90 %`."""
    bare = re.sub(r"[nqp]_?11", "", text, flags=re.I)
    names_one = "%" in bare or _role(re.sub(r"[\d.,]", " ", bare)) == "efficiency"
    return match[1].replace(",", ".") if names_one and (match := _LEVEL.search(bare)) else ""


def _with_titles(sheet: Sheet) -> Sheet:
    """A row of bare efficiencies, one over each pair of columns, would pass for a row of data."""
    for number, row in enumerate(sheet[:20]):
        filled = [n for n, cell in enumerate(row) if cell != ""]
        spaced = len(filled) > 1 and all(n + 1 not in filled for n in filled)
        below = next((each for each in sheet[number + 1 :] if any(each)), [])
        if spaced and all(is_number(row[n]) for n in filled) and sum(cell != "" for cell in below) >= 2 * len(filled):
            return [*sheet[:number], [cell and f"η {as_text(cell)}" for cell in row], *sheet[number + 1 :]]
    return sheet


def _columns(block: Block, number: int, title: str) -> list[Column]:
    rows = [row[: len(block.columns)] for row in block.above[-3:]]
    named = [n for n, row in enumerate(rows) if sum(_role(cell) != "ignore" and not _level(cell) for cell in row) > 1]
    heading_rows = rows[named[-1] :] if named else rows[-1:]
    columns, carried = [], ""
    for index, numbers in enumerate(block.columns):
        carried = next((level for row in rows if (level := _level(row[index]))), carried)
        heading = " ".join(filter(None, (row[index] for row in heading_rows)))
        role = _role(heading if not _level(heading) else re.sub(r"(?i)η|\b(eta|eff[a-z]*|rend[a-z]*)", "", heading))
        if any(value is not None for value in numbers.values):
            group = carried or _level(title)
            heading = heading if role != "ignore" or not group else f"η {group}, column {index + 1}"
            columns.append(
                Column(
                    heading or f"Column {index + 1}",
                    role,
                    HillTable.unit_of(heading, numbers, role),
                    group,
                    number,
                    numbers,
                )
            )
    scattered = any(each.role == "efficiency" for each in columns)
    return [dataclasses.replace(each, group="") for each in columns] if scattered else columns


def understand_hill(sheets: Mapping[str, Sheet], name: str, decimal: DecimalMark | None = None) -> HillTable:
    columns: list[Column] = []
    text: list[list[str]] = []
    for title, sheet in sheets.items():
        if max(map(len, sheet), default=0) > MOST_COLUMNS:
            raise InputError(f"the table has more than the limit of {MOST_COLUMNS} columns.")
        before: list[Column] = []
        for block in find_blocks(_with_titles(sheet), decimal)[0]:
            own = _columns(block, columns[-1].block + 1 if columns else 0, title)
            if len(own) == len(before) and all(
                each.role == "ignore" for each in own
            ):  # it goes on under the last headings
                own = [
                    dataclasses.replace(new, heading=old.heading, role=old.role, unit=old.unit)
                    for old, new in zip(before, own, strict=True)
                ]
            columns += (before := own)
            text += block.above
    if not columns:
        raise InputError("no columns of numbers were found. A hill needs points with their efficiencies.")
    if len(columns) > MOST_COLUMNS:
        raise InputError(f"the table has more than the limit of {MOST_COLUMNS} columns.")
    return HillTable(" ".join(name.split())[:70], tuple(columns), stated(text, SPEEDS[:1], q.SPEED))
