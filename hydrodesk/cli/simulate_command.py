"""`hydrodesk simulate`."""

from typing import Annotated

import typer

from hydrodesk.cli.options import AsJson, DesignFile, ScenarioName, TableUnits, UnitSet, design_in, naming, print_json
from hydrodesk.cli.printing import print_findings, print_table
from hydrodesk.core.operation.results import Simulation
from hydrodesk.core.operation.run import run_through
from hydrodesk.core.progress import Progress
from hydrodesk.model import quantities as q
from hydrodesk.model.problems import plain_errors
from hydrodesk.model.units import SI, Units


def _print_run(run: Simulation, units: Units) -> None:
    print(f"{units.show(float(run.time[-1]), q.HOURS)}, in {len(run.time) - 1:,} steps\n")
    for title, table in run.tables().items():
        print_table(title, table.headings(units), table.texts(units))
    print_findings(run.findings, units)


def simulate(
    file: DesignFile,
    duration: Annotated[str | None, typer.Option(help="In place of the design's: hours, or with its unit.")] = None,
    scenario: ScenarioName = None,
    as_json: AsJson = False,
    units: TableUnits = UnitSet.SI,
) -> None:
    """Run the design through hours or days."""
    design = design_in(file, scenario)
    with naming(file):
        if duration:
            with plain_errors(q.HOURS):
                design = design.replace(operation=design.operation.replace(duration=SI.read(duration, q.HOURS)))
        run = run_through(design, Progress())
    if as_json:
        print_json(run.to_dict(), compact=True)
    else:
        _print_run(run, Units(units.value, for_plant=design.is_plant))
