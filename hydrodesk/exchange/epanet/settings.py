"""The options, times and energy data of a file. Lines that are not used are kept."""

from collections.abc import Mapping, Sequence
from typing import Any

from hydrodesk.exchange.epanet.lines import InputLine
from hydrodesk.exchange.epanet.scales import (
    FLOWS,
    FRICTION_LAWS,
    GRAVITY,
    PRESSURES,
    US_FLOWS,
    WATER_DENSITY,
    WATER_VISCOSITY,
    Scales,
)
from hydrodesk.model.environment import CustomLiquid
from hydrodesk.model.operation import DAY, Operation
from hydrodesk.model.problems import plain_errors

_TIMES = {
    ("DURA",): "duration",
    ("HYDR",): "time_step",
    ("PATT", "TIME"): "pattern_step",
    ("PATT", "STAR"): "pattern_start",
    ("REPO", "TIME"): "report_step",
    ("STAR",): "start_clock",
}
_KEPT = {
    "RULES": "rules",
    "LEAKAGE": "leakage",
    "SOURCES": "water quality",
    **dict.fromkeys(("QUALITY", "MIXING", "REACTIONS", "REPORT", "BACKDROP", "TAGS"), ""),
}
_OTHER_OPTIONS = (
    "TRIAL", "ACCU", "UNBA", "CHECK", "MAXCH", "DAMP", "QUAL", "DIFF", "TOL", "MAP", "HYDR", "HEADE", "FLOWCH", "MINI",
    "REQ", "PRESSURE", "DEMAND", "HTOL", "QTOL", "RQTOL", "VERI", "SEGM", "PREC",
)  # fmt: skip


class FileSettings:
    def __init__(self, sections: Mapping[str, Sequence[InputLine]]) -> None:
        self.kept = [(name, line.text) for name in _KEPT for line in sections[name]]
        self.not_simulated = [what for name, what in _KEPT.items() if what and sections[name]]
        self.friction_law, self.default_pattern = "hazen_williams", "1"
        self.operation = Operation(duration=0.0, time_step=3600.0, emitter_backflow=True)
        self._flow, self._pressure, self._gravity, self._viscosity = "GPM", "", 1.0, 1.0
        self.efficiency, self.price = 0.75, 0.0
        self.of_pumps: list[InputLine] = []
        self.tariff: InputLine | None = None
        for name, read in (("OPTIONS", self._option), ("TIMES", self._time), ("ENERGY", self._energy)):
            for line in sections[name]:
                with line.checking():
                    if not read(line):
                        self.kept.append((name, line.text))
        self.scales = Scales(
            self._flow, self._pressure or ("PSI" if self._flow in US_FLOWS else "METERS"), self._gravity
        )
        viscosity = self._viscosity * (WATER_VISCOSITY if self._viscosity > 1e-3 else self.scales.length**2)
        with plain_errors():
            self.fluid = CustomLiquid(
                density=WATER_DENSITY * self._gravity,
                kinematic_viscosity=min(max(viscosity, 1e-9), 10),
                vapour_pressure=2339,
            )
        self.weight = self.fluid.density * GRAVITY

    def _set(self, **fields: Any) -> None:
        self.operation = self.operation.replace(**fields)

    def _option(self, line: InputLine) -> bool:
        if len(line.words) < 2:
            return True
        if line.starts(0, "UNIT"):
            self._flow = "LPS" if line.words[1].upper() == "SI" else line.among(1, "flow unit", FLOWS)
        elif line.starts(0, "PRESSURE") and not line.starts(1, "EXP"):
            self._pressure = "METERS" if line.starts(1, "METRE") else line.among(1, "pressure unit", PRESSURES)
        elif line.starts(0, "HEADL"):
            self.friction_law = FRICTION_LAWS[line.among(1, "head loss formula", FRICTION_LAWS)]
        elif line.starts(0, "SPEC"):
            if not 0.06 <= (gravity := line.number(2, "specific gravity")) <= 25:
                raise line.fault(f"a specific gravity of {gravity:g} is no liquid's")
            self._gravity = gravity
        elif line.starts(0, "VISC"):
            if (viscosity := line.number(1, "viscosity")) <= 0:
                raise line.fault("the viscosity must be above zero")
            self._viscosity = viscosity
        elif line.starts(0, "PATT"):
            self.default_pattern = line.words[1]
        elif line.starts(0, "DEMAND") and line.starts(1, "MULT"):
            self._set(demand_multiplier=line.number(2, "multiplier"))
        elif line.starts(0, "BACKF") or (line.starts(0, "EMIT") and line.starts(1, "BACKF")):
            self._set(emitter_backflow=line.among(2, "answer", ("YES", "NO")) == "YES")
        elif line.starts(0, "EMIT"):
            self._set(emitter_exponent=line.number(2, "exponent"))
        elif line.starts(0, *_OTHER_OPTIONS):
            self.not_simulated += ["water quality"] * (line.starts(0, "QUAL") and not line.starts(1, "NONE"))
            self.not_simulated += ["pressure-driven demand"] * (line.starts(0, "DEMAND") and line.starts(2, "PDA"))
            return False
        else:
            raise line.fault(f"“{line.words[0][:40]}” is not an option")
        return True

    def _time(self, line: InputLine) -> bool:
        name = next(
            (name for words, name in _TIMES.items() if all(line.starts(*each) for each in enumerate(words))), ""
        )
        if not name:
            if not line.starts(0, "QUAL", "RULE", "REPO", "STAT", "MINI"):
                known = (
                    "DURATION, HYDRAULIC TIMESTEP, PATTERN TIMESTEP, PATTERN START, REPORT TIMESTEP or START CLOCKTIME"
                )
                raise line.fault(f"“{line.text[:40]}” names no time, such as {known}")
            return False
        seconds = line.time(
            next((n for n in (1, 2) if line.optional(n) and not line.words[n][0].isalpha()), 1 + (name != "duration"))
        )
        self._set(**{name: seconds % DAY if name == "start_clock" else seconds or 3600.0 * name.endswith("step")})
        return True

    def _energy(self, line: InputLine) -> bool:
        scope = line.among(0, "keyword", ("GLOB", "PUMP", "DEMAN"))
        if scope == "DEMAN":
            self.not_simulated += ["the demand charge"] * bool(line.number(2, "charge"))
            return False
        if scope == "PUMP":
            self.of_pumps.append(line)
        elif (what := line.among(1, "keyword", ("PRICE", "PATT", "EFFI"))) == "PATT":
            self.tariff = line if line.optional(2) else None
        elif what == "PRICE":
            if not 0 <= (price := line.number(2, "price")) <= 1e9:
                raise line.fault("the price must not be negative")
            self.price = price
        elif not 0 < (efficiency := line.number(2, "efficiency")) <= 100:
            raise line.fault("the efficiency must be above 0 and at most 100")
        else:
            self.efficiency = efficiency / 100
        return True
