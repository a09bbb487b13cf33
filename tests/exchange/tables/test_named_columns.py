import pytest

from hydrodesk import InputError
from hydrodesk.exchange.tables.named_columns import reader_of
from tests.exchange.tables.reading import read, said
from tests.rigs import PARABOLA, shared

READER = reader_of(PARABOLA.table_columns("four_quadrant"))


def test_the_classic_four_quadrant_table_imports():
    rows = read(READER, shared("data/suter/radial_89pt_WH_WB.csv")).result
    assert len(PARABOLA.replace(four_quadrant=rows).four_quadrant) == 89
    assert rows[1] == (4.0909, 0.643, -0.547)


@pytest.mark.parametrize("text", ["Tests\nWB;Angle;WH\n-0,5;0;0,6\n0,1;10;0,7", "0 0.6 -0.5\n10 0.7 0.1"])
def test_columns_are_found_by_heading_or_by_order(text):
    reading = read(READER, text)
    assert reading.result == [(0, 0.6, -0.5), (10, 0.7, 0.1)]
    assert ("headings do not name" in said(reading)) == ("Angle" not in text)


def test_a_missing_column_is_named():
    with pytest.raises(InputError, match="WB"):
        _ = read(READER, "x,WH\n0,1\n5,2").result
