"""Any field that is a table of numbers, beside its plot."""

from collections.abc import Callable
from typing import Any

import numpy as np
from PySide6.QtWidgets import QWidget

from hydrodesk.exchange.tables.named_columns import read_rows
from hydrodesk.model.base import Model
from hydrodesk.model.fields import FieldView
from hydrodesk.model.problems import plain_errors
from hydrodesk.ui.dialogs.base import EditDialog
from hydrodesk.ui.dialogs.table_import import Sheets, chosen_table
from hydrodesk.ui.document import Document
from hydrodesk.ui.plots.chart import Chart
from hydrodesk.ui.plots.plot import extent
from hydrodesk.ui.tables.points import PointsGrid, PointsModel
from hydrodesk.ui.widgets import button, column, label, row


class TableEditor(EditDialog):
    """`take` is given the rows, and raises InputError to refuse them."""

    def __init__(
        self, parent: QWidget, document: Document, model: Model, field: FieldView, take: Callable[[Any], object]
    ) -> None:
        super().__init__(parent, field.label)
        self._document, self._take = document, take
        self._columns = first, *others = field.owner(model).table_columns(field.path[-1])
        self.points = PointsModel([each[:2] for each in self._columns], document.units)
        self.points.synonyms = {number: each.words for number, each in enumerate(self._columns)}
        self.points.load_rows(field.value(model))
        self.points.edited.connect(self._redraw)
        self.points.refused.connect(self.complain)
        self.grid, self.chart = PointsGrid(self.points), Chart()
        self.chart.add_plot(first[:2], (", ".join(each.label for each in others), others[0].quantity))
        buttons = row(
            button("&Paste", self._read),
            button("&Import file…", lambda: self._read(field.label)),
            button("C&lear", self._clear),
            None,
        )
        left = column(label(field.help, "muted", wrap=True), buttons, (self.grid, 1))
        self.set_body(row((left, 2), (self.chart, 3), spacing=12), 860, 480)
        self.grid.setCurrentIndex(self.points.index(0, 0))
        self.grid.setFocus()
        self._redraw()

    def _read(self, title: str | None = None) -> None:
        def use(sheets: Sheets, name: str | None) -> None:
            self.points.load_rows(read_rows(sheets, self._columns, self._document.units))
            self._redraw()

        chosen_table(self, self._document.preferences, title, use)

    def _clear(self) -> None:
        self.points.load_rows(())
        self._redraw()

    def _redraw(self) -> None:
        self.error.clear()
        rows = sorted([value or 0.0 for value in each] for each in self.points.rows if None not in each)
        if not rows:
            self.chart.say("Type or paste the rows, or import a file.")
            return
        (x, *series), theme, plot = np.array(rows).T, self._document.preferences.theme, self.chart.plots[0]
        with self.chart.drawing(self._document.units, theme):
            for each, values, colour in zip(self._columns[1:], series, theme.series, strict=False):
                plot.line(each.label, x, values, colour)
                plot.points("", x, values, colour, 4)
            plot.end(extent(x, margin=0.02), extent(0, *series, margin=0.04))

    def apply(self) -> None:
        with plain_errors():
            self._take(tuple(sorted(self.points.whole_rows(), key=lambda each: each[0])))
