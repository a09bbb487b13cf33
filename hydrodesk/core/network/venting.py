"""Which air valves stand open in the steady state, and what the links at each of them do.

An air valve opens where the head would fall below it. The head there is then its own level. Water arrives under that
head, and leaves down a leg that runs part full, and so loses a further head, the fall, besides its friction:

    head at a vent = max(its level, head downstream + loss of the full pipe between)

Legs that leave one vent share one fall. A link that would do neither, as its far end has a head between the two, is
dry. Where the part-full leg reaches a junction, the air does too, and the junction is open in the same way.
"""

import collections

import numpy as np

from hydrodesk.core.arrays import Floats, Indices, Mask
from hydrodesk.core.network.graph import Falls, Graph
from hydrodesk.core.network.newton import NO_FLOW

SUCTION = 1e-5
"""A head this far under a vent opens it, in m."""

_MOST_OPENINGS = 4


class Venting:
    def __init__(self, network: Graph) -> None:
        self._network = network
        self.falling = np.zeros(len(network.start), dtype=np.int8)
        """1 for a link that falls from an open vent at its start, and -1 for one at its end."""
        self.dry = np.zeros(len(network.start), dtype=bool)
        self._helpless: set[int] = set()
        """Vents whose opening would not change the flow, as where demands alone set it."""
        self._starved: set[int] = set()
        self._openings = collections.Counter[int]()
        self._wettings = collections.Counter[int]()
        self._aired_by: dict[int, int] = {}
        """For each junction that the air has reached, the link that brings it."""
        self._links_at: dict[int, list[int]] = collections.defaultdict(list)

    @property
    def key(self) -> bytes:
        return self.falling.tobytes() + self.dry.tobytes() + bytes(self._openings.total() + self._wettings.total())

    def falls(self, active: Mask) -> Falls:
        """Those of the active links. A vent that is left with none has shut."""
        self.falling[~active] = 0
        links = np.flatnonzero(self.falling)
        sense = self.falling[links].astype(float)
        nodes, rows = np.unique(self._tops(), return_inverse=True)
        return Falls(links, sense, rows, nodes, self._network.pipe_level[nodes])

    def _tops(self) -> Indices:
        """The vent of each falling link."""
        network, links = self._network, np.flatnonzero(self.falling)
        return np.where(self.falling[links] > 0, network.start[links], network.end[links])

    def _around(self, node: int) -> list[int]:
        if not self._links_at:
            for link, ends in enumerate(zip(self._network.start.tolist(), self._network.end.tolist(), strict=True)):
                for end in ends:
                    self._links_at[end].append(link)
        return self._links_at[node]

    def _away(self, link: int, node: int) -> int:
        """The sign of a flow that leaves the node by the link."""
        return 1 if self._network.start[link] == node else -1

    def _far_end(self, link: int, node: int) -> int:
        return int(self._network.start[link] + self._network.end[link]) - node

    def _falls_from(self, node: int) -> list[int]:
        return [link for link in self._around(node) if self.falling[link] == self._away(link, node)]

    def close(self, node: int, *, for_good: bool = False) -> None:
        self.falling[self._falls_from(node)] = 0
        self.dry[self._around(node)] = False
        self._aired_by.pop(node, None)
        if for_good:
            self._helpless.add(node)

    def give_way(self, nodes: list[int], active: Mask) -> None:
        """For vents at which no fall holds the head. Mostly they stand far above what feeds them, so their feeds are
        taken as dry. Failing that, one is taken as shut."""
        feeds = [
            link
            for node in nodes
            if node not in self._starved
            for link in self._around(node)
            if active[link] and not self.falling[link]
        ]
        self._starved.update(nodes)
        if feeds:
            self.dry[feeds] = True
        else:
            self.close(nodes[0], for_good=True)

    def correct(self, flow: Floats, fall: Floats, active: Mask) -> bool:
        """Mends what a solution shows to be wrong at the open vents. Whether there was anything."""
        return bool(self.falling.any()) and (self._close_pressed(fall) or self._turn_links(flow, active))

    def _close_pressed(self, fall: Floats) -> bool:
        """A vent shuts when the full pipe holds the head above it, and a junction when its air is cut off."""
        pressed = set(self._tops()[(fall * self.falling)[self.falling != 0] < -SUCTION].tolist())
        pressed |= {node for node, link in self._aired_by.items() if not self.falling[link]}
        for node in pressed:
            self.close(node)
        return bool(pressed)

    def _turn_links(self, flow: Floats, active: Mask) -> bool:
        """Water cannot climb a falling leg, nor leave a vent under the head with which others bring it."""
        least = 10 * NO_FLOW + 1e-7 * float(np.abs(flow).max())
        changed, unfed = False, []
        for node in np.unique(self._tops()).tolist():
            falling = self._falls_from(node)
            climbing = [link for link in falling if flow[link] * self._away(link, node) < -least]
            for link in self._around(node):
                if active[link] and not self.falling[link] and flow[link] * self._away(link, node) > least:
                    if climbing:
                        self.dry[link] = True
                    else:
                        self.falling[link] = self._away(link, node)
                    changed = True
            if climbing and len(climbing) == len(falling):
                unfed.append(node)
                climbing = climbing[1:]  # one is kept, to hold the head
            if climbing:
                self.dry[climbing], self.falling[climbing] = True, 0
                changed = True
        if unfed and not changed:  # more is drawn at the vent itself than can reach it
            self.close(unfed[0], for_good=True)
        return changed or bool(unfed)

    def extend(self, flow: Floats, head: Floats, fall: Floats, active: Mask, *, exact: bool) -> bool:
        """Once all else has settled: lets water into dry links, or else opens more vents. Whether it did."""
        if self.dry.any() and self._wet(head, fall, exact):
            return True
        opening = np.flatnonzero(self._network.vented & (head < self._network.pipe_level - SUCTION)).tolist()
        reached = self._reached_by_air(head, fall) if self.falling.any() else {}
        opened = False
        for node in sorted({*opening, *reached} - self._helpless):
            self._openings[node] += 1
            if self._openings[node] > _MOST_OPENINGS:  # each time, it has cut off demands that then pull it open
                self._helpless.add(node)
            elif legs := [link for link in self._legs(node, flow, active) if not self.falling[link]]:
                self.falling[legs] = [self._away(link, node) for link in legs]
                self._aired_by |= {node: reached[node]} if node not in opening else {}
                opened = True
        return opened

    def _wet(self, head: Floats, fall: Floats, exact: bool) -> bool:
        network, tops, wetted = self._network, self._tops(), False
        leaving = head.copy()
        leaving[tops] = head[tops] - (fall * self.falling)[self.falling != 0]
        at_rest = network.loss_at_rest(exact=exact)
        for link in np.flatnonzero(self.dry).tolist():
            start, end = int(network.start[link]), int(network.end[link])
            forwards = leaving[start] - at_rest[link] - head[end] > SUCTION
            backwards = leaving[end] + at_rest[link] - head[start] > SUCTION
            if forwards or backwards or np.isnan(head[start] - head[end]) or not np.isin([start, end], tops).any():
                source = start if forwards else end
                self.dry[link], wetted = False, True
                if (forwards or backwards) and source in tops:
                    self.falling[link] = self._away(link, source)
                self._wettings[link] += 1
                if self._wettings[link] > _MOST_OPENINGS:  # demands beyond it draw what does not arrive
                    for node in {start, end} & set(tops.tolist()):
                        self.close(node, for_good=True)
        return wetted

    def _reached_by_air(self, head: Floats, fall: Floats) -> dict[int, int]:
        """The nodes under suction at the foot of a leg that is part full all the way, each with that leg."""
        network, reached = self._network, {}
        for link, top in zip(np.flatnonzero(self.falling).tolist(), self._tops().tolist(), strict=True):
            foot, own = self._far_end(link, top), abs(fall[link])
            suction = network.pipe_level[foot] - head[foot]
            if not network.fixed[foot] and SUCTION < suction < own + SUCTION:
                line = (head[top] - own, head[foot])[:: int(self.falling[link])]
                if network.lies_above(link, *line):
                    reached[foot] = link
        return reached

    def _legs(self, node: int, flow: Floats, active: Mask) -> list[int]:
        """The links by which water leaves a vent. At rest, those are the ones by which it would drain."""
        links = [link for link in self._around(node) if active[link]]
        if flow[links].any():
            return [link for link in links if flow[link] * self._away(link, node) > 0]
        return [link for link in links if self._drains(node, link, active)]

    def _drains(self, node: int, first: int, active: Mask) -> bool:
        """Whether a link leads from a node to a fixed head."""
        seen, waiting = {node}, [self._far_end(first, node)]
        while waiting:
            if self._network.fixed[at := waiting.pop()]:
                return True
            if at not in seen:
                seen.add(at)
                waiting += [self._far_end(link, at) for link in self._around(at) if active[link]]
        return False
