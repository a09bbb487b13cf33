"""Each pipe's loss as the time loop takes it: (square |Q| + linear) Q + offset, with the first two against flow."""

from dataclasses import dataclass

import numpy as np

from hydrodesk.core.arrays import Floats
from hydrodesk.core.network.pipe_law import PipeLaw
from hydrodesk.core.pipes import friction
from hydrodesk.core.surge.parts import Fields, Tables
from hydrodesk.core.surge.start import Start

_VELOCITIES = np.geomspace(0.01, 15, 31)
_ORDINARY_VELOCITY = 0.5


@dataclass(frozen=True)
class Resistance:
    """A row for each of some rising flows, among them the steady one, and a column for each pipe."""

    flows: Floats
    squares: Floats
    linears: Floats
    steady_flow: Floats
    steady_loss: Floats
    reynolds: Floats
    """At the steady flow, or in a slow pipe at an ordinary velocity."""

    def at(self, pipe: int, flow: float) -> tuple[float, float]:
        square, linear = (np.interp(flow, self.flows[:, pipe], each[:, pipe]) for each in (self.squares, self.linears))
        return float(square), float(linear)

    def fields(self, pipe: int, reaches: int, fading: float, tables: Tables) -> Fields:
        """Of one reach. The offset makes the loss exact at the steady flow, and is under a millimetre."""
        flow = float(self.steady_flow[pipe])
        square, linear = self.at(pipe, abs(flow))
        offset = float(self.steady_loss[pipe]) - (square * abs(flow) + linear) * flow
        fields = {"square": square / reaches, "linear": linear / reaches, "offset": offset / reaches}
        if np.ptp(self.squares[:, pipe]) > 1e-9 * square or self.linears[:, pipe].max() > 1e-9 * square:
            fields |= {"usual_flow": abs(flow), "fading": fading}
            for name, values in (("squares", self.squares), ("linears", self.linears)):
                fields |= tables.add(name, np.column_stack([self.flows[:, pipe], values[:, pipe] / reaches]))
        return fields


def resistance_of(start: Start) -> Resistance:
    """From the steady state's own law. Laminar loss is linear."""
    network, pipes = start.network, start.pipes
    at, bores = [network.link_index[pipe.id] for pipe in pipes], np.array([pipe.diameter for pipe in pipes])
    areas, flow = friction.area(bores), start.flow[at]
    flows = np.sort(
        np.vstack([_VELOCITIES[:, None] * areas, np.maximum(np.abs(flow), 0.5 * _VELOCITIES[0] * areas)]), 0
    )
    law = PipeLaw(pipes, start.design, start.conditions)
    loss, gradient = law.aged_loss(flows, np.array(start.ageing)) if pipes else (flows, flows)
    per_flow = bores / areas / start.conditions.kinematic_viscosity
    linears = np.where(flows * per_flow < friction.LAMINAR_BELOW, np.maximum(2 * loss / flows - gradient, 0), 0.0)
    squares = np.maximum(loss - linears * flows, 0) / flows**2
    reynolds = np.maximum(np.abs(flow), _ORDINARY_VELOCITY * areas) * per_flow
    return Resistance(flows, squares, linears, flow, start.full_loss[at], reynolds)
