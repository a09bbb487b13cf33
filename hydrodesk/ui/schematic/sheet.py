"""The drawing on the screen: painting, zooming and panning. The editor adds the mouse and the keys."""

import dataclasses
import math
from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen, QPixmap, QResizeEvent, QWheelEvent

from hydrodesk.model.design import Design
from hydrodesk.model.elements import Ref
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
    "Choose Pipe and drag from one to the other. Then drop a pump or a turbine on the pipe."
)


class Sheet(View):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.viewport = Viewport()
        self._geometry: Geometry | None = None
        self._captioner = Captioner()
        self._kept: tuple[object, QPixmap] = None, QPixmap()
        self.scene = self.scene_of(document.design)
        self.setMinimumSize(300, 140)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        document.replaced.connect(self.fit)
        document.revealed.connect(self._reveal)
        document.checks_arrived.connect(self._show_badges)

    def scene_of(self, design: Design) -> Scene:
        """`design` differs from the document's in shape alone, so the document's results hold for it."""
        document, choices = self.document, self.document.preferences.choices
        geometry = self._geometry = Geometry(design, self._geometry)
        captions = self._captioner(geometry, document.solution, document.units, choices.show_results)
        colouring = colour_by(choices.colour_by, design, document.solution, document.units)
        return Scene(geometry, document.solution, document.findings, captions, colouring)

    def refresh(self) -> None:
        before, self.scene = self.scene, self.scene_of(self.document.design)
        if self.viewport.fitted and len(self.scene.geometry.places) > len(before.geometry.places):
            self.viewport.fit(self.scene.bounds(), QRectF(self.rect()))
        self.update()

    def _show_badges(self) -> None:
        """Not by `refresh`, which would end a gesture."""
        self.scene = dataclasses.replace(self.scene, findings=self.document.findings)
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
        writers = pictures.writers(*self.scene.picture())
        prompts.export(self, self.document.preferences.folder, f"{self.document.design.title} schematic", writers)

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

    def halos(self) -> list[tuple[Sequence[Ref], QColor]]:
        """The elements to light up from behind."""
        return [(self.document.selection, QColor(self.theme.highlight))]

    def paint_over(self, painter: QPainter) -> None:
        pass

    def paintEvent(self, event: QPaintEvent) -> None:
        theme = self.theme
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, self._shapes_picture())
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            if not self.scene.geometry.places:
                painter.setPen(QColor(theme.muted))
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, _FIRST_STEPS)
            painter.setTransform(self.viewport.transform())
            if self.viewport.zoom >= _TEXT_FROM_ZOOM:
                self.scene.paint_results(painter, theme)
            self.paint_over(painter)
            painter.resetTransform()
            if self.scene.colouring:
                corner = QPointF(self.width() - LEGEND_SIZE.width() - 8, self.height() - LEGEND_SIZE.height() - 8)
                self.scene.colouring.paint_legend(painter, corner, theme)

    def _shapes_picture(self) -> QPixmap:
        """Everything but the results. It is kept for as long as it would come out the same."""
        view, ratio, snap = self.viewport, self.devicePixelRatioF(), self.document.preferences.choices.snap
        key = view.transform(), self.size(), ratio, self.theme, snap, self.halos(), self.scene.look()
        if key != self._kept[0]:
            picture = QPixmap(self.size() * ratio)
            picture.setDevicePixelRatio(ratio)
            picture.fill(QColor(self.theme.paper))
            with QPainter(picture) as painter:
                if snap:
                    self._paint_grid(painter)
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                painter.setTransform(view.transform())
                for refs, colour in self.halos():
                    self.scene.paint_halos(painter, refs, colour)
                self.scene.paint_shapes(painter, self.theme, names=view.zoom >= _TEXT_FROM_ZOOM)
            self._kept = key, picture
        return self._kept[1]

    def _paint_grid(self, painter: QPainter) -> None:
        view = self.viewport
        pitch = GRID * view.zoom * 2 ** max(math.ceil(math.log2(14 / (GRID * view.zoom))), 0)
        across, down = np.meshgrid(
            np.arange(view.x % pitch, self.width(), pitch), np.arange(view.y % pitch, self.height(), pitch)
        )
        painter.setPen(QPen(QColor(self.theme.border), 1))
        painter.drawPointsNp(across.ravel(), down.ravel())  # type: ignore[arg-type]
