"""Sizing, a hill, energy and a sweep: python installer/start.py --tool tests.benchmarks.hydropower"""

import datetime
import statistics
import time

import numpy as np

from hydrodesk import Design, River, energy, size_turbine
from hydrodesk.core.plant.guided import new_plant
from hydrodesk.core.plant.sweep import sweep
from hydrodesk.core.turbines.hill_chart import hill_chart
from hydrodesk.core.turbines.machine import machine_of
from hydrodesk.model.plant import PlantBrief


def median_ms(work):
    """Each run has inputs of its own, so that no cache serves it."""
    times = []
    for run in range(7):
        began = time.perf_counter()
        work(run)
        times.append(1e3 * (time.perf_counter() - began))
    return f"{statistics.median(times):.0f} ms"


def size_and_draw(run):
    hill_chart(machine_of(size_turbine(40 + run, 20).candidates[0].turbine, Design()), "flow")


if __name__ == "__main__":
    rivers = [np.random.default_rng(run).lognormal(2, 0.9, 24_106).tolist() for run in range(7)]
    designs = [
        new_plant(PlantBrief(flow=10 + run)).replace(
            river=River(first_day=datetime.date(1954, 1, 1), daily_flows=flows)
        )
        for run, flows in enumerate(rivers)
    ]
    print(f"Sizing and the first candidate's hill: {median_ms(size_and_draw)}")
    studied = median_ms(lambda run: (energy(designs[run]), sweep(designs[run], 50)))
    print(f"66 years of days, and 50 design flows for 1 to 3 units: {studied}")
