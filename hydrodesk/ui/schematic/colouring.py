"""Colour by a chosen result, and its legend."""

from dataclasses import dataclass

from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QPainter

from hydrodesk.core.network.results import Solution
from hydrodesk.model import quantities as q
from hydrodesk.model.design import Design
from hydrodesk.model.elements import Ref
from hydrodesk.model.units import Units
from hydrodesk.ui.schematic.geometry import drawing_font
from hydrodesk.ui.theme import Theme, faded

RESULTS = {
    "flow": ("Flow", q.FLOW),
    "velocity": ("Velocity", q.VELOCITY),
    "head_loss": ("Head loss", q.HEAD),
    "head": ("Total head", q.HEAD),
    "pressure": ("Pressure", q.PRESSURE),
}
LEGEND_SIZE = QSizeF(190, 58)
_OF_NODES = ("head", "pressure")
# The middle of viridis, whose ends would vanish on a dark or a white sheet.
_RAMP = ((84, 72, 170), (49, 116, 170), (33, 160, 141), (110, 196, 84), (226, 196, 28))


def ramp(share: float) -> QColor:
    at = min(max(share, 0.0), 1.0) * (len(_RAMP) - 1)
    index = min(int(at), len(_RAMP) - 2)
    red, green, blue = (round(a + (b - a) * (at - index)) for a, b in zip(_RAMP[index], _RAMP[index + 1], strict=True))
    return QColor(red, green, blue)


@dataclass(frozen=True)
class Colouring:
    colours: dict[Ref, QColor]
    heading: str
    low: str
    high: str

    def paint_legend(self, painter: QPainter, corner: QPointF, theme: Theme) -> None:
        frame = QRectF(corner, LEGEND_SIZE)
        painter.setPen(QColor(theme.border))
        painter.setBrush(faded(theme.paper, 0.92))
        painter.drawRoundedRect(frame, 4, 4)
        inside = frame.adjusted(10, 5, -10, -5)
        for step in range(34):
            painter.fillRect(QRectF(inside.left() + 5 * step, inside.top() + 19, 5.5, 10), ramp(step / 33))
        painter.setFont(drawing_font())
        painter.setPen(QColor(theme.text))
        align = Qt.AlignmentFlag
        painter.drawText(inside, align.AlignTop | align.AlignLeft, self.heading)
        painter.drawText(inside, align.AlignBottom | align.AlignLeft, self.low)
        painter.drawText(inside, align.AlignBottom | align.AlignRight, self.high)


def colour_by(name: str, design: Design, solution: Solution | None, units: Units) -> Colouring | None:
    """A node's result colours its links too, by the mean of their ends. A pump's gain is no head loss."""
    if name not in RESULTS or solution is None:
        return None
    values: dict[Ref, float] = {}
    if name in _OF_NODES:
        at = {id: value for id, result in solution.nodes.items() if (value := getattr(result, name)) is not None}
        values = {Ref("node", id): value for id, value in at.items()}
        joined = [link for link in design.links if link.from_node in at and link.to_node in at]
        values |= {link.ref: (at[link.from_node] + at[link.to_node]) / 2 for link in joined}
    else:
        for id, result in solution.links.items():
            value = getattr(result, name, None)
            if value is not None and (name != "head_loss" or value * result.flow > 0):
                values[Ref("link", id)] = abs(value)
    if not values:
        return None
    label, quantity = RESULTS[name]
    low, high = min(values.values()) if name in _OF_NODES else 0.0, max(values.values())
    colours = {ref: ramp((value - low) / max(high - low, 1e-9)) for ref, value in values.items()}
    return Colouring(colours, units.heading(label, quantity), units.figure(low, quantity), units.figure(high, quantity))
