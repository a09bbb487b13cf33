"""Pumps in the network."""

import itertools
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from hydrodesk.core.arrays import Floats
from hydrodesk.core.conditions import Conditions
from hydrodesk.core.findings import Finding
from hydrodesk.core.network.law import LinkLaw, LinkState
from hydrodesk.core.network.pump_checks import check_pump, check_stopped
from hydrodesk.core.network.results import LinkResult, PumpResult
from hydrodesk.core.pumps.running import RunningPump, npsh_available
from hydrodesk.core.pumps.viscosity import VISCOUS_ABOVE
from hydrodesk.model.design import Design
from hydrodesk.model.links import Pump

_FLATTEST = 1e-4
"""The least gradient given to Newton's method, per unit of head over flow, so that a flat curve has a finite step."""


def eye_elevation(pump: Pump, design: Design) -> float:
    return design.node(pump.from_node).pipe_elevation if pump.elevation is None else pump.elevation


class PumpLaw(LinkLaw[Pump]):
    """A stopped pump passes no flow either way."""

    def __init__(self, links: Sequence[Pump], design: Design, conditions: Conditions) -> None:
        super().__init__(links, design, conditions)
        self._running = [RunningPump.of(pump, design, conditions) if pump.open else None for pump in links]
        self.passable = np.array([pump is not None for pump in self._running], dtype=bool)
        self.droops = any(pump.rated.droops for pump in self._running if pump)
        self.one_way = np.array([pump.check_valve for pump in links], dtype=bool)
        self._first_flow = np.array([p.rated.reference_flow * p.ratio if p else 0.0 for p in self._running])
        self._scale = [p.rated.peak_head * p.ratio / p.rated.reference_flow if p else 1.0 for p in self._running]
        self._floored = [
            (pump, _FLATTEST * scale, [pump.head(0.0, filled=filled) for filled in (False, True)] if pump else [])
            for pump, scale in zip(self._running, self._scale, strict=True)
        ]

    def _loss(self, flow: Floats, filled: bool) -> tuple[Floats, Floats]:
        losses, gradients = [], []
        for (pump, least, at_rest), each in zip(itertools.cycle(self._floored), flow.ravel().tolist()):
            head, slope = (pump.head(each, filled=filled) if each else at_rest[filled]) if pump else (0.0, -1.0)
            losses.append(-head)
            gradients.append(-slope if abs(slope) > least else least)
        return np.reshape(losses, flow.shape), np.reshape(gradients, flow.shape)

    def loss(self, flow: Floats) -> tuple[Floats, Floats]:
        return self._loss(flow, filled=False)

    def rising_loss(self, flow: Floats) -> tuple[Floats, Floats]:
        return self._loss(flow, filled=True)

    def start(self) -> tuple[Floats, Floats]:
        return self._first_flow, np.maximum(self.rising_loss(self._first_flow)[1], 0.3 * np.array(self._scale))

    def report(self, states: Sequence[LinkState]) -> Iterator[tuple[LinkResult, Sequence[Finding]]]:
        for pump, running, state in zip(self.links, self._running, states, strict=True):
            elevation = eye_elevation(pump, self.design)
            values: dict[str, Any] = {
                "flow": state.flow,
                "head_loss": state.head_loss,
                "npsh_available": None
                if state.start is None
                else npsh_available(state.start, elevation, self.conditions),
            }
            if running is None:
                yield PumpResult(**values, head=0.0, shaft_power=0.0, input_power=0.0), check_stopped(pump, state)
                continue
            values |= {"speed_rpm": running.speed_rpm, "head": None}
            if state.head_loss is not None:
                values |= _performance(running, state.flow, self.conditions)
            result = PumpResult(**values)
            yield result, check_pump(pump, running, state, result, self.conditions, self.design.limits)


def _performance(pump: RunningPump, flow: float, conditions: Conditions) -> dict[str, Any]:
    found = {
        "efficiency": pump.efficiency(flow),
        "shaft_power": pump.shaft_power(flow),
        "input_power": pump.input_power(flow),
        "npsh_required": pump.npsh_required(flow) if flow > 0 else None,
    }
    if found["efficiency"] and found["efficiency"].number > 1:  # the curve's own finding says why
        found["efficiency"] = found["shaft_power"] = found["input_power"] = None
    doubtful = not pump.scales_well or (conditions.kinematic_viscosity > VISCOUS_ABOVE and not pump.derated)
    estimated = [name for name, value in found.items() if value and (value.estimated or doubtful)]
    if doubtful or pump.rated.estimated or not pump.rated.covers(flow / pump.ratio):
        estimated = [*(["flow"] if flow else []), "head", *estimated]
    numbers = {name: value.number for name, value in found.items() if value}
    return {"head": pump.head(flow)[0], **numbers, "estimated": tuple(estimated)}
