"""Giving the project its river: a flow record, or a typed duration curve."""

import numpy as np
from PySide6.QtWidgets import QWidget

from hydrodesk.core.plant.river import flows_of
from hydrodesk.errors import InputError
from hydrodesk.exchange.tables.flow_columns import FlowTable, understand_flows
from hydrodesk.exchange.tables.flow_record import build_river
from hydrodesk.model import quantities as q
from hydrodesk.model.numerals import DecimalMark
from hydrodesk.model.plant import River
from hydrodesk.model.problems import plain_errors
from hydrodesk.ui.dialogs.base import EditDialog
from hydrodesk.ui.dialogs.table_import import Sheets, TableImport, chosen_table, unless_open
from hydrodesk.ui.document import Document
from hydrodesk.ui.plots.chart import Chart
from hydrodesk.ui.plots.plot import extent
from hydrodesk.ui.tables.points import PointsGrid, PointsModel
from hydrodesk.ui.widgets import Choice, column, label, row

_ORDERS = [(None, "automatic"), ("dmy", "day first"), ("mdy", "month first")]
_USUAL_SHARES = (0, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 1)
_MOST_DRAWN = 1500


class FlowImport(TableImport[FlowTable]):
    def __init__(self, parent: QWidget, document: Document, sheets: Sheets, name: str) -> None:
        self._first = unless_open(lambda: understand_flows(sheets, name))
        super().__init__(parent, "Use this record")
        self._document, self._sheets, self._name = document, sheets, name
        self.chart, self.summary = Chart(), label(wrap=True)
        self.plot = self.chart.add_plot(("Year", q.NUMBER), ("Daily flow", q.FLOW))
        self.order = Choice(lambda _: self.read(), 12, "Order of dates")
        self.order.offer(_ORDERS, None)
        self.lay_out(row((label(name, "heading"), 1), label("Dates"), self.order), [], [self.summary])
        self.read()

    def understood(self, mark: DecimalMark | None) -> FlowTable:
        as_at_first = self._first if (mark, self.order.value) == (None, None) else None
        return as_at_first or understand_flows(self._sheets, self._name, mark, self.order.value)

    def with_role(self, index: int, role: str) -> FlowTable:
        """Only one column is the flow."""
        table = self.table
        for number in range(len(table.columns)):
            table = table.with_column(number, role=role if number == index else "ignore")
        return table

    def preview(self) -> None:
        self.summary.clear()
        read, preferences = build_river(self.table), self._document.preferences
        units, river = preferences.plant_units, read.river
        daily = np.array(river.daily_flows, dtype=float)
        years = 1970 + (np.datetime64(river.first_day, "D").astype(int) + np.arange(len(daily))) / 365.2425
        starts = np.arange(0, len(daily), max(len(daily) // _MOST_DRAWN, 1))
        with self.chart.drawing(units, preferences.theme):
            name = "Daily flow" if len(starts) == len(daily) else f"Highest of each {starts[1]} days"
            self.plot.line(name, years[starts], np.fmax.reduceat(daily, starts), preferences.theme.series[0], width=1)
            self.plot.end(extent(years, years[-1] + 0.03 * np.ptp(years)), extent(0.0, daily))
        self.summary.setText(read.summary(units))
        self.remarks.setText("\n".join(each.worded(units) for each in read.findings))

    def apply(self) -> None:
        river = build_river(self.table).river
        self._document.apply("Import flows", lambda design: design.replace(river=river))


def import_flows(parent: QWidget, document: Document, *, pasted: bool = False) -> None:
    def confirm(sheets: Sheets, name: str | None) -> None:
        FlowImport(parent.window(), document, sheets, name or "Pasted record").open()

    chosen_table(parent, document.preferences, None if pasted else "Import a flow record", confirm)


class DurationCurveEditor(EditDialog):
    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent.window(), "Flow-duration curve")
        self._document, self._units, river = document, document.preferences.plant_units, document.design.river
        self.points = PointsModel([("Time exceeded", q.FRACTION), ("Flow", q.FLOW)], self._units)
        self.points.synonyms = {0: "time exceeded exceedance percent probability duration", 1: "flow discharge q"}
        self.points.load([river.duration_curve])
        if not river.duration_curve:
            self.points.rows = [
                [share, flows_of(river).exceeded(share) if river.known else None] for share in _USUAL_SHARES
            ]
        self.grid, self.chart = PointsGrid(self.points), Chart()
        self.plot = self.chart.add_plot(("Time exceeded", q.FRACTION), ("Flow", q.FLOW))
        self.points.edited.connect(self._redraw)
        self.points.refused.connect(self.complain)
        how = "Type or paste the river's flows. Empty rows are passed over, and the others joined by straight lines."
        how += f" OK replaces the record “{river.name}”." * bool(river.daily_flows)
        self.set_body(
            row((column(label(how, "muted", wrap=True), (self.grid, 1)), 2), (self.chart, 3), spacing=12), 900, 540
        )
        self.grid.setCurrentIndex(self.points.index(0, 1))
        self._redraw()

    def _river(self) -> River:
        if not (points := self.points.series(1)):
            raise InputError("Enter the flows.")
        with plain_errors():
            return River(name="Duration curve", duration_curve=tuple(sorted(points)))

    def _redraw(self) -> None:
        self.error.clear()
        try:
            shares, flows = np.array(self._river().duration_curve).T
        except InputError as error:
            self.chart.say(str(error))
            return
        theme = self._document.preferences.theme
        with self.chart.drawing(self._units, theme):
            self.plot.line("River", shares, flows, theme.series[0])
            self.plot.points("", shares, flows, theme.series[0], 6)
            self.plot.end((0.0, 1.0), extent(0.0, 1.05 * flows))

    def apply(self) -> None:
        river = self._river()
        self._document.apply("Set duration curve", lambda design: design.replace(river=river))
