"""A run's totals, and what went wrong in it."""

import functools
import math
from collections.abc import Iterator, Sequence

import numpy as np

from hydrodesk.core.arrays import Floats, Mask
from hydrodesk.core.findings import Finding, Severity, finding
from hydrodesk.core.network.packed import BRIM, Network
from hydrodesk.core.network.patterns import factor_at
from hydrodesk.core.network.pump_checks import check_viscosity
from hydrodesk.core.network.pump_law import PumpLaw, eye_elevation
from hydrodesk.core.operation.results import PumpTotals, Step, TankTotals, Volumes
from hydrodesk.core.pumps.running import RunningPump, npsh_available
from hydrodesk.model import quantities as q
from hydrodesk.model.links import Pump

_MOST_NAMED = 20


class Ledger:
    """It is told each step, with its length."""

    def __init__(self, network: Network) -> None:
        self._network, self._pumps = network, network.design.pumps
        self._places = [network.link_index[pump.id] for pump in self._pumps]
        self._lengths: list[float] = []
        self._running: list[tuple[RunningPump | None, ...]] = []
        self._spills: list[Floats] = []
        self._sums = dict.fromkeys(("supplied", "drawn", "unmet"), 0.0)
        self._first: dict[tuple[str, int], float] = {}
        """For each fault and node, its first time."""
        self._ends = np.setdiff1d(np.flatnonzero(network.fixed), network.tank_nodes)
        conditions, count = network.conditions, len(network.elevations)
        self._boils_at = network.elevations + conditions.vapour_head
        self._lowest = np.where(network.fixed[:count], -np.inf, network.elevations - 1e-3)

    def enter(self, step: Step, length: float, leaving: Floats, inflows: Floats, spills: Floats) -> None:
        """`leaving` is each node's net flow into its links."""
        network, head = self._network, step.state.head[: len(self._lowest)]
        self._lengths.append(length)
        self._running.append(next((tuple(law.running) for law, _ in network.laws if type(law) is PumpLaw), ()))
        self._spills.append(spills)
        demand = network.demand[: len(head)]
        for number in np.flatnonzero(~(head >= self._lowest)).tolist():
            if math.isnan(head[number]):
                self._sums["unmet"] += length * max(float(demand[number]), 0.0)
                fault = "isolated" if demand[number] else ""
            else:
                fault = (
                    "below_vapour_pressure"
                    if head[number] < self._boils_at[number]
                    else "negative_pressure" * bool(demand[number] > 0)
                )
            self._first.setdefault((fault, number), step.time)
        met = np.where(np.isnan(head), 0.0, demand) if np.isnan(head.sum()) else demand
        given = np.concatenate([leaving[self._ends], -met, inflows])
        supplied = float(np.maximum(given, 0).sum())
        self._sums["supplied"] += length * supplied
        self._sums["drawn"] += length * (supplied - float(given.sum()))

    def volumes(self, stored: float) -> Volumes:
        return Volumes(**self._sums, overflow=float(np.sum(self._spills)), stored=stored)

    def pump_totals(self, steps: Sequence[Step]) -> tuple[dict[str, PumpTotals], list[Finding]]:
        design, lengths, times = self._network.design, np.array(self._lengths), np.array([each.time for each in steps])
        flows = np.array([step.state.flow[self._places] for step in steps]).T
        tariffs = functools.cache(lambda name: np.array([factor_at(design, name, time) for time in times.tolist()]))
        totals, found = {}, list[Finding]()
        for pump, flow, running in zip(self._pumps, flows, zip(*self._running, strict=True), strict=True):
            which = np.array(list(map(id, running)))
            settings = [
                (each, which == key) for key, each in dict(zip(which.tolist(), running, strict=True)).items() if each
            ]
            on, powers = which != id(None), np.zeros(len(flow))
            for each, own in settings:
                powers[own] = each.input_powers(flow[own])
            kwh = np.where(lengths > 0, powers, 0.0) * lengths / 3.6e6
            price = design.economics.energy_price if pump.energy_price is None else pump.energy_price
            cost, known = (
                price * float(kwh @ tariffs(pump.tariff or design.operation.tariff)),
                bool(np.isfinite(kwh).all()),
            )
            starts = times[1:][on[1:] & ~on[:-1]]
            most = int((np.searchsorted(starts, starts + 3600 - 1e-3) - np.arange(len(starts))).max(initial=0))
            money = (float(kwh.sum()), cost) if known else (None, None)
            totals[pump.id] = PumpTotals(len(starts), most, float(lengths @ on) / 3600, float(flow @ lengths), *money)
            found += self._of_pump(pump, totals[pump.id], settings, flow, times)
            found += self._of_suction(pump, settings, flow, steps)
        return totals, found

    def _of_suction(
        self, pump: Pump, settings: Sequence[tuple[RunningPump, Mask]], flows: Floats, steps: Sequence[Step]
    ) -> Iterator[Finding]:
        """The liquid, and the step with the least NPSH to spare."""
        network, design = self._network, self._network.design
        inlet, eye, worst = network.node_index[pump.from_node], eye_elevation(pump, design), (0.0, 0.0, 0.0, 0.0)
        for running, _ in settings[:1]:
            yield from check_viscosity(pump, running, network.conditions)
        for running, own in (each for each in settings if each[0].rated.curve.npsh_required):
            for number in np.flatnonzero(own & (flows > 0)).tolist():
                if required := running.npsh_required(float(flows[number])):
                    has = npsh_available(float(steps[number].state.head[inlet]), eye, network.conditions)
                    worst = max(
                        worst,
                        (design.limits.npsh_wanted(required.number) - has, has, required.number, steps[number].time),
                    )
        gap, has, needs, time = worst
        if gap > 0:
            text = "“{name}” has {has} of NPSH at {time}, and needs {needs}. With margin, lower it by {gap}."
            heads = {"has": q.HEAD(has), "needs": q.HEAD(needs), "gap": q.HEAD(gap)}
            yield finding("npsh_margin", "error" if has < needs else "warning", pump, text, time=q.HOURS(time), **heads)

    def _of_pump(
        self, pump: Pump, totals: PumpTotals, settings: Sequence[tuple[RunningPump, Mask]], flows: Floats, times: Floats
    ) -> Iterator[Finding]:
        if totals.most_starts_in_an_hour > (allowed := self._network.design.wet_well.starts_per_hour):
            text = "“{name}” starts {count} times in an hour, over the {allowed} allowed. Set its levels further apart."
            yield finding(
                "too_many_starts",
                "warning",
                pump,
                text,
                count=str(totals.most_starts_in_an_hour),
                allowed=f"{allowed:g}",
            )
        idle, off = np.zeros((2, len(flows)), dtype=bool)
        for each, own in settings:
            idle |= own & (flows <= 0)
            off |= own & (flows > 0) & ~np.asarray(each.rated.covers(flows / each.ratio))
        if idle.any():
            text = (
                "“{name}” is on but delivers nothing, first at {time}: it is short of head or of water, or is shut in."
            )
            yield finding("pump_cannot_deliver", "warning", pump, text, time=q.HOURS(times[idle][0]))
        if off.any():
            yield finding(
                "pump_beyond_curve",
                "warning",
                pump,
                "“{name}” runs off its curve, first at {time}.",
                time=q.HOURS(times[off][0]),
            )
        if totals.energy_kwh is None:
            text = "The curve of “{name}” gives no believable power at some of its duties, so its energy is not known."
            yield finding("estimated_curve", "warning", pump, text)
        elif any((power := each.input_power(flows[own].max())) and power.estimated for each, own in settings):
            yield finding(
                "estimated_curve",
                "note",
                pump,
                "The energy of “{name}” rests on an estimated efficiency, of pump or motor.",
            )

    def tank_totals(self, steps: Sequence[Step]) -> tuple[dict[str, TankTotals], list[Finding]]:
        network, totals, found = self._network, {}, []
        levels = np.array([step.state.head[network.tank_nodes] for step in steps]).T
        for tank, level, spills in zip(network.tanks, levels, np.array(self._spills).T, strict=True):
            totals[tank.id] = TankTotals(float(level.min()), float(level.max()), float(spills.sum()))
            if spills.any():
                values = {"time": q.HOURS(steps[int(np.argmax(spills > 0))].time), "lost": q.VOLUME(spills.sum())}
                found.append(
                    finding("tank_overflow", "warning", tank, "“{name}” spills from {time}, {lost} in all.", **values)
                )
            if (empty := level[1:] <= tank.low_level + BRIM).any():
                text = "“{name}” is empty at {time}, and supplies nothing while it is."
                found.append(
                    finding("tank_drained", "warning", tank, text, time=q.HOURS(steps[1 + int(np.argmax(empty))].time))
                )
        return totals, found

    def of_nodes(self) -> Iterator[Finding]:
        faults: dict[str, tuple[Severity, str]] = {
            "isolated": ("error", "“{name}” is cut off, first at {time}, and its demand is not met."),
            "below_vapour_pressure": (
                "error",
                "“{name}” falls below vapour pressure, first at {time}. That flow cannot be had.",
            ),
            "negative_pressure": ("warning", "“{name}” has no pressure for its demand, first at {time}."),
        }
        for code, (severity, text) in faults.items():
            own = [(number, time) for (fault, number), time in self._first.items() if fault == code]
            for count, (number, time) in enumerate(own[:_MOST_NAMED], 1):
                more = f" So do {len(own) - count:,} more nodes." * (count == _MOST_NAMED < len(own))
                yield finding(code, severity, self._network.design.nodes[number], text + more, time=q.HOURS(time))
