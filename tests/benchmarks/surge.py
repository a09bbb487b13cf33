"""The time loop beside rthym-moc, and its growth: python installer/start.py --tool tests.benchmarks.surge"""

import shutil
import subprocess
import sys
import tempfile
import time
import tracemalloc
from pathlib import Path
from statistics import median

import rthym_moc as peer

from hydrodesk import DemandChange, HazenWilliams, SurgeCase, surge
from tests.rigs import design, joint, pipe, tank

STEP, FLOW, BORE = 0.001, 0.05, 0.3
ROUNDS = 9
"""Each times both programs, turn about, as the machine's speed drifts."""
WAVE_SPEED = 4000 * 0.3048
"""The peer's, for a pipe with no wall given."""


def seconds(work):
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def ours(pipes, reaches, duration, ageing=0.0):
    """A line of pipes whose outflow falls by a tenth, with steady friction and no cavity. With no ageing it has one
    state, as the peer has. With some, the aged pipe is run too."""
    links = [
        pipe(
            f"P{n}",
            f"N{n}",
            f"N{n + 1}",
            reaches * WAVE_SPEED * STEP,
            BORE,
            HazenWilliams(c=130),
            wave_speed=WAVE_SPEED,
        )
        for n in range(pipes)
    ]
    nodes = [tank("N0", 200, 0), *(joint(f"N{n}", 0, FLOW * (n == pipes)) for n in range(1, pipes + 1))]
    event = DemandChange(element=f"N{pipes}", times=(0, 0.01), values=(FLOW, 0.9 * FLOW))
    line = design(*nodes, *links, SurgeCase(id="Case", duration=duration, time_step=STEP, events=[event]))
    line = line.replace(duty=line.duty.replace(ageing=ageing))
    return lambda: surge(line)


def theirs(pipes, reaches, duration, heads):
    def run():
        solver = peer.MOCSolver()
        for n, head in enumerate(heads):
            kind = "PressureBoundary" if n == 0 else "OutflowNode" if n == pipes else "Junction"
            solver.add_node(peer.node_si(f"N{n}", kind, elevation_m=0, head_m=head, demand_m3s=FLOW * (n == pipes)))
        for n in range(pipes):
            sizes = {"length_m": reaches * WAVE_SPEED * STEP, "diameter_mm": 1e3 * BORE, "roughness": 130}
            solver.add_pipe(peer.pipe_si(f"P{n}", f"N{n}", f"N{n + 1}", **sizes, flow_m3s=FLOW))
        peer.set_demand_schedule_si(solver, f"N{pipes}", [(0, FLOW), (0.01, 0.9 * FLOW)])
        return solver.run(duration, STEP, k_bru=0)

    return run


def peak_megabytes(work):
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def first_and_later_start():
    """In a copy of the package, which has no compiled code yet."""
    with tempfile.TemporaryDirectory() as folder:
        for part in ("hydrodesk", "resources", "projects"):
            shutil.copytree(
                Path(__file__).parents[2] / part, Path(folder, part), ignore=shutil.ignore_patterns("__pycache__")
            )
        command = [sys.executable, "-m", "hydrodesk", "surge", "projects/rising-main-air-vessel.json"]
        for which in ("First", "Later"):
            began = time.perf_counter()
            said = subprocess.run(command, cwd=folder, check=True, capture_output=True, text=True).stderr.strip()
            print(f"{which} start: {time.perf_counter() - began:.1f} s. {said}")


if __name__ == "__main__":
    ours(1, 100, 1)()
    for pipes, reaches, duration in ((1, 100, 200), (10, 200, 50), (200, 50, 10)):
        alone, with_aged = ours(pipes, reaches, duration), ours(pipes, reaches, duration, ageing=0.2)
        run, end = alone(), f"N{pipes}"
        other = theirs(pipes, reaches, duration, [each.head[0] for each in run.nodes.values()])
        peaks = f"peaks {run.nodes[end].max_head:.2f} and {0.3048 * other()['node_head'][end].max():.2f} m"
        rounds = [(seconds(alone), seconds(other), seconds(with_aged)) for _ in range(ROUNDS)]
        print(
            f"{pipes} × {reaches}, {round(duration / STEP):,} steps: {median(own for own, _, _ in rounds):.3f} s, "
            f"{median(peers / own for own, peers, _ in rounds):.1f} times as fast, and "
            f"{median(peers / both for _, peers, both in rounds):.1f} with aged pipe too; {peaks}"
        )
    for duration in (100, 1000):
        work = ours(10, 200, duration)
        print(f"10 × 200 for {duration} s: {min(seconds(work) for _ in range(3)):.2f} s, {peak_megabytes(work):.0f} MB")
    first_and_later_start()
