"""The station chart: one to all pumps running, against a band of system curves."""

import functools
import math
from dataclasses import dataclass

import numpy as np

from hydrodesk.core.arrays import Floats
from hydrodesk.core.pumps.chart import Line
from hydrodesk.core.pumps.running import RunningPump
from hydrodesk.core.roots import root
from hydrodesk.core.station.cases import Case, Rig, Setting, head_in_series
from hydrodesk.core.station.groups import Station
from hydrodesk.model.design import Design
from hydrodesk.model.numerals import marked

SPEED_SHARES = (1.0, 0.9, 0.8, 0.7, 0.6)
_SAMPLES = 21
_SYSTEM_SAMPLES = 4
_PLOT_TOLERANCE = 1e-3


@dataclass(frozen=True)
class Stage:
    """With so many trains running."""

    pumps: Line
    system: Line
    duty: tuple[float, float]


@dataclass(frozen=True)
class SpeedMap:
    """So many equal trains over their speeds. Equal efficiency lies on parabolas through the origin."""

    count: int
    speeds: dict[float, tuple[Floats, Floats]]
    efficiencies: list[tuple[float, Floats, Floats]]
    preferred: tuple[Floats, Floats] | None
    """An outline."""


@dataclass(frozen=True)
class StationChart:
    stages: list[Stage]
    band: tuple[Floats, Floats, Floats]
    """Flows with all duty pumps running, and the least and most head."""
    speed_map: SpeedMap
    running: int
    design_flow: float | None


def train_curve(rig: Rig, number: int, *, filled: bool) -> tuple[Floats, Floats]:
    pumps = rig.train(number)
    flows, heads = np.array(_in_series(pumps, filled and any(pump.rated.droops for pump in pumps)))
    return flows, heads


@functools.lru_cache(maxsize=32)
def _in_series(pumps: tuple[RunningPump, ...], filled: bool) -> tuple[list[float], list[float]]:
    """Kept, as most trains are alike, and most edits leave them so."""
    flows = np.linspace(0, min(pump.last_flow for pump in pumps), _SAMPLES).tolist()
    return flows, [head_in_series(pumps, flow, filled=filled) for flow in flows]


def side_by_side(curves: list[tuple[Floats, Floats]]) -> tuple[Floats, Floats]:
    """Falling heads, and each train's flow at them, down to where the first curve ends."""
    floor = max(heads[-1] for _, heads in curves)
    heads = np.unique(np.concatenate([heads for _, heads in curves]))[::-1]
    heads = heads[heads >= floor]
    return heads, np.array([np.interp(heads, own[::-1], flows[::-1], right=0.0) for flows, own in curves])


def _square_law(flows: Floats, heads: Floats, fine: Floats) -> Floats:
    """Losses go nearly with Q², so few points are needed when they are joined that way."""
    return np.interp(fine**2, flows**2, heads)


def station_chart(design: Design, station: Station) -> StationChart:
    """A system curve gives the mean head across the running trains, sharing the flow as they do at their duty."""
    rig, count = Rig(design, station), max(station.duty_count(design), station.running_count)
    duties = rig.solve([Case(tuple(range(n + 1))) for n in range(count)], _PLOT_TOLERANCE)
    duty_flows, duty_lifts = duties.train_flows, duties.lifts
    curves = [train_curve(rig, number, filled=True) for number in range(count)]
    lead_curve = train_curve(rig, 0, filled=False)

    cases: list[Case] = []
    combined, sweeps = [], []
    for n in range(1, count + 1):
        flows, heads = lead_curve
        if n > 1:
            heads, each = side_by_side(curves[:n])
            flows = each.sum(axis=0)
        combined.append(Line(flows, heads, np.full(len(flows), rig.estimated)))
        own = np.maximum(duty_flows[n - 1, :n], 0.0)
        shares = own / own.sum() if own.sum() else np.full(n, 1 / n)
        reach = max(flows[-1], 1.05 * own.sum())
        totals = np.unique([*np.linspace(1e-4 * reach, reach, _SYSTEM_SAMPLES), own.sum() or reach])
        for setting in (Setting(), *((rig.extreme(hardest=False), rig.extreme(hardest=True)) if n == count else ())):
            sweeps.append((totals, shares, slice(len(cases), len(cases) + len(totals))))
            cases += [Case(tuple(range(n)), setting, (total * shares).tolist()) for total in totals]
    lifts = rig.solve(cases, _PLOT_TOLERANCE).lifts

    def mean(rows: Floats, shares: Floats) -> Floats:
        used = np.flatnonzero(shares)
        return rows[..., used] @ shares[used]

    systems = []
    for totals, shares, rows in sweeps:
        fine = np.linspace(totals[0], totals[-1], _SAMPLES)
        systems.append(Line(fine, _square_law(totals, mean(lifts[rows], shares), fine), np.zeros(_SAMPLES, dtype=bool)))

    def flow_of(trains: Floats) -> float:
        pumps = [
            (rig.pumps[each.id], flow) for train, flow in zip(station.trains, trains, strict=True) for each in train
        ]
        beyond = any(flow > 0 and not pump.rated.covers(flow / pump.ratio) for pump, flow in pumps)
        return marked(float(trains.sum()), rig.estimated or beyond)

    stages = [
        Stage(combined[n], systems[n], (flow_of(duty_flows[n]), float(mean(duty_lifts[n], sweeps[n][1]))))
        for n in range(count)
    ]
    band = systems[-1].flow, systems[-2].value, systems[-1].value
    return StationChart(stages, band, _speed_map(rig, *lead_curve), station.running_count, station.stated_flow(design))


def _speed_map(rig: Rig, flows: Floats, heads: Floats) -> SpeedMap:
    """From the first train's curve."""
    lead, limits = rig.pumps[rig.station.trains[0][0].id], rig.design.limits
    running = [rig.train(number) for number in range(rig.station.running_count)]
    count = len(running) if running and all(each == running[0] for each in running) else 1
    speeds = {share: (count * flows * share / lead.ratio, heads * (share / lead.ratio) ** 2) for share in SPEED_SHARES}
    best = lead.best_flow
    if best is None:
        return SpeedMap(count, speeds, [], None)
    scales = np.linspace(min(SPEED_SHARES[-1], lead.ratio), max(1.0, lead.ratio), 5) / lead.ratio

    def parabola(flow: float) -> tuple[Floats, Floats]:
        return count * flow * scales, rig.train_head(0, flow) * scales**2

    def efficiency(flow: float) -> float:
        return value.number if (value := lead.efficiency(flow)) else 0.0

    contours = []
    top = math.floor(efficiency(best) * 20 - 0.3) / 20
    for level in (level for level in (top, top - 0.1, top - 0.25) if level > 0):
        for end in (lead.first_flow, float(flows[-1])):
            if flow := root(efficiency, best, end, level, 1e-2):
                contours.append((level, *parabola(flow)))
    along = np.linspace(limits.preferred_from * best, min(limits.preferred_to * best, flows[-1]), 6)
    rim = np.interp(along, flows, heads)
    left, right = parabola(along[0]), parabola(along[-1])
    fastest, slowest = ((count * along * scale, rim * scale**2) for scale in (scales[-1], scales[0]))
    outline = [np.r_[left[n], fastest[n], right[n][::-1], slowest[n][::-1]] for n in (0, 1)]
    return SpeedMap(count, speeds, contours, (outline[0], outline[1]))
