"""The blocks of numbers in a sheet, each with its headings and the titles above it."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from hydrodesk.core.arrays import Indices
from hydrodesk.errors import InputError
from hydrodesk.exchange.tables.cell_kinds import Kind, is_value, kind_of
from hydrodesk.exchange.tables.headings import is_unit
from hydrodesk.exchange.tables.sheet import Sheet
from hydrodesk.exchange.tables.words import Words

MOST_BLOCKS = 3000
_MOST_ODD_ROWS = 5000
_MOST_HEADING_ROWS = 4
TOTAL = Words("total totals tot sum summe summa somme suma soma totale gesamt grand итого 合计 合計")
_SUMMARY = TOTAL | Words(
    "mean means average avg ave median max maximum min minimum highest lowest peak std stdev sd dev deviation standard",
    "count mittel* moy moyenne media medio promedio maxima minima mq nq hq monthly annual overall long_term of all",
    "years flow discharge runoff volume ac_ft cfsm in cv m3 s",
)


class Vocabulary(NamedTuple):
    """What a kind of table knows of its headings."""

    names_a_role: Callable[[str], bool]
    is_heading: Callable[[list[str], list[str]], bool] = lambda row, next_row: False
    """Whether a row that holds numbers is a heading or a title all the same."""


@dataclass(eq=False)
class Block:
    sheet: Sheet
    rows: Indices
    valued: tuple[int, ...]
    """The columns that hold numbers or dates."""
    above: list[int] = field(default_factory=list)
    """The rows of text since the block before. For a turned sheet, they are rows of the sheet that it came from."""
    summaries: list[int] = field(default_factory=list)
    heading_rows: list[int] = field(default_factory=list)
    headings: list[str] = field(default_factory=list)
    """One for each column of the sheet."""
    over: list[str] = field(default_factory=list)
    """The row above the headings, which may qualify them or name groups of columns."""
    goes_on: "Block | None" = None
    """The block before, where this one has no headings of its own and stands under those."""

    @property
    def titles(self) -> list[str]:
        """The lines above it that are not its headings, the nearest first."""
        sheet = self.sheet.turned_from or self.sheet
        return [sheet.line(row) for row in self.above[::-1][:300] if row not in self.heading_rows]

    def named_row(self, place: int) -> str:
        """Such as `row 12`, for one of its rows."""
        return self.sheet.named_rows(self.rows[place : place + 1])


def _first_text(row: Sequence[str]) -> str:
    return next((cell for cell in row if cell), "")


def _value_columns(kinds: Any) -> tuple[list[int], list[int]]:
    """The columns in which values outnumber words, and the usual kind of each."""
    sample = kinds[:: len(kinds) // 5000 + 1]
    sample = sample[(sample >= Kind.MONTH).sum(axis=1) > 1]
    counts = np.array([(sample == kind).sum(axis=0) for kind in Kind])
    values = counts[Kind.MONTH :].sum(axis=0)
    columns = np.flatnonzero((values > 0) & (values >= counts[Kind.WORD]))
    return columns.tolist(), (counts[Kind.MONTH :, columns].argmax(axis=0) + Kind.MONTH).tolist()


class _Run:
    """Consecutive rows that each hold a value. Some may be titles, headings or sums, and the rest are data."""

    def __init__(self, sheet: Sheet, rows: Indices, vocabulary: Vocabulary, above: Sequence[int]) -> None:
        self.sheet, self.rows, self.vocabulary = sheet, rows, vocabulary
        heading = next((cells for row in above[::-1][:3] if _names(cells := sheet.row(row), vocabulary) > 1), None)
        whole = rows[-1] - rows[0] == len(rows) - 1
        self.kinds = sheet.kinds[rows[0] : rows[-1] + 1] if whole else sheet.kinds[rows]
        self.columns, self.usual = _value_columns(self.kinds)
        self.texts: set[int] = set()
        self.summaries: set[int] = set()
        if not self.columns:  # one value to a row: notes, unless a heading stands over them
            self.columns = np.flatnonzero((self.kinds >= Kind.NUMBER).any(axis=0)).tolist()
            self.usual = self.kinds[:, self.columns].max(axis=0).tolist()
            if not heading:
                self.texts = set(range(len(rows)))
                return
        self._sort_out(heading)

    def _odd_places(self) -> list[int]:
        odd = self.kinds[:, self.columns[0]] != self.usual[0]
        for column, usual in list(zip(self.columns, self.usual, strict=True))[1:] if len(odd) < _MOST_ODD_ROWS else ():
            odd |= self.kinds[:, column] != usual
        odd[:3] = odd[-3:] = True
        places = np.flatnonzero(odd).tolist()
        return places if len(places) < _MOST_ODD_ROWS else [*places[: _MOST_ODD_ROWS - 20], *places[-20:]]

    def _sort_out(self, heading: list[str] | None) -> None:
        leading, loose = 0, []
        for place in self._odd_places():
            row = self.sheet.row(self.rows[place])
            next_row = self.sheet.row(self.rows[place + 1]) if place + 1 < len(self.rows) else []
            label, values = _first_text(row), int((self.kinds[place] >= Kind.NUMBER).sum())
            key = self.kinds[place, self.columns[0]]
            labelled = key == Kind.WORD or (key == Kind.BLANK and kind_of(label) == Kind.WORD)
            alone = sum(map(bool, row)) == 1 and kind_of(label) != Kind.DATE
            at_top = place == leading
            if not at_top and (_SUMMARY if labelled else TOTAL).are_all_of(label):
                self.summaries.add(place)
            elif (
                self.vocabulary.is_heading(row, next_row)
                or (at_top and _is_rule(row))
                or (
                    len(self.rows) == 1
                    and not heading
                    and kind_of(label) == Kind.WORD
                    and self.vocabulary.names_a_role(label)
                )
                or (labelled and self.vocabulary.names_a_role(label) and (key == Kind.WORD or values == 1))
                or (alone and key != self.usual[0] and kind_of(label) == Kind.MEASURE)
                or (at_top and key == Kind.BLANK and _is_under_gaps(row, heading))
                or (at_top and not heading and (key == Kind.WORD or alone or (labelled and values == 1)))
                or (key == Kind.WORD and label.endswith((":", "=")))
            ):
                self.texts.add(place)
                leading += at_top
                heading = row if at_top and (labelled or _names(row, self.vocabulary) > 1) and values > 1 else heading
            elif alone or (labelled and values == 1 and not re.search(r"\d", label)):
                loose.append(place)
        last = len(self.rows) - 1  # notes under the table, and the title of the next
        while last in (*loose, *self.texts, *self.summaries):
            if last in loose:
                self.texts.add(last)
            last -= 1

    def parts(self) -> Iterator[tuple[list[int], Indices, list[int]]]:
        """Each stretch of data: the rows of text before it, its own rows, and its sums."""
        start = 0
        texts: list[int] = []
        for end in [*sorted(self.texts), len(self.rows)]:
            sums = [place for place in sorted(self.summaries) if start <= place < end]
            data = np.delete(self.rows[start:end], [place - start for place in sums]) if sums else self.rows[start:end]
            if len(data):
                yield texts, data, self.rows[sums].tolist()
                texts = []
            texts += self.rows[end : end + 1].tolist()
            start = end + 1
        yield texts, self.rows[:0], []


def _is_rule(row: Sequence[str]) -> bool:
    """Or a row of formats, as the US Geological Survey puts under its headings."""
    return all(re.fullmatch(r"\d+[sdn]|[-:=]+", cell) for cell in row if cell) and sum(map(bool, row)) > 1


def _is_under_gaps(row: Sequence[str], heading: Sequence[str] | None) -> bool:
    """Sizes or heads that stand under one merged heading, or under none."""
    return sum(map(bool, row)) > 1 and (
        not heading or any(cell and not over for cell, over in zip(row, heading, strict=True))
    )


def _names(cells: Sequence[str], vocabulary: Vocabulary) -> int:
    return sum(bool(cell) and len(cell) < 120 and vocabulary.names_a_role(cell) for cell in set(cells))


def _cells_over(block: Block, row: int) -> list[str] | None:
    """A row's cells, if it could be a row of headings or of units."""
    cells = block.sheet.row(row)
    cells[0] = cells[0].lstrip("#/% ") or cells[0].strip("# ")
    filled = [n for n, cell in enumerate(cells) if cell]
    if not filled or _first_text(cells).endswith((":", "=")):
        return None
    if len(filled) == 1:
        return cells if filled[0] > block.valued[0] or is_unit(cells[filled[0]]) else None
    return cells


def _under(upper: Sequence[str], lower: Sequence[str], vocabulary: Vocabulary) -> list[str]:
    """Two rows of headings as one. A merged cell has its text in its first column, and qualifies those after it."""
    joined, carried = [], ""
    for over, own in zip(upper, lower, strict=True):
        carried = over or (carried if own and not vocabulary.names_a_role(own) else "")
        joined.append(f"{carried} {own}".strip())
    return joined


def _find_headings(block: Block, vocabulary: Vocabulary) -> None:
    """The fewest rows above the numbers that name two roles, with the rows of units between."""
    width = block.sheet.width
    rows: list[tuple[int, list[str]]] = []
    for row in block.above[::-1][:12]:
        cells = _cells_over(block, row)
        if cells and not _is_rule(cells):
            rows.append((row, cells))
        elif rows and not cells:
            break
    block.headings, block.over = [""] * width, [""] * width
    if not rows:
        return

    def joined(depth: int) -> list[str]:
        headings = rows[0][1]
        for _, cells in rows[1:depth]:
            headings = _under(cells, headings, vocabulary)
        return headings

    depths = range(1, min(len(rows), _MOST_HEADING_ROWS) + 1)
    named = [min(_names(joined(depth), vocabulary), 2) for depth in depths]
    depth = named.index(max(named)) + 1
    if depth < len(rows) and any(map(is_unit, rows[depth - 1][1])) and not _names(rows[depth - 1][1], vocabulary):
        depth += 1  # the names stand over their units
    if max(named) < 2 and block.sheet.comments[rows[0][0]] and sum(map(bool, rows[0][1])) < len(block.valued):
        return
    block.headings, block.heading_rows = joined(depth), [row for row, _ in rows[:depth]][::-1]
    if depth < len(rows) and not block.sheet.comments[rows[depth][0]]:
        block.over = rows[depth][1]
    elif depth == len(rows) and (before := [row for row in block.above if row < rows[-1][0]]):
        alone = block.sheet.row(before[-1])  # a name over the first group of columns only
        block.over = block.over if any(alone[: block.valued[0] + 1]) else alone


def _stands_under(block: Block, before: Block, vocabulary: Vocabulary) -> bool:
    own, theirs = (_names(each.headings, vocabulary) for each in (block, before))
    if own > 1 or (own and theirs < 2) or (any(block.headings) and theirs < 2):
        return False
    if (
        sum(bool(block.headings[n]) and not is_value(block.headings[n]) for n in before.valued)
        == len(before.valued)
        > 2
    ):
        return False
    return set(block.valued) <= set(before.valued) or block.valued[:2] == before.valued[:2]


def find_blocks(sheet: Sheet, vocabulary: Vocabulary, skipped: Sequence[int] = ()) -> list[Block]:
    """A block runs from its headings to the next row of text. Empty rows do not end it. A stray word among its numbers
    stays in it, as a fault of that cell."""
    filled = sheet.kinds.any(axis=1)
    filled[[row for row in skipped if row < sheet.height]] = False
    rows = np.flatnonzero(filled)
    changes = np.flatnonzero(np.diff(sheet.with_values[rows])) + 1
    if len(changes) > 2 * MOST_BLOCKS:
        raise InputError(f"rows of text break the table into more than the limit of {MOST_BLOCKS:,} parts.")
    blocks: list[Block] = []
    above: list[int] = []
    for part in np.split(rows, changes) if len(rows) else ():
        if not sheet.with_values[part[0]]:
            above += part.tolist()
            continue
        run = _Run(sheet, part, vocabulary, above)
        for texts, data, summaries in run.parts():
            above += texts
            if not len(data):
                continue
            valued = run.columns if len(data) > len(part) / 2 else _value_columns(sheet.kinds[data])[0] or run.columns
            block = Block(sheet, data, tuple(valued), above, summaries)
            _find_headings(block, vocabulary)
            if blocks and _stands_under(block, blocks[-1], vocabulary):
                block.headings, block.over, block.goes_on = blocks[-1].headings, blocks[-1].over, blocks[-1]
                block.heading_rows, block.valued = [], tuple(sorted({*valued, *blocks[-1].valued}))
            elif blocks and _is_note(blocks[-1], vocabulary) and _names(block.headings, vocabulary) > 1:
                note = blocks.pop()
                block.above = [*note.above, *note.rows.tolist(), *above]
            blocks.append(block)
            above = []
    return blocks


def _is_note(block: Block, vocabulary: Vocabulary) -> bool:
    """A few rows with numbers, under no headings, such as `Speed, 1450, Impeller, 200`."""
    worded = (block.sheet.kinds[block.rows[:4]] == Kind.WORD).any(axis=1).all()
    return len(block.rows) < 4 and bool(worded) and not block.goes_on and _names(block.headings, vocabulary) < 2
