"""The Wet well tab: switching levels and volumes, on a dimensioned section."""

import math
from collections.abc import Callable

from hydrodesk.core.station.groups import station_of
from hydrodesk.core.station.wet_well import Well, size_well, with_well_levels
from hydrodesk.model import quantities as q
from hydrodesk.model.units import Units
from hydrodesk.ui.document import Document
from hydrodesk.ui.plots.chart import Chart
from hydrodesk.ui.plots.plot import DASHED, SOLID
from hydrodesk.ui.studies.base import Study
from hydrodesk.ui.tables.listing import Column, Line, Listing
from hydrodesk.ui.theme import Theme, faded
from hydrodesk.ui.widgets import button, column, label, row

_COLUMNS = (
    Column("Pump"),
    Column("Adds", q.FLOW),
    Column("Volume", q.VOLUME),
    Column("Stop", q.ELEVATION),
    Column("Start", q.ELEVATION),
)


class WellSection(Chart):
    def __init__(self) -> None:
        super().__init__()
        self.plot = self.add_plot(("Across a square well", q.LENGTH), ("Elevation", q.ELEVATION))

    def show_well(self, well: Well, units: Units, theme: Theme) -> None:
        plot, side, stop, start = self.plot, math.sqrt(well.area), well.steps[0].stop, well.steps[-1].start
        bottom = min(well.floor, stop)
        depth = well.alarm - bottom
        top, (low, high) = well.alarm + 0.1 * depth, (bottom - 0.08 * depth, well.alarm + 0.14 * depth)
        levels = [(well.floor, "Floor"), (well.intake, "Intake"), (well.alarm, "Alarm")]
        with self.drawing(units, theme):
            plot.fill([0, side, side, 0], [well.floor, well.floor, stop, stop], faded(theme.water, 0.9))
            plot.fill([0, side, side, 0], [stop, stop, start, start], faded(theme.water, 0.45))
            for number, step in enumerate(well.steps, 1):
                levels += [(step.stop, f"Stop {number}"), (step.start, f"Start {number}")]
            for level, name in levels[2:]:
                colour = theme.series[{"Alarm": 1, "Start": 0, "Stop": 2}[name.split()[0]]]
                plot.line(
                    name, [0, side], [level] * 2, colour, DASHED if "Stop" in name else SOLID, width=1.2, keyed=False
                )
            plot.stroke([0, 0, side, side], [top, well.floor, well.floor, top], theme.ink, width=3)
            centre, half, neck = 0.13 * side, min(well.bell / 2, 0.11 * side), well.intake + 0.6 * well.bell
            for sign in (-1, 1):
                across = [centre + sign * half * share for share in (1, 0.6, 0.6)]
                plot.stroke(across, [well.intake, min(neck, top), top], theme.ink, width=1.5)
            for x, lower, upper in ((0.4, well.intake, stop), (0.72, stop, start), (0.72, well.floor, stop)):
                plot.dimension((x * side, lower), (x * side, upper), units.show(upper - lower, q.HEAD))
            named = [(level, f"{name}  {units.show(level, q.ELEVATION)}") for level, name in levels]
            plot.label_levels(named, side, 1.12 * side, (low, high))
            plot.end((-0.05 * side, 1.85 * side), (low, high))


class WetWellView(Study[Well]):
    chart: WellSection
    topic = "wet_well"

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.chart, self.listing = WellSection(), Listing("Switching levels", by_cell=True)
        self.summary, self._remarks = label(wrap=True), label(role="warning", wrap=True)
        apply = button("Use these levels", self._apply)
        apply.setToolTip("Set the sump's lowest and highest levels, which the design checks use.")
        hint = label("Volumes are for the highest flows, without credit for alternation.", "muted")
        hint.setMinimumWidth(1)
        words = column((self.listing, 1), self.summary, self._remarks, margin=6)
        bar = row((hint, 1), apply, self.export_button(lambda: "Wet well"), margin=4)
        self.set_parts(bar, row((self.chart, 4), (words, 3), spacing=0))

    def work(self) -> Callable[[], Well]:
        design, pump = self.document.design, self.document.last_pump
        return lambda: size_well(design, station_of(design, [pump]))

    def _apply(self) -> None:
        if (well := self.result) is None:
            return
        if self.document.attempt("Set well levels", lambda design: with_well_levels(design, well)):
            low, high = (self.document.units.show(x, q.ELEVATION) for x in (well.steps[0].stop, well.steps[-1].start))
            self.document.noted.emit(f"“{well.sump.id}” now ranges from {low} to {high}.")

    def present(self, result: Well) -> None:
        units, show = self.document.units, self.document.units.show
        self.chart.show_well(result, units, self.theme)
        lines = [Line([f"{n}" if n > 1 else "Lead", *step]) for n, step in enumerate(result.steps, 1)]
        self.listing.show_lines(_COLUMNS, lines, units)
        self.summary.setText(
            f"Active volume {show(result.active_volume, q.VOLUME)}, over {show(result.area, q.AREA)}.\n"
            f"A bell of {show(result.bell, q.DIAMETER)} needs {show(result.submergence, q.HEAD)} of submergence.\n"
            f"Retention {show(result.retention, q.DURATION)} at {show(result.least_inflow, q.FLOW)}."
        )
        self._remarks.setText("\n".join(each.worded(units) for each in result.findings))
