"""A complete plant, drawn from a few answers."""

import math

from hydrodesk.core.pipes.friction import area
from hydrodesk.core.plant.installing import install, size_for
from hydrodesk.core.plant.penstock import design_pressures, round_diameter, walls
from hydrodesk.core.plant.waterway import Plant
from hydrodesk.core.station.pipe_rules import submergence
from hydrodesk.errors import InputError
from hydrodesk.model.design import Design
from hydrodesk.model.elements import Element
from hydrodesk.model.environment import Site, Water
from hydrodesk.model.nodes import Junction, Reservoir
from hydrodesk.model.pipe import Fitting, Pipe
from hydrodesk.model.plant import Hydropower, PlantBrief, SizingBrief
from hydrodesk.model.turbine import Turbine

_ROW = 110.0
_FRICTION_FACTOR = 0.014
_FRICTION_SHARE = 0.025
"""Of the gross head, in each of tunnel and penstock."""
_SMALLEST_TUNNEL = 1.8


def _bore(flow: float, velocity: float, length: float, head: float) -> float:
    for_loss = (8 * _FRICTION_FACTOR * length * flow**2 / (9.81 * math.pi**2 * _FRICTION_SHARE * head)) ** 0.2
    return round_diameter(max(math.sqrt(flow / velocity / area(1.0)), for_loss))


def _pipe(
    id: str, ends: tuple[str, str], length: float, bore: float, material: str, *fittings: str, **more: object
) -> Pipe:
    fields = {"id": id, "from": ends[0], "to": ends[1], "length": length, "diameter": bore, "material": material}
    return Pipe.model_validate({**fields, "fittings": [Fitting(name=name) for name in fittings], **more})


def _drawn(brief: PlantBrief) -> Design:
    gross, flow, each, count = brief.headwater - brief.tailwater, brief.flow, brief.flow / brief.units, brief.units
    velocity = min(0.125 * math.sqrt(19.62 * gross), 4.0)  # USBR's rule, up to what is usual in steel
    penstock = _bore(flow, velocity, brief.penstock_length, gross)
    tunnel = _bore(flow, min(velocity, 2.5), brief.tunnel_length, gross)
    first = tunnel if brief.tunnel_length else penstock
    intake = round(brief.headwater - max(min(submergence(flow, first, 9.81), 0.6 * gross), 0.75 * first), 1)
    top = round(intake - min(0.003 * brief.tunnel_length, 0.1 * gross), 1)
    tail, middle = _bore(flow, min(0.6 * velocity, 1.5), 0, gross), _ROW * (count - 1) / 2
    floor = round(brief.tailwater - max(0.6 * tail, 1), 1)
    elements: list[Element] = [
        Reservoir(
            id="Intake",
            level=brief.headwater,
            elevation=intake,
            position=(0 if brief.tunnel_length else 160, middle - 140),
        ),
        Junction(id="Manifold", elevation=floor, position=(440, middle)),
        Junction(id="Tail", elevation=floor, position=(800, middle)),
        Reservoir(id="Tailwater", level=brief.tailwater, elevation=floor, position=(980, middle)),
    ]
    if brief.tunnel_length:
        name, material = ("Tunnel", "concrete") if tunnel >= _SMALLEST_TUNNEL else ("Headrace", "steel")
        elements += [
            Junction(id="Portal", elevation=top, position=(240, middle - 140)),
            _pipe(name, ("Intake", "Portal"), brief.tunnel_length, tunnel, material, "entrance_rounded"),
            _pipe("Penstock", ("Portal", "Manifold"), brief.penstock_length, penstock, "steel", minor_loss=0.2),
        ]
    else:
        elements.append(
            _pipe("Penstock", ("Intake", "Manifold"), brief.penstock_length, penstock, "steel", "entrance_rounded")
        )
    branch = _bore(each, velocity, 0, gross)
    for number in range(1, count + 1):
        y, inlet = _ROW * (number - 1), f"Inlet {number}"
        bends = [((x, y),) if y != middle else () for x in (440, 800)]
        elements += [
            Junction(id=inlet, elevation=floor, position=(620, y)),
            _pipe(
                f"Branch {number}",
                ("Manifold", inlet),
                max(15.0, round(3 * branch)),
                branch,
                "steel",
                "butterfly_valve",
                bends=bends[0],
            ),
            Turbine(
                id=f"Unit {number}",
                from_node=inlet,
                to_node="Tail",
                bends=bends[1],
                type="francis",
                rated_head=gross,
                rated_flow=each,
            ),
        ]
    elements.append(_pipe("Tailrace", ("Tail", "Tailwater"), max(10.0, round(3 * tail)), tail, "concrete", "exit"))
    site = Site(altitude=min(max(brief.tailwater, -600), 9000))
    settings = Hydropower(frequency=brief.frequency)
    return Design(title=brief.title, fluid=Water(temperature_c=15), site=site, hydropower=settings).with_elements(
        *elements
    )


def new_plant(brief: PlantBrief) -> Design:
    """Conduits are sized by velocity, and larger where friction would be high. The units are the best candidate."""
    gross = brief.headwater - brief.tailwater
    if not 1 <= gross <= 2500:
        raise InputError("The headwater must stand from 1 to 2,500 m above the tailwater.")
    if brief.penstock_length < gross:
        raise InputError("The penstock is shorter than the fall. Check its length, and the levels.")
    design = _drawn(brief)
    wanted = SizingBrief(flow=brief.flow, units=brief.units, frequency=brief.frequency, type=brief.type)
    sizing = size_for(design, wanted)
    if not sizing.candidates:
        raise InputError(" ".join(each.message for each in sizing.findings[: 2 if brief.type else 1]))
    design = install(design, wanted, sizing.candidates[0])
    level = design.node("Inlet 1").pipe_elevation
    design = design.with_elements(
        design.node("Manifold").replace(
            elevation=max(level, design.node("Intake").pipe_elevation - brief.penstock_length)
        )
    )
    plant = Plant(design)
    steel = [link for link in design.links if isinstance(link, Pipe) and link.material == "steel"]
    thickest = (float(walls(design_pressures(plant, each), each.diameter, design.penstock).max()) for each in steel)
    return design.with_elements(
        *(each.replace(wall_thickness=wall) for each, wall in zip(steel, thickest, strict=True))
    )
