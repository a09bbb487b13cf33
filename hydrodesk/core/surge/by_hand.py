"""The two figures that an engineer checks a surge against."""

from typing import NamedTuple

from hydrodesk.core.network.results import Solution
from hydrodesk.core.pipes.friction import area
from hydrodesk.core.pipes.wave_speed import wave_speed
from hydrodesk.core.plant.water_column import column_from
from hydrodesk.model import quantities as q
from hydrodesk.model.design import Design
from hydrodesk.model.elements import Element, Link
from hydrodesk.model.links import Pump
from hydrodesk.model.units import Units


class HandCheck(NamedTuple):
    pipe: str
    joukowsky_head: float
    round_trip: float
    end: str

    def worded(self, units: Units) -> str:
        return (
            f"Joukowsky's head aV/g in “{self.pipe}” is {units.show(self.joukowsky_head, q.HEAD)}, and 2L/a to "
            f"“{self.end}” is {units.show(self.round_trip, q.SECONDS)}."
        )


def joukowsky_head(wave_speed: float, velocity: float, gravity: float) -> float:
    """ΔH = a V / g, for a flow that stops within 2L/a (Joukowsky, 1898)."""
    return wave_speed * abs(velocity) / gravity


def hand_check(design: Design, steady: Solution, element: Element) -> HandCheck | None:
    """Along the main flow, from a pump downstream and from anything else upstream, to the next free surface. The
    head is that of the longest pipe on the way. None where nothing flows."""
    if isinstance(element, Link):
        node = element.to_node if isinstance(element, Pump) or steady.links[element.id].flow < 0 else element.from_node
    else:
        node = element.id
    way = column_from(design, steady, node, upstream=not isinstance(element, Pump))
    if not way.pipes:
        return None
    conditions, longest = steady.conditions, max(way.pipes, key=lambda pipe: pipe.length)
    velocity = steady.links[longest.id].flow / area(longest.diameter)
    head = joukowsky_head(wave_speed(longest, conditions), velocity, conditions.gravity)
    return HandCheck(
        longest.id, head, 2 * sum(pipe.length / wave_speed(pipe, conditions) for pipe in way.pipes), way.end
    )
