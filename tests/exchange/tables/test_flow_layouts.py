"""Agencies' and engineers' layouts, all of one made-up river."""

import calendar
import datetime
import json

import pytest

from hydrodesk import InputError
from hydrodesk.exchange.tables.flows.record import FLOWS
from tests.exchange.tables.reading import read, said, workbook

FIRST = datetime.date(2019, 10, 1)
DAYS = [FIRST + datetime.timedelta(n) for n in range(731)]
MONTHS = list(dict.fromkeys((day.year, day.month) for day in DAYS))
NAMES = list(calendar.month_abbr)
WATER = [10, 11, 12, *range(1, 10)]


def flow(day):
    return round(5 + (day.toordinal() * 37 % 101) / 8 + day.month, 2)


def cell(year, month, day, blank=""):
    exists = day <= calendar.monthrange(year, month)[1] and DAYS[0] <= datetime.date(year, month, day) <= DAYS[-1]
    return str(flow(datetime.date(year, month, day))) if exists else blank


def lines(*parts):
    return "\n".join(line for part in parts for line in ([part] if isinstance(part, str) else part))


def long(heading, row, days=DAYS):
    def filled(n, d):
        more = {
            "n": n + 1,
            "wy": d.year + (d.month > 9),
            "serial": d.toordinal() - 693594,
            "epoch": (d.toordinal() - 719163) * 86400,
        }
        return row.format(
            d=d,
            q=flow(d),
            comma=str(flow(d)).replace(".", ","),
            level=round(flow(d) ** 0.4, 3),
            high=2 * flow(d),
            low=flow(d) / 2,
            **more,
        )

    return lines(heading, (filled(n, d) for n, d in enumerate(days)))


def yearbook(title, year, months=range(1, 13), names=NAMES, gap=",", blank="", width=0):
    def row(cells):
        return gap.join(str(each).rjust(width) for each in cells)

    grid = (
        row([day, *(cell(year - (months[0] > 1 and m >= months[0]), m, day, blank) for m in months)])
        for day in range(1, 32)
    )
    return lines(title, row(["Day", *(names[m] for m in months)]), grid, row(["Mean", *[9.9] * 12]), "")


YEARS = (2019, 2020, 2021)
GERMAN = ["", "Jän", "Feb", "März", "Apr", "Mai", "Juni", "Juli", "Aug", "Sept.", "Okt", "Nov", "Dez"]
DAILY = {
    "yearbook": lambda: lines(*(yearbook(f"Daily discharge (m3/s), {y}", y) for y in YEARS)),
    "yearbook, bare year": lambda: lines(
        "Station 2044, flows in m3/s", *(yearbook(str(y), y, names=GERMAN, gap=";", blank="-") for y in YEARS)
    ),
    "yearbook, numbered": lambda: lines(
        "Unit: m3/s", *(yearbook(f"Year,{y}", y, names=range(13), blank="-999") for y in YEARS)
    ),
    "yearbook, roman": lambda: lines(
        "m3/s",
        *(
            yearbook(
                f"Year {y}", y, names=["", "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII"]
            )
            for y in YEARS
        ),
    ),
    "yearbook, printed": lambda: lines(
        *(
            yearbook(
                f"DISCHARGE, CUBIC METRES PER SECOND, WATER YEAR OCTOBER {y - 1} TO SEPTEMBER {y}",
                y,
                WATER,
                gap="",
                width=8,
            )
            for y in YEARS[1:]
        )
    ),
    "yearbook, copied": lambda: lines(
        *(
            " ".join(line.split())
            for y in YEARS[1:]
            for line in yearbook(f"Flow (m3/s) in water year {y}", y, WATER, gap=" ").split("\n")
        )
    ),
    "yearbook, split years": lambda: lines(*(yearbook(f"Flow (m3/s) {y - 1}/{y % 100}", y, WATER) for y in YEARS[1:])),
    "yearbook, with flags": lambda: lines(
        "Daily Discharge (m3/s)",
        "YEAR,DD," + ",".join(f"{m},SYM" for m in NAMES[1:]),
        (
            f"{y},{d}," + ",".join(f"{cell(y, m, d)},{'B' * (m == 1)}" for m in range(1, 13))
            for y in YEARS
            for d in range(1, 32)
        ),
    ),
    "month in each row": lambda: lines(
        "Flow in m3/s",
        "Year,Month," + ",".join(map(str, range(1, 32))),
        (f"{y},{m}," + ",".join(cell(y, m, d) for d in range(1, 32)) for y, m in MONTHS),
    ),
    "month in each row, HYDAT": lambda: lines(
        "Units: m3/s",
        "STATION_NUMBER,YEAR,MONTH,NO_DAYS,MONTHLY_MEAN,MAX,"
        + ",".join(f"FLOW{d},FLOW_SYMBOL{d}" for d in range(1, 32)),
        (f"08ZZ001,{y},{m},30,9.5,20.5," + ",".join(f"{cell(y, m, d)}," for d in range(1, 32)) for y, m in MONTHS),
    ),
    "month in each row, HidroWeb": lambda: lines(
        "Vazões em m3/s",
        "EstacaoCodigo;NivelConsistencia;Data;Maxima;"
        + ";".join(f"Vazao{d:02}" for d in range(1, 32))
        + ";"
        + ";".join(f"Vazao{d:02}Status" for d in range(1, 32)),
        (
            f"1;{level};01/{m:02}/{y};99,5;"
            + ";".join(
                (cell(y, m, d) and "1.5" if level == 1 else cell(y, m, d)).replace(".", ",") for d in range(1, 32)
            )
            + ";1" * 31
            for y, m in MONTHS[::-1]
            for level in (1, 2)
        ),
    ),
    "month in each row, named": lambda: lines(
        "Q (m3/s)",
        "Year,Month," + ",".join(f"Day {d}" for d in range(1, 32)),
        (f"{y if m in (1, 10) else ''},{NAMES[m]}," + ",".join(cell(y, m, d) for d in range(1, 32)) for y, m in MONTHS),
    ),
    "a year in each column": lambda: lines(
        "Flow, m3/s",
        "Date,2019,2020,2021",
        (f"{d:%d-%b}," + ",".join(cell(y, d.month, d.day) for y in YEARS) for d in DAYS if d.year == 2020),
    ),
    "a year in each column, month and day": lambda: lines(
        "Flow, m3/s",
        "Month,Day,2019,2020,2021",
        (f"{d.month},{d.day}," + ",".join(cell(y, d.month, d.day) for y in YEARS) for d in DAYS if d.year == 2020),
    ),
    "tables side by side": lambda: lines(
        "Date,Q (m3/s),,Date,Q (m3/s)",
        (
            f"{a},{flow(a)},," + (f"{b},{flow(b)}" if b else ",")
            for a, b in zip(DAYS[:366], [*DAYS[366:], None], strict=True)
        ),
    ),
    "water year beside": lambda: long("Water Year,Year,Month,Day,Q (m3/s)", "{wy},{d.year},{d.month},{d.day},{q}"),
    "water year alone": lambda: long("WY,Month,Day,Q (m3/s)", "{wy},{d.month},{d.day},{q}"),
    "water year as Year": lambda: long("Year,Month,Day,Q (m3/s)", "{wy},{d:%b},{d.day},{q}"),
    "day of the year": lambda: long("Year,Julian day,Q (m3/s)", "{d.year},{d:%j},{q}"),
    "parts and a date": lambda: long("No,Date,Year,Month,Day,Value (m3/s)", "{n},{d},{d.year},{d.month},{d.day},{q}"),
    "no headings": lambda: long("# m3/s", "01234567 {d:%Y %m %d} {q:8.2f} A"),
    "no headings, day first": lambda: long("Caudales en m3/s", "9001;{d.day};{d.month};{d.year};{comma}"),
    "no headings, three decimals": lambda: long("# m3/s", "{d:%Y%m%d}/1200 {q:.3f} 1"),
    "GRDC": lambda: long(
        "# Unit of measure: m³/s\n# missing values are indicated by -999.000\n# DATA\nYYYY-MM-DD;hh:mm; Value",
        "{d};--:--;{q:11.3f}",
    ),
    "time first": lambda: long("Time,Q (m3/s)", "09:00 {d:%d/%m/%Y},{q}"),
    "compact time": lambda: long("timestamp,Q (m3/s)", "{d:%Y%m%d}0900,{q}"),
    "American time": lambda: long("Date Time,Discharge (m3/s)", "{d.month}/{d.day}/{d:%y} 9:00:00 AM,{q}"),
    "two digits, year first": lambda: long("Date,Q (m3/s)", "{d:%y-%m-%d},{q}"),
    "no separators": lambda: long("Date,Q (m3/s)", "{d:%d%b%Y},{q}"),
    "Japanese": lambda: long("年月日,流量(m3/s)", "{d.year}年{d.month}月{d.day}日,{q}"),
    "epoch": lambda: long("timestamp,Q (m3/s)", "{epoch}000,{q}"),
    "serials": lambda: long("Date,Q (m3/s)", "{serial},{q}"),
    "spaces and month names": lambda: long("Date Flow (m3/s)", "{d:%d %b %Y} {q}"),
    "spaces and times": lambda: long("Date Time Stage Flow\nyyyy-mm-dd hh:mm m m3/s", "{d} 09:00 {level} {q}"),
    "logger": lambda: long(
        '"TOA5","Weir","CR1000"\n"TIMESTAMP","RECORD","BattV","Lvl_Avg","Flow_Avg"\n"TS","RN","Volts","m","m3/s"\n"","","Smp","Avg","Avg"',
        '"{d} 00:00:00",{n},12.{n},{level},{q}',
    ),
    "from and to": lambda: long("Last modified,Start,End,Mean (m3/s)", "2024-01-05,{d} 09:00,{d} 23:59,{q}"),
    "a spot reading beside": lambda: long("Date,Instantaneous (m3/s),Daily mean flow (m3/s)", "{d},{high},{q}"),
    "an id for each row": lambda: long("id,time,value,unit_of_measure", "a{n}f-{serial}e,{d},{q},m^3/s"),
    "peaks beside": lambda: long("Date,Peak flow (m3/s),Mean,Min", "{d},{high},{q},{low}"),
    "peaks under a heading": lambda: long(
        "Date,Stage (m),,Flow (m3/s),\n,Max,Mean,Max,Mean", "{d},{level}1,{level},{high},{q}"
    ),
    "codes of statistics": lambda: long(
        "# Discharge, cubic metres per second\ndatetime\t1_00065_00003\t2_Q_00001\t2_Q_00003\t2_Q_00003_cd",
        "{d}\t{level}\t{high}\t{q}\tA",
    ),
    "level beside a value": lambda: long(
        "Date,Level (m),Rain (mm),Temp,Observed (m3/s),Simulated (m3/s)", "{d},{level},{low},{high},{q},{high}"
    ),
    "two units": lambda: lines(
        "Date,Q (m3/s),Q (L/s),q (l/s/km2)", (f"{d},{flow(d)},{1000 * flow(d):.0f},{flow(d) * 3}" for d in DAYS)
    ),
    "statistics in rows": lambda: lines(
        "Date,Statistic,Flow (m3/s)",
        (f"{d},{name},{k * flow(d)}" for d in DAYS for name, k in (("Max", 2), ("Mean", 1))),
    ),
    "unit in a column": lambda: lines(
        "Zeitstempel;Parameter;Wert;Einheit",
        (f"{d};Abfluss;{flow(d)};m³/s" if d.day < 9 else f"{d};Abfluss;{1000 * flow(d):.0f};l/s" for d in DAYS),
    ),
    "unit in the cells": lambda: long("Date,Flow", "{d},{q} m3/s"),
    "dated notes": lambda: long(
        "Pegelnullpunkt:\n gültig seit: ;Höhe [m ü.A.]:\n01.01.1976;316,78\n15.03.1988;315,78\n"
        "Lage:\n01.01.1953;47,1\nEinheit: ;m³/s\nWerte:",
        "{d:%d.%m.%Y};{comma}",
    ),
    "gaugings above": lambda: long(
        "Date,Gauged flow (m3/s)\n2001-03-04,8.5\n2003-07-19,3.5\n2009-11-02,7\n\nDate,Mean flow (m3/s)", "{d},{q}"
    ),
    "headings on each page": lambda: lines(
        *(long(f"Page {n}\nDate,Q (m3/s)", "{d},{q}", DAYS[n : n + 60]) for n in range(0, 731, 60))
    ),
    "another quantity's flags": lambda: long(
        "Date,Flow (m3/s),Quality,Rain (mm),Quality", "{d},{q},Good,{low},Missing"
    ),
    "Hydstra": lambda: long(
        "Date,Level (Metres),,Discharge (m3/s),\n,Mean,Qual,Mean,Qual", "00:00:00 {d:%d/%m/%Y},{level},130,{q},130"
    ).replace(",130\n", ",130,Sites:\n", 2),
    "marks": lambda: lines(
        "Date,Q (m3/s)",
        (f"{d}," + ("{}", "e{}", "{} E", "{}*", "({})", "~{}")[d.day % 6].format(flow(d)) for d in DAYS),
    ),
    "thousands in the notes": lambda: long("Flow in thousands of litres per second\nDate,Flow", "{d},{q}"),
    "thousands in the unit": lambda: long("Date,Flow (10³ L/s)", "{d},{q}"),
    "a multiplier": lambda: lines("Multiplier: 0.01", "Date,Q (m3/s)", (f"{d},{100 * flow(d):.0f}" for d in DAYS)),
    "a factor": lambda: lines("Factor = 0.5", "Date,Q (m3/s) 15 min", (f"{d},{2 * flow(d)}" for d in DAYS)),
    "hundreds": lambda: lines("Flow in 100s of L/s", "Date,Flow", (f"{d},{10 * flow(d):.1f}" for d in DAYS)),
    "two kinds of year": lambda: long("Hydrological year,Calendar year,Month,Day,Q (m3/s)", "{wy},{d:%Y,%m,%d},{q}"),
    "no headings, two digits": lambda: long("#m3/s", "{d:%y %m %d} {q}"),
    "no headings, with times": lambda: long("#m3/s", "{d:%Y %m %d} 12 00 {q}"),
    "a factor in German": lambda: lines("Faktor: 0,01", "Datum;Q (m3/s)", (f"{d};{100 * flow(d):.0f}" for d in DAYS)),
    "tenths in French": lambda: lines(
        "Débits en dixièmes de m3/s", "Date;Débit", (f"{d};{10 * flow(d):.1f}" for d in DAYS)
    ),
    "floods under the record": lambda: (
        long("Date,Q (m3/s)", "{d},{q}") + "\n\nHistoric floods\n1968-09-15,412\n2000-11-07,388"
    ),
    "gaugings beside": lambda: long("Date,Q (m3/s),Gauged flow (m3/s)", "{d},{q},").replace(",\n", ",33.1\n", 8),
    "megalitres": lambda: lines("Date,Discharge (ML)", (f"{d},{86.4 * flow(d):.4f}" for d in DAYS)),
    "JSON records": lambda: json.dumps(
        {"unit": "m3/s", "items": [{"date": str(d), "value": flow(d), "quality": "Good"} for d in DAYS]}
    ),
    "JSON lines": lambda: lines(json.dumps({"date": str(d), "flow_m3s": flow(d)}) for d in DAYS),
    "JSON columns": lambda: json.dumps(
        {
            "latitude": 46.5,
            "daily_units": {"river_discharge": "m³/s"},
            "daily": {"time": list(map(str, DAYS)), "river_discharge": list(map(flow, DAYS))},
        }
    ),
    "JSON by date": lambda: json.dumps({"units": "m3/s", "flows": {str(d): flow(d) for d in DAYS}}),
    "JSON pairs": lambda: json.dumps(
        [
            {
                "ts_unitsymbol": "m³/s",
                "columns": "Timestamp,Value,Quality Code",
                "data": [[f"{d}T00:00:00.000+01:00", flow(d), 10] for d in DAYS],
            }
        ]
    ),
    "JSON stream": lambda: json.dumps(
        {
            "data-stream": [x for d in DAYS for x in (str(d), flow(d))],
            "data-type": {"parameter": "Flow", "units": "m3/s"},
        }
    ),
    "JSON features": lambda: json.dumps(
        {
            "features": [
                {
                    "geometry": {"coordinates": [-86.8, 40.4]},
                    "properties": {"time": str(d), "value": str(flow(d)), "unit_of_measure": "m^3/s"},
                }
                for d in DAYS
            ]
        }
    ),
    "JSON of two variables": lambda: json.dumps(
        {
            "value": {
                "timeSeries": [
                    {
                        "sourceInfo": {"siteName": "Creek"},
                        "variable": {"variableName": name, "unit": {"unitCode": unit}, "noDataValue": -999999.0},
                        "values": [
                            {
                                "value": [
                                    {"value": str(flow(d) / k), "qualifiers": ["A"], "dateTime": f"{d}T00:00:00.000"}
                                    for d in DAYS
                                ],
                                "qualifier": [{"code": "A"}],
                            }
                        ],
                    }
                    for name, unit, k in (("Gage height, ft", "ft", 4), ("Streamflow", "m3/s", 1))
                ]
            }
        }
    ),
}


@pytest.mark.parametrize("layout", DAILY)
def test_every_layout_gives_the_same_days(layout):
    river = read(FLOWS, DAILY[layout]()).result.river
    assert (river.first_day, river.daily_flows) == (FIRST, pytest.approx(list(map(flow, DAYS))))


def mean(year, month):
    return round(year % 7 + month / 4, 2) if (year, month) in MONTHS else ""


def by_year(months, label=str, gap=",", years=YEARS):
    return [
        gap.join(map(str, [label(y), *(mean(y - (months[0] > 1 and m >= months[0]), m) for m in months)]))
        for y in years
    ]


JANUARY_FIRST, OCTOBER_FIRST = (",".join(NAMES[m] for m in months) for months in (range(1, 13), WATER))
MONTHLY = {
    "years by months": lines("Monthly mean flow (m3/s)", f"Year,{JANUARY_FIRST}", by_year(range(1, 13))),
    "with means": lines(
        f"Year,{JANUARY_FIRST},Annual",
        (f"{row},4.5" for row in by_year(range(1, 13))),
        "Mean" + ",4.5" * 13,
        "All flows in m³/s",
    ),
    "unit in the corner": lines(f"m3/s,{JANUARY_FIRST},Year", (f"{row},4.5" for row in by_year(range(1, 13)))),
    "empty corner": lines("River flows, cumecs", f",{JANUARY_FIRST}", by_year(range(1, 13))),
    "initials": lines("Q (m3/s)", "Year,J,F,M,A,M,J,J,A,S,O,N,D", by_year(range(1, 13))),
    "numbers": lines("Q (m3/s)", "Year,1,2,3,4,5,6,7,8,9,10,11,12", by_year(range(1, 13))),
    "December first": lines(
        "Q (m3/s)",
        ",".join(["Year", *NAMES[:0:-1]]),
        (",".join(map(str, [y, *(mean(y, m) for m in range(12, 0, -1))])) for y in YEARS),
    ),
    "water years": lines("Q (m3/s)", f"Water year,{OCTOBER_FIRST}", by_year(WATER, years=YEARS[1:])),
    "split years": lines(
        "Q (m3/s)", f"Year,{OCTOBER_FIRST}", by_year(WATER, lambda y: f"{y - 1}-{y % 100}", years=YEARS[1:])
    ),
    "typed with spaces": lines(
        "Mean flows m3/s",
        f"Year {OCTOBER_FIRST.replace(',', ' ')}",
        by_year(WATER, lambda y: f"{y - 1}/{y}", " ", YEARS[1:]),
    ),
    "months by years": lines(
        "Q (m3/s)",
        "Month,2019,2020,2021,Mean",
        (f"{calendar.month_name[m]}," + ",".join(str(mean(y, m)) for y in YEARS) + ",3.3" for m in range(1, 13)),
    ),
    "months by water years": lines(
        "Q (m3/s)",
        "Month,2019/20,2020/21",
        (f"{NAMES[m]}," + ",".join(str(mean(y - (m > 9), m)) for y in YEARS[1:]) for m in WATER),
    ),
    **{
        form: lines("Month,Flow (m3/s)", (f"{datetime.date(y, m, 1):{form}},{mean(y, m)}" for y, m in MONTHS))
        for form in ("%Y-%m", "%m/%Y", "%b-%y", "%B %Y", "%Y%m", "%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%Y-%m-15")
    },
    "year and month": lines("year_nu,month_nu,Flow (m3/s)", (f"{y},{m},{mean(y, m)}" for y, m in MONTHS)),
    "ends of months": lines(
        "Date,Flow (m3/s)", (f"{y}-{m:02}-{calendar.monthrange(y, m)[1]},{mean(y, m)}" for y, m in MONTHS)
    ),
    "volumes": lines(
        "Year,Month,Inflow (hm3)",
        (f"{y},{m},{mean(y, m) * 0.0864 * calendar.monthrange(y, m)[1]:.7f}" for y, m in MONTHS),
    ),
}


@pytest.mark.parametrize("layout", MONTHLY)
def test_monthly_means_fill_their_days_and_say_that_they_flatter(layout):
    reading = read(FLOWS, MONTHLY[layout])
    river = reading.result.river
    assert (river.first_day, river.daily_flows) == (FIRST, pytest.approx([mean(d.year, d.month) for d in DAYS]))
    assert "monthly_means" in [each.code for each in reading.findings]


def test_monthly_means_are_told_from_days_also_in_a_mixed_record_and_in_a_dry_river():
    def codes(flows):
        text = lines("Date,Q (m3/s)", (f"{d},{flows(d)}" for d in DAYS))
        return [each.code for each in read(FLOWS, text).findings]

    assert codes(lambda d: d.month if d.year < 2021 else flow(d)) == ["monthly_means"]
    assert codes(lambda d: 0 if d.month > 4 else flow(d)) == []


def test_a_time_with_a_point_does_not_settle_the_decimal_mark():
    text = lines("Data;Ora;Portata (l/s)", (f"{d:%d/%m/%Y};09.30;{flow(d):.3f}" for d in SHORT))
    with pytest.raises(InputError, match="decimal mark"):
        _ = read(FLOWS, text).result


def test_a_heading_that_names_no_flow_is_pointed_out():
    assert "Check that it holds no levels" in said(read(FLOWS, long("Flows in m3/s\nDate,Vodostaj", "{d},{q}", SHORT)))


def test_one_mean_year():
    reading = read(FLOWS, f"Flow in m3/s\n{JANUARY_FIRST}\n1.5,2,3,4,5,6,7,8,9,10,11,12")
    assert (reading.result.river.daily_flows[30:32], "one mean year" in said(reading)) == ((1.5, 2), True)


def test_a_water_year_that_is_named_by_its_start_is_told_by_its_leap_day():
    text = lines(*(yearbook(f"Flow (m3/s), water year {y - 1}", y, WATER) for y in YEARS[1:]))
    assert read(FLOWS, text).result.river.first_day == FIRST


@pytest.mark.parametrize("ending", [".xlsx", ".xls"])
def test_a_sheet_for_each_year_among_other_sheets(tmp_path, ending):
    sheets = {
        "Read me": [["Flows are in m3/s"]],
        "Monthly": [("Month", "Flow"), *((datetime.date(y, m, 1), 1.5) for y, m in MONTHS)],
        "Stage": [("Date", "Stage (m)"), *((d, 1.5) for d in DAYS)],
        **{str(y): [("Date", "Flow"), *((d, flow(d)) for d in DAYS if d.year == y)] for y in YEARS},
    }
    reading = read(FLOWS, workbook(tmp_path / f"river{ending}", sheets))
    assert reading.result.river.daily_flows == tuple(map(flow, DAYS))
    assert all(f"Left out sheet “{name}”" in said(reading) for name in ("Read me", "Monthly", "Stage"))


SHORT = DAYS[:40]
TWO_GAUGES = lines(
    "Site,Date,Q (m3/s)", (f"{name},{d},{k * flow(d)}" for name, k in (("Upper", 1), ("Lower", 2)) for d in SHORT)
)
ASKED = {
    "levels": (
        long("Date,Water level (m)", "{d},{q}", SHORT),
        "water levels",
        {"roles": {"B": "flow"}, "units": {"flow": "m3/s"}},
    ),
    "levels by their title": (long("Daily mean stage\nDate,Value", "{d},{q}", SHORT), "water levels", None),
    "levels by their unit": (long("Date,Value,Unit", "{d},{q},cm", SHORT), "water levels", None),
    "levels by their code": (
        long("Discharge (m3/s) (PARAM = 1) and Water Level (m) (PARAM = 2)\nPARAM,Date,Value", "2,{d},{q}", SHORT),
        "water levels",
        None,
    ),
    "either": (
        long("Discharge (m3/s) and water level (m)\nDate,Value", "{d},{q}", SHORT),
        "may be water levels",
        {"roles": {"Value": "flow"}},
    ),
    "rain": (long("Date,Rainfall (mm)", "{d},{q}", SHORT), "another quantity", None),
    "nitrate": (long("Flow in m3/s\nDate,NO3 (mg/l)", "{d},{q}", SHORT), "another quantity", None),
    "peaks": (long("Date,Max flow (m3/s)", "{d},{q}", SHORT), "highest or lowest", {"roles": {"B": "flow"}}),
    "a mean beside a flow": (
        long("Date,Flow at 9 (m3/s),Mean", "{d},{high},{q}", SHORT),
        "which one column",
        {"roles": {"C": "flow"}, "units": {"flow": "m3/s"}},
    ),
    "shares": (long("Flows as % of the mean\nDate,Flow", "{d},{q}", SHORT), "they are shares", None),
    "per area": (long("Date,q (l/s/km2)", "{d},{q}", SHORT), "unit of area", {"area": 1e9}),
    "per area, in the notes": (
        long("Abflussspende in l/(s·km²)\nDate,Value", "{d},{q}", SHORT),
        "unit of area",
        {"area": 1e9},
    ),
    "runoff": (long("Date,Runoff (mm)", "{d},{q}", SHORT), "unit of area", {"area": 86.4e6}),
    "gauges in rows": (TWO_GAUGES, "several gauges", {"series": "upper"}),
    "gauges in rows, unheaded": (TWO_GAUGES.replace("Site", "Ort"), "several gauges", {"series": "Upper"}),
    "gauges in columns": (
        long("Date,Upper (m3/s),Lower (m3/s)", "{d},{q},{high}", SHORT),
        "gauge of its own",
        {"roles": {"Upper (m3/s)": "flow"}},
    ),
    "gauges in blocks": (
        lines(
            *(
                long(f"{name}\nDate,Q (m3/s)", row, SHORT)
                for name, row in (("Upper", "{d},{q}"), ("Lower", "{d},{high}"))
            )
        ),
        "several gauges",
        {"series": "Upper"},
    ),
    "gauges, one after another": (
        lines("Station,Date,Q (m3/s)", (f"{d.month},{d},{flow(d)}" for d in SHORT)),
        "several gauges",
        {"series": "all"},
    ),
    "a multiplier either way": (
        long("Date,Q x 1000 (L/s)", "{d},{q}", SHORT),
        "multiples of 1000 or of 0.001",
        {"units": {"flow": "1000 L/s"}},
    ),
    "no year": (
        lines(
            "Q (m3/s)",
            "Day,Oct,Nov,Dec",
            (f"{d},{cell(2019, 10, d)},{cell(2019, 11, d) if d < 10 else ''}," for d in range(1, 32)),
        ),
        "year of the table",
        {"year": 2019},
    ),
}


@pytest.mark.parametrize("case", ASKED)
def test_a_question_names_its_cause_and_its_answer_settles_it(case):
    text, words, answers = ASKED[case]
    with pytest.raises(InputError, match=words):
        _ = read(FLOWS, text).result
    if answers:
        assert read(FLOWS, text, **answers).result.river.daily_flows == pytest.approx(list(map(flow, SHORT)))
    else:
        with pytest.raises(InputError, match=words):
            _ = read(FLOWS, text, units={"flow": "m3/s"}).result


def test_dry_days_are_zero_and_flags_are_heeded():
    cells = [
        "4,",
        "Dry,",
        "no flow,",
        ",Dry",
        "<0.01,",
        "Ice,",
        "0,Missing",
        "7,Bad",
        "3,Estimated",
        "x,",
        "approx 5 or 6,",
        "2,",
    ]
    reading = read(
        FLOWS, lines("x = no flow", "Date,Q (m3/s),Flag", (f"{d},{each}" for d, each in zip(DAYS, cells, strict=False)))
    )
    assert reading.result.river.daily_flows == (4, 0, 0, 0, 0, None, None, None, 3, 0, None, 2)
    assert "“approx 5 or 6” is not a number, in row 13" in said(reading)
    assert "rows 8 to 10, 13: the flow is missing" in said(reading)


@pytest.mark.parametrize(("legend", "third"), [("Quality codes: 1 = good; 255 = no data", None), ("", 0)])
def test_a_zero_with_a_code_is_missing_or_pointed_out(legend, third):
    rows = (f"{d},{0 if d.day == 3 else 5},{255 if d.day == 3 else 1}" for d in DAYS[:9])
    reading = read(FLOWS, lines("Date,Q (m3/s),Quality", rows, legend))
    assert (reading.result.river.daily_flows[2], "“255” in “Quality” is zero" in said(reading)) == (third, not legend)


def test_the_hour_that_comes_twice_in_autumn_is_no_second_gauge():
    hours = [(day, hour) for day in (26, 27, 28) for hour in range(24)]
    rows = [f"{day}.10.2019 {hour:02}:00;5" for day, hour in hours]
    rows.insert(27, "27.10.2019 02:00;5,001")
    assert read(FLOWS, lines("Zeit;Q (m3/s)", rows), decimal=",").result.river.daily_flows == pytest.approx(
        (5, 5, 5), rel=1e-4
    )


def test_a_flow_on_a_day_that_does_not_exist_shows_a_wrong_year():
    with pytest.raises(InputError, match="day that does not exist"):
        _ = read(FLOWS, yearbook("Flow (m3/s), 2019", 2020)).result


def test_the_account_covers_every_row():
    text = "Gauge 7\nArea,120\n\nDate,Stage (m),Q (m3/s)\n2020-01-01,1,5\n2020-01-02,1,\n"
    text += "2020-0l-03,1,6\n2020-01-04,1,7\n2020-01-05,1,9\nTotal,4,27"
    assert read(FLOWS, text, skipped={None: [8]}).account.lines() == [
        "Used rows 5, 8:",
        "    column A “Date” as Date",
        "    column C “Q (m3/s)” as Flow, in m³/s",
        "Left out column B “Stage (m)”: it holds water levels.",
        "Left out row 9: as asked.",
        "Left out row 7: no date can be read there.",
        "Left out row 6: the flow is missing.",
        "Left out row 10: totals and other summaries.",
        "Left out row 1: titles and notes, read only for what they state.",
        "Left out row 2: numbers outside the table, which are taken as notes.",
    ]
