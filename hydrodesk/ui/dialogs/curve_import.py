"""Importing a maker's pump curves."""

import dataclasses
from collections.abc import Callable, Sequence
from typing import NamedTuple

from PySide6.QtWidgets import QCheckBox, QLineEdit, QWidget

from hydrodesk.exchange.tables.pump_columns import ROLES, PumpTable, understand
from hydrodesk.exchange.tables.pump_curves import ReadCurves, build_curves
from hydrodesk.model import quantities as q
from hydrodesk.model.numerals import DecimalMark
from hydrodesk.model.pump_curve import SERIES, PumpCurve
from hydrodesk.storage.library import add_to_library
from hydrodesk.ui.dialogs.base import EditDialog
from hydrodesk.ui.dialogs.table_import import Sheets, TableImport, chosen_table, unless_open
from hydrodesk.ui.plots.pump_plots import PumpPlots
from hydrodesk.ui.preferences import Preferences
from hydrodesk.ui.widgets import Choice, label, row

PICK_A_TABLE = "Import a pump's table"
_MOST_REMARKS = 4


class Guess(NamedTuple):
    """For bare columns pasted into a table: that table's columns and speed, offered for the user to confirm."""

    roles: Sequence[str]
    speed_rpm: float | None


class CurveImport(TableImport[PumpTable]):
    chart: PumpPlots

    def __init__(
        self,
        parent: QWidget,
        preferences: Preferences,
        sheets: Sheets,
        name: str,
        take: Callable[[Sequence[PumpCurve]], None],
        guess: Guess | None = None,
    ) -> None:
        """Raises InputError if the sheets hold no table at all."""
        table = unless_open(lambda: understand(sheets, name))
        super().__init__(parent, "Use these points")
        self._preferences, self._sheets, self._take, self._guess = preferences, sheets, take, guess
        self.name, self.speed = QLineEdit(table.name if table else name), QLineEdit()
        self.speed.setPlaceholderText("needed")
        self.name.textEdited.connect(self.refresh)
        self.speed.textEdited.connect(self.refresh)
        self.chart, self.curves = PumpPlots(), Choice(lambda _: self.refresh(), 14, "Curve shown")
        self.keep = QCheckBox("&Keep in my library, for other projects and for selection")
        self.keep.setChecked(guess is None or guess.speed_rpm is None)
        speed_unit = label(preferences.units.unit(q.SPEED), "muted")
        self.lay_out(
            row(label("Name"), (self.name, 3), label(" Speed"), (self.speed, 1), speed_unit), [self.keep], [self.curves]
        )
        self.read()

    def understood(self, mark: DecimalMark | None) -> PumpTable:
        table, units = understand(self._sheets, self.name.text(), mark), self._preferences.units
        if self._guess and all(each.heading.startswith("Column ") for each in table.columns):
            for index, role in enumerate(self._guess.roles[: len(table.columns)]):
                table = table.with_column(index, role=role, unit=units.unit(ROLES[role][1][0]))
        if not self.speed.text() and (speed := table.speed_rpm or (self._guess and self._guess.speed_rpm)):
            self.speed.setText(units.entry(speed, q.SPEED))
        return table

    def _built(self) -> ReadCurves:
        speed = self._preferences.units.read(self.speed.text(), q.SPEED) if self.speed.text().strip() else None
        return build_curves(dataclasses.replace(self.table, name=self.name.text().strip(), speed_rpm=speed))

    def preview(self) -> None:
        self.curves.setVisible(self.curves.count() > 1)
        (curves, findings), units = self._built(), self._preferences.units
        shown = next((curve for curve in curves if curve.id == self.curves.value), curves[0])
        self.curves.offer([(curve.id, curve.id) for curve in curves], shown.id)
        self.curves.setVisible(len(curves) > 1)
        self.chart.show_curve(shown, units, self._preferences.theme)
        said = [each.worded(units) for each in findings if each.element in (None, shown.id)][:_MOST_REMARKS]
        others = len(findings) - len(said)
        more = f"Further remarks: {others}. Choose each curve above to see its own."
        self.remarks.setText("\n".join(said + [more] * bool(others)))

    def apply(self) -> None:
        curves = self._built().curves
        if self.keep.isChecked():
            add_to_library(curves)
        self._take(sorted(curves, key=lambda curve: curve.id != self.curves.value))


def import_to_library(
    parent: EditDialog, preferences: Preferences, then: Callable[[Sequence[PumpCurve]], None], *, pasted: bool = False
) -> None:
    def confirm(sheets: Sheets, name: str | None) -> None:
        guess = Guess(("flow", *SERIES), None) if pasted else None
        dialog = CurveImport(parent, preferences, sheets, name or "Pasted pump", then, guess)
        dialog.keep.hide()
        dialog.ok.setText("Add to library")
        dialog.open()

    chosen_table(parent, preferences, None if pasted else PICK_A_TABLE, confirm)
