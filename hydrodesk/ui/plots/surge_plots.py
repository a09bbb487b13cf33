"""A surge's envelope on the long section, and its histories."""

import math
from collections.abc import Sequence

import numpy as np

from hydrodesk.core.arrays import Floats
from hydrodesk.core.surge.search import Search
from hydrodesk.core.surge.traces import TRACES, Section
from hydrodesk.model import quantities as q
from hydrodesk.model.units import Units
from hydrodesk.ui.plots.chart import Chart
from hydrodesk.ui.plots.plot import DASHED, DOTTED, SOLID, extent
from hydrodesk.ui.plots.profile_plot import name_nodes
from hydrodesk.ui.theme import Theme, faded


class SurgePlot(Chart):
    def __init__(self) -> None:
        super().__init__()
        self.plot = self.add_plot(("Time", q.SECONDS), ("Head", q.HEAD))

    def show_envelope(
        self,
        sections: Sequence[tuple[str, Section]],
        nodes: Sequence[tuple[str, float, float]],
        frame: int,
        units: Units,
        theme: Theme,
    ) -> None:
        """The first section is the run's own, and the others are overlaid with their names."""
        plot, own = self.plot, sections[0][1]
        plot.x, plot.y, x = ("Distance", q.LENGTH), ("Elevation and head", q.ELEVATION), own.distance
        low, high = extent(own.vapour, *(each.highest for _, each in sections), *(each.lowest for _, each in sections))
        near = own.allowed[own.allowed < high + 1.2 * (high - low)]
        with self.drawing(units, theme):
            plot.band(x, own.lowest, own.highest, faded(theme.series[0], 0.08))
            plot.line("Pipe", x, own.pipe, theme.ink, width=3)
            plot.line("Vapour", x, own.vapour, theme.series[3], DOTTED)
            plot.line("Rating" if len(near) else "Rating, far above", x, own.allowed, theme.error, DOTTED)
            for name, other in sections[1:]:
                plot.line(name, other.distance, other.highest, theme.muted, DASHED, width=1.3)
                plot.line(f"{name}, lowest", other.distance, other.lowest, theme.muted, DASHED, width=1.3, keyed=False)
            plot.line("Highest", x, own.highest, theme.series[1])
            plot.line("Lowest", x, own.lowest, theme.series[0])
            plot.line(
                "Now" if frame else "Steady", own.probes, own.heads[frame], theme.series[2], SOLID if frame else DASHED
            )
            length = max(float(x[-1]), nodes[-1][1], 1.0)
            name_nodes(self, nodes, length)
            low, high = extent(low, high, near)
            plot.end((-0.01 * length, 1.01 * length), (low - 0.06 * (high - low), high + 0.04 * (high - low)))

    def show_histories(
        self, trace: str, lines: Sequence[tuple[str, Floats, Floats]], units: Units, theme: Theme
    ) -> None:
        plot = self.plot
        plot.x, plot.y = ("Time", q.SECONDS), TRACES[trace]
        with self.drawing(units, theme):
            for number, (name, time, values) in list(enumerate(lines))[::-1]:
                plot.line(name, time, values, theme.series[number], width=1 if number else 1.6)
            low, high = extent(*(values for _, _, values in lines), margin=0.05)
            least = 1e-3 * max(abs(low), abs(high))  # so that rounding is not blown up into a wave
            plot.end(extent(*(time for _, time, _ in lines)), (low - least, high + least))


class TradeOffPlot(Chart):
    def __init__(self) -> None:
        super().__init__()
        self.pressures = self.add_plot(("Size", q.NUMBER), ("Pressure", q.PRESSURE), x_labelled=False)
        self.other = self.add_plot(("Size", q.NUMBER), ("Pressure", q.PRESSURE), (1, 0, 1))
        self.share_space((1,), (4, 5))

    def show_search(self, found: Search, units: Units, theme: Theme) -> None:
        trials, upper, lower = found.trials, self.pressures, self.other
        lines = [(upper, "Highest pressure", "highest_pressure"), (lower, "Lowest pressure", "lowest_pressure")]
        upper.y, lower.y = ("Highest", q.PRESSURE), ("Lowest", q.PRESSURE)
        if any(math.isfinite(each.highest_level) for each in trials):
            lower.y, lines[1:] = (
                ("Level", q.ELEVATION),
                [(lower, "Highest level", "highest_level"), (lower, "Lowest level", "lowest_level")],
            )
        elif any(each.speed_rise > 0 for each in trials):
            lower.y, lines[1:] = ("Speed rise", q.FRACTION), [(lower, "Speed rise", "speed_rise")]
        upper.x = lower.x = found.sizable.label, found.sizable.quantity
        shown = [each for each in trials if found.answer is None or each.value <= 6 * found.answer.value]
        x, safe = np.array([each.value for each in shown]), np.array([not each.faults for each in shown])
        with self.drawing(units, theme):
            for (plot, name, key), colour in zip(
                lines, (theme.series[1], theme.series[0], theme.series[3]), strict=False
            ):
                values = np.array([getattr(each, key) for each in shown])
                known = np.isfinite(values)
                plot.line(name, x, values, colour)
                for word, among, dot in (("Safe", safe, theme.series[2]), ("Not safe", ~safe, theme.muted)):
                    plot.points(word, x[among & known], values[among & known], dot, 7, keyed=plot is upper)
            for plot in (upper, lower):
                span = extent(*(each.y for each in plot.series), margin=0.1)
                if found.answer:
                    plot.stroke(
                        [found.answer.value] * 2, (2 * span[0] - span[1], 2 * span[1] - span[0]), theme.text, DASHED, 1
                    )
                plot.end((0.0, 1.03 * x[-1]), span)
