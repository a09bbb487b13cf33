"""The Generation tab: duration curves, energy by month and year, and the sweep of design flow."""

import calendar
from collections.abc import Callable

import numpy as np

from hydrodesk.core.plant.energy import Period, PlantEnergy, energy
from hydrodesk.core.plant.sweep import Option, Sweep, sweep
from hydrodesk.model import quantities as q
from hydrodesk.model.design import Design
from hydrodesk.ui.dialogs.opening import open_sizing
from hydrodesk.ui.dialogs.river import DurationCurveEditor, import_flows
from hydrodesk.ui.document import Document
from hydrodesk.ui.plots.chart import Chart
from hydrodesk.ui.plots.plot import DOTTED, extent
from hydrodesk.ui.studies.base import EXAMPLE_PRICES, Study
from hydrodesk.ui.tables.listing import Column, Line, Listing
from hydrodesk.ui.theme import faded
from hydrodesk.ui.widgets import Choice, button, column, label, row, tooltip

_VIEWS = [
    ("flow", "Flow duration"),
    ("power", "Power duration"),
    ("month", "Energy by month"),
    ("year", "Energy by year"),
    ("sweep_energy", "Sweep: energy"),
    ("sweep_worth", "Sweep: net worth"),
]
_EXCEEDED, _COMPLETE = ("Time exceeded", q.FRACTION), 0.9


def _studied(design: Design, sweeping: bool) -> PlantEnergy | Sweep:
    return sweep(design) if sweeping else energy(design)


class PlantEnergyView(Study[PlantEnergy | Sweep]):
    topic = "hydropower"

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.chart, self.listing = Chart(), Listing("Energy", by_cell=True)
        self.listing.horizontalHeader().hide()
        self.plot = self.chart.add_plot(_EXCEEDED, ("Flow", q.FLOW))
        self.views, self._source = Choice(lambda _: self.invalidate(), 15, "View"), label(role="muted")
        self.views.offer(_VIEWS, "flow")
        self._source.setMinimumWidth(1)
        self.remarks, self._size = label(role="warning", wrap=True), button("Size for this…", self._size_for_best)
        record = button("Import flows…", lambda: import_flows(self, document))
        typed = button("Duration curve…", lambda: DurationCurveEditor(self, document).open())
        bar = row(self.views, (self._source, 1), record, typed, self.export_button(self.views.currentText), margin=4)
        self.set_parts(
            bar, row((self.chart, 5), (column((self.listing, 1), self.remarks, self._size, margin=4), 3), spacing=0)
        )

    def subject(self) -> object:
        return self.document.design, self.views.value.startswith("sweep")

    def work(self) -> Callable[[], PlantEnergy | Sweep]:
        design, sweeping = self.document.design, self.views.value.startswith("sweep")
        return lambda: _studied(design, sweeping)

    def refresh(self) -> None:
        self._source.setText(self.document.design.river.name)
        super().refresh()

    def _size_for_best(self) -> None:
        if isinstance(result := self.result, Sweep):
            open_sizing(self, self.document, (float(f"{result.best.flow:.3g}"), result.best.units))

    def present(self, result: PlantEnergy | Sweep) -> None:
        units, view = self.document.units, self.views.value
        self.plot.x_names = calendar.month_abbr[1:] if view == "month" else ()
        self._size.setVisible(isinstance(result, Sweep))
        if isinstance(result, Sweep):
            best, show = result.best, units.show
            rows = [
                ("Pays best at", show(best.flow, q.FLOW)),
                ("Units", str(best.units)),
                ("Capacity", show(best.capacity, q.POWER)),
            ]
            rows += [
                ("Energy a year", f"≈ {show(best.yearly_kwh, q.ENERGY)}"),
                ("Net worth", show(best.worth, q.MONEY)),
            ]
            said = ["No size pays at these prices."] * (best.worth <= 0)
            said += [EXAMPLE_PRICES] * self.document.design.hydropower.prices_are_examples
            self._draw_sweep(result, view == "sweep_worth")
        else:
            rows, said = (
                result.summary(units),
                [each.worded(units) for each in result.findings if each.severity != "note"],
            )
            if view in ("month", "year"):
                self._draw_periods(result.by_month if view == "month" else result.by_year, view)
            else:
                self._draw_durations(result, view == "power")
        self.listing.show_lines([Column(""), Column("", right=True)], [Line(each) for each in rows], units)
        self.remarks.setText(" ".join(said[:1]) + f" Hover here for {len(said) - 1} more." * (len(said) > 1))
        self.remarks.setToolTip(tooltip("\n".join(said)))

    def _draw_durations(self, result: PlantEnergy, of_power: bool) -> None:
        plot, theme, curves = self.plot, self.theme, result.durations
        plot.x, plot.y = _EXCEEDED, ("Generator power", q.POWER) if of_power else ("Flow", q.FLOW)
        name, own = ("Power", curves["power"]) if of_power else ("Turbined", curves["turbined"])
        with self.chart.drawing(self.document.units, theme):
            plot.band(curves["exceeded"], 0.0, own, faded(theme.series[0], 0.15))
            if of_power:
                share = self.document.design.hydropower.firm_share
                plot.points("Firm", [share], [result.firm_power], theme.text, 9, keyed=True)
            else:
                plot.line("River", curves["exceeded"], curves["river"], theme.series[2])
            plot.line(name, curves["exceeded"], own, theme.series[0])
            plot.end(
                (0.0, 1.0),
                (0.0, 1.08 * result.capacity if of_power else max(1.5 * own[0], curves["river"][len(own) // 12])),
            )

    def _draw_periods(self, periods: list[Period], kind: str) -> None:
        periods = [each for each in periods if each.coverage >= 0.5] or periods  # one season is no year
        if not periods:
            self.chart.say("A duration curve has no dates. Import a flow record to see months and years.")
            return
        plot, colour = self.plot, self.theme.series[0]
        plot.x, plot.y = (kind.capitalize(), q.NUMBER), ("Energy", q.ENERGY)
        numbers, kwh, coverage = np.array(periods).T
        by_number, whole = {each.number: each for each in periods}, coverage >= _COMPLETE

        def read(x: float, y: float) -> list[str]:
            each = by_number.get(round(x))
            name = plot.x_names[each.number - 1] if each and plot.x_names else str(round(x))
            part = [f"From {each.coverage:.0%} of its days"] if each and each.coverage < 1 else []
            return [f"{name}: {self.document.units.show(each.kwh, q.ENERGY)}", *part] if each else ["No flows"]

        with self.chart.drawing(self.document.units, self.theme):
            plot.bars("Energy" if kind == "year" else "In a mean year", numbers[whole], kwh[whole], faded(colour, 0.85))
            plot.bars("Scaled up from part of a year", numbers[~whole], kwh[~whole], faded(colour, 0.3))
            plot.probe = read
            plot.end((0.4, 12.6) if kind == "month" else (numbers[0] - 1, numbers[-1] + 1), (0.0, 1.05 * kwh.max()))

    def _draw_sweep(self, result: Sweep, of_worth: bool) -> None:
        plot, theme, best = self.plot, self.theme, result.best
        plot.x, plot.y = (
            ("Design flow", q.FLOW),
            ("Net worth, millions", q.NUMBER) if of_worth else ("Energy a year", q.ENERGY),
        )

        def height(option: Option) -> float:
            return option.worth / 1e6 if of_worth else option.yearly_kwh

        with self.chart.drawing(self.document.units, theme):
            for number, count in enumerate(dict.fromkeys(each.units for each in result.options)):
                own = [each for each in result.options if each.units == count]
                plot.line(
                    f"{count} unit{'s' * (count > 1)}",
                    [each.flow for each in own],
                    list(map(height, own)),
                    theme.series[number],
                )
            low, high = extent(0.0, list(map(height, result.options)))
            low, high = max(low, -2 * high) if high > 0 else low, high + 0.08 * (high - low)
            plot.stroke([result.flow] * 2, [low, high], theme.muted, DOTTED, 1.2)
            plot.text("As drawn", result.flow, low, (0.5, 1.1), theme.muted)
            plot.points("Pays best", [best.flow], [height(best)], theme.text, 10, keyed=True)
            plot.end(extent(0.0, result.flow, [each.flow for each in result.options]), (low, high))
