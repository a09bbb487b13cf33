"""A design redrawn with only what EPANET has, so that it solves to the same answer."""

import collections
import functools
import math
from typing import Any

import numpy as np

from hydrodesk.core.conditions import conditions_of
from hydrodesk.core.findings import Finding, finding, listed
from hydrodesk.core.network.pipe_law import PipeLaw
from hydrodesk.core.network.results import Solution
from hydrodesk.core.network.steady import solve
from hydrodesk.core.pipes.friction import TURBULENT_ABOVE, area, local_resistance, power_law
from hydrodesk.core.pipes.valves import loss_coefficient, valve_resistance
from hydrodesk.core.pumps.running import RunningPump
from hydrodesk.core.turbines.machine import runner_elevation
from hydrodesk.errors import NoSolutionError
from hydrodesk.exchange.epanet.scales import GRAVITY
from hydrodesk.model.control_valve import ControlValve
from hydrodesk.model.design import Design
from hydrodesk.model.devices import AirValve, Device
from hydrodesk.model.elements import Link, Node
from hydrodesk.model.friction import ChezyManning, Friction, HazenWilliams, SwameeJain
from hydrodesk.model.links import CheckValve, Pump, Resistance, Valve
from hydrodesk.model.nodes import Demand, Junction, Outlet, Reservoir, Tank
from hydrodesk.model.operation import Control
from hydrodesk.model.pipe import Pipe
from hydrodesk.model.pump_curve import PumpCurve
from hydrodesk.model.turbine import Turbine

_STUB = 1e-3
"""The length of a pipe that stands only for a loss or a check valve, in m."""
_SAMPLES = 41
_NEAREST = {"hazen_williams": "hazen_williams", "manning": "chezy_manning", "chezy_manning": "chezy_manning"}
_MOST_NAMED = 6


class Equivalent:
    """`design` has junctions, reservoirs, tanks, pipes of one law, pumps and control valves. `remarks` says how."""

    def __init__(self, design: Design) -> None:
        self._drawn, self._said = design, dict[str, list[str]]()
        self._conditions = conditions_of(design.fluid, design.site)
        self._heavier = GRAVITY / design.site.gravity
        self._nodes: dict[str, Node] = {node.id: node for node in design.nodes}
        self._links: dict[str, Link] = {link.id: link for link in design.links}
        self._curves, self._controls = dict[str, PumpCurve](), list(design.controls)
        laws = collections.Counter(_NEAREST.get(pipe.friction.law, "swamee_jain") for pipe in design.of_kind(Pipe))
        self.law = laws.most_common(1)[0][0] if laws else "hazen_williams"
        self._refit_pipes()
        for link in design.links:
            self._replace_link(link)
        for node in design.nodes:
            self._replace_node(node)
        self._sustain_crests()
        self._replace_groups()
        for count, what in (
            (design.scenarios, "Scenarios"),
            (design.surge_cases, "Surge cases"),
            (design.worksheets, "Worksheets"),
        ):
            if count:
                self.say(f"{what} are left out", *(each.id for each in count))
        items = {"nodes": self._nodes.values(), "links": self._links.values(), "pump_curves": self._curves.values()}
        self.design = design.replace(
            **{name: tuple(each) for name, each in items.items()},
            controls=tuple(self._controls),
            lead_lag=(),
            scenarios=(),
            surge_cases=(),
        )

    def say(self, what: str, *names: str) -> None:
        self._said.setdefault(what, []).extend(names)

    @property
    def remarks(self) -> list[Finding]:
        return [
            finding(
                "approximated", "note", None, what + ": {names}.", names=listed(list(dict.fromkeys(names)), _MOST_NAMED)
            )
            for what, names in self._said.items()
        ]

    @functools.cached_property
    def _steady(self) -> Solution | None:
        try:
            return solve(self._drawn)
        except NoSolutionError:
            return None

    def _flow(self, link: Link) -> float:
        return self._steady.links[link.id].flow if self._steady else 0.0

    def _wall(self, factor: float, reynolds: float, flow: float, bore: float) -> Friction:
        """That which loses as a Darcy factor of EPANET's gravity does, or comes nearest."""
        if self.law == "swamee_jain":
            rough = 3.7 * (10 ** (-0.5 / math.sqrt(factor)) - 5.74 / max(reynolds, TURBULENT_ABOVE) ** 0.9)
            return SwameeJain(roughness=bore * min(max(rough, 1e-9), 0.05))
        unit, exponent = power_law(self.law, 1.0, bore, GRAVITY)
        ratio = local_resistance(factor / bore, bore, GRAVITY) * flow**2 / (unit * flow**exponent)
        if self.law == "hazen_williams":
            return HazenWilliams(c=min(max(ratio ** (-1 / exponent), 1), 1e6))
        return ChezyManning(n=min(max(math.sqrt(ratio), 1e-6), 1))

    def _refit_pipes(self) -> None:
        drawn, epanet = self._drawn, self._conditions.replace(gravity=GRAVITY)
        for pipe in (
            each for each in drawn.of_kind(Pipe) if each.total_minor_loss and (each.fittings or self._heavier != 1)
        ):
            self._links[pipe.id] = pipe.replace(fittings=(), minor_loss=pipe.total_minor_loss * self._heavier)
        same_gravity = abs(self._heavier - 1) < 1e-9 or self.law != "swamee_jain"
        unlike = [pipe for pipe in drawn.of_kind(Pipe) if pipe.friction.law != self.law or not same_gravity]
        if not unlike:
            return
        bare = [pipe.replace(fittings=(), minor_loss=0.0) for pipe in unlike]
        flows = np.array([abs(self._flow(pipe)) or area(pipe.diameter) for pipe in unlike])
        losses, walls = PipeLaw(bare, drawn, self._conditions).loss(flows)[0], []
        for pipe, flow, loss in zip(bare, flows.tolist(), losses.tolist(), strict=True):
            factor = loss / (local_resistance(pipe.length / pipe.diameter, pipe.diameter, GRAVITY) * flow**2)
            reynolds = flow / area(pipe.diameter) * pipe.diameter / epanet.kinematic_viscosity
            walls.append(pipe.replace(friction=self._wall(max(factor, 1e-9), reynolds, flow, pipe.diameter)))
        for pipe, ratio in zip(walls, (losses / PipeLaw(walls, drawn, epanet).loss(flows)[0]).tolist(), strict=True):
            length = pipe.length if abs(ratio - 1) < 1e-6 else min(max(pipe.length * ratio, _STUB), 1e7)
            self._links[pipe.id] = self._links[pipe.id].replace(
                friction=pipe.friction, length=length, profile=(), ground=()
            )
            self.say("EPANET has one friction law, so the roughness is fitted to the steady flow in", pipe.id)
            if abs(ratio - 1) > 0.002:
                self.say("No roughness would do, so the length is changed in", pipe.id)

    def _stub(self, id: str, start: str, end: str, bore: float, loss: float, **more: Any) -> None:
        wall = self._wall(0.01, 1e6, area(bore), bore)
        self._links[id] = Pipe(
            id=id,
            from_node=start,
            to_node=end,
            length=_STUB,
            diameter=bore,
            friction=wall,
            minor_loss=loss * self._heavier,
            **more,
        )

    def _beside(self, node: Node, kind: type[Node], word: str, **fields: Any) -> str:
        id = f"{node.id[:22]}_{word}"
        while id in self._nodes or id in self._links:
            id += "_"
        self._nodes[id] = kind(
            id=id, position=node.position and (node.position[0] + 40, node.position[1] - 40), **fields
        )
        return id

    def _throttle(self, link: Link, resistance: float, bore: float, **more: Any) -> None:
        ends = {name: getattr(link, name) for name in ("id", "from_node", "to_node", "bends", "open")} | more
        loss = min(resistance / local_resistance(1.0, bore, GRAVITY), 1e12)
        self._links[link.id] = ControlValve(**ends, type="tcv", diameter=bore, set_loss=loss, loss_coefficient=loss)

    def _replace_link(self, link: Link) -> None:
        gravity = self._conditions.gravity
        if isinstance(link, Valve):
            self._throttle(
                link,
                valve_resistance(link, link.opening or 1.0, gravity),
                link.diameter,
                open=link.open and link.opening > 0,
            )
            for number, control in enumerate(self._controls):
                if control.link == link.id and control.action == "set":
                    loss = min(loss_coefficient(link, control.setting) * self._heavier, 1e12)
                    self._controls[number] = control.replace(setting=loss, action="set" if control.setting else "close")
        elif isinstance(link, Resistance):
            self._throttle(link, link.k, 0.3)
        elif isinstance(link, CheckValve):
            self._stub(
                link.id,
                link.from_node,
                link.to_node,
                link.diameter,
                link.loss_coefficient,
                check_valve=True,
                open=link.open,
                bends=link.bends,
            )
        elif isinstance(link, ControlValve) and self._heavier != 1:
            self._links[link.id] = link.replace(
                **{name: min(getattr(link, name) * self._heavier, 1e12) for name in ("loss_coefficient", "set_loss")}
            )
        elif isinstance(link, Turbine):
            self._replace_turbine(link)
        elif isinstance(link, Pump):
            self._replace_pump(link)

    def _replace_turbine(self, turbine: Turbine) -> None:
        opening = getattr(self._steady.links[turbine.id], "opening", 1.0) if self._steady else turbine.opening
        end = self._nodes[turbine.to_node]
        more: dict[str, Any] = {"open": turbine.open and opening > 0 and (self._flow(turbine) > 0 or not self._steady)}
        if turbine.type == "pelton":
            more["to_node"] = self._beside(end, Reservoir, "jet", level=runner_elevation(turbine, self._drawn))
            if isinstance(end, Junction):
                self._nodes[end.id] = end.replace(
                    demands=(*end.demands, Demand(flow=-self._flow(turbine), category=turbine.id))
                )
        self._throttle(turbine, turbine.rated_head / (turbine.rated_flow * (opening or 1.0)) ** 2, 1.0, **more)
        self.say("A turbine becomes a throttle valve at its steady opening", turbine.id)

    def _replace_pump(self, pump: Pump) -> None:
        running = RunningPump.of(pump.replace(speed_rpm=pump.speed_rpm or None), self._drawn, self._conditions)
        if running is None:
            self._throttle(pump, 0.0, 0.3, open=False)
            self.say("A pump with no curve becomes a closed valve", pump.id)
            return
        if not pump.check_valve:
            self.say("EPANET lets no flow back through", pump.id)
        for number, control in enumerate(self._controls):
            if control.link == pump.id and control.action == "open":
                self._controls[number] = self._start(pump, control)
        rated, curve = running.rated, running.rated.curve
        if curve.fit in ("epanet", "constant_power") and pump.motor_efficiency == 1:
            self._keep_curve(pump, curve)
            return
        duties = [
            self._flow(each) * curve.speed_rpm / (each.speed_rpm or curve.speed_rpm)
            for each in self._drawn.pumps
            if each.curve == pump.curve
        ]
        flows = np.unique(
            np.round([*np.linspace(0, 1.25 * rated.last_flow, _SAMPLES), *(each for each in duties if each > 0)], 8)
        ).tolist()
        heads = [rated.falling_head(flow)[0] - 2e-5 * number for number, flow in enumerate(flows)]
        powers = ((flow, rated.efficiency(flow, pump.motor_efficiency)) for flow in flows[1::4])
        motor = pump.motor_efficiency or rated.usual_motor_efficiency
        fields: dict[str, Any] = {
            "efficiency": [(flow, min(each.number, 1.0) * motor) for flow, each in powers if each],
            "power": (),
            "input_power": (),
        }
        if curve.fit not in ("epanet", "constant_power") and len(rated.curve.head) > 1:
            fields |= {
                "head": [(flow, head) for flow, head in zip(flows, heads, strict=True) if head >= 0],
                "fit": "epanet",
            }
            self.say(
                "Straight lines stand for the smooth curve" + ", with its droop filled level," * rated.droops + " of",
                pump.id,
            )
        own = curve.replace(**fields)
        self._keep_curve(pump, own)

    def _keep_curve(self, pump: Pump, curve: PumpCurve) -> None:
        while self._curves.setdefault(curve.id, curve) != curve:
            curve = curve.replace(id=curve.id[:90] + "'")
        self._links[pump.id] = pump.replace(curve=curve.id)

    def _start(self, pump: Pump, control: Control) -> Control:
        started = pump.commanded("open", 0.0, self._drawn).speed_rpm
        return control.replace(
            action="set", setting=started / self._drawn.curve(pump.curve or "").speed_rpm if started else 1.0
        )

    def _replace_node(self, node: Node) -> None:
        if isinstance(node, Device | Outlet):
            self._nodes[node.id] = Junction(id=node.id, position=node.position, elevation=node.elevation)
        if isinstance(node, Device):
            self.say("Surge protection becomes a junction", node.id)
        elif isinstance(node, Outlet) and (links := self._drawn.links_at(node.id)):
            air = self._beside(node, Reservoir, "air", level=node.elevation)
            self._stub(air, node.id, air, links[0].bore or 1.0, float(bool(links[0].bore)), check_valve=True)
            self.say("A free outlet gets a check valve to a reservoir at its elevation", node.id)
        elif isinstance(node, Tank) and node.inflow:
            flow = -node.inflow / (self._drawn.operation.demand_multiplier or 1.0)
            source = self._beside(node, Junction, "inflow", elevation=node.elevation, demand=flow, pattern=node.pattern)
            self._stub(source, source, node.id, max(math.sqrt(node.inflow), 0.1), 0.0)
            self.say("A junction beside it brings the inflow of", node.id)

    def _sustain_crests(self) -> None:
        """An open air valve acts as a sustaining valve that is set to no pressure. EPANET has no air."""
        for valve in self._drawn.of_kind(AirValve):
            self.say("EPANET lets no air in, so it may count on a siphon at", valve.id)
        for pipe in self._drawn.of_kind(Pipe) if self._steady and self._drawn.of_kind(AirValve) else ():
            fall = getattr(self._steady and self._steady.links[pipe.id], "part_full_loss", None)
            if fall and self._flow(pipe):
                end = "from_node" if fall > 0 else "to_node"
                crest = self._drawn.node(getattr(pipe, end))
                below = self._beside(crest, Junction, "fall", elevation=crest.pipe_elevation)
                self._links[pipe.id] = self._links[pipe.id].replace(**{end: below})
                ends = {"id": below, "from_node": crest.id, "to_node": below, "diameter": pipe.diameter}
                if any(
                    getattr(each, "type", "") == "psv" and each.from_node == crest.id for each in self._links.values()
                ):
                    loss = (
                        abs(fall)
                        / self._conditions.velocity_head(self._flow(pipe) / area(pipe.diameter))
                        * self._heavier
                    )
                    self._links[below] = ControlValve.model_validate(
                        ends | {"type": "tcv", "set_loss": min(loss, 1e12)}
                    )
                else:
                    self._links[below] = ControlValve.model_validate(ends | {"type": "psv", "pressure": 0.0})
                self.say("A valve stands for the head that is lost by running part full in", pipe.id)

    def _replace_groups(self) -> None:
        for group in self._drawn.lead_lag:
            pumps = [
                pump
                for id in group.pumps
                if isinstance(pump := self._drawn.link(id), Pump) and pump.open and pump.curve
            ]
            for pump, (start, stop) in zip(
                sorted(pumps, key=lambda each: each.speed_rpm == 0), group.stages, strict=False
            ):
                rising, falling = ("above", "below")[:: 1 if start > stop else -1]
                on = Control.model_validate(
                    {"link": pump.id, "action": "open", "when": rising, "node": group.tank, "level": start}
                )
                self._controls += [self._start(pump, on), on.replace(action="close", when=falling, level=stop)]
            self.say(
                "Lead and lag become level controls, which do not alternate and act at time zero too, at", group.tank
            )
