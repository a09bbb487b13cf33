"""What the import dialogs share: a table's columns as they were understood, for the user to correct."""

import functools
from collections.abc import Callable, Mapping
from typing import Generic, TypeVar

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QGridLayout, QLayout, QWidget

from hydrodesk.errors import InputError
from hydrodesk.exchange.tables.blocks import AmbiguousNumberError
from hydrodesk.exchange.tables.cells import Sheet, read_sheets, sheet_from_text
from hydrodesk.exchange.tables.columns import Column, MissingError, Table
from hydrodesk.model.numerals import DecimalMark
from hydrodesk.ui import prompts
from hydrodesk.ui.dialogs.base import EditDialog
from hydrodesk.ui.plots.chart import Chart
from hydrodesk.ui.preferences import Preferences
from hydrodesk.ui.widgets import Choice, Part, column, holding, label, row, scrolling, tooltip

T = TypeVar("T", bound=Table)
Sheets = Mapping[str, Sheet]
_FILTER = "Tables (*.csv *.tsv *.txt *.dat *.rdb *.xlsx *.xlsm)"
_MARKS = [(None, "automatic"), (".", "point: 1,250.5"), (",", "comma: 1.250,5")]


def chosen_table(
    parent: QWidget, preferences: Preferences, title: str | None, use: Callable[[Sheets, str | None], None]
) -> None:
    """Hands on a file that the user picks, with its name; or with no `title` to ask under, the clipboard."""
    try:
        if title is None:
            use({"": sheet_from_text(QGuiApplication.clipboard().text())}, None)
        elif path := prompts.path_to_open(parent, title, preferences.folder, _FILTER):
            use(read_sheets(path), path.stem)
    except InputError as error:
        text = str(error) if title else f"The clipboard cannot be used: {error}"
        if isinstance(parent, EditDialog):
            parent.complain(text)
        else:
            prompts.tell(parent, "Cannot import", text[:1].upper() + text[1:])


def unless_open(understand: Callable[[], T]) -> T | None:
    """None where the user has something to settle first. Raises InputError if there is no table at all."""
    try:
        return understand()
    except (AmbiguousNumberError, MissingError):
        return None


class TableImport(EditDialog, Generic[T]):
    """Subclasses give `understood` and `preview`, call `lay_out`, and then `read`."""

    chart: Chart

    def __init__(self, parent: QWidget, accept: str) -> None:
        super().__init__(parent, "Check the table", accept)
        self._table: T | None = None
        self._unread = InputError()
        self.mark = Choice(lambda _: self.read(), 12, "Decimal mark")
        self.mark.offer(_MARKS, None)
        self.roles: list[Choice] = []
        self.units: list[Choice] = []
        self._columns, self.remarks = scrolling(QWidget()), label(role="warning", wrap=True)

    def lay_out(self, above: QLayout, below: list[Part], beside: list[Part]) -> None:
        hint = row((label("Check what each column holds, and its unit.", "muted"), 1), label("Decimal"), self.mark)
        left = column(above, hint, (self._columns, 1), *below)
        self.set_body(row((left, 4), (column(*beside, (self.chart, 1), self.remarks), 5), spacing=14), 1160, 600)

    @property
    def table(self) -> T:
        if self._table is None:
            raise self._unread
        return self._table

    def understood(self, mark: DecimalMark | None) -> T:
        raise NotImplementedError

    def preview(self) -> None:
        """Raises InputError for what is still wrong."""
        raise NotImplementedError

    def read(self) -> None:
        try:
            self._table = self.understood(self.mark.value)
        except InputError as error:
            self._table, self._unread = None, error
        grid = QGridLayout()
        grid.setColumnStretch(0, 1)
        self.roles, self.units = [], []
        for index, each in enumerate(self._table.columns if self._table else ()):
            values = [value for value in each.numbers.values if value is not None] or [0.0]
            heading, span = label(each.heading), label(f"{min(values):.4g} to {max(values):.4g}", "muted")
            heading.setToolTip(tooltip(each.heading))
            heading.setMinimumWidth(40)
            self.roles.append(Choice(functools.partial(self._set_role, index), 13, f"Quantity of {each.heading}"))
            self.units.append(Choice(functools.partial(self._set_unit, index), 5, f"Unit of {each.heading}"))
            grid.addLayout(column(heading, span, spacing=0), index, 0)
            grid.addWidget(self.roles[-1], index, 1)
            grid.addWidget(self.units[-1], index, 2)
        grid.setRowStretch(len(self.roles), 1)
        self._columns.setWidget(holding(grid))
        self.refresh()
        self.ok.setFocus()

    def with_role(self, index: int, role: str) -> T:
        return self.table.with_column(index, role=role)

    def _set_role(self, index: int, role: str) -> None:
        self._table = self.with_role(index, role)
        self.refresh()

    def _set_unit(self, index: int, unit: str) -> None:
        """Other columns of the same quantity that agreed with this one follow it."""
        table, before = self.table, self.table.columns[index]
        for number, each in enumerate(table.columns):
            if (each.role, each.unit) == (before.role, before.unit) and (
                each.group or number == index or not each.unit
            ):
                table = table.with_column(number, unit=unit)
        self._table = table
        self.refresh()

    def _show_column(self, each: Column, role: Choice, unit: Choice) -> None:
        roles = self.table.roles
        role.offer([(name, text) for name, (text, _) in roles.items()], each.role)
        offered = dict.fromkeys(
            [*(u for quantity in roles[each.role][1] for u in quantity.units), *filter(None, [each.unit])]
        )
        needless = each.role == "efficiency" or not roles[each.role][1]
        unit.setPlaceholderText("" if needless else "as head" if each.role == "npsh_required" else "unit?")
        unit.offer([] if needless else [(name, name) for name in offered], each.unit)
        unit.setEnabled(not needless)

    def refresh(self) -> None:
        for parts in zip(self._table.columns if self._table else (), self.roles, self.units, strict=True):
            self._show_column(*parts)
        try:
            self.preview()
        except InputError as error:
            self.chart.say(str(error)[:1].upper() + str(error)[1:])
            self.remarks.clear()
            self.ok.setEnabled(False)
        else:
            self.ok.setEnabled(True)
