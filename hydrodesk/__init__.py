"""HydroDesk: design pump stations. `__all__` is the whole public API; every module below is internal."""

from hydrodesk.core.findings import Finding
from hydrodesk.core.network.results import Solution
from hydrodesk.core.network.steady import solve
from hydrodesk.core.station.checks import check
from hydrodesk.errors import HydroDeskError, InputError, NoSolutionError
from hydrodesk.files import load, save
from hydrodesk.model.design import Design
from hydrodesk.model.edits.scenarios import in_scenario
from hydrodesk.model.elements import Note
from hydrodesk.model.environment import CustomLiquid, Site, Water
from hydrodesk.model.friction import Blasius, Chezy, Colebrook, Darcy, Fanning, HazenWilliams, Manning
from hydrodesk.model.links import CheckValve, Pump, Resistance, Valve
from hydrodesk.model.nodes import Junction, Outlet, Reservoir
from hydrodesk.model.pipe import Fitting, Pipe
from hydrodesk.model.pump_curve import PumpCurve
from hydrodesk.model.scenario import Override, Scenario
from hydrodesk.model.station import Duty, Economics, Limits, WetWell
from hydrodesk.version import __version__

__all__ = [
    "Blasius",
    "CheckValve",
    "Chezy",
    "Colebrook",
    "CustomLiquid",
    "Darcy",
    "Design",
    "Duty",
    "Economics",
    "Fanning",
    "Finding",
    "Fitting",
    "HazenWilliams",
    "HydroDeskError",
    "InputError",
    "Junction",
    "Limits",
    "Manning",
    "NoSolutionError",
    "Note",
    "Outlet",
    "Override",
    "Pipe",
    "Pump",
    "PumpCurve",
    "Reservoir",
    "Resistance",
    "Scenario",
    "Site",
    "Solution",
    "Valve",
    "Water",
    "WetWell",
    "__version__",
    "check",
    "in_scenario",
    "load",
    "save",
    "solve",
]
