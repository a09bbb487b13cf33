"""One pair of axes. It is given stored values, and shows them in the user's units."""

import html
import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pyqtgraph as pg
from numpy.typing import ArrayLike
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics

from hydrodesk.core.arrays import Floats
from hydrodesk.core.pumps.chart import Line
from hydrodesk.model.quantities import Quantity
from hydrodesk.model.units import SI, Units
from hydrodesk.ui.plots.legend import Key
from hydrodesk.ui.theme import LIGHT, Theme, faded

Axis = tuple[str, Quantity]
SOLID, DASHED, DOTTED, POINTS = Qt.PenStyle.SolidLine, Qt.PenStyle.DashLine, Qt.PenStyle.DotLine, Qt.PenStyle.NoPen


class Series(NamedTuple):
    name: str
    x: Floats
    y: Floats
    is_line: bool
    estimated: Any = None


def round_step(span: float, steps: float) -> float:
    """The smallest of 1, 2 and 5 times a power of ten that covers a span in so many steps."""
    rough = max(span, 1e-12) / max(steps, 1)
    decade = 10.0 ** math.floor(math.log10(rough))
    return next(factor * decade for factor in (1, 2, 5, 10) if factor * decade >= rough * (1 - 1e-9))


class _Axis(pg.AxisItem):  # type: ignore[misc]
    """One level of round ticks, far enough apart for their labels."""

    def tickValues(self, low: float, high: float, size: float) -> list[tuple[float, list[float]]]:
        low, high = sorted((low, high))
        step = round_step(high - low, max(size / (24 if self.orientation == "left" else 60), 2))
        return [(step, [n * step for n in range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)])]

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        return [f"{value:.{max(-math.floor(math.log10(spacing)), 0)}f}" for value in values]


class Plot:
    """Between `begin` and `end`, say all that it shows. Its items are reused, which keeps a redraw quick."""

    def __init__(self, x: Axis, y: Axis, font: QFont, *, x_labelled: bool = True) -> None:
        self.x, self.y = x, y
        self.series: list[Series] = []
        self.keys: list[Key] = []
        self._font, self._x_labelled = font, x_labelled
        self._units, self._theme = SI, LIGHT
        self._dressed_for: object = None
        self._ranges: object = None
        self._pool: dict[str, list[Any]] = {}
        self._used: dict[str, int] = {}
        self._drawn: dict[int, object] = {}
        self.item = pg.PlotItem(axisItems={side: _Axis(side) for side in ("left", "bottom")}, enableMenu=False)
        self.item.hideButtons()
        self.item.disableAutoRange()
        self.box = self.item.getViewBox()
        self.cursor = pg.InfiniteLine(angle=90)
        self.cursor.hide()
        self.box.addItem(self.cursor, ignoreBounds=True)
        metrics = QFontMetrics(font)
        for side in ("left", "bottom"):
            axis = self.item.getAxis(side)
            axis.enableAutoSIPrefix(False)
            axis.setStyle(tickFont=font, tickAlpha=255, maxTickLevel=0, hideOverlappingLabels=False)
            axis.setStyle(showValues=side == "left" or x_labelled)
            axis.setGrid(255)
            axis.setZValue(-1000)
            axis.label.setFont(font)
        self.item.getAxis("left").setWidth(metrics.horizontalAdvance("00000") + metrics.height() + 8)
        self.item.getAxis("bottom").setHeight(2 * metrics.height() + 6 if x_labelled else 4)

    def begin(self, units: Units, theme: Theme) -> None:
        self._units, self._theme = units, theme
        self.series, self.keys, self._used = [], [], {}
        if self._dressed_for != (dress := (units, theme, self.x, self.y)):
            self._dressed_for = dress
            self.cursor.setPen(pg.mkPen(theme.muted, style=DOTTED))
            for side, (name, quantity) in (("left", self.y), ("bottom", self.x)):
                axis = self.item.getAxis(side)
                axis.setPen(theme.border)
                axis.setTickPen(theme.grid)
                axis.setTextPen(theme.muted)
                if side == "left" or self._x_labelled:
                    axis.setLabel(html.escape(units.heading(name, quantity)))

    def _item(self, kind: str, make: Callable[[], Any]) -> Any:
        pool, number = self._pool.setdefault(kind, []), self._used.get(kind, 0)
        if number == len(pool):
            pool.append(make())
            self.box.addItem(pool[-1], ignoreBounds=True)
        self._used[kind] = number + 1
        pool[number].show()
        return pool[number]

    def _shown(self, x: ArrayLike, y: ArrayLike) -> tuple[Floats, Floats]:
        convert = self._units.convert
        return convert(np.asarray(x, dtype=float), self.x[1]), convert(np.asarray(y, dtype=float), self.y[1])

    def _record(
        self, name: str, x: ArrayLike, y: ArrayLike, key: Key | None, is_line: bool, estimated: Any = None
    ) -> None:
        if name:
            self.series.append(Series(name, np.asarray(x, dtype=float), np.asarray(y, dtype=float), is_line, estimated))
        if key and key not in self.keys:
            self.keys.append(key)

    def stroke(
        self, x: ArrayLike, y: ArrayLike, colour: str | QColor, style: Qt.PenStyle = SOLID, width: float = 2
    ) -> None:
        """A line that is neither read out nor exported."""
        xs, ys = self._shown(x, y)
        if np.isfinite(ys).sum() > 1:
            item = self._item("line", lambda: pg.PlotCurveItem(antialias=True))
            item.setData(xs, ys, connect="finite", pen=pg.mkPen(colour, width=width, style=style))

    def line(
        self,
        name: str,
        x: ArrayLike,
        y: ArrayLike,
        colour: str,
        style: Qt.PenStyle = SOLID,
        *,
        width: float = 2,
        keyed: bool = True,
    ) -> None:
        if np.isfinite(y).any():
            self.stroke(x, y, colour, style, width)
            self._record(name, x, y, Key(name, colour, style) if keyed else None, True)

    def curve(self, name: str, line: Line, colour: str, *, keyed: bool = True) -> None:
        """Solid where it rests on the maker's points, and dashed where it is estimated."""
        if not np.isfinite(line.value).any():
            return
        guessed = line.estimated & np.isfinite(line.value)
        joined = guessed | np.r_[guessed[1:], False] | np.r_[False, guessed[:-1]]
        self.stroke(line.flow, np.where(guessed, np.nan, line.value), colour)
        self.stroke(line.flow, np.where(joined, line.value, np.nan), colour, DASHED, 1.5)
        key = Key(name, colour, DASHED if line.estimated.all() else SOLID) if keyed else None
        self._record(name, line.flow, line.value, key, True, guessed)

    def points(
        self, name: str, x: ArrayLike, y: ArrayLike, colour: str, size: float = 5, *, keyed: bool = False
    ) -> None:
        xs, ys = self._shown(x, y)
        item = self._item("points", pg.ScatterPlotItem)
        state = xs.tolist(), ys.tolist(), colour, size, self._theme
        if self._drawn.get(id(item)) != state:  # drawing the markers anew is the slow part
            self._drawn[id(item)] = state
            item.setData(xs, ys, size=size, pen=pg.mkPen(self._theme.paper if size > 6 else None), brush=QColor(colour))
        self._record(name, x, y, Key(name, colour, POINTS) if keyed else None, False)

    def area(self, x: ArrayLike, y: ArrayLike, floor: float, colour: QColor) -> None:
        xs, ys = self._shown(x, y)
        item = self._item("area", pg.PlotCurveItem)
        item.setZValue(-10)
        item.setData(xs, ys, connect="finite", pen=None, brush=colour, fillLevel=self._shown(0, floor)[1].item())

    def text(self, words: str, x: float, y: float, anchor: tuple[float, float], colour: str | None = None) -> None:
        item = self._item("text", pg.TextItem)
        item.setZValue(10)
        if self._drawn.get(id(item)) != (state := (words, anchor, colour, self._theme)):
            self._drawn[id(item)] = state
            item.textItem.document().setDocumentMargin(2)
            item.setFont(self._font)
            item.fill = pg.mkBrush(faded(self._theme.paper, 0.75))
            item.setText(words, colour or self._theme.text)
            item.setAnchor(anchor)
        item.setPos(*(value.item() for value in self._shown(x, y)))

    def end(self, x_range: tuple[float, float], y_range: tuple[float, float]) -> None:
        """Ranges are rounded outwards, so the axes hold still through small edits."""
        for kind, pool in self._pool.items():
            for item in pool[self._used.get(kind, 0) :]:
                item.hide()
        ranges = []
        for (low, high), steps in zip(self._shown(x_range, y_range), (40, 12), strict=True):
            low, high = (low, high) if high - low > 1e-9 else (low - 1, low + 1)
            step = round_step(high - low, steps)
            ranges.append((math.floor(low / step + 1e-9) * step, math.ceil(high / step - 1e-9) * step))
        if ranges != self._ranges:
            self._ranges = ranges
            self.reset_view()

    def reset_view(self) -> None:
        if isinstance(self._ranges, list):
            self.box.setRange(xRange=self._ranges[0], yRange=self._ranges[1], padding=0)

    def stored_x(self, shown: float) -> float:
        zero, one = (self._units.convert(value, self.x[1]) for value in (0.0, 1.0))
        return float((shown - zero) / (one - zero))

    def read_out(self, x: float) -> list[str]:
        lines = []
        for series in self.series:
            if series.is_line and series.x[0] <= x <= series.x[-1] and series.x[0] < series.x[-1]:
                value = float(np.interp(x, series.x, series.y))
                guessed = series.estimated is not None and np.interp(x, series.x, series.estimated) > 0
                if math.isfinite(value):
                    lines.append(f"{series.name}: {'≈ ' * bool(guessed)}{self._units.show(value, self.y[1])}")
        return lines
