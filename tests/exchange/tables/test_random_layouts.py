"""Known curves, records, hills and profiles, written in random layouts among decoys. Each must be read rightly, or
refused by name. LAYOUT_SEEDS sets how many of each are tried."""

import calendar
import csv
import datetime
import io
import math
import os
import random

import numpy as np
import pytest

from hydrodesk import InputError
from hydrodesk.exchange.tables.flows.record import FLOWS
from hydrodesk.exchange.tables.hills.points import HILLS
from hydrodesk.exchange.tables.pumps.curves import PUMPS
from hydrodesk.exchange.tables.surveys.profile import SURVEYS
from tests.exchange.tables.reading import read, workbook

SEEDS = int(os.environ.get("LAYOUT_SEEDS", 60))
FLOW_UNITS = {"m3/s": 1, "m³/h": 1 / 3600, "l/s": 1e-3, "gpm": 3.785411784e-3 / 60, "cfs": 0.3048**3}
LENGTH_UNITS = {"m": 1, "ft": 0.3048}
TITLES = [
    ["Project 4711, Mühlbach"],
    ["Prepared by", "J. Doe"],
    ["Printed 2024-03-05"],
    ["Sheet", 1, "of", 2],
    ["# draft"],
    [],
]


def column(rng, names, values, units=None, decimals=4):
    """A name, a unit and the cells."""
    unit = rng.choice(list(units)) if units else ""
    size = units[unit] if units else 1
    return (
        rng.choice(names),
        unit,
        [round(each / size, decimals) if isinstance(each, int | float) else each for each in values],
    )


def as_rows(rng, columns, decoys):
    columns = [*columns, *rng.sample(decoys, rng.randint(0, min(len(decoys), 3)))]
    rng.shuffle(columns)
    style, case = (
        rng.choice(["{} ({})", "{} [{}]", "{}, {}", "{} {}", None]),
        rng.choice([str, str, str.upper, str.lower]),
    )
    if style:
        headings = [[style.format(case(name), unit) if unit else case(name) for name, unit, _ in columns]]
    else:
        headings = [[case(name) for name, _, _ in columns], [unit for _, unit, _ in columns]]
    body = [list(row) for row in zip(*(cells for _, _, cells in columns), strict=True)]
    if rng.random() < 0.3:
        body.insert(rng.randrange(len(body)), [])
    return [*headings, *body]


def written(rng, rows, path):
    rows = [*rng.sample(TITLES, rng.randint(0, 3)), *rows, *rng.choice([[], [[], ["End of table"]]])]
    if rng.random() < 0.12:
        margin = [None] * rng.randint(0, 2)
        rows = [[*margin, *row] for row in rows]
        return workbook(path.with_suffix(rng.choice([".xlsx", ".xls"])), {"About": [["Made up"]], "Data": rows})
    separator = rng.choice([",", ";", "\t", "|", "  "])
    mark = "." if separator == "," else rng.choice(".,")
    cells = [
        [f"{cell:.10g}".replace(".", mark) if isinstance(cell, float | int) else cell for cell in row] for row in rows
    ]
    text, ending = io.StringIO(), rng.choice(["\n", "\r\n"])
    if separator == "  ":
        width = max(len(cell) for row in cells if len(row) > 1 for cell in row) + 2
        justify = rng.choice([str.rjust, str.ljust])
        text.writelines("".join(justify(cell, width) for cell in row) + ending for row in cells)
    else:
        quoting = rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
        csv.writer(text, delimiter=separator, lineterminator=ending, quoting=quoting).writerows(cells)
    path.write_bytes(text.getvalue().encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"])))
    return path


def pump(rng):
    count, most, shut_off = rng.randint(4, 9), rng.uniform(0.02, 0.4), rng.uniform(15, 120)
    models = rng.choice([[""], [""], ["Alpha", "Beta"], ["NK 50-200", "NK 50-160", "NK 50-125"]])
    flows = [most * n / (count - 1) for n in range(count)]
    heads = [[shut_off * 0.8**k * (1 - 0.5 * (q / most) ** 2) for q in flows] for k in range(len(models))]
    known = [list(zip(flows, own, strict=True)) for own in heads]
    flow_names, head_names = ["Q", "Flow", "Capacity", "Flow rate", "Förderstrom"], ["H", "Head", "Total head", "TDH"]
    layout = rng.choice(["long", "wide", "catalogue"])
    if layout == "catalogue":
        (name, unit, top), head_unit = column(rng, flow_names, flows, FLOW_UNITS, 6), rng.choice(list(LENGTH_UNITS))
        body = [
            [model or "P1", 7.5, f"H ({head_unit})", *(round(h / LENGTH_UNITS[head_unit], 4) for h in own)]
            for model, own in zip(models, heads, strict=True)
        ]
        return [["Model", "kW", f"{name} ({unit})", *top], *body], known
    if layout == "wide":
        name, units = rng.choice(head_names), dict([rng.choice(list(LENGTH_UNITS.items()))])
        columns = [
            column(rng, [f"{name} {model}".strip()], own, units) for model, own in zip(models, heads, strict=True)
        ]
    else:
        columns = [column(rng, head_names, [h for own in heads for h in own], LENGTH_UNITS)]
        columns += [column(rng, ["Model", "Pump", "Type"], [m for m in models for _ in flows])] if models[0] else []
        flows = flows * len(models)
    decoys = [
        column(
            rng, ["System head", "Static head", "Friction loss", "NPSHa"], [9 + 50 * q for q in flows], LENGTH_UNITS
        ),
        column(rng, ["Point", "No"], range(1, len(flows) + 1)),
        column(rng, ["Current"], [20 + 90 * q for q in flows], {"A": 1}),
        column(rng, ["Velocity"], [8 * q for q in flows], {"m/s": 1}),
        column(rng, ["Suction pressure"], [50 - 40 * q for q in flows], {"kPa": 1}),
        column(rng, ["Motor efficiency"], [91.5] * len(flows), {"%": 1}),
        column(rng, ["Remarks"], [rng.choice(["ok", "noisy", "ok"]) for _ in flows]),
    ]
    return as_rows(rng, [column(rng, flow_names, flows, FLOW_UNITS, 6), *columns], decoys), known


def record(rng):
    year, units = rng.randint(1960, 2020), {unit: FLOW_UNITS[unit] for unit in ("m3/s", "l/s", "cfs")}
    layout = rng.choice(["dated", "dated", "parts", "yearbook", "month in each row", "monthly"])
    length = rng.randint(35, 90) if layout in ("dated", "parts") else 365 + calendar.isleap(year)
    days = [datetime.date(year, 1, 1) + datetime.timedelta(n) for n in range(length)]
    scale, months = 10 ** rng.uniform(-0.5, 2.5), range(1, 13)
    flows = [scale * (1.5 + math.sin(d.month)) * (1 if layout == "monthly" else rng.uniform(0.7, 1.3)) for d in days]
    flow = column(rng, ["Flow", "Discharge", "Q", "Mean flow", "Abfluss"], flows, units)
    cell = {(d.month, d.day): value for d, value in zip(days, flow[2], strict=True)}
    title, names = [f"{flow[0]} in {flow[1]}, {year}"], rng.choice([calendar.month_abbr, calendar.month_name])
    if layout == "yearbook":
        body = [[d, *(cell.get((m, d), "") for m in months)] for d in range(1, 32)]
        rows = [title, ["Day", *names[1:]], *body, ["Mean", *[round(scale, 2)] * 12]]
    elif layout == "month in each row":
        body = [[year, m, *(cell.get((m, d), "") for d in range(1, 32))] for m in months]
        rows = [title, ["Year", "Month", *range(1, 32)], *body]
    elif layout == "monthly":
        rows = [title, ["Year", *names[1:], "Annual"], [year, *(cell[m, 1] for m in months), round(scale, 2)]]
    else:
        form = rng.choice(["%Y-%m-%d", "%d.%m.%Y", "%m/%d/%Y", "%d %b %Y", "%Y%m%d", "%Y-%m-%d 09:00", "%d-%b-%y"])
        dates = [column(rng, ["Date", "Datum", "Time"], [f"{d:{form}}" for d in days])]
        if layout == "parts":
            dates = [column(rng, [part.title()], [getattr(d, part) for d in days]) for part in ("year", "month", "day")]
        decoys = [
            column(rng, ["Max flow", "Peak discharge", "Qmax"], [2 * q for q in flows], units),
            column(rng, ["Min flow", "Minimum"], [q / 2 for q in flows], units),
            column(rng, ["Stage", "Water level", "Gauge height"], [q**0.4 for q in flows], LENGTH_UNITS),
            column(rng, ["Rainfall", "Precipitation"], [rng.uniform(0, 20) for _ in days], {"mm": 1}),
            column(rng, ["Station", "Site no"], [20190101] * length),
            column(rng, ["Water year"], [year] * length),
            column(rng, ["Quality", "Flag"], [rng.choice(["A", "A", "E"]) for _ in days]),
            column(rng, ["Temperature"], [rng.uniform(2, 20) for _ in days], {"°C": 1}),
        ]
        rows = as_rows(rng, [*dates, flow], decoys)
    return rows, (days[0], flows)


def hill(rng):
    head, flow = rng.uniform(20, 300), rng.uniform(2, 80)
    heads, flows = [round(head * k) for k in (0.8, 0.9, 1, 1.1)], [round(flow * k, 1) for k in (0.5, 0.75, 1, 1.2)]
    known = [(h, q, round(0.93 - (h / head - 1) ** 2 - 0.4 * (q / flow - 1) ** 2, 4)) for h in heads for q in flows]
    percent = rng.choice([1, 100])
    layout, cell = (
        rng.choice(["points", "points", "grid", "blocks"]),
        {(h, q): round(e * percent, 4) for h, q, e in known},
    )
    if layout == "grid":
        return [["Flow (m3/s) \\ Head (m)", *heads], *([q, *(cell[h, q] for h in heads)] for q in flows)], known
    if layout == "blocks":
        title = rng.choice(["Net head = {} m", "H = {} m", "Head: {} m"])
        blocks = [[[title.format(h)], ["Q (m3/s)", "Efficiency"], *([q, cell[h, q]] for q in flows)] for h in heads]
        return [row for block in blocks for row in block], known
    h, q, e = zip(*known, strict=True)
    columns = [
        column(rng, ["Net head", "H", "Head"], h, LENGTH_UNITS),
        column(rng, ["Q", "Discharge", "Flow"], q, {"m3/s": 1, "cfs": 0.3048**3}),
        column(rng, ["Efficiency", "eta", "Turbine efficiency"], list(cell.values())),
    ]
    decoys = [
        column(rng, ["Gross head", "Head loss", "Tailwater level"], [1.04 * each for each in h], LENGTH_UNITS),
        column(rng, ["Generator efficiency", "Overall efficiency"], [0.97 * percent * each for each in e]),
        column(rng, ["Guide vane opening"], [70 * each / flow for each in q], {"%": 1}),
        column(rng, ["Generator output"], [9.5 * a * b * c for a, b, c in known], {"kW": 1}),
        column(rng, ["Point"], range(1, 17)),
    ]
    return as_rows(rng, columns, decoys), known


def survey(rng):
    unit = rng.choice(list(LENGTH_UNITS))
    units, count = {unit: LENGTH_UNITS[unit]}, rng.randint(3, 15)
    marks = np.cumsum([0, *(rng.randint(20, 400) for _ in range(count - 1))]).tolist()
    distances = [each * units[unit] for each in marks]
    levels = (rng.uniform(5, 900) + np.cumsum([rng.uniform(-2, 2) for _ in marks])).tolist()
    way, bearing = rng.choice(["distance", "stations", "coordinates"]), rng.uniform(0, 6.28)
    if way == "coordinates":
        places = [
            column(rng, ["Easting", "East"], [431000 + x * math.sin(bearing) for x in distances], units, 3),
            column(rng, ["Northing", "North"], [912000 + x * math.cos(bearing) for x in distances], units, 3),
        ]
    else:
        base, digits = (100, 2) if unit == "ft" else (1000, 3)
        stations = [f"{each // base}+{each % base:0{digits}}" for each in marks]
        places = [column(rng, ["Chainage", "Station", "Distance"], stations if way == "stations" else distances, units)]
    decoys = [
        column(rng, ["Invert level", "Pipe centre line", "Top of pipe"], [z - 1.5 for z in levels], units),
        column(rng, ["HGL", "Water table", "Rock level"], [z + 20 for z in levels], units),
        column(rng, ["Point", "No"], range(1, count + 1)),
        column(rng, ["Offset"], [rng.uniform(-3, 3) for _ in marks], units),
        column(rng, ["Description"], [rng.choice(["road", "fence line", "MH 12", "crest"]) for _ in marks]),
    ]
    ground = column(rng, ["Ground level", "Existing ground", "GL", "Elevation"], levels, units)
    return as_rows(rng, [*places, ground], decoys), list(zip(distances, levels, strict=True))


def near(known):
    return pytest.approx(np.array(known), rel=3e-4, abs=2e-3 if np.max(known) > 1 else 1e-5)


def heads_agree(curves, known):
    heads = np.array(sorted((each.head for each in curves), key=lambda points: -points[0][1]))
    return heads.shape == np.shape(known) and heads == pytest.approx(np.array(known), rel=3e-4)


KINDS = {
    "pump": (PUMPS, pump, heads_agree),
    "record": (
        FLOWS,
        record,
        lambda read, known: (
            (read.river.first_day, read.river.daily_flows) == (known[0], pytest.approx(known[1], rel=1e-3))
        ),
    ),
    "hill": (HILLS, hill, lambda read, known: np.array(read.hill.points) == near(sorted(known))),
    "survey": (SURVEYS, survey, lambda read, known: np.array(read.ground) == near(known)),
}


def outcome(kind, seed, folder):
    reader, make, agrees = KINDS[kind]
    rng = random.Random(f"{kind} {seed}")
    rows, known = make(rng)
    try:
        result = read(reader, written(rng, rows, folder / "table.csv"), usual_speed_rpm=1450).result
    except InputError as error:
        return f"refused: {error}"
    return "right" if agrees(result, known) else "misread"


@pytest.mark.parametrize("kind", KINDS)
def test_a_random_layout_is_read_rightly_or_refused_and_never_misread(kind, tmp_path):
    outcomes = {seed: outcome(kind, seed, tmp_path) for seed in range(SEEDS)}
    assert [seed for seed, each in outcomes.items() if each == "misread"] == []
    refused = {seed: each for seed, each in outcomes.items() if each != "right"}
    assert len(refused) <= 0.05 * SEEDS, refused
