"""The most power that a plant makes of any flow: which units run, and how they share it."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hydrodesk.core.arrays import Floats, Mask
from hydrodesk.core.plant.waterway import Plant
from hydrodesk.core.turbines.machine import Machine
from hydrodesk.errors import InputError

LOADS = 61
_EVERY_SET_UP_TO = 4
_SHIFTS = np.linspace(0, 1, 17)


class Mode(NamedTuple):
    """One way of running, over the rising flows that it can take."""

    flows: Floats
    powers: Floats


@dataclass(frozen=True)
class Dispatch:
    modes: Sequence[Mode]

    @classmethod
    def of(cls, modes: Sequence[Mode]) -> "Dispatch":
        """Keeps the points that have a power, up to the most of each mode."""
        kept = []
        for flows, powers in modes:
            if (sound := np.nan_to_num(powers) > 0).any():
                last = int(np.argmax(powers[sound])) + 1
                kept.append(Mode(flows[sound][:last], np.maximum.accumulate(powers[sound][:last])))
        return cls(kept)

    @property
    def capacity(self) -> float:
        return max((float(mode.powers[-1]) for mode in self.modes), default=0.0)

    def run(self, available: Floats) -> tuple[Floats, Floats]:
        """The flow that is used, and the generators' power."""
        used, power = np.zeros_like(available), np.zeros_like(available)
        for flows, powers in self.modes:
            own = np.interp(available * (1 + 1e-9), flows, powers, left=0.0)
            better = own > power
            used, power = np.where(better, np.minimum(available, flows[-1]), used), np.where(better, own, power)
        return used, power


def _sets(machines: Sequence[Machine]) -> Mask:
    """Which units run. Of many, those that are alike start in the order drawn."""
    count = len(machines)
    groups: dict[object, list[int]] = {}
    for number, machine in enumerate(machines):
        groups.setdefault(number if count <= _EVERY_SET_UP_TO else machine, []).append(number)
    if np.prod([len(group) + 1.0 for group in groups.values()]) > 256:
        raise InputError("The plant has too many different units to try every set of them. The limit is 8.")
    choices = itertools.product(*([group[:n] for n in range(len(group) + 1)] for group in groups.values()))
    return np.array([np.isin(range(count), [number for part in choice for number in part]) for choice in choices][1:])


def _powers(machines: Sequence[Machine], heads: Floats, flows: Floats) -> Floats:
    """NaN where a unit is outside its limits or its hill."""
    total = np.zeros(len(flows))
    for machine, head, flow in zip(machines, heads.T, flows.T, strict=True):
        allowed = (flow >= machine.minimum_flow * (1 - 1e-9)) & (flow <= machine.full_flow(head) * (1 + 1e-5))
        total += np.where(flow > 0, np.where(allowed, machine.generator_power(head, flow), np.nan), 0.0)
    return total


def _shifted(machines: Sequence[Machine], running: Sequence[int], heads: Floats, flows: Floats) -> Floats:
    """Flow moved between each two units to where they make the most, at the heads that they have."""
    flows, rows = flows.copy(), np.arange(len(flows))
    pairs = list(
        itertools.combinations(running, 2) if len(running) <= _EVERY_SET_UP_TO else itertools.pairwise(running)
    )
    for a, b in pairs * (2 if len(pairs) > 1 else 1):
        both, first, second = flows[:, a] + flows[:, b], machines[a], machines[b]
        least = np.maximum(first.minimum_flow, both - 0.999 * second.full_flow(heads[:, b]))
        most = np.minimum(0.999 * first.full_flow(heads[:, a]), both - second.minimum_flow)
        tried = np.column_stack([flows[:, a], least[:, None] + (most - least)[:, None] * _SHIFTS])
        power = first.generator_power(heads[:, [a]], tried) + second.generator_power(
            heads[:, [b]], both[:, None] - tried
        )
        best = tried[rows, np.where(most > least, np.argmax(np.nan_to_num(power), axis=1), 0)]
        flows[:, a], flows[:, b] = best, both - best
    return flows


def dispatch_of(plant: Plant) -> Dispatch:
    """Each set of units is tried from its least flow to full opening: sharing in step, and with flow shifted between
    them. Heads come from the network, with those flows imposed."""
    machines, sets = plant.machines, _sets(plant.machines)
    full, least = plant.full_flows(sets), np.array([max(each.minimum_flow, 0.01 * each.unit.flow) for each in machines])
    loads = np.linspace(0, 1, LOADS)[:, None]
    blocks = [low + (high - low) * loads for low, high in zip(np.minimum(least * sets, full), full, strict=True)]
    heads = np.split(plant.net_heads(np.vstack(blocks)), len(blocks))
    shared = [
        _shifted(machines, np.flatnonzero(running).tolist(), head, block)
        for running, head, block in zip(sets, heads, blocks, strict=True)
        if running.sum() > 1
    ]
    heads += np.split(plant.net_heads(np.vstack(shared)), len(shared)) if shared else []
    return Dispatch.of(
        [Mode(f.sum(axis=1), _powers(machines, h, f)) for h, f in zip(heads, [*blocks, *shared], strict=True)]
    )
