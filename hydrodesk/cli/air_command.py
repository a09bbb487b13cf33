"""`hydrodesk air-valves`."""

from pathlib import Path
from typing import Annotated

import typer

from hydrodesk import files
from hydrodesk.cli.options import AsJson, DesignFile, TableUnits, UnitSet, naming, print_json
from hydrodesk.cli.printing import print_findings, print_table
from hydrodesk.core.air.proposal import propose
from hydrodesk.core.network.profile import find_path, main_ends
from hydrodesk.core.network.steady import solve
from hydrodesk.model.units import Units

_KEYS = (
    "id distance elevation place inflow_diameter inflow_governed_by outflow_diameter outflow_governed_by "
    "burst draining filling release"
)


def air_valves(
    file: DesignFile,
    out: Annotated[Path | None, typer.Argument(help="Where to save the design with the valves in it.")] = None,
    as_json: AsJson = False,
    units: TableUnits = UnitSet.SI,
) -> None:
    """Propose and size air valves along the main flow's path. With US units, the sizes are in inches."""
    design = files.load(file)
    with naming(file):
        steady = solve(design)
        path = find_path(design, steady, main_ends(design, steady) or ())
        proposal = propose(design, path, inches=units is UnitSet.US)
    findings = [*proposal.steady.findings, *(files.save(proposal.design, out) if out else ())]
    if as_json:
        valves = [dict(zip(_KEYS.split(), row, strict=True)) for row in proposal.table.rows]
        print_json({"air_valves": valves, "findings": [each.to_dict() for each in findings]})
    else:
        shown = Units(units.value, for_plant=design.is_plant)
        print_table("Air valves", proposal.table.headings(shown), proposal.table.texts(shown))
        print_findings(findings, shown)
