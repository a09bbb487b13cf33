"""Pipes in the network: wall friction and fittings."""

from collections.abc import Iterator, Sequence

import numpy as np

from hydrodesk.core.arrays import Floats
from hydrodesk.core.conditions import Conditions
from hydrodesk.core.findings import Finding
from hydrodesk.core.network.law import LinkLaw, LinkState
from hydrodesk.core.network.pipe_checks import check_pipe
from hydrodesk.core.network.results import LinkResult, PipeResult
from hydrodesk.core.pipes import friction
from hydrodesk.core.pipes.grade import heads_inside
from hydrodesk.core.pipes.wave_speed import is_guessed, wave_speed
from hydrodesk.model.design import Design
from hydrodesk.model.pipe import Pipe

_USUAL_VELOCITY = 1.0


class PipeLaw(LinkLaw[Pipe]):
    ages = True

    def __init__(self, links: Sequence[Pipe], design: Design, conditions: Conditions) -> None:
        super().__init__(links, design, conditions)
        gravity = conditions.gravity
        rows = [
            (p.length, p.diameter, p.total_minor_loss, *friction.power_law(p.friction, p.diameter, gravity))
            for p in links
        ]
        length, diameter, minor_loss, slope, self._exponent = np.array(rows, dtype=float).T.copy()
        self._area = friction.area(diameter)
        self._resistance = slope * length
        self._has_power_laws = bool(slope.any())
        self._local = friction.local_resistance(minor_loss, diameter, gravity)
        self._per_factor = friction.local_resistance(length / diameter, diameter, gravity)
        self._reynolds_per_flow = diameter / (self._area * conditions.kinematic_viscosity)

        groups: dict[friction.TurbulentLaw, dict[int, float]] = {}
        for index, pipe in enumerate(links):
            if law := friction.reynolds_law(pipe.friction):
                groups.setdefault(law[0], {})[index] = law[1] / pipe.diameter
        self._viscous = []
        for turbulent, members in groups.items():
            at = slice(None) if len(members) == len(links) else np.array(list(members))
            factor = friction.AnyRegime(turbulent, np.array(list(members.values())))
            per_flow = self._reynolds_per_flow[at]
            self._viscous.append((at, factor, per_flow, self._per_factor[at] / per_flow))

    def _wall(self, size: Floats) -> tuple[Floats, Floats]:
        """Wall loss over flow, and the gradient of the wall loss, for flows of this size."""
        secant = self._resistance * size ** (self._exponent - 1) if self._has_power_laws else np.zeros_like(size)
        gradient = self._exponent * secant
        for at, factor, reynolds_per_flow, scale in self._viscous:
            product, log_slope = factor(size[..., at] * reynolds_per_flow)
            secant[..., at] = wall = product * scale
            gradient[..., at] = wall * (2 + log_slope)
        return secant, gradient

    def loss(self, flow: Floats) -> tuple[Floats, Floats]:
        return self.aged_loss(flow, None)

    def aged_loss(self, flow: Floats, ageing: Floats | None) -> tuple[Floats, Floats]:
        size = np.abs(flow)
        secant, gradient = self._wall(size)
        if ageing is not None:
            secant, gradient = secant * (1 + ageing), gradient * (1 + ageing)
        local = self._local * size
        return (secant + local) * flow, gradient + 2 * local

    def start(self) -> tuple[Floats, Floats]:
        usual = self._area * _USUAL_VELOCITY
        return np.zeros_like(usual), self.loss(usual)[0] / usual

    def report(self, states: Sequence[LinkState]) -> Iterator[tuple[LinkResult, Sequence[Finding]]]:
        flow = np.array([state.flow for state in states])
        size = np.abs(flow)
        factors = self._wall(size)[0] / (self._per_factor * np.maximum(size, 1e-30))
        columns = ((flow / self._area).tolist(), (size * self._reynolds_per_flow).tolist(), factors.tolist())
        for pipe, state, velocity, reynolds, factor in zip(self.links, states, *columns, strict=True):
            velocity_head = self.conditions.velocity_head(velocity)
            start, end = state.start, state.end
            if pipe.fittings and start is not None and end is not None:
                start, end = heads_inside(pipe, (start, end), state.flow, velocity_head)
            result = PipeResult(
                flow=state.flow,
                head_loss=state.head_loss,
                velocity=velocity,
                reynolds=reynolds,
                friction_factor=factor if state.flow else None,
                start_pressure=self._pressure(pipe.from_node, start, velocity_head),
                end_pressure=self._pressure(pipe.to_node, end, velocity_head),
                wave_speed=wave_speed(pipe, self.conditions),
                estimated=("wave_speed",) * is_guessed(pipe),
            )
            yield result, check_pipe(pipe, result, self.design, self.conditions)

    def _pressure(self, node: str, head: float | None, velocity_head: float) -> float | None:
        if head is None:
            return None
        return round(self.conditions.weight * (head - velocity_head - self.design.node(node).pipe_elevation), 4) + 0.0
