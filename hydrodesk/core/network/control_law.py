"""Control valves in the network. Those that hold a pressure or a flow have their open loss here, and the solver adds
the rest."""

from collections.abc import Sequence

import numpy as np

from hydrodesk.core.arrays import Floats
from hydrodesk.core.conditions import Conditions
from hydrodesk.core.findings import Finding, finding
from hydrodesk.core.network.law import Hold, LinkState
from hydrodesk.core.network.local_laws import SquareLaw
from hydrodesk.core.pipes.friction import local_resistance
from hydrodesk.core.pipes.valves import SHUT_BELOW
from hydrodesk.model import quantities as q
from hydrodesk.model.control_valve import ControlValve
from hydrodesk.model.design import Design

_CREEP = 1e-7
"""The flow over which a loss curve that does not start from zero rises to its first value."""


def _capacity(valve: ControlValve) -> float:
    rows = [(0.0, 0.0), *(row for row in valve.capacities if 0 < row[0] < 1), (1.0, 1.0)]
    return min(float(np.interp(valve.opening, *np.array(rows).T)), 1.0)


def _curve_loss(valve: ControlValve, flow: Floats) -> tuple[Floats, Floats]:
    flows, losses = np.array(valve.losses if len(valve.losses) > 1 else [(0.0, 0.0), *valve.losses]).T
    size = np.maximum(np.abs(flow), _CREEP)
    at = np.clip(np.searchsorted(flows, size), 1, len(flows) - 1)
    slope = (losses[at] - losses[at - 1]) / np.maximum(flows[at] - flows[at - 1], 1e-12)
    loss = np.maximum(losses[at] + slope * (size - flows[at]), 0.0)
    return loss * flow / size, np.where(size > _CREEP, slope * (loss > 0), loss / size)


class ControlValveLaw(SquareLaw[ControlValve]):
    def __init__(self, links: Sequence[ControlValve], design: Design, conditions: Conditions) -> None:
        super().__init__(links, design, conditions)
        self._roles = [link.type if link.regulating or link.type == "gpv" else "" for link in links]
        pairs = list(zip(links, self._roles, strict=True))
        self.one_way = np.array([role in ("prv", "psv") for role in self._roles])
        self.passable &= [role != "pcv" or _capacity(link) > SHUT_BELOW for link, role in pairs]
        self._breaks = {
            n: k.pressure / conditions.weight for n, (k, role) in enumerate(pairs) if role == "pbv" and k.pressure
        }
        self._curved = [n for n, (link, role) in enumerate(pairs) if role == "gpv" and link.losses]

    def resistance(self, link: ControlValve) -> float:
        coefficient = link.set_loss if link.regulating and link.type == "tcv" else link.loss_coefficient
        share = max(_capacity(link), SHUT_BELOW) if link.regulating and link.type == "pcv" else 1.0
        return local_resistance(coefficient / share**2, link.diameter, self.conditions.gravity)

    def loss(self, flow: Floats) -> tuple[Floats, Floats]:
        loss, gradient = super().loss(flow)
        for number, drop in self._breaks.items():
            gradient[..., number] *= loss[..., number] > drop
            loss[..., number] = np.maximum(loss[..., number], drop)
        for number in self._curved:
            loss[..., number], gradient[..., number] = _curve_loss(self.links[number], flow[..., number])
        return loss, gradient

    def loss_at_rest(self, *, exact: bool) -> Floats | float:
        return self.loss(np.zeros(len(self.links)))[0] if self._breaks else 0.0

    def start(self) -> tuple[Floats, Floats]:
        flow, gradient = super().start()
        for number in self._curved:
            last_flow, last_loss = self.links[number].losses[-1]
            gradient[number] = last_loss / max(last_flow, _CREEP)
        return flow, gradient

    def _hold(self, link: ControlValve) -> Hold | None:
        if not link.regulating or link.type not in ("prv", "psv", "fcv"):
            return None
        if link.type == "fcv":
            return Hold(None, link.set_flow, 1)
        node, sign = (link.to_node, 1) if link.type == "prv" else (link.from_node, -1)
        return Hold(node, self.design.node(node).pipe_elevation + link.pressure / self.conditions.weight, sign)

    def holds(self) -> dict[int, Hold]:
        return {number: hold for number, link in enumerate(self.links) if (hold := self._hold(link))}

    def check(self, link: ControlValve, state: LinkState) -> Sequence[Finding]:
        if link.type == "gpv" and not link.losses:
            return [
                finding("valve_without_loss", "warning", link, "“{name}” has no loss curve yet, so it stands open.")
            ]
        hold = self._hold(link)
        if not (hold and link.open) or state.start is None or state.end is None:
            return ()
        has = state.flow if hold.node is None else state.end if hold.sign > 0 else state.start
        past, amount = hold.sign * (has - hold.value), q.FLOW if hold.node is None else q.HEAD
        if abs(past) < (1e-6 if hold.node is None else 1e-3):
            return ()
        if past > 0 and state.flow:
            text = "“{name}” cannot hold its setting, by {gap}: demands alone set its flow. It is taken as fully open."
            return [finding("valve_cannot_hold", "error", link, text, gap=amount(past))]
        text = "“{name}” is {state}, and is {gap} from its setting."
        return [
            finding(
                "valve_not_regulating",
                "note",
                link,
                text,
                state="fully open" if state.flow else "shut",
                gap=amount(abs(past)),
            )
        ]
