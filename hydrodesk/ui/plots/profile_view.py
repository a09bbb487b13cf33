"""The Profile tab: pipe, ground and grade lines along a path."""

import functools
from collections.abc import Sequence

import numpy as np
from PySide6.QtGui import QFontMetrics, QResizeEvent

from hydrodesk.core.network.profile import Profile, find_path, main_ends, profile_along
from hydrodesk.model import quantities as q
from hydrodesk.model.units import Units
from hydrodesk.ui.document import Document
from hydrodesk.ui.plots.chart import Chart
from hydrodesk.ui.plots.chart_view import ChartView
from hydrodesk.ui.plots.plot import DOTTED
from hydrodesk.ui.theme import Theme, faded
from hydrodesk.ui.widgets import Choice, column, label, row

_AUTOMATIC = ("", "automatic")


class ProfilePlot(Chart):
    def __init__(self) -> None:
        super().__init__()
        self.plot = self.add_plot(("Distance", q.LENGTH), ("Elevation", q.ELEVATION))

    def show_profile(self, profile: Profile, units: Units, theme: Theme) -> None:
        plot, length = self.plot, max(float(profile.distance[-1]), 1.0)
        heights = np.concatenate([profile.pipe, profile.energy, profile.hydraulic, profile.ground[1]])
        low, high = float(np.nanmin(heights)), float(np.nanmax(heights))
        span = max(high - low, 1.0)
        with self.drawing(units, theme):
            if np.isfinite(profile.ground[1]).any():
                plot.band(profile.ground[0], low - span, profile.ground[1], faded(theme.series[4], 0.1))
            plot.line("Ground", *profile.ground, theme.series[4], width=1.5)
            plot.line("Pipe", profile.distance, profile.pipe, theme.ink, width=3)
            # The two often lie on each other, so the dashes are wide enough to show on both sides.
            plot.line("Energy line", profile.distance, profile.energy, theme.series[1], DOTTED, width=3.5)
            plot.line("Hydraulic grade line", profile.distance, profile.hydraulic, theme.series[0])
            name_nodes(self, profile.nodes, length)
            plot.end((-0.01 * length, 1.01 * length), (low - 0.12 * span, high + 0.05 * span))


def name_nodes(chart: Chart, nodes: Sequence[tuple[str, float, float]], length: float) -> None:
    """Each has its name, distance and elevation. The ends come first, and then those of the others that have room."""
    plot, metres_per_pixel = chart.plots[0], length / max(chart.width() - 90, 100)
    _, distances, elevations = zip(*nodes, strict=True)
    plot.points("Nodes", distances, elevations, chart.theme.ink, 7)
    taken: list[tuple[float, float]] = []
    for name, distance, elevation in (nodes[0], nodes[-1], *nodes[1:-1]):
        width = (QFontMetrics(chart.small_font).horizontalAdvance(name) + 10) * metres_per_pixel
        left = min(max(distance - width / 2, 0.0), length - width)
        if all(left + width < start or end < left for start, end in taken):
            taken.append((left, left + width))
            plot.text(name, distance, elevation, ((distance - left) / width, -0.3))


class ProfileView(ChartView):
    chart: ProfilePlot

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._stops = {"From": "", "via": "", "to": ""}
        self.chart = ProfilePlot()
        self.choices = {word: Choice(functools.partial(self._choose, word), 10, word) for word in self._stops}
        pickers = [part for word, choice in self.choices.items() for part in (label(word), choice)]
        bar = row(*pickers, None, self.export_button(lambda: "Profile"), margin=4)
        self.setLayout(column(bar, (self.chart, 1), spacing=0))
        document.replaced.connect(self._forget_path)

    def _forget_path(self) -> None:
        self._stops = dict.fromkeys(self._stops, "")
        self.invalidate()

    def _choose(self, word: str, node: str) -> None:
        self._stops[word] = node
        self.invalidate()

    def follow_selection(self) -> None:
        """Two or three selected nodes, in the order picked, set the path."""
        selection = self.document.selection
        if 2 <= len(selection) <= 3 and all(ref.type == "node" for ref in selection) and self.isVisible():
            via = selection[1].id if len(selection) == 3 else ""
            self._stops = {"From": selection[0].id, "via": via, "to": selection[-1].id}
            self.invalidate()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.invalidate()

    def refresh(self) -> None:
        design, solution = self.document.design, self.document.solution
        names = [node.id for node in design.nodes]
        start, via, end = (node if node in names else "" for node in self._stops.values())
        for choice, current in zip(self.choices.values(), (start, via, end), strict=True):
            choice.offer([_AUTOMATIC, *((name, name) for name in names)], current)
        ends = main_ends(design, solution) if solution else None
        if solution is None:
            self.chart.say(self.document.why_no_solution)
        elif ends is None:
            self.chart.say("Lay a pipe, and its long section appears here.")
        elif path := find_path(design, solution, [stop for stop in (start or ends[0], via, end or ends[1]) if stop]):
            self.chart.show_profile(profile_along(design, solution, path), self.document.units, self.theme)
        else:
            self.chart.say("Choose two different nodes that pipes join.")
