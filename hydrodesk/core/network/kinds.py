"""The physics of each kind of element. A new kind is entered here."""

from collections.abc import Callable
from typing import Any, NamedTuple

from hydrodesk.core.network.control_law import ControlValveLaw
from hydrodesk.core.network.law import LinkLaw
from hydrodesk.core.network.local_laws import CheckValveLaw, ResistanceLaw, ValveLaw
from hydrodesk.core.network.pipe_law import PipeLaw
from hydrodesk.core.network.pump_law import PumpLaw
from hydrodesk.core.network.turbine_law import TurbineLaw
from hydrodesk.model.control_valve import ControlValve
from hydrodesk.model.devices import AirValve, AirVessel, ReliefValve, SurgeTank
from hydrodesk.model.elements import Link, Node
from hydrodesk.model.links import CheckValve, Pump, Resistance, Valve
from hydrodesk.model.nodes import Junction, Outlet, Reservoir, Tank
from hydrodesk.model.pipe import Pipe
from hydrodesk.model.turbine import Turbine


class Boundary(NamedTuple):
    """What a node imposes on the network, other than a demand."""

    level: float | None = None
    """A free surface, which fixes the head."""
    jet: bool = False
    """Water leaves into the air, carrying its velocity head away."""
    vent: bool = False
    """Air enters where the head would fall below the pipe."""


_PLAIN = Boundary()
LINK_LAWS: dict[type[Link], type[LinkLaw[Any]]] = {
    Pipe: PipeLaw,
    Pump: PumpLaw,
    Turbine: TurbineLaw,
    Valve: ValveLaw,
    ControlValve: ControlValveLaw,
    CheckValve: CheckValveLaw,
    Resistance: ResistanceLaw,
}
_BOUNDARIES: dict[type[Node], Callable[[Any], Boundary]] = {
    Reservoir: lambda node: Boundary(level=node.level),
    Tank: lambda node: Boundary(level=node.level),
    Junction: lambda node: _PLAIN,
    Outlet: lambda node: Boundary(jet=True),
    AirValve: lambda node: Boundary(vent=True),
    **dict.fromkeys((SurgeTank, AirVessel, ReliefValve), lambda node: _PLAIN),
}


def boundary_of(node: Node) -> Boundary:
    return _BOUNDARIES[type(node)](node)
