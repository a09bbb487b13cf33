"""The import dialog: what a table was understood to say, plotted, for the user to correct."""

import dataclasses
import functools
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QCheckBox, QGridLayout, QLineEdit, QScrollArea, QWidget

from hydrodesk.errors import InputError
from hydrodesk.exchange.tables.blocks import AmbiguousNumberError
from hydrodesk.exchange.tables.cells import Sheet, read_sheets, sheet_from_text
from hydrodesk.exchange.tables.pump_columns import ROLES, Column, PumpTable, understand
from hydrodesk.exchange.tables.pump_curves import ReadCurves, build_curves
from hydrodesk.model import quantities as q
from hydrodesk.model.numerals import DecimalMark
from hydrodesk.model.pump_curve import SERIES, PumpCurve
from hydrodesk.storage.library import add_to_library
from hydrodesk.ui import prompts
from hydrodesk.ui.dialogs.base import EditDialog
from hydrodesk.ui.plots.pump_plots import PumpPlots
from hydrodesk.ui.preferences import Preferences
from hydrodesk.ui.widgets import Choice, column, holding, label, row, tooltip

TABLE_FILTER = "Tables (*.csv *.tsv *.txt *.xlsx *.xlsm)"
_MARKS = [(None, "automatic"), (".", "point: 1,250.5"), (",", "comma: 1.250,5")]
_MOST_REMARKS = 4


class Guess(NamedTuple):
    """For bare columns pasted into a table: that table's columns and speed, offered for the user to confirm."""

    roles: Sequence[str]
    speed_rpm: float | None


class CurveImport(EditDialog):
    def __init__(
        self,
        parent: QWidget,
        preferences: Preferences,
        sheets: Mapping[str, Sheet],
        name: str,
        take: Callable[[Sequence[PumpCurve]], None],
        guess: Guess | None = None,
    ) -> None:
        """Raises InputError if the sheets hold no table at all."""
        try:
            table: PumpTable | None = understand(sheets, name)
        except AmbiguousNumberError:
            table = None
        super().__init__(parent, "Check the table", "Use these points")
        self._preferences, self._sheets, self._take, self._guess = preferences, sheets, take, guess
        self._table, self._unread = table, InputError()
        self._shown = ""
        self.name, self.speed = QLineEdit(table.name if table else name), QLineEdit()
        self.speed.setPlaceholderText("not in the table")
        self.name.textEdited.connect(self._show)
        self.speed.textEdited.connect(self._show)
        self.mark = Choice(self._read, 12, "Decimal mark")
        self.curves = Choice(self._preview, 14, "Curve shown")
        self.roles: list[Choice] = []
        self.units: list[Choice] = []
        self._columns = QScrollArea()
        self._columns.setWidgetResizable(True)
        self._columns.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.chart, self.remarks = PumpPlots(), label(role="warning", wrap=True)
        speed_unit = label(preferences.units.unit(q.SPEED), "muted")
        top = row(label("Speed"), (self.speed, 1), speed_unit, None, label("Decimal mark"), self.mark)
        self.keep = QCheckBox("&Keep in my library, for other projects and for selection")
        self.keep.setChecked(guess is None or guess.speed_rpm is None)
        hint = label("Check what each column holds, and above all its unit.", "muted")
        left = column(row(label("Name"), (self.name, 1)), top, hint, (self._columns, 1), self.keep)
        self.set_body(row((left, 4), (column(self.curves, (self.chart, 1), self.remarks), 5), spacing=14), 1140, 580)
        self._read(None)
        self.ok.setFocus()

    def _read(self, mark: DecimalMark | None) -> None:
        self.mark.offer(_MARKS, mark)
        try:
            self._table = self._guessed(understand(self._sheets, self.name.text(), mark))
        except InputError as error:
            self._table, self._unread = None, error
        if self._table and not self.speed.text() and self._table.speed_rpm:
            self.speed.setText(self._preferences.units.entry(self._table.speed_rpm, q.SPEED))
        self._list_columns()
        self._show()

    def _guessed(self, table: PumpTable) -> PumpTable:
        if self._guess is None:
            return table
        if all(each.heading.startswith("Column ") for each in table.columns):
            for index, role in enumerate(self._guess.roles[: len(table.columns)]):
                table = table.with_column(index, role=role, unit=self._preferences.units.unit(ROLES[role][1][0]))
        return dataclasses.replace(table, speed_rpm=table.speed_rpm or self._guess.speed_rpm)

    def _list_columns(self) -> None:
        grid = QGridLayout()
        grid.setColumnStretch(0, 1)
        self.roles, self.units = [], []
        for index, each in enumerate(self._table.columns if self._table else ()):
            values = [value for value in each.numbers.values if value is not None] or [0.0]
            heading, span = label(each.heading), label(f"{min(values):.4g} to {max(values):.4g}", "muted")
            heading.setToolTip(tooltip(each.heading))
            heading.setMinimumWidth(40)
            self.roles.append(Choice(functools.partial(self._set_role, index), 11, f"Quantity of {each.heading}"))
            self.units.append(Choice(functools.partial(self._set_unit, index), 4, f"Unit of {each.heading}"))
            grid.addLayout(column(heading, span, spacing=0), index, 0)
            grid.addWidget(self.roles[-1], index, 1)
            grid.addWidget(self.units[-1], index, 2)
        grid.setRowStretch(len(self.roles), 1)
        self._columns.setWidget(holding(grid))

    def _set_role(self, index: int, role: str) -> None:
        if self._table:
            self._table = self._table.with_column(index, role=role)
            self._show()

    def _set_unit(self, index: int, unit: str) -> None:
        """Other columns of the same quantity that agreed with this one follow it."""
        if table := self._table:
            before = table.columns[index]
            for number, each in enumerate(table.columns):
                if (each.role, each.unit) == (before.role, before.unit) and (
                    each.group or number == index or not each.unit
                ):
                    table = table.with_column(number, unit=unit)
            self._table = table
            self._show()

    def _preview(self, id: str) -> None:
        self._shown = id
        self._show()

    def _built(self) -> ReadCurves:
        if self._table is None:
            raise self._unread
        speed = self._preferences.units.read(self.speed.text(), q.SPEED) if self.speed.text().strip() else None
        return build_curves(dataclasses.replace(self._table, name=self.name.text().strip(), speed_rpm=speed))

    def _show_column(self, each: Column, role: Choice, unit: Choice) -> None:
        role.offer([(name, text) for name, (text, _) in ROLES.items()], each.role)
        offered = dict.fromkeys(
            [*(u for quantity in ROLES[each.role][1] for u in quantity.units), *filter(None, [each.unit])]
        )
        told_by_size = each.role in ("efficiency", "ignore")
        unit.setPlaceholderText("" if told_by_size else "as head" if each.role == "npsh_required" else "unit?")
        unit.offer([] if told_by_size else [(name, name) for name in offered], each.unit)
        unit.setEnabled(not told_by_size)

    def _show(self) -> None:
        for parts in zip(self._table.columns if self._table else (), self.roles, self.units, strict=True):
            self._show_column(*parts)
        try:
            curves, findings = self._built()
        except InputError as error:
            self.chart.say(f"{str(error)[0].upper()}{str(error)[1:]}")
            self.curves.hide()
            self.remarks.clear()
            self.ok.setEnabled(False)
            return
        units = self._preferences.units
        shown = next((curve for curve in curves if curve.id == self._shown), curves[0])
        self.curves.offer([(curve.id, curve.id) for curve in curves], shown.id)
        self.curves.setVisible(len(curves) > 1)
        self.chart.show_curve(shown, units, self._preferences.theme)
        said = [each.worded(units) for each in findings if each.element in (None, shown.id)]
        others = len(findings) - len(said[:_MOST_REMARKS])
        self.remarks.setText(
            "\n".join(said[:_MOST_REMARKS] + [f"{others} more, on other curves or columns."] * bool(others))
        )
        self.ok.setEnabled(True)

    def apply(self) -> None:
        curves = self._built().curves
        if self.keep.isChecked():
            add_to_library(curves)
        self._take(sorted(curves, key=lambda curve: curve.id != self._shown))


def chosen_table(
    parent: EditDialog, preferences: Preferences, pasted: bool, use: Callable[[dict[str, Sheet], str | None], None]
) -> None:
    """Hands on the clipboard, or a file that the user picks with its name. The parent shows any refusal."""
    try:
        if pasted:
            use({"": sheet_from_text(QGuiApplication.clipboard().text())}, None)
        elif path := prompts.path_to_open(parent, "Import a pump's table", preferences.folder, TABLE_FILTER):
            use(read_sheets(path), path.stem)
    except InputError as error:
        parent.complain(f"The clipboard cannot be used: {error}" if pasted else error)


def import_to_library(
    parent: EditDialog, preferences: Preferences, then: Callable[[Sequence[PumpCurve]], None], *, pasted: bool = False
) -> None:
    def confirm(sheets: dict[str, Sheet], name: str | None) -> None:
        guess = Guess(("flow", *SERIES), None) if pasted else None
        dialog = CurveImport(parent, preferences, sheets, name or "Pasted pump", then, guess)
        dialog.keep.hide()
        dialog.ok.setText("Add to library")
        dialog.open()

    chosen_table(parent, preferences, pasted, confirm)
