"""Files and pasted text as sheets of cells, and cells back as text for a spreadsheet."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Sequence
from pathlib import Path

from hydrodesk import disk
from hydrodesk.errors import InputError
from hydrodesk.exchange.text import decode
from hydrodesk.model.numerals import readings, split_numeral

Cell = str | float
Sheet = list[list[Cell]]

MAX_TABLE_BYTES = 20_000_000
MAX_CELLS = 2_000_000
_MAX_UNPACKED = 200_000_000
_SAMPLE_LINES = 200
_SPACES = " "
_DATE_OR_TIME = re.compile(r"\d{1,4}([-/.])\d\d?\1\d{1,4}|[-\d]{1,2}(:[-\d]{2}){1,2}")
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}


def is_number(cell: Cell) -> bool:
    """A bare number, or one that a short unit follows."""
    if not isinstance(cell, str):
        return True
    parts = split_numeral(cell)
    return bool(parts and readings(parts[0]) and re.fullmatch(r"(?:%|[^\W\d_]{1,4}[23²³]?(?:/[a-z]{1,3})?)?", parts[1]))


def _split(lines: str, separator: str) -> Sheet:
    if separator != _SPACES:
        rows = csv.reader(io.StringIO(lines, newline=None), delimiter=separator, skipinitialspace=True)
        return [[cell.strip() for cell in row] for row in rows]
    sheet: Sheet = []
    for line in lines.splitlines():
        wide = re.split(r"\s{2,}", line.strip())
        # A heading such as `Flow (m3/h)` keeps its unit, and `Shaft power` stays whole where columns are aligned.
        aligned = len(wide) > 1 and not any(map(is_number, line.split()))
        sheet.append([*(wide if aligned else re.split(r"\s+(?![(\[])", line.strip()))])
    return sheet


def _fitness(sheet: Sheet) -> float:
    """The share of cells that are numbers, in the rows that split into several with a number among them."""
    rows = [
        [is_number(cell) or bool(_DATE_OR_TIME.fullmatch(str(cell))) for cell in row if cell != ""] for row in sheet
    ]
    split = [row for row in rows if len(row) > 1 and any(row)]
    with_digits = sum(any(re.search(r"\d", str(cell)) for cell in row) for row in sheet)
    return sum(sum(row) / len(row) for row in split) / max(with_digits, 1)


def sheet_from_text(text: str) -> Sheet:
    """Splits at tabs, semicolons, bars, commas or spaces: whichever leaves the most numbers whole."""
    if len(text) > MAX_TABLE_BYTES:
        raise InputError(f"the table is longer than the limit of {MAX_TABLE_BYTES // 1_000_000} MB.")
    text = text.lstrip("\ufeff").rstrip("\x1a")
    text = text if text.isascii() else text.translate(_FULL_WIDTH)
    if "\0" in text:
        raise InputError("this is not a table of text. Save it as CSV or XLSX.")
    try:
        if declared := re.match(r'"?sep=(.)"?\s*?[\r\n]', text):
            return _split("\n" + text[declared.end() :].lstrip("\n"), declared[1])
        sample = "\n".join(text.splitlines()[:_SAMPLE_LINES])
        scores = {separator: _fitness(_split(sample, separator)) for separator in ("\t", ";", "|", ",", _SPACES)}
        best = max(scores.values())
        # A tab or semicolon is never part of a number, so it wins where it does nearly as well as a comma.
        return _split(
            text, next(each for each, score in scores.items() if score >= best * (0.7 if each in "\t;" else 1))
        )
    except csv.Error as error:
        raise InputError(f"this is not a table of text ({error}).") from None


def _sheets_from_workbook(content: bytes) -> dict[str, Sheet]:
    import openpyxl

    def plain(value: object) -> Cell:
        if isinstance(value, int | float) and not isinstance(value, bool):
            return float(value)
        return "" if value is None else str(value).strip()

    sheets: dict[str, Sheet] = {}
    count = 0
    try:
        if sum(entry.file_size for entry in zipfile.ZipFile(io.BytesIO(content)).infolist()) > _MAX_UNPACKED:
            raise InputError(f"the workbook unpacks to more than the limit of {_MAX_UNPACKED // 1_000_000} MB.")
        with warnings.catch_warnings(action="ignore"):
            for worksheet in openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True).worksheets:
                worksheet.reset_dimensions()  # some programs write a wrong extent
                sheets[worksheet.title] = []
                for row in worksheet.iter_rows(values_only=True):
                    if (count := count + max(len(row), 1)) > MAX_CELLS:
                        raise InputError(f"the workbook has more than the limit of {MAX_CELLS:,} cells.")
                    sheets[worksheet.title].append([plain(value) for value in row])
    except InputError:
        raise
    except Exception as error:  # openpyxl lets through whatever its zip and XML readers raise
        raise InputError(f"the workbook cannot be read ({error}). Save it again as XLSX or CSV.") from None
    return sheets


def read_sheets(path: Path) -> dict[str, Sheet]:
    """By sheet name. The form is told from the content, as endings are often wrong."""
    content = disk.read_bytes(path, MAX_TABLE_BYTES)
    try:
        if content.startswith(b"PK\3\4"):
            return _sheets_from_workbook(content)
        if content.startswith(b"\xd0\xcf\x11\xe0"):
            raise InputError("this is an old or protected Excel file. Save it as XLSX or CSV.")
        return {"": sheet_from_text(decode(content))}
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def to_text(rows: Iterable[Sequence[str]], separator: str = "\t") -> str:
    """Text that a spreadsheet would take for a formula gets a leading apostrophe."""

    def guarded(cell: str) -> str:
        plain_number = re.fullmatch(r"[+-]?[\d.,]+(?:e[+-]?\d+)?", cell)
        return f"'{cell}" if cell.lstrip("' ").startswith(("=", "+", "-", "@")) and not plain_number else cell

    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator="\n").writerows(
        [guarded(cell) for cell in row] for row in rows
    )
    return text.getvalue()


def from_spreadsheet(text: str) -> list[list[str]]:
    """The cells that a spreadsheet put on the clipboard, undoing the guard of `to_text`."""
    try:
        rows = list(csv.reader(io.StringIO(text.rstrip("\r\n"), newline=None), delimiter="\t"))
    except csv.Error as error:
        raise InputError(f"The clipboard does not hold a table ({error}).") from None
    return [[re.sub(r"^'(?=[' ]*[=+\-@])", "", cell) for cell in row] for row in rows]
