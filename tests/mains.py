"""Rising mains over hills, for tests: a fixed one, and seeded random ones."""

import hydrodesk as hd
from tests.rigs import design, joint, pipe, pump, tank

FOOT, GPM = 0.3048, 3.785411784e-3 / 60


def air_valve(id, elevation, inflow=0.08, outflow=0.01):
    return hd.AirValve(id=id, elevation=elevation, inflow_diameter=inflow, outflow_diameter=outflow)


def lift_station(vented=False):
    """3,200 ft of 6.134 in bore at C = 120, from a well at 98 ft over a crest of 166 ft to a manhole at 138 ft."""
    curve = hd.PumpCurve(id="C", speed_rpm=1750, head=[(430 * GPM, 102 * FOOT)], efficiency=[(430 * GPM, 0.7)])
    wall = {"diameter": 6.134 * 0.0254, "friction": hd.HazenWilliams(c=120), "wave_speed": 420}
    if vented:
        main = [
            air_valve("Crest", 166 * FOOT, 0.05),
            pipe("Force main", "Header", "Crest", 2000 * FOOT, **wall),
            pipe("Falling leg", "Crest", "Manhole", 1200 * FOOT, **wall),
        ]
    else:
        main = [pipe("Force main", "Header", "Manhole", 3200 * FOOT, **wall, profile=[(2000 * FOOT, 166 * FOOT)])]
    nodes = tank("Well", 98 * FOOT, 95 * FOOT), joint("Header", 96 * FOOT), tank("Manhole", 138 * FOOT, 137 * FOOT)
    pumps = pump("Pump 1", "Well", "Header"), pump("Pump 2", "Well", "Header", speed_rpm=0)
    return design(curve, *nodes, *pumps, *main).replace(duty=hd.Duty(design_flow=410 * GPM, duty_pumps=1, ageing=0))
