"""Seeded random work in the window. Nothing may raise, and all of it must save, undo and redo."""

import random

import pytest
from PySide6.QtCore import QPoint

from hydrodesk import load, save
from hydrodesk.locations import examples
from hydrodesk.ui.schematic.symbols import SYMBOLS
from tests.ui.driver import PLAIN, SHIFT

ENTRIES = ["0", "1", "0,3", "12 in", "250", "-4", "1e4", "", "J1", "<i>x</i>", "35 %", "1e-3"]
KEYS = ["Ctrl+C", "Ctrl+V", "Ctrl+X", "Ctrl+D", "Del", "Ctrl+R", "Ctrl+Z", "Ctrl+Y", "Left", "Esc", "Ctrl+0", "F7"]


def act(user, rng):
    editor = user.bench.editor

    def somewhere():
        places = list(editor.shapes.places.values())
        if places and rng.random() < 0.7:
            return user.at(rng.choice(places).centre) + QPoint(1, 0)
        return QPoint(rng.randrange(1, editor.width()), rng.randrange(1, editor.height()))

    luck = rng.random()
    if luck < 0.2:
        user.take(rng.choice(list(SYMBOLS)))
    if luck < 0.1 or 0.2 <= luck < 0.35:
        user.click(somewhere(), rng.choice([PLAIN, PLAIN, SHIFT]))
    elif luck < 0.5:
        user.drag(somewhere(), somewhere())
    elif luck < 0.7:
        user.keys("F6", rng.choice(KEYS))
    else:
        row = rng.choice(user.bench.properties.form._shown)
        if hasattr(row, "choice") and row.choice.count() < 20:
            user.choose(row.choice, row.choice.itemText(rng.randrange(row.choice.count())))
        elif hasattr(row, "box"):
            row.box.click()
        elif hasattr(row, "entry"):
            user.write(row.entry, rng.choice(ENTRIES) + "\t")


@pytest.mark.parametrize("seed", range(3))
def test_random_edits_save_undo_and_redo(user, seed, tmp_path):
    rng, stack = random.Random(seed), user.document.undo_stack
    first = user.given(load(examples()[seed % len(examples())])).design
    document = user.document
    for step in range(150):
        act(user, rng)
        if step % 25 == 0:
            save(document.base, tmp_path / "now.hydro")
            assert load(tmp_path / "now.hydro") == document.base
            document.switch(rng.choice([None, *(each.id for each in document.base.scenarios)]))
    last, top = document.base, stack.index()
    assert top > 20
    stack.setIndex(0)
    assert document.base == first
    stack.setIndex(top)
    assert document.base == last
