import datetime

import pytest

from hydrodesk import InputError
from hydrodesk.core.plant.river import flows_of
from hydrodesk.exchange.tables.flows.record import FLOWS as RECORDS
from tests.exchange.tables import reading
from tests.rigs import shared

DAYS = [datetime.date(1999, 12, 29) + datetime.timedelta(n) for n in (0, 1, 2, 3, 5)]
FLOWS = ["12.5", "-999", "1250.25", "Ice", "0"]


def read(text, **options):
    return reading.read(RECORDS, text, **options).result


@pytest.mark.parametrize(
    ("heading", "row"),
    [
        ("Date,Flow (m3/s)", "{0:%Y-%m-%d},{1}"),
        ("# Gauge 12, opened 1950-01-01\n# Discharge in cubic metres per second\ndate,value", "{0:%Y/%m/%d},{1}"),
        ("Datum;Abfluss [m³/s];Wasserstand", "{0:%d.%m.%Y};{2};1,5"),
        ("Station\tDate\tQ\n\t\tm3/s", "20190101\t{0:%m/%d/%y}\t{1}"),
        ("Discharge (cumecs),Time", '{1},"{0:%b %d, %Y}"'),
        ("DATE|FLOW m3/s|FLAG", "{0:%d-%b-%Y}|{1}|E"),
        ("year month day Q(m3/s)", "{0.year} {0.month} {0.day} {1}"),
        ("YYYYMMDD,flow_m3s", "{0:%Y%m%d},{1}"),
        ("time,discharge [m3/s]", "{0:%Y-%m-%d}T09:00:00Z,{1}"),
        ("Date;Q (m3/s)", "{3};{2}"),
        ("Table: daily\n\nDate,Flow (m3/s)", "{0:%A %d %B %Y},{1}"),
    ],
)
@pytest.mark.parametrize("order", [1, -1])
def test_every_form_gives_the_same_record(heading, row, order):
    serial = datetime.date(1899, 12, 30)
    rows = [
        row.format(day, flow, flow.replace(".", ","), (day - serial).days)
        for day, flow in zip(DAYS, FLOWS, strict=True)
    ]
    river = read("\n".join([heading, *rows[::order], "", "End of record"])).river
    assert (river.first_day, river.daily_flows) == (DAYS[0], (12.5, None, 1250.25, None, None, 0))


def test_finer_readings_are_averaged_by_the_day():
    rows = [f"2020-01-0{day} {hour:02}:00,{day * 100 + hour}" for day in (1, 3) for hour in range(24)]
    assert read("\n".join(["Time,Flow (L/s)", *rows])).river.daily_flows == (0.1115, None, 0.3115)


def test_a_row_of_nines_is_a_code():
    assert read("Date,Q (m3/s)\n2020-01-01,5\n2020-01-02,9999\n2020-01-03,7").river.daily_flows == (5, None, 7)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Date,Flow\n2020-01-01,5\n2020-01-02,6", "unit of flow is not given"),
        ("Date,Q (m3/s)\n01/02/2020,5\n02/02/2020,6", "day or its month first"),
        ("Date,Q (m3/s)\n2020-02-28,5\n2020-02-30,6", "row 3: there is no day 30"),
        ("Date,Q (m3/s)\n2020-01-01,5\n2020-01-11,6\n2020-01-21,6", "10 days apart"),
        ("Date,Q (m3/s)\n2020-01-01,5\n2020-01-01,6\n2020-01-02,6", "more than once"),
        ("Date,Upper flow (m3/s),Lower flow (m3/s)\n2020-01-01,5,6\n2020-01-02,6,7", "which one column"),
        ("Date,Q (m3/s)\n2020-01-01,5\n2020-01-02,5\n7020-01-03,6", "mistyped year"),
        ("Flow\n5\n6", "no rows of numbers"),
        ("Stage,Flow\n1,5\n2,6", "no column of dates"),
        ("", "it is empty"),
    ],
)
def test_what_cannot_be_known_is_named(text, words):
    with pytest.raises(InputError, match=words):
        read(text)


def test_a_record_as_the_usgs_publishes_it():
    flows = flows_of(read(shared("data/flows/usgs_03335000.txt")).river)
    assert (len(flows.values), flows.missing) == (23_967, 63)
    assert (flows.values.mean(), flows.exceeded(0.3)) == pytest.approx((23.27, 19.82), abs=0.005)


def test_a_record_with_empty_times_between_semicolons():
    rows = "".join(f"2001-01-{day:02};--:--;     {day}.25\n" for day in range(1, 6))
    record = read("# Unit of measure: m³/s\nYYYY-MM-DD;hh:mm; Value\n" + rows)
    assert record.river.daily_flows == (1.25, 2.25, 3.25, 4.25, 5.25)


@pytest.mark.parametrize(
    ("heading", "value", "cause"),
    [("Flow x 1000 (cfs)", "2", "multiples of 1000"), ("Flow (m3/s)", "10,5", "decimal comma")],
)
def test_what_would_be_read_wrongly_is_refused(heading, value, cause):
    with pytest.raises(InputError, match=cause):
        read(f"Date,{heading}\n" + "".join(f"2001-01-{day:02},{value}\n" for day in range(1, 9)))


def test_several_rows_of_nines_are_all_codes():
    values = [10, 9999, 11, 99999, 9999.9, 12]
    record = read("Date,Q (m3/s)\n" + "".join(f"2001-01-{n:02},{each}\n" for n, each in enumerate(values, 1)))
    assert record.river.daily_flows == (10, None, 11, None, None, 12)


def test_uneven_readings_count_for_their_times_and_keep_their_swing():
    times = {"00:00": 2, "12:00": 60, "13:00": 60, "14:00": 60, "18:00": 2}
    rows = "".join(f"2001-01-{day:02}T{time},{flow}\n" for day in range(1, 5) for time, flow in times.items())
    river = read("time,Q (m3/s)\n" + rows).river
    assert river.daily_flows == (16.5,) * 4
    assert [16.5 * each for each in river.day_shape] == pytest.approx([2] * 9 + [60] * 3, rel=1e-4)
