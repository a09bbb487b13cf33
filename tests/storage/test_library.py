import pytest

from hydrodesk import InputError
from hydrodesk.storage.library import add_to_library, library_curves, library_path, remove_from_library
from tests.rigs import CATALOGUE, DROOPING


@pytest.fixture(autouse=True)
def home(monkeypatch, tmp_path):
    monkeypatch.setenv("HYDRODESK_HOME", str(tmp_path))


def test_nothing_in_the_library_is_replaced_or_doubled():
    named = CATALOGUE.replace(id="x'; DROP TABLE pump_curves; --")
    for curves in ([CATALOGUE, named], [CATALOGUE], [DROOPING]):
        add_to_library(curves)
    assert library_curves() == [CATALOGUE, DROOPING.replace(id="C v2"), named]
    remove_from_library([named.id, "C v2"])
    assert library_curves() == [CATALOGUE]


def test_a_damaged_library_is_named_and_left_alone():
    library_path().write_bytes(b"not a database" * 20)
    with pytest.raises(InputError, match="library cannot be used"):
        add_to_library([CATALOGUE])
    assert library_path().read_bytes() == b"not a database" * 20
