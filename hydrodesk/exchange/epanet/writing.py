"""A design as an input file."""

import functools
import itertools
import math
import re
from collections.abc import Sequence

from hydrodesk.core.conditions import conditions_of
from hydrodesk.core.findings import Finding
from hydrodesk.core.operation.results import is_on
from hydrodesk.core.pipes.friction import area
from hydrodesk.core.pumps.fitting import merged
from hydrodesk.exchange.epanet.equivalents import Equivalent
from hydrodesk.exchange.epanet.lines import SECTIONS, tokens_of
from hydrodesk.exchange.epanet.scales import FRICTION_LAWS, WATER_DENSITY, WATER_VISCOSITY, Scales
from hydrodesk.model.base import Point
from hydrodesk.model.control_valve import ControlValve
from hydrodesk.model.design import Design
from hydrodesk.model.elements import Link, Node
from hydrodesk.model.friction import SwameeJain, coefficient_of
from hydrodesk.model.links import Pump
from hydrodesk.model.nodes import Demand, Junction, Reservoir, Tank
from hydrodesk.model.operation import DAY, Control, FromEpanet
from hydrodesk.model.pipe import Pipe
from hydrodesk.model.problems import plain_errors

_LONGEST_ID = 31
_NODE_WORDS, _LINK_WORDS = ("NODE", "JUNCTION", "TANK", "RESERVOIR"), ("LINK", "PIPE", "PUMP", "VALVE")


def _clock(seconds: float) -> str:
    minutes, left = divmod(round(seconds), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{left:02}"


class _Ids:
    """EPANET's ids have no spaces, quotes or semicolons, and at most 31 bytes."""

    def __init__(self, names: Sequence[str] = ()) -> None:
        self.given = {name: name for name in names if self._fitted(name) == name}
        self.taken = set(self.given)

    @staticmethod
    def _fitted(name: str, room: int = _LONGEST_ID) -> str:
        return re.sub(r'[\s;"]|^\[|^\*$', "_", name).encode()[:room].decode(errors="ignore")

    def __call__(self, name: str) -> str:
        if name not in self.given:
            options = itertools.chain(
                [self._fitted(name)], (f"{self._fitted(name, 24)}_{n}" for n in itertools.count(2))
            )
            self.given[name] = next(each for each in options if each not in self.taken)
            self.taken.add(self.given[name])
        return self.given[name]


class _Writer:
    def __init__(self, drawn: Design) -> None:
        self.equivalent = Equivalent(drawn)
        self.design = design = self.equivalent.design
        self.kept, self.conditions = design.epanet or FromEpanet(), conditions_of(design.fluid, design.site)
        self.scales = Scales(self.kept.flow_unit, self.kept.pressure_unit, self.conditions.density / WATER_DENSITY)
        self.node, self.link, self.pattern = (
            _Ids([each.id for each in items]) for items in (design.nodes, design.links, design.patterns)
        )
        self._curve_ids, self._curves = _Ids(), dict[object, str]()
        self.lines: dict[str, list[str]] = {name: [] for name in SECTIONS}
        for text in (design.title, *design.description.splitlines()):
            self.lines["TITLE"] += [re.sub(r"^\[", "(", " ".join(text.split()))[:250]] * bool(text.strip())
        for node in design.nodes:
            self._write_node(node)
        for link in design.links:
            self._write_link(link)
        for control in design.controls:
            self._write_control(control)
        for pattern in design.patterns:
            for first in range(0, len(pattern.factors), 6):
                self.add("PATTERNS", self.pattern(pattern.id), *pattern.factors[first : first + 6])
        for note in design.notes:
            self.add(
                "LABELS",
                *self._mapped(note.position),
                '"' + " ".join(re.sub('[";]', " ", note.text).split())[:200] + '"',
            )
        self._write_settings()
        self._write_kept()
        if renamed := [
            old for ids in (self.node, self.link, self.pattern) for old, new in ids.given.items() if old != new
        ]:
            self.equivalent.say("Names lose their spaces, and are cut to 31 bytes", *renamed)

    def add(self, section: str, *values: str | float) -> None:
        self.lines[section].append(
            " "
            + " ".join((each if isinstance(each, str) else f"{each + 0.0:.12g}").ljust(12) for each in values).rstrip()
        )

    def _mapped(self, point: Point) -> Point:
        (x, y), scale = self.kept.map_origin, self.kept.map_scale
        return x + point[0] / scale, y - point[1] / scale

    def _curve(self, name: str, points: Sequence[Point], x: float, y: float) -> str:
        if (key := (name, *points)) not in self._curves:
            while name in self._curve_ids.given:
                name += "'"
            self._curves[key] = self._curve_ids(name)
            for across, up in points:
                self.add("CURVES", self._curves[key], across / x, up / y)
        return self._curves[key]

    @functools.cached_property
    def _level_pattern(self) -> str:
        """The default, which no pattern has as its id, so that a demand with none stays level."""
        return next(name for n in itertools.count() if (name := "NONE" + "_" * n) not in self.pattern.given)

    def _write_node(self, node: Node) -> None:
        id, scales, length = self.node(node.id), self.scales, self.scales.length
        if isinstance(node, Junction):
            self.add(
                "JUNCTIONS",
                id,
                node.elevation / length,
                node.demand / scales.flow,
                self.pattern(node.pattern) if node.pattern else "",
            )
            own = [Demand(flow=node.demand, pattern=node.pattern)] * bool(node.demand)
            for each in (*own, *node.demands) if node.demands else ():
                category = f";{' '.join(each.category.split())[:200]}" if each.category else ""
                self.add(
                    "DEMANDS", id, each.flow / scales.flow, self.pattern(each.pattern) if each.pattern else "", category
                )
            if node.emitter:
                self.add(
                    "EMITTERS",
                    id,
                    node.emitter * scales.emitter_pressure**self.design.operation.emitter_exponent / scales.flow,
                )
        elif isinstance(node, Tank):
            floor = min(node.elevation, node.low_level)
            depths = [(level - floor) / length for level in (node.level, node.low_level, node.high_level)]
            rows = [(depth + node.elevation - floor, volume) for depth, volume in node.volumes]
            rest = [
                self._curve(f"{id}_volume", rows, length, length**3) if rows else "*" * node.overflows,
                "YES" * node.overflows,
            ]
            self.add(
                "TANKS",
                id,
                floor / length,
                *depths,
                math.sqrt(node.area / area(1.0)) / length,
                node.least_volume / length**3,
                *rest,
            )
        else:
            assert isinstance(node, Reservoir)
            self.add("RESERVOIRS", id, node.level / length, self.pattern(node.pattern) if node.pattern else "")
        if node.position:
            self.add("COORDINATES", id, *self._mapped(node.position))

    def _write_link(self, link: Link) -> None:
        scales, ends = self.scales, (self.link(link.id), self.node(link.from_node), self.node(link.to_node))
        for bend in link.bends:
            self.add("VERTICES", ends[0], *self._mapped(bend))
        if isinstance(link, Pipe):
            wall = coefficient_of(link.friction) / (scales.roughness if isinstance(link.friction, SwameeJain) else 1)
            status = "Closed" if not link.open else "CV" if link.check_valve else "Open"
            self.add(
                "PIPES",
                *ends,
                link.length / scales.length,
                link.diameter / scales.diameter,
                max(wall, 1e-9),
                link.total_minor_loss,
                status,
            )
        elif isinstance(link, Pump):
            self._write_pump(link, ends)
        else:
            assert isinstance(link, ControlValve)
            self._write_valve(link, ends)

    def _write_pump(self, pump: Pump, ends: tuple[str, str, str]) -> None:
        curve, scales = self.design.curve(pump.curve or ""), self.scales
        words: list[str | float]
        if curve.fit == "constant_power":
            words = ["POWER", math.prod(max(curve.head)) / scales.power]
        else:
            words = [
                "HEAD",
                self._curve(curve.id, list(zip(*merged(curve.head), strict=True)), scales.flow, scales.length),
            ]
        words += ["SPEED", pump.speed_rpm / curve.speed_rpm] if pump.speed_rpm else []
        self.add("PUMPS", *ends, *words, *(["PATTERN", self.pattern(pump.pattern)] if pump.pattern else []))
        if not is_on(pump):
            self.add("STATUS", ends[0], "Closed")
        if {value for _, value in curve.efficiency} - {self._usual_efficiency}:
            points = list(zip(*merged(curve.efficiency), strict=True))
            self.add(
                "ENERGY",
                "Pump",
                ends[0],
                "Efficiency",
                self._curve(f"{curve.id[:20]}_efficiency", points, scales.flow, 0.01),
            )
        elif not curve.efficiency:
            self.equivalent.say(f"With no efficiency points, these pumps get {self._usual_efficiency:.0%}", pump.id)
        if pump.energy_price == 0:
            self.equivalent.say("EPANET takes a price of 0 as none, so these pumps pay the project's", pump.id)
        elif pump.energy_price is not None:
            self.add("ENERGY", "Pump", ends[0], "Price", pump.energy_price)
        if pump.tariff:
            self.add("ENERGY", "Pump", ends[0], "Pattern", self.pattern(pump.tariff))

    @functools.cached_property
    def _usual_efficiency(self) -> float:
        level = (
            values.pop() for curve in self.design.pump_curves if len(values := {v for _, v in curve.efficiency}) == 1
        )
        return next(level, 0.75)

    def _write_valve(self, valve: ControlValve, ends: tuple[str, str, str]) -> None:
        scales, (id, start, end) = self.scales, ends
        if valve.type in ("prv", "psv", "fcv"):
            start, end = (self._junction_at(name, id) for name in (valve.from_node, valve.to_node))
        if field := valve.setting_field:
            setting: str | float = getattr(valve, field) / scales.setting(field, self.conditions.weight)
        else:
            rows = [(0.0, 0.0), *valve.losses, (1.0, 0.0)][:2] if len(valve.losses) < 2 else valve.losses
            setting = self._curve(f"{id}_loss", rows, scales.flow, scales.length)
        shape = (
            self._curve(f"{id}_shape", valve.capacities, 0.01, 0.01) if valve.type == "pcv" and valve.capacities else ""
        )
        self.add(
            "VALVES",
            id,
            start,
            end,
            valve.diameter / scales.diameter,
            valve.type.upper(),
            setting,
            valve.loss_coefficient,
            shape,
        )
        if not (valve.open and valve.regulating):
            self.add("STATUS", id, "Open" if valve.open else "Closed")

    def _junction_at(self, name: str, valve: str) -> str:
        """EPANET lets no such valve touch a tank or a reservoir."""
        if isinstance(node := self.design.node(name), Junction):
            return self.node(name)
        joint, stub, scales = self.node(f"{name} at {valve}"), self.link(f"{name} at {valve}"), self.scales
        self.add("JUNCTIONS", joint, node.pipe_elevation / scales.length, 0.0)
        self.add(
            "PIPES",
            stub,
            self.node(name),
            joint,
            0.001,
            2 / scales.diameter,
            {"hazen_williams": 150.0}.get(self.equivalent.law, 0.001),
        )
        if node.position:
            self.add("COORDINATES", joint, *self._mapped(node.position))
        self.equivalent.say("A short pipe parts a control valve from", name)
        return joint

    def _write_control(self, control: Control) -> None:
        link, scales = self.design.link(control.link), self.scales
        if isinstance(link, Pipe) and link.check_valve:
            self.equivalent.say("EPANET controls no check valve, so a control is left out of", link.id)
            return
        order: str | float = (
            "OPEN" if control.action == "open" or (control.action == "set" and control.setting > 0) else "CLOSED"
        )
        if control.action == "set" and link.setting_quantity:
            order = control.setting / scales.setting(getattr(link, "setting_field", None), self.conditions.weight)
        when: list[str | float] = ["AT", "TIME" if control.when == "time" else "CLOCKTIME", _clock(control.time)]
        if control.node:
            node = self.design.node(control.node)
            floor = (
                min(node.elevation, node.low_level)
                if isinstance(node, Tank)
                else getattr(node, "level", node.pipe_elevation)
            )
            height = (control.level - floor) / (scales.pressure if isinstance(node, Junction) else scales.length)
            when = ["IF", "NODE", self.node(node.id), control.when.upper(), height]
        if control.enabled or self.design.epanet:
            self.add("CONTROLS", "LINK", self.link(link.id), order, *when, "DISABLED" * (not control.enabled))
        else:
            self.equivalent.say("A control that is not enabled is left out of", link.id)

    def _write_settings(self) -> None:
        inputs, scales = self.design.operation, self.scales
        options: dict[str, str | float] = {
            "Units": scales.flow_unit,
            "Pressure": scales.pressure_unit,
            "Headloss": next(word for word, law in FRICTION_LAWS.items() if law == self.equivalent.law),
            "Specific Gravity": scales.specific_gravity,
            "Viscosity": max(self.conditions.kinematic_viscosity / WATER_VISCOSITY, 0.0011),
            "Pattern": self._level_pattern,
            "Demand Multiplier": max(inputs.demand_multiplier, 1e-9),
            "Emitter Exponent": inputs.emitter_exponent,
            **({} if self.design.epanet else {"Accuracy": 1e-5, "Trials": 200.0}),
            **({"Backflow Allowed": "NO"} if self.lines["EMITTERS"] and not inputs.emitter_backflow else {}),
        }
        for each in options.items():
            self.add("OPTIONS", *each)
        times = {
            "Duration": inputs.duration,
            "Hydraulic Timestep": inputs.time_step,
            "Pattern Timestep": inputs.pattern_step,
        }
        times |= {
            "Pattern Start": inputs.pattern_start,
            "Report Timestep": inputs.report_step,
            "Start ClockTime": inputs.start_clock % DAY,
        }
        for name, seconds in times.items():
            self.add("TIMES", name, _clock(seconds))
        self.add("ENERGY", "Global Efficiency", 100 * self._usual_efficiency)
        self.add("ENERGY", "Global Price", self.design.economics.energy_price)
        if inputs.tariff:
            self.add("ENERGY", "Global Pattern", self.pattern(inputs.tariff))

    def _missing(self, section: str, words: Sequence[str]) -> list[str]:
        """What a kept line names, and the design no longer has."""
        upper, named = [word.upper() for word in words], list[tuple[_Ids, Sequence[str]]]()
        if section in ("QUALITY", "SOURCES", "MIXING"):
            named = [(self.node, words[:1]), (self.pattern, words[3:4] if section == "SOURCES" else ())]
        elif section == "LEAKAGE" or (section == "REACTIONS" and upper[0] in ("BULK", "WALL", "TANK")):
            named = [(self.node if upper[0] == "TANK" else self.link, words[section != "LEAKAGE" :][:1])]
        elif section == "REPORT" and upper[0].startswith(("NODE", "LINK")) and upper[-1] not in ("ALL", "NONE"):
            named = [(self.node if upper[0][0] == "N" else self.link, words[1:])]
        elif section in ("RULES", "TAGS") and upper[0] != "RULE" and len(words) > (at := int(section == "RULES")) + 1:
            named = [
                (ids, words[at + 1 : at + 2])
                for ids, kinds in ((self.node, _NODE_WORDS), (self.link, _LINK_WORDS))
                if upper[at] in kinds
            ]
        elif section == "OPTIONS" and upper[1:2] == ["TRACE"]:
            named = [(self.node, words[2:3])]
        return [name for ids, names in named for name in names if name not in ids.taken]

    def _write_kept(self) -> None:
        """A rule goes whole or not at all."""
        blocks: list[tuple[str, list[str]]] = []
        for section, text in self.kept.kept:
            if section == "RULES" and blocks and blocks[-1][0] == section and not text.upper().startswith("RULE"):
                blocks[-1][1].append(text)
            elif section in self.lines and tokens_of(text):
                blocks.append((section, [text]))
        for section, texts in blocks:
            if missing := [name for text in texts for name in self._missing(section, tokens_of(text) or [""])]:
                self.equivalent.say(
                    f"Lines of [{section}] are left out, as they name what has been deleted or renamed", *missing
                )
            else:
                self.lines[section] += [f" {text}" for text in texts]


def to_inp(design: Design) -> tuple[bytes, list[Finding]]:
    """The file, and what had to be approximated or left out, which it also has as comments."""
    with plain_errors():
        writer = _Writer(design)
    remarks = writer.equivalent.remarks
    lines = [f"; {each.message}"[:250] for each in remarks]
    for name in SECTIONS:
        lines += [f"[{name}]", *own, ""] if (own := writer.lines[name]) else []
    return "\n".join([*lines, "[END]", ""]).encode(), remarks
