"""The commands for hydropower."""

import dataclasses
from pathlib import Path
from typing import Annotated, Any

import typer

from hydrodesk.cli import reading
from hydrodesk.cli import table_options as given
from hydrodesk.cli.options import AsJson, DesignFile, ScenarioName, TableUnits, UnitSet, design_in, naming, print_json
from hydrodesk.cli.plant_printing import print_energy, print_sizing
from hydrodesk.cli.printing import print_account
from hydrodesk.core.findings import worst_first
from hydrodesk.core.plant import energy as energy_study
from hydrodesk.core.turbines import sizing
from hydrodesk.errors import InputError
from hydrodesk.model import quantities as q
from hydrodesk.model.units import PLANT_SI, Units


def _number(option: str, text: str | None, quantity: q.Quantity) -> Any:
    try:
        return None if text is None else PLANT_SI.read(text, quantity)
    except InputError as error:
        raise InputError(f"{option}: {error}") from None


def size_turbine(
    head: Annotated[str, typer.Option(help="Net head, in m or with its unit.")],
    flow: Annotated[str, typer.Option(help="The whole plant's flow, in m3/s or with its unit.")],
    type: Annotated[str | None, typer.Option(help="pelton, francis, kaplan, propeller or bulb.")] = None,
    speed_rpm: Annotated[str | None, typer.Option(help="A synchronous speed.")] = None,
    frequency: Annotated[str, typer.Option(help="Of the grid: 50 or 60.")] = "50",
    units: Annotated[int, typer.Option(help="How many units share the flow.")] = 1,
    jets: Annotated[int | None, typer.Option(help="Of a Pelton.")] = None,
    speed_ratio: Annotated[str | None, typer.Option(help="Blade speed over the spouting velocity.")] = None,
    flow_ratio: Annotated[str | None, typer.Option(help="Through-flow over the spouting velocity.")] = None,
    altitude: Annotated[str, typer.Option(help="Of the site, for the setting: in m, or with its unit.")] = "0",
    temperature_c: Annotated[str, typer.Option(help="Of the water.")] = "20",
    as_json: AsJson = False,
    unit_set: Annotated[UnitSet, typer.Option(case_sensitive=False, help="The units of the tables.")] = UnitSet.SI,
) -> None:
    """Rank the turbines that suit a head and a flow."""
    family: Any = type and type.lower()
    result = sizing.size_turbine(
        _number("--head", head, q.HEAD),
        _number("--flow", flow, q.FLOW),
        type=family,
        speed_rpm=_number("--speed-rpm", speed_rpm, q.SPEED),
        frequency=_number("--frequency", frequency.lower().removesuffix("hz"), q.NUMBER),
        units=units,
        jets=jets,
        speed_ratio=_number("--speed-ratio", speed_ratio, q.NUMBER),
        flow_ratio=_number("--flow-ratio", flow_ratio, q.NUMBER),
        altitude=_number("--altitude", altitude, q.ELEVATION),
        temperature_c=_number("--temperature-c", temperature_c, q.TEMPERATURE),
    )
    if as_json:
        print_json(result.to_dict())
    else:
        print_sizing(result, Units(unit_set.value, for_plant=True))


def energy(
    file: DesignFile,
    flows: Annotated[Path | None, typer.Option(help="A flow record, in place of the project's own.")] = None,
    unit: given.GivenUnits = None,
    column: given.GivenColumns = None,
    decimal: given.GivenMark = None,
    dates: given.GivenOrder = None,
    sheet: given.GivenSheets = None,
    skip_rows: given.SkippedRows = None,
    series: given.GivenSeries = None,
    area: given.GivenArea = None,
    year: given.GivenYear = None,
    water_year: given.GivenYearEnd = None,
    scenario: ScenarioName = None,
    as_json: AsJson = False,
    units: TableUnits = UnitSet.SI,
) -> None:
    """Find a hydropower plant's yearly energy."""
    design = design_in(file, scenario)
    read = None
    if flows:
        read = reading.read_river(flows, unit, column, decimal, dates, sheet, skip_rows, series, area, year, water_year)
    with naming(file):
        if not (read or design.river.known):
            raise InputError("the project has no river flows. Give a record with --flows.")
        result = energy_study.energy(design.replace(river=read.result.river) if read else design)
    if read:
        extra = [each for each in read.findings if each not in result.findings]
        result = dataclasses.replace(result, findings=worst_first([*result.findings, *extra]))
    if as_json:
        print_json(result.to_dict() | ({"account": read.account.to_dict()} if read else {}))
    else:
        if read:
            print_account(read.account)
        print_energy(result, Units(units.value, for_plant=True))
