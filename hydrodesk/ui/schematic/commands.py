"""What the Edit and Design menus do to the selection."""

from PySide6.QtCore import QMimeData
from PySide6.QtGui import QGuiApplication

from hydrodesk.core.layout import laid_out
from hydrodesk.errors import InputError
from hydrodesk.exchange.design_json import from_json, to_json
from hydrodesk.model.design import Design
from hydrodesk.model.edits import arranging, copying
from hydrodesk.model.edits.building import Edited
from hydrodesk.ui.document import Document
from hydrodesk.ui.schematic.geometry import GRID

_DESIGN_TYPE = "application/x-hydrodesk-design"
_STEP = 3 * GRID


def copy(document: Document) -> None:
    if document.selection:
        data = QMimeData()
        data.setData(_DESIGN_TYPE, to_json(copying.extract(document.design, document.selection)))
        QGuiApplication.clipboard().setMimeData(data)


def delete(document: Document) -> None:
    document.attempt("Delete", lambda design: arranging.delete(design, document.selection))


def cut(document: Document) -> None:
    copy(document)
    delete(document)


def _pasted(design: Design, copied: Design) -> Edited:
    """As far down as it takes for nothing to land on anything."""
    taken = {getattr(item, "position", None) for item in design.drawn()}
    spots = [spot for item in (*copied.nodes, *copied.notes) if (spot := item.position)]
    height = max((y for _, y in spots), default=0) - min((y for _, y in spots), default=0)
    down = 0.0
    while any((x, y + down) in taken for x, y in spots):
        down += height + 2 * _STEP
    return copying.paste(design, copied, (0.0, down))


def paste(document: Document) -> None:
    def edit(design: Design) -> Edited:
        data = QGuiApplication.clipboard().mimeData()
        if not data or not data.hasFormat(_DESIGN_TYPE):
            raise InputError(
                "The clipboard holds no elements. Paste a curve in its pump, a survey in its pipe's Profile, "
                "and flows in Generation."
            )
        return _pasted(design, laid_out(from_json(bytes(data.data(_DESIGN_TYPE).data()))))

    if document.attempt("Paste", edit):
        document.select(document.selection, reveal=True)


def duplicate(document: Document) -> None:
    if document.attempt("Duplicate", lambda design: _pasted(design, copying.extract(design, document.selection))):
        document.select(document.selection, reveal=True)


def reverse(document: Document) -> None:
    document.attempt("Reverse", lambda design: arranging.reverse(design, document.selection))


def straighten(document: Document) -> None:
    links = [document.design.link(ref.id).replace(bends=()) for ref in document.selection if ref.type == "link"]
    document.attempt("Straighten", lambda design: design.with_elements(*links))


def select_all(document: Document) -> None:
    document.select(element.ref for element in document.design.drawn())
