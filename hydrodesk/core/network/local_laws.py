"""Links whose loss goes with the square of the flow: resistances, valves and check valves."""

from collections.abc import Iterator, Sequence

import numpy as np

from hydrodesk.core.arrays import Floats
from hydrodesk.core.conditions import Conditions
from hydrodesk.core.findings import Finding, finding
from hydrodesk.core.network.law import L, LinkLaw, LinkState
from hydrodesk.core.network.results import LinkResult, ValveResult
from hydrodesk.core.pipes.friction import area, local_resistance
from hydrodesk.core.pipes.valves import SHUT_BELOW, throttles, valve_resistance
from hydrodesk.model import quantities as q
from hydrodesk.model.design import Design
from hydrodesk.model.links import CheckValve, Resistance, Valve

_USUAL_LOSS = 0.5


class SquareLaw(LinkLaw[L]):
    """h = k Q |Q|."""

    def __init__(self, links: Sequence[L], design: Design, conditions: Conditions) -> None:
        super().__init__(links, design, conditions)
        self.k: Floats = np.array([self.resistance(link) for link in links], dtype=float)

    def resistance(self, link: L) -> float:
        raise NotImplementedError

    def loss(self, flow: Floats) -> tuple[Floats, Floats]:
        slope = self.k * np.abs(flow)
        return slope * flow, 2 * slope

    def start(self) -> tuple[Floats, Floats]:
        return np.zeros_like(self.k), np.sqrt(self.k * _USUAL_LOSS)

    def report(self, states: Sequence[LinkState]) -> Iterator[tuple[LinkResult, Sequence[Finding]]]:
        for link, state in zip(self.links, states, strict=True):
            if link.bore is None:
                yield LinkResult(flow=state.flow, head_loss=state.head_loss), ()
            else:
                result = ValveResult(flow=state.flow, head_loss=state.head_loss, velocity=state.flow / area(link.bore))
                yield result, self.check(link, state)

    def check(self, link: L, state: LinkState) -> Sequence[Finding]:
        return ()


class ResistanceLaw(SquareLaw[Resistance]):
    def resistance(self, link: Resistance) -> float:
        return link.k


class ValveLaw(SquareLaw[Valve]):
    def __init__(self, links: Sequence[Valve], design: Design, conditions: Conditions) -> None:
        super().__init__(links, design, conditions)
        self.passable &= np.array([link.opening > SHUT_BELOW for link in links], dtype=bool)

    def resistance(self, link: Valve) -> float:
        return valve_resistance(link, link.opening, self.conditions.gravity)

    def check(self, link: Valve, state: LinkState) -> Sequence[Finding]:
        if throttles(link) or not SHUT_BELOW < link.opening < 1:
            return ()
        text = "“{name}” is part closed, but its loss K is zero, so it throttles nothing. Give it its open K."
        return [finding("valve_without_loss", "warning", link, text)]


class CheckValveLaw(SquareLaw[CheckValve]):
    def __init__(self, links: Sequence[CheckValve], design: Design, conditions: Conditions) -> None:
        super().__init__(links, design, conditions)
        self.one_way[:] = True

    def resistance(self, link: CheckValve) -> float:
        return local_resistance(link.loss_coefficient, link.diameter, self.conditions.gravity)

    def check(self, link: CheckValve, state: LinkState) -> Sequence[Finding]:
        if state.head_loss is None or state.head_loss > -1e-6 or not link.open:
            return ()
        text = "“{name}” is held shut by {back} of head. If water should pass it that way, reverse it."
        return [finding("check_valve_shut", "note", link, text, back=q.HEAD(-state.head_loss))]
