"""Text whose columns are parted by spaces, as old programs print them and as they are copied from a page.

A space also parts the words of a heading, a date from its time and a number from its unit, and an empty cell leaves
nothing behind. So the columns are taken from the fullest rows of numbers, and the other lines are fitted to those.
"""

import collections
import functools
import itertools
import operator
import re
from collections.abc import Callable, Sequence

from hydrodesk.exchange.tables.cell_kinds import SAME_DIGITS, Kind, kind_of
from hydrodesk.exchange.tables.headings import is_unit
from hydrodesk.exchange.tables.sheet import CELL_END
from hydrodesk.exchange.tables.words import Words

Span = tuple[int, int]
_TOKEN = re.compile(
    r"""(?:1{1,2}[ ][^\W\d]{3,10}\.?,?[ ]1111(?![\d.,])      # 1 Jan 2019
        | [^\W\d]{3,10}\.?[ ]1{1,2},[ ]1111(?![\d.,])        # Jan 1, 2019
        | [^\s]*[(\[][^)\]]*[)\]]\S*                         # (m AOD)
        | "[^"]*"(?!\S)
        | \S+)""",
    re.X,
)
_HEADING_TOKEN = re.compile(r'"[^"]*"|[(\[][^)\]]*[)\]]\S*|\S+')
_DATE_AND_TIME = re.compile(r"(?:date|datum|[ymd./-]{6,10}) (?:time|zeit|uhrzeit|hh:?mm\S*)", re.I)
_REMARKS = Words("remark* note* comment* descri* flag* feature code")
_TIME = re.compile(r"1{1,2}:11\S*|[AaPp][Mm]")


def _joined(shape: str, spans: Sequence[Span], belongs: Callable[[str, str], bool]) -> list[Span]:
    """A token that is one space on, and `belongs` to the one before it, is put with that."""
    joined: list[Span] = []
    for start, end in spans:
        if joined and start - joined[-1][1] == 1 and belongs(shape[slice(*joined[-1])], shape[start:end]):
            joined[-1] = joined[-1][0], end
        else:
            joined.append((start, end))
    return joined


def _is_part_of_cell(before: str, token: str) -> bool:
    kinds = kind_of(before), kind_of(token)
    if kinds[0] == Kind.DATE and _TIME.fullmatch(token):
        return True
    if kinds[0] == Kind.NUMBER and len(token) + token.islower() > 1 and is_unit(token):
        return True
    return kinds[0] == Kind.WORD and (kinds[1] == Kind.WORD or is_unit(token.replace("1", "3")))


@functools.lru_cache(maxsize=4096)
def _cells(shape: str) -> list[Span] | None:
    """Of a row of numbers, or None for a line of text."""
    tokens = [match.span() for match in _TOKEN.finditer(shape)]
    spans = _joined(shape, tokens, _is_part_of_cell)
    kinds = [kind_of(shape[start:end]) for start, end in spans]
    values = sum(kind >= Kind.NUMBER for kind in kinds)
    is_row = kinds[:1] == [Kind.DATE] or (values > 1 and 2 * values >= len(kinds)) or kinds == [Kind.MONTH, Kind.NUMBER]
    return spans if is_row and not shape.lstrip().startswith("#") else None


def _overlap(one: Span, other: Span) -> int:
    return min(one[1], other[1]) - max(one[0], other[0])


def _in_columns(spans: Sequence[Span], columns: Sequence[Span]) -> list[Span] | None:
    """Each under the column that it overlaps, or None if they do not line up."""
    places = [max(range(len(columns)), key=lambda n: _overlap(span, columns[n])) for span in spans]
    if len(set(places)) < len(places) or any(_overlap(s, columns[n]) <= 0 for s, n in zip(spans, places, strict=True)):
        return None
    placed = dict(zip(places, spans, strict=True))
    return [placed.get(n, (0, 0)) for n in range(len(columns))]


def _ways_to_split(line: str) -> list[list[Span]]:
    """A line of headings: at wide gaps, after units, before capitals, or at every space."""
    start = len(line) - len(line.lstrip("# "))
    tokens = [match.span() for match in _HEADING_TOKEN.finditer(line, start)]
    words = _joined(line, tokens, lambda before, token: bool(_DATE_AND_TIME.fullmatch(f"{before} {token}")))

    def ends_in_unit(text: str) -> bool:
        return text[-1] in ")]" or is_unit(text.split()[-1])

    with_units = _joined(
        line, words, lambda before, token: not ends_in_unit(before) and (token[0] in "([" or is_unit(token))
    )
    return [
        _joined(line, tokens, lambda *_: True),
        with_units,
        _joined(line, with_units, lambda before, _: not ends_in_unit(before)),
        _joined(line, with_units, lambda before, token: token[0].islower() and not ends_in_unit(before)),
        words,
    ]


def _heading(line: str, columns: Sequence[Span], aligned: bool, ends_in_words: bool) -> list[Span]:
    """The first way of splitting it that gives a heading for each column. Failing that, it is a title."""
    ways = _ways_to_split(line)
    # A last column of remarks or flags often has no heading, or a heading and nothing under it.
    spare = [way for way in ways if len(way) == len(columns) - 1 > 1 and ends_in_words]
    spare += [way for way in ways if len(way) == len(columns) + 1 and _REMARKS.found_in(line[slice(*way[-1])])]
    placed = [_in_columns(way, columns) for way in ways[:2] if aligned and len(way) > 1]
    return next(filter(None, [*(way for way in ways if len(way) == len(columns)), *placed, *spare]), [(0, len(line))])


def _layout(shapes: collections.Counter[str]) -> tuple[list[Span], bool]:
    """The columns of a run of rows, and whether the rows keep to them."""
    counts: collections.Counter[int] = collections.Counter()
    for shape, times in shapes.items():
        counts[len(_cells(shape) or ())] += times
    full = max(count for count, times in counts.items() if times >= 0.2 * max(counts.values()))
    rows = [spans for shape in shapes if len(spans := _cells(shape) or []) == full]
    columns = [(min(row[n][0] for row in rows), max(row[n][1] for row in rows)) for n in range(full)]
    padded = any("  " in shape for shape in shapes)
    return columns, padded and all(one[1] < other[0] for one, other in itertools.pairwise(columns))


def _cutter(spans: Sequence[Span]) -> Callable[[str], Sequence[str]]:
    slices = [slice(*span) for span in spans]
    return operator.itemgetter(*slices) if len(slices) > 1 else lambda line: [line]


def split_at_spaces(text: str) -> str:
    """Whole lines, with CELL_END between their cells. A short row that does not line up is left short."""
    text = text.expandtabs()
    lines, shapes = text.split("\n")[:-1], text.translate(SAME_DIGITS).split("\n")[:-1]
    filled = [n for n, shape in enumerate(shapes) if shape and not shape.isspace()]
    is_row = {shape: _cells(shape) is not None for shape in set(shapes)}
    above: list[int] = []
    for of_numbers, group in itertools.groupby(filled, lambda n: is_row[shapes[n]]):
        run = list(group)
        if not of_numbers:
            above = run
            continue
        distinct = collections.Counter(shapes[n] for n in run)
        columns, aligned = _layout(distinct)
        cutters = {}
        for shape in distinct:
            spans = _cells(shape) or []
            cutters[shape] = _cutter((aligned and len(spans) < len(columns) and _in_columns(spans, columns)) or spans)
        for n in run:
            lines[n] = CELL_END.join(cutters[shapes[n]](lines[n]))
        ends_in_words = any(
            kind_of(shape.split()[-1]) == Kind.WORD and len(_cells(shape) or ()) == len(columns) for shape in distinct
        )
        for n in above[-4:]:
            lines[n] = CELL_END.join(_cutter(_heading(lines[n], columns, aligned, ends_in_words))(lines[n]))
        if '"' in text:
            for n in (*above[-4:], *run):
                lines[n] = re.sub(f'(?:^|(?<={CELL_END}))"([^"]*)"', r"\1", lines[n])
    return "\n".join(lines) + "\n"
