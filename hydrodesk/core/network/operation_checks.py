"""What time zero of a design's operation does to it, and what an imported file holds that is not simulated."""

from collections.abc import Iterator

from hydrodesk.core.findings import Finding, finding
from hydrodesk.core.network.packed import BRIM, Network
from hydrodesk.model.design import Design


def not_simulated(design: Design) -> Iterator[Finding]:
    if design.epanet and (kinds := design.epanet.not_simulated):
        hydraulic = bool(set(kinds) - {"water quality", "the demand charge"})
        text = "Kept for export, but not simulated: {kinds}." + " So EPANET's results may differ." * hydraulic
        yield finding("not_simulated", "warning" if hydraulic else "note", None, text, kinds=", ".join(kinds))


def check_operation(network: Network) -> Iterator[Finding]:
    design = network.design
    yield from not_simulated(design)
    for id in dict.fromkeys([*(each.link for each in design.controls), *(p.id for p in design.pumps if p.pattern)]):
        drawn, now = design.link(id), network.links[network.link_index[id]]
        if now != drawn and (now.open or drawn.open):
            done = "changed the setting of" if now.open == drawn.open else "opened" if now.open else "closed"
            yield finding("controlled", "note", drawn, f"At the start, a control or a pattern has {done} “{{name}}”.")
    for tank in network.tanks:
        if tank.level <= tank.low_level + BRIM:
            yield finding("tank_at_limit", "note", tank, "“{name}” is empty, so it supplies nothing.")
        elif tank.level >= tank.high_level - BRIM and not tank.overflows:
            yield finding("tank_at_limit", "note", tank, "“{name}” is full, so it takes nothing.")
