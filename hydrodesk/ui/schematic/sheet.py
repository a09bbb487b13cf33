"""The drawing on the screen: painting, zooming and panning. The editor adds the mouse and the keys."""

import math

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen, QPixmap, QResizeEvent, QWheelEvent

from hydrodesk.model.design import Design
from hydrodesk.ui import pictures, prompts
from hydrodesk.ui.document import Document, View
from hydrodesk.ui.schematic.captions import Captioner
from hydrodesk.ui.schematic.colouring import LEGEND_SIZE, colour_by
from hydrodesk.ui.schematic.geometry import GRID, Geometry
from hydrodesk.ui.schematic.scene import Scene
from hydrodesk.ui.schematic.viewport import Viewport

_TEXT_FROM_ZOOM = 0.35
_FIRST_STEPS = (
    "Drag a reservoir here from the palette for the sump, and another for the tank.\n"
    "Choose Pipe and drag from one to the other. Then drop a pump on the pipe."
)


class Sheet(View):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.viewport = Viewport()
        self._captioner = Captioner()
        self._grid: tuple[object, QPixmap] = None, QPixmap()
        self.scene = self.scene_of(document.design)
        self.setMinimumSize(300, 140)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        document.replaced.connect(self.fit)
        document.revealed.connect(self._reveal)

    def scene_of(self, design: Design) -> Scene:
        """`design` differs from the document's in shape alone, so the document's results hold for it."""
        document, choices = self.document, self.document.preferences.choices
        geometry = Geometry(design)
        captions = self._captioner(geometry, document.solution, document.units, choices.show_results)
        colouring = colour_by(choices.colour_by, design, document.solution, document.units)
        return Scene(geometry, document.solution, document.findings, captions, colouring)

    def refresh(self) -> None:
        self.scene = self.scene_of(self.document.design)
        self.update()

    def follow_selection(self) -> None:
        self.update()

    def fit(self) -> None:
        self.catch_up()
        self.viewport.fit(self.scene.bounds(), QRectF(self.rect()))
        self.update()

    def zoom_by(self, factor: float, about: QPointF | None = None) -> None:
        self.viewport.zoom_by(factor, about or QRectF(self.rect()).center())
        self.update()

    def export(self) -> None:
        self.catch_up()
        size, paint = self.scene.picture()
        writers = {
            ".svg": ("SVG drawing", lambda: pictures.to_svg(size, paint)),
            ".png": ("PNG picture", lambda: pictures.to_png(size, paint)),
        }
        prompts.export(self, f"{self.document.design.title} schematic", writers)

    def _reveal(self) -> None:
        box = self.scene.geometry.bounds(self.document.selection)
        if not box.isEmpty() and not QRectF(self.rect()).contains(self.viewport.transform().mapRect(box)):
            self.viewport.centre(box, QRectF(self.rect()))
            self.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        if self.viewport.fitted:
            self.fit()

    def wheelEvent(self, event: QWheelEvent) -> None:
        """A wheel zooms. A touchpad pans, and zooms with Ctrl."""
        if (
            event.phase() != Qt.ScrollPhase.NoScrollPhase
            and not event.modifiers() & Qt.KeyboardModifier.ControlModifier
        ):
            self.viewport.pan(QPointF(event.pixelDelta()))
            self.update()
        else:
            self.zoom_by(1.0015 ** event.angleDelta().y(), event.position())

    def paint_under(self, painter: QPainter) -> None:
        pass

    def paint_over(self, painter: QPainter) -> None:
        pass

    def paintEvent(self, event: QPaintEvent) -> None:
        theme = self.theme
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, self._paper())
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            if not self.scene.geometry.places:
                painter.setPen(QColor(theme.muted))
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, _FIRST_STEPS)
            painter.setTransform(self.viewport.transform())
            self.paint_under(painter)
            self.scene.paint(painter, theme, text=self.viewport.zoom >= _TEXT_FROM_ZOOM)
            self.paint_over(painter)
            painter.resetTransform()
            if self.scene.colouring:
                corner = QPointF(self.width() - LEGEND_SIZE.width() - 8, self.height() - LEGEND_SIZE.height() - 8)
                self.scene.colouring.paint_legend(painter, corner, theme)

    def _paper(self) -> QPixmap:
        """The dotted grid, which is kept until the view moves."""
        view, ratio, snap = self.viewport, self.devicePixelRatioF(), self.document.preferences.choices.snap
        key = view.zoom, view.x, view.y, self.size(), ratio, self.theme, snap
        if key != self._grid[0]:
            paper = QPixmap(self.size() * ratio)
            paper.setDevicePixelRatio(ratio)
            paper.fill(QColor(self.theme.paper))
            pitch = GRID * view.zoom * 2 ** max(math.ceil(math.log2(14 / (GRID * view.zoom))), 0)
            if snap:
                with QPainter(paper) as painter:
                    painter.setPen(QPen(QColor(self.theme.border), 1))
                    across = [view.x % pitch + n * pitch for n in range(int(self.width() / pitch) + 1)]
                    down = [view.y % pitch + n * pitch for n in range(int(self.height() / pitch) + 1)]
                    painter.drawPoints([QPointF(x, y) for x in across for y in down])
            self._grid = key, paper
        return self._grid[1]
