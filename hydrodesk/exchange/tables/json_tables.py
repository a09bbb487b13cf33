"""An agency's JSON as sheets: one for each list of records, under the facts that stand around that list."""

import json
from collections.abc import Iterator
from typing import Any

from hydrodesk.errors import InputError
from hydrodesk.exchange.tables.cell_kinds import Kind, is_value, kind_of
from hydrodesk.exchange.tables.sheet import Sheet, exact

MOST_LETTERS = 100_000_000
Rows = list[list[str]]


def _cell(value: Any) -> str:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return exact(value) if abs(value) < 1e300 else ""
    return "" if value is None else str(value)


def _is_plain(value: Any) -> bool:
    return not isinstance(value, list | dict)


def _facts(node: Any, name: str = "") -> Iterator[tuple[str, str]]:
    """The single values within it, each named by its keys. A short list of plain values is one."""
    if isinstance(node, dict):
        for key, value in node.items():
            yield from _facts(value, f"{name} {key}".strip() if key != "properties" else name)
    elif _is_plain(node):
        yield name, _cell(node)
    elif len(node) == 1:
        yield from _facts(node[0], name)
    elif all(map(_is_plain, node)) and len(node) < 30:
        yield name, ",".join(map(str, node))


def _is_dated(row: list[str]) -> bool:
    return any(kind_of(cell) == Kind.DATE for cell in row) or sum(map(is_value, row)) > 1


def _holds_table(node: Any) -> bool:
    return not _is_plain(node) and next(_tables(node, "", []), None) is not None


def _rows(node: Any, notes: list[tuple[str, str]]) -> Rows | None:
    """Headings and rows, if the node is a table in any of the usual shapes."""
    if isinstance(node, dict):
        if len(node) > 1 and all(kind_of(key) == Kind.DATE for key in node):
            return _rows(
                [
                    {"date": key, **dict(_facts(value, "" if isinstance(value, dict) else "value"))}
                    for key, value in node.items()
                ],
                notes,
            )
        lists = {key: value for key, value in node.items() if isinstance(value, list) and all(map(_is_plain, value))}
        longest = max(map(len, lists.values()), default=0)
        columns = {key: value for key, value in lists.items() if len(value) == longest}
        if longest < 2 or len(columns) < 2:
            return None
        rows = [list(columns), *([*map(_cell, row)] for row in zip(*columns.values(), strict=True))]
    elif len(node) > 1 and all(isinstance(each, dict) for each in node):
        if any(_holds_table(value) for value in node[0].values() if isinstance(value, list)):
            return None
        records = [dict(_facts(each)) for each in node]
        headings = list(dict.fromkeys(key for record in records for key in record))
        rows = [headings, *([record.get(key, "") for key in headings] for record in records)]
    elif len(node) > 1 and all(isinstance(each, list) and all(map(_is_plain, each)) for each in node):
        named = [text.split(",") for key, text in notes if key.lower() in ("columns", "fields", "header", "headers")]
        rows = [*named[-1:], *([*map(_cell, each)] for each in node)]
    elif len(node) > 3 and all(map(_is_plain, node)) and kind_of(_cell(node[0])) == Kind.DATE:
        rows = [[]]  # dates and values by turns
        for cell in map(_cell, node):
            if kind_of(cell) == Kind.DATE:
                rows.append([])
            rows[-1].append(cell)
        return rows if len(rows[1]) > 1 else None
    else:
        return None
    return rows if any(map(_is_dated, rows[1:20])) else None


def _tables(node: Any, name: str, notes: list[tuple[str, str]]) -> Iterator[tuple[str, Rows]]:
    if isinstance(node, dict):
        notes = [*notes, *_facts(node)]
    if rows := _rows(node, notes):
        yield name, [*([f"# {key}: {text}".replace("\x02", "")] for key, text in notes[:200]), [], *rows]
    elif isinstance(node, dict):
        for key, value in node.items():
            if not _is_plain(value):
                yield from _tables(value, name or key, notes)
    else:
        for number, value in enumerate(node, 1):
            if not _is_plain(value):
                yield from _tables(value, f"{name} {number}".strip() if len(node) > 1 else name, notes)


def sheets_of_json(text: str) -> list[Sheet]:
    """One JSON value, or one on each line."""
    if len(text) > MOST_LETTERS:
        raise InputError(f"the JSON is longer than the limit of {MOST_LETTERS // 1_000_000} MB. Download it as CSV.")
    try:
        try:
            content = json.loads(text)
        except json.JSONDecodeError as error:
            if error.msg != "Extra data":
                raise
            content = [json.loads(line) for line in text.splitlines() if line.strip()]
        tables = list(_tables(content, "", []))
    except (ValueError, RecursionError) as error:
        raise InputError(f"the JSON cannot be read: {str(error)[:200]}.") from None
    if not tables:
        raise InputError("the JSON holds no list of records with numbers.")
    names = [name for name, _ in tables]
    return [
        Sheet.of(rows, name if names.count(name) == 1 else f"{name} {number}".strip())
        for number, (name, rows) in enumerate(tables, 1)
    ]
