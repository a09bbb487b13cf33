"""The kinds of node."""

from collections.abc import Sequence
from typing import Annotated, Any, ClassVar, Literal

from hydrodesk.model import quantities as q
from hydrodesk.model.base import level_spec, spec
from hydrodesk.model.devices import AirValve, AirVessel, ReliefValve, SurgeTank
from hydrodesk.model.elements import Node

_NEW_LIFT = 20.0
_NEW_DEPTH = 2.0


class Reservoir(Node):
    """A sump, tank, river or lake whose level stays put."""

    noun: ClassVar[str] = "Reservoir"
    chief_field: ClassVar[str] = "level"
    kind: Literal["reservoir"] = "reservoir"
    level: Annotated[float, level_spec("Water level", "Elevation of the free surface.")]
    elevation: Annotated[
        float | None, level_spec("Pipe elevation", "Where the pipes meet it, below the surface.", "at the surface")
    ] = None

    low_level: Annotated[float | None, level_spec("Lowest level", "For the design checks.", "the water level")] = None
    high_level: Annotated[float | None, level_spec("Highest level", "For the design checks.", "the water level")] = None

    @property
    def level_range(self) -> tuple[float, float]:
        """It always takes in the present level."""
        levels = [level for level in (self.level, self.low_level, self.high_level) if level is not None]
        return min(levels), max(levels)

    @property
    def pipe_elevation(self) -> float:
        return self.level if self.elevation is None else self.elevation

    @classmethod
    def defaults(cls, nodes: Sequence[Node]) -> dict[str, Any]:
        """The first is a sump at datum; later ones stand above the lowest, as delivery tanks."""
        levels = [node.level for node in nodes if isinstance(node, Reservoir)]
        level = min(levels) + _NEW_LIFT if levels else 0.0
        return {"level": level, "elevation": level - _NEW_DEPTH}


class Junction(Node):
    """A point where links meet, and where flow may be drawn off or fed in."""

    noun: ClassVar[str] = "Junction"
    chief_field: ClassVar[str] = "elevation"
    first_name: ClassVar[str] = "J1"
    kind: Literal["junction"] = "junction"
    elevation: Annotated[float, level_spec("Elevation", "Of the pipe's centre line.")]
    demand: Annotated[float, spec("Demand", "Flow drawn off here. Negative is inflow.", q.FLOW, ge=-1e6, le=1e6)] = 0.0

    @property
    def pipe_elevation(self) -> float:
        return self.elevation

    @classmethod
    def defaults(cls, nodes: Sequence[Node]) -> dict[str, Any]:
        """Level with the lowest pipe so far, where the pressure is safely positive."""
        return {"elevation": min((node.pipe_elevation for node in nodes), default=-_NEW_DEPTH)}


class Outlet(Node):
    """A free jet into the air from one link, with no backflow."""

    noun: ClassVar[str] = "Outlet"
    chief_field: ClassVar[str] = "elevation"
    most_links: ClassVar[int | None] = 1
    kind: Literal["outlet"] = "outlet"
    elevation: Annotated[float, level_spec("Elevation", "Of the jet's centre.")]

    @property
    def pipe_elevation(self) -> float:
        return self.elevation

    @classmethod
    def defaults(cls, nodes: Sequence[Node]) -> dict[str, Any]:
        return {"elevation": Junction.defaults(nodes)["elevation"]}


AnyNode = Reservoir | Junction | Outlet | SurgeTank | AirVessel | AirValve | ReliefValve
