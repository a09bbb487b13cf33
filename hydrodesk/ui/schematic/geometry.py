"""Where everything on the drawing lies, and what lies under the pointer."""

import functools
import itertools
import math
from collections.abc import Collection
from typing import NamedTuple

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QFont, QFontMetricsF

from hydrodesk.model.base import Point
from hydrodesk.model.design import Design
from hydrodesk.model.edits.splitting import Cut
from hydrodesk.model.elements import Link, Ref
from hydrodesk.ui.schematic.symbols import SYMBOLS

GRID = 20.0
NOTE_FLAGS = int(Qt.TextFlag.TextWordWrap)
NOTE_PADDING = 7
_NOTE_WIDTH = 260
_FAN = 80.0


@functools.cache
def drawing_font() -> QFont:
    font = QFont()
    font.setPixelSize(12)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)  # so that text keeps its width at any zoom
    return font


def snapped(point: Point) -> Point:
    return round(point[0] / GRID) * GRID, round(point[1] / GRID) * GRID


def between(start: Point, end: Point, share: float) -> Point:
    return start[0] + (end[0] - start[0]) * share, start[1] + (end[1] - start[1]) * share


def around(point: Point, half_width: float, half_height: float) -> QRectF:
    return QRectF(point[0] - half_width, point[1] - half_height, 2 * half_width, 2 * half_height)


def bearing(start: Point, end: Point) -> float:
    return math.degrees(math.atan2(end[1] - start[1], end[0] - start[0]))


class Place(NamedTuple):
    """Where a symbol stands, its turn in degrees, and the room that it takes."""

    centre: Point
    angle: float
    box: QRectF


class Nearest(NamedTuple):
    distance: float
    segment: int
    share: float


class Geometry:
    def __init__(self, design: Design, earlier: "Geometry | None" = None) -> None:
        """The shapes of an `earlier` geometry are taken over if nothing has moved."""
        self.design = design
        self._drawn: object = (
            [(node.id, node.kind, node.position) for node in design.nodes],
            [(link.id, link.kind, link.from_node, link.to_node, link.bends) for link in design.links],
            design.notes,
        )
        self.places: dict[Ref, Place] = {}
        self.routes: dict[str, list[Point]] = {}
        if earlier and earlier._drawn == self._drawn:
            self.places, self.routes = earlier.places, earlier.routes
        else:
            self._lay_out(design)

    def _lay_out(self, design: Design) -> None:
        positions = {node.id: node.position or (0.0, 0.0) for node in design.nodes}
        straight: dict[frozenset[str], list[Link]] = {}
        for link in design.links:
            self.routes[link.id] = [positions[link.from_node], *link.bends, positions[link.to_node]]
            if not link.bends:
                straight.setdefault(frozenset((link.from_node, link.to_node)), []).append(link)
        for links in straight.values():
            if len(links) > 1:
                self._fan_out(links)

        for link in design.links:
            start, end = max(itertools.pairwise(self.routes[link.id]), key=lambda ends: math.dist(*ends))
            centre, angle = between(start, end, 0.5), bearing(start, end)
            size = SYMBOLS[type(link)].half_size
            self.places[link.ref] = Place(
                centre, angle, around(centre, *(size[::-1] if 45 < abs(angle) < 135 else size))
            )
        for node in design.nodes:
            symbol, angle = SYMBOLS[type(node)], 0.0
            if symbol.turns and (links_here := design.links_at(node.id)):
                route = self.routes[links_here[0].id]
                angle = bearing(route[-2] if links_here[0].to_node == node.id else route[1], positions[node.id])
            x, y = positions[node.id]
            self.places[node.ref] = Place((x, y), angle, around((x, y - symbol.rise), *symbol.half_size))
        for note in design.notes:
            text = QFontMetricsF(drawing_font()).boundingRect(
                QRectF(0, 0, _NOTE_WIDTH, 1e5), NOTE_FLAGS, note.text or " "
            )
            box = QRectF(*note.position, text.width() + 2 * NOTE_PADDING + 1, text.height() + 2 * NOTE_PADDING)
            self.places[note.ref] = Place(note.position, 0.0, box)

    def _fan_out(self, links: list[Link]) -> None:
        """Links between the same two nodes are drawn side by side."""
        start, end = self.routes[links[0].id]
        length = math.dist(start, end) or 1.0
        across = (start[1] - end[1]) / length, (end[0] - start[0]) / length
        for number, link in enumerate(links):
            if offset := _FAN * (number - (len(links) - 1) / 2):
                ends = self.routes[link.id]
                corners = [between(ends[0], ends[1], share) for share in (0.2, 0.8)]
                ends[1:1] = [(x + across[0] * offset, y + across[1] * offset) for x, y in corners]

    def bounds(self, refs: Collection[Ref] | None = None) -> QRectF:
        bounds = QRectF()
        for ref in self.places if refs is None else refs:
            if ref in self.places:
                bounds |= self.places[ref].box
                for corner in self.routes[ref.id] if ref.type == "link" else ():
                    bounds |= around(corner, 1, 1)
        return bounds

    def nearest(self, link_id: str, point: Point) -> Nearest:
        options = []
        for segment, (start, end) in enumerate(itertools.pairwise(self.routes[link_id])):
            dx, dy = end[0] - start[0], end[1] - start[1]
            along = ((point[0] - start[0]) * dx + (point[1] - start[1]) * dy) / (dx * dx + dy * dy or 1.0)
            share = min(max(along, 0.0), 1.0)
            options.append(Nearest(math.dist(point, between(start, end, share)), segment, share))
        return min(options)

    def hit(self, point: Point, slack: float, skip: Collection[Ref] = ()) -> Ref | None:
        """The nearest node, or else a symbol or note, or else the nearest line."""
        boxed = [
            (ref.type != "node", math.dist(point, place.centre), ref)
            for ref, place in self.places.items()
            if ref not in skip and place.box.adjusted(-slack, -slack, slack, slack).contains(*point)
        ]
        if boxed:
            return min(boxed)[2]
        lines = [(self.nearest(id, point).distance, id) for id in self.routes if Ref("link", id) not in skip]
        return Ref("link", min(lines)[1]) if lines and min(lines)[0] <= slack + 1 else None

    def within(self, box: QRectF) -> list[Ref]:
        """What a rubber band encloses. A link counts when its symbol, or the middle of its line, is inside."""
        return [ref for ref, place in self.places.items() if box.contains(place.box.center())]

    def cut(self, link_id: str, point: Point, room: float = 0.0) -> tuple[Cut, Point, Point]:
        """Where to cut a link near a point, and the ends of a gap there of up to `room` on each side."""
        _, segment, share = self.nearest(link_id, point)
        route = self.routes[link_id]
        start, end = route[segment : segment + 2]
        lengths = [math.dist(*ends) for ends in itertools.pairwise(route)]
        length = lengths[segment] or 1.0
        half = min(room, length / 4) / length
        margin = min(half + 2 * GRID / length, 0.5)
        share = min(max(share, margin), 1 - margin)
        along = (sum(lengths[:segment]) + share * length) / (sum(lengths) or 1.0)
        return Cut(link_id, segment, along), between(start, end, share - half), between(start, end, share + half)

    def end_handles(self, link: Link) -> tuple[Point, Point]:
        """A grip on the line just clear of each node."""
        route, grips = self.routes[link.id], []
        for node, at, towards in ((link.from_node, route[0], route[1]), (link.to_node, route[-1], route[-2])):
            clear = self.places[Ref("node", node)].box.width() / 2 + 10
            grips.append(between(at, towards, min(clear / (math.dist(at, towards) or 1.0), 0.45)))
        return grips[0], grips[1]

    def port(self, ref: Ref) -> Point:
        """The handle beside a node from which a pipe is dragged."""
        corner = self.places[ref].box.topRight()
        return corner.x() + 8, corner.y() - 8
