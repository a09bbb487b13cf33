"""What time zero of a design's operation does to it, and what an imported file holds that is not simulated."""

import math
from collections.abc import Iterator

from hydrodesk.core.findings import Finding, finding
from hydrodesk.core.network.packed import BRIM, Network
from hydrodesk.model import quantities as q
from hydrodesk.model.design import Design
from hydrodesk.model.links import Pump
from hydrodesk.model.nodes import Tank


def _of_import(design: Design) -> Iterator[Finding]:
    for remark in design.epanet.remarks if design.epanet else ():
        yield finding("import_remark", "note", None, "{remark}", remark=remark)
    if design.epanet and (kinds := design.epanet.not_simulated):
        hydraulic = bool(set(kinds) - {"water quality", "the demand charge"})
        text = "Kept for export, but not simulated: {kinds}." + " So EPANET's results may differ." * hydraulic
        yield finding("not_simulated", "warning" if hydraulic else "note", None, text, kinds=", ".join(kinds))


def check_inputs(design: Design) -> Iterator[Finding]:
    """What holds at any time of the day."""
    yield from _of_import(design)
    controls = [each for each in design.controls if each.enabled]
    awaited = [(each.node, each.level) for each in controls if each.node]
    awaited += [(group.tank, level) for group in design.lead_lag for stage in group.stages for level in stage]
    for id, level in dict.fromkeys(awaited):
        if isinstance(tank := design.node(id), Tank) and not tank.low_level - BRIM <= level <= tank.high_level + BRIM:
            text = "A control waits on {level} in “{name}”, which holds {low} to {high} and so never passes it."
            heights = {"level": level, "low": tank.low_level, "high": tank.high_level}
            yield finding(
                "level_not_reached", "warning", tank, text, **{key: q.ELEVATION(each) for key, each in heights.items()}
            )
    for id, setting in {each.link: each.setting for each in controls if each.action == "set"}.items():
        if not (isinstance(pump := design.link(id), Pump) and pump.speed_rpm and pump.curve):
            continue
        if not math.isclose(speed := setting * design.curve(pump.curve).speed_rpm, pump.speed_rpm):
            text = (
                "A control runs “{name}” at {speed}, not at its own {own}. To keep its own, "
                "change that control to “Open or start”."
            )
            yield finding("speed_overridden", "warning", pump, text, speed=q.SPEED(speed), own=q.SPEED(pump.speed_rpm))


def check_operation(network: Network) -> Iterator[Finding]:
    design = network.design
    yield from check_inputs(design)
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
