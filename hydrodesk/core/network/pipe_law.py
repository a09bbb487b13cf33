"""Pipes in the network: wall friction and fittings."""

from collections.abc import Mapping, Sequence
from typing import Self

import numpy as np

from hydrodesk.core.arrays import Floats
from hydrodesk.core.conditions import Conditions
from hydrodesk.core.network.law import LinkLaw
from hydrodesk.core.network.pipe_checks import (
    FASTEST_BELIEVABLE,
    NARROWEST_USUAL,
    NEGLIGIBLE_LOSS,
    ROUGHEST_C,
    is_viscous,
)
from hydrodesk.core.pipes import friction
from hydrodesk.core.pipes.grade import heads_inside
from hydrodesk.model.design import Design
from hydrodesk.model.friction import coefficient_of
from hydrodesk.model.pipe import Pipe

_USUAL_VELOCITY = 1.0


class PipeLaw(LinkLaw[Pipe]):
    ages = True
    six_figures = False
    """Whether a power law may be worked in single precision, which takes a quarter of the time."""

    growth = 0.0
    """The share by which wall friction has grown, in a network that is aged as a whole."""

    def __init__(self, links: Sequence[Pipe], design: Design, conditions: Conditions) -> None:
        super().__init__(links, design, conditions)
        gravity = conditions.gravity
        self.links = self._pipes = list(links)
        length, diameter = np.array([p.length for p in links], float), np.array([p.diameter for p in links], float)
        minor_loss = np.array([p.total_minor_loss if p.fittings else p.minor_loss for p in links], float)
        self._length, self._diameter = length, diameter
        self.one_way = np.array([pipe.check_valve for pipe in links], dtype=bool)
        walls = [pipe.friction for pipe in links]
        coefficients, groups = np.array([coefficient_of(each) for each in walls], float), dict[str, list[int]]()
        for number, wall in enumerate(walls):
            groups.setdefault(wall.law, []).append(number)
        slope, self._exponent = np.zeros((2, len(links)))
        self._unusual = np.zeros(len(links), dtype=bool)
        """Those whose law may be out of its range even in turbulent water."""
        for law, members in groups.items():
            slope[members], self._exponent[members] = friction.power_law(
                law, coefficients[members], diameter[members], gravity
            )
            if law == "hazen_williams":
                self._unusual[members] = coefficients[members] < ROUGHEST_C
            elif law in friction.TURBULENT:
                self._unusual[members] = (law == "blasius") | (coefficients > friction.MOODY_ROUGHEST * diameter)[
                    members
                ]
        self._area = friction.area(diameter)
        self._resistance = slope * length
        self._has_power_laws = bool(slope.any())
        self._local = friction.local_resistance(minor_loss, diameter, gravity)
        self._has_fittings, self._exponent_less_one = bool(minor_loss.any()), self._exponent - 1
        self._short_exponent = self._exponent_less_one.astype(np.float32)
        self._per_factor = friction.local_resistance(length / diameter, diameter, gravity)
        self._reynolds_per_flow = diameter / (self._area * conditions.kinematic_viscosity)

        self._viscous = []
        for law, members in ((law, each) for law, each in groups.items() if law in friction.TURBULENT):
            at = slice(None) if len(members) == len(links) else np.array(members)
            factor = friction.AnyRegime(friction.TURBULENT[law], (coefficients / diameter)[at])
            per_flow = self._reynolds_per_flow[at]
            self._viscous.append((at, factor, per_flow, self._per_factor[at] / per_flow))

    def with_link(self, number: int, link: Pipe) -> Self:
        """A control only opens or shuts a pipe."""
        self._pipes[number], self.passable[number] = link, link.open
        return self

    def _power(self, size: Floats) -> Floats:
        if self.six_figures:
            return np.asarray(np.exp(self._short_exponent * np.log(size.astype(np.float32) + np.float32(1e-30))))
        return size**self._exponent_less_one

    def _wall(self, size: Floats) -> tuple[Floats, Floats]:
        """Wall loss over flow, and the gradient of the wall loss, for flows of this size."""
        secant = self._resistance * self._power(size) if self._has_power_laws else np.zeros_like(size)
        gradient = self._exponent * secant
        for at, factor, reynolds_per_flow, scale in self._viscous:
            product, log_slope = factor(size[..., at] * reynolds_per_flow)
            secant[..., at] = wall = product * scale
            gradient[..., at] = wall * (2 + log_slope)
        if self.growth:
            return secant * (1 + self.growth), gradient * (1 + self.growth)
        return secant, gradient

    def loss(self, flow: Floats) -> tuple[Floats, Floats]:
        return self.aged_loss(flow, None)

    def aged_loss(self, flow: Floats, ageing: Floats | None) -> tuple[Floats, Floats]:
        size = np.abs(flow)
        secant, gradient = self._wall(size)
        if ageing is not None:
            secant, gradient = secant * (1 + ageing), gradient * (1 + ageing)
        if not self._has_fittings:
            return secant * flow, gradient
        local = self._local * size
        return (secant + local) * flow, gradient + 2 * local

    def start(self) -> tuple[Floats, Floats]:
        usual = self._area * _USUAL_VELOCITY
        return np.zeros_like(usual), self.loss(usual)[0] / usual

    def columns(
        self, flow: Floats, heads: tuple[Floats, Floats], elevations: tuple[Floats, Floats]
    ) -> dict[str, Floats]:
        """The results of all pipes at once, with NaN for what does not exist. `heads` are those of their nodes."""
        size, velocity, inside = np.abs(flow), flow / self._area, np.array(heads)
        velocity_head = velocity**2 / (2 * self.conditions.gravity)
        for number in (number for number, pipe in enumerate(self.links) if pipe.fittings):
            ends = inside[0, number], inside[1, number]
            if np.isfinite(ends).all():
                inside[:, number] = heads_inside(self.links[number], ends, flow[number], velocity_head[number])
        pressures = np.round(self.conditions.weight * (inside - velocity_head - elevations), 4) + 0.0
        return {
            "velocity": velocity,
            "reynolds": size * self._reynolds_per_flow,
            "friction_factor": np.where(
                size > 0, self._wall(size)[0] / (self._per_factor * np.maximum(size, 1e-30)), np.nan
            ),
            "start_pressure": pressures[0],
            "end_pressure": pressures[1],
        }

    def suspects(self, columns: Mapping[str, Floats], rise: Floats) -> list[Pipe]:
        """Those that `check_pipe` may find fault with."""
        doubtful = (columns["reynolds"] < friction.TURBULENT_ABOVE) | self._unusual | is_viscous(self.conditions)
        speed, factor = (
            np.abs(columns["velocity"]),
            np.fmax(columns["friction_factor"], 64 / np.maximum(columns["reynolds"], 1e-9)),
        )
        loss = factor * self._length / self._diameter * speed**2 / (2 * self.conditions.gravity)
        odd = (
            (doubtful & (loss > NEGLIGIBLE_LOSS))
            | (rise > self._length)
            | (self._diameter < NARROWEST_USUAL)
            | (speed > FASTEST_BELIEVABLE)
        )
        return [pipe for pipe, flagged in zip(self.links, odd.tolist(), strict=True) if flagged or pipe.size]
