"""EPANET files made up for tests: a town of any size, and seeded random networks."""

import itertools
import math
import random

PER_CFS = {
    "CFS": 1,
    "GPM": 448.831,
    "MGD": 0.64632,
    "IMGD": 0.5382,
    "AFD": 1.9837,
    "LPS": 28.317,
    "LPM": 1699.0,
    "MLD": 2.4466,
    "CMH": 101.94,
    "CMD": 2446.6,
    "CMS": 0.028317,
}


def text_of(sections):
    return "".join(
        f"[{name}]\n" + "".join(" ".join(map(str, row)) + "\n" for row in rows) for name, rows in sections.items()
    )


def town(links):
    """A grid of streets with gaps, a pump and a tank."""
    rng, side = random.Random(links), math.ceil(math.sqrt(links / 1.4))
    cells = list(itertools.product(range(side), repeat=2))
    streets = [((x, y), (x + 1, y)) for x, y in cells if x + 1 < side] + [((0, y), (0, y + 1)) for y in range(side - 1)]
    streets += rng.sample([((x, y), (x, y + 1)) for x, y in cells if x and y + 1 < side], links - len(streets) - 2)
    pipes = [
        (f"P{n}", "J{}_{}".format(*a), "J{}_{}".format(*b), 100, 500 if 0 in (*a, *b) else 200, 120)
        for n, (a, b) in enumerate(streets)
    ]
    spots = [(f"J{x}_{y}", x + rng.uniform(-0.2, 0.2), y + rng.uniform(-0.2, 0.2)) for x, y in cells]
    return text_of(
        {
            "OPTIONS": [("UNITS", "LPS")],
            "TIMES": [("DURATION", 24)],
            "JUNCTIONS": [(f"J{x}_{y}", round(rng.uniform(0, 10), 1), 200 / len(cells)) for x, y in cells],
            "RESERVOIRS": [("Source", 5)],
            "TANKS": [("Tower", 40, 5, 0, 10, 40, 0)],
            "PIPES": [*pipes, ("Riser", f"J0_{side - 1}", "Tower", 100, 400, 120)],
            "PUMPS": [("Pump", "Source", "J0_0", "HEAD", "C")],
            "CURVES": [("C", 220, 50)],
            "COORDINATES": [*spots, ("Source", -2, 0), ("Tower", -2, side)],
        }
    )


def random_network(seed, unit, formula):
    """Loops, tanks, every form of pump and valve, emitters, patterns, categories, status and controls."""
    rng, us = random.Random(f"{seed} {unit} {formula}"), list(PER_CFS).index(unit) < 5
    between, flow = rng.uniform, PER_CFS[unit] / 28.317
    length, bore = (1 / 0.3048, 1 / 25.4) if us else (1, 1)
    pressure_unit = "PSI" if us else rng.choice(["METERS", "KPA"])
    pressure = {"PSI": 1.42, "METERS": 1, "KPA": 9.8}[pressure_unit]
    names = [f"J{n}" for n in range(20)]
    pairs = [(rng.choice(names[:n]), names[n]) for n in range(1, 20)] + [tuple(rng.sample(names, 2)) for _ in range(8)]
    pairs += [("T", "J5"), ("High", "J9")]
    junctions = [(name, between(0, 10) * length, between(0, 4) * flow, rng.choice(["", "Day"])) for name in names]
    valves = []
    settings = {
        "PRV": between(15, 45) * pressure,
        "PSV": between(25, 50) * pressure,
        "FCV": between(1, 15) * flow,
        "TCV": 30,
        "PBV": between(1, 6) * pressure,
        "GPV": "Loss",
        "PCV": between(10, 90),
    }
    for kind in rng.sample(list(settings), 4):
        junctions += [(f"{kind}{end}", 2 * length, between(0, 2) * flow) for end in "ab"]
        pairs += [(rng.choice(names), f"{kind}a"), (f"{kind}b", rng.choice(names))]
        valves.append(
            (kind, f"{kind}a", f"{kind}b", 150 * bore, kind, settings[kind], between(0.5, 3), "Shape" * (kind == "PCV"))
        )
    walls = {"H-W": (90, 150), "D-W": (0.01, 2), "C-M": (0.009, 0.015)}[formula]
    pipes = [
        (
            f"P{n}",
            *ends,
            between(50, 900) * length,
            rng.choice([100, 150, 300]) * bore,
            between(*walls),
            rng.choice([0, 2]),
            rng.choice(["Open", "CV", "Closed"]) if 19 <= n < 27 else "",
        )
        for n, ends in enumerate(pairs)
    ]
    shapes = {
        "One": [(30, 40)],
        "Three": [(0, 70), (20, 55), (40, 20)],
        "Many": [(0, 65), (10, 61), (25, 50), (50, 10)],
    }
    curves = [
        (name, x * flow, y * length)
        for name, points in (shapes | {"Loss": [(0, 0), (5, 1), (30, 20)]}).items()
        for x, y in points
    ]
    pumps = [(name, "Low", rng.choice(names), "HEAD", name, "SPEED", between(0.85, 1.1)) for name in shapes]
    return text_of(
        {
            "OPTIONS": [
                ("Units", unit),
                ("Headloss", formula),
                ("Pressure", pressure_unit),
                ("Demand Multiplier", 1.1),
                ("Viscosity", between(0.8, 1.5)),
                ("Specific Gravity", rng.choice([1, 1.05])),
            ],
            "TIMES": [("Duration", "6:00"), ("Hydraulic Timestep", "0:20"), ("Pattern Start", rng.choice([0, 2]))],
            "JUNCTIONS": junctions,
            "RESERVOIRS": [("Low", 5 * length), ("High", between(35, 55) * length)],
            "TANKS": [("T", 40 * length, 3 * length, 0, 8 * length, 15 * length, 0)],
            "PIPES": pipes,
            "PUMPS": pumps + [("Power", "Low", "J3", "POWER", 8)] * us,  # EPANET 2.3.5 converts kW twice
            "VALVES": valves,
            "CURVES": [*curves, ("Shape", 20, 8), ("Shape", 60, 45)],
            "PATTERNS": [("Day", 0.6, 1.3, 1.8, 0.9), ("1", 1.2, 0.7)],
            "DEMANDS": [("J4", 2 * flow, "Day", ";Homes"), ("J4", flow, ";Works")],
            "EMITTERS": [("J7", 0.4 * flow)],
            "STATUS": [("One", rng.choice(["Closed", 0.95, "Open"]))],
            "CONTROLS": [
                ("LINK Three CLOSED IF NODE T ABOVE", between(2, 5) * length),
                ("LINK One OPEN AT TIME 2",),
                ("LINK Many 0.9 IF NODE J2 ABOVE", 45 * pressure),
            ],
        }
    )
