"""Hydropower results as tables for people."""

import calendar

from hydrodesk.cli.printing import print_findings, print_table
from hydrodesk.core.plant.energy import PlantEnergy
from hydrodesk.core.turbines.data_sheet import data_sheet
from hydrodesk.core.turbines.sizing import Sizing
from hydrodesk.exchange.tables.flows.record import ReadFlows
from hydrodesk.model import quantities as q
from hydrodesk.model.numerals import marked
from hydrodesk.model.units import Units

_FIGURES = {
    "speed_rpm": ("Speed", q.SPEED),
    "specific_speed": ("ns (rpm, kW, m)", q.NUMBER),
    "runner_diameter": ("Runner", q.DIAMETER),
    "efficiency": ("Efficiency", q.FRACTION),
    "shaft_power": ("Shaft power", q.POWER),
    "max_setting": ("Highest setting", q.HEAD),
}


def print_sizing(sizing: Sizing, units: Units) -> None:
    if sizing.candidates:
        headings = [units.heading(*each).replace(" (", "\n(") for each in _FIGURES.values()]
        rows = [
            [each.name, *(units.figure(getattr(each, key), kind) for key, (_, kind) in _FIGURES.items())]
            for each in sizing.candidates
        ]
        print_table("Candidates, best first. All figures are estimates, for one unit.", ["Type", *headings], rows)
        best = sizing.candidates[0]
        print_table("The first", ["", ""], data_sheet(best, units))
        reasons = [*(("For", each) for each in best.reasons_for), *(("Against", each) for each in best.reasons_against)]
        print("".join(f"{side}: {each.worded(units)}\n" for side, each in reasons))
    print_findings(sizing.findings, units)


def print_energy(result: PlantEnergy, units: Units) -> None:
    print_table("Energy at the generators", ["", ""], result.summary(units))
    if result.by_month:
        rows = [
            [calendar.month_abbr[each.number], units.figure(marked(each.kwh, result.estimated), q.ENERGY)]
            for each in result.by_month
        ]
        print_table("By month", ["Month", units.heading("Energy", q.ENERGY)], rows)
    print_findings(result.findings, units)


def print_flows(read: ReadFlows, units: Units) -> None:
    print(read.summary(units))
    rows = [[f"{share:.0%}", units.show(flow, q.FLOW)] for share, flow in read.to_dict()["duration_curve"]]
    print_table("Flow duration", ["Exceeded", "Flow"], rows)
