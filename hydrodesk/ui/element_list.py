"""The searchable list of elements."""

from PySide6.QtCore import QItemSelection, QItemSelectionModel, QSize, Qt
from PySide6.QtWidgets import QFrame, QLineEdit, QListWidget, QListWidgetItem

from hydrodesk.model.elements import Element, Ref
from hydrodesk.model.numerals import natural_order
from hydrodesk.ui.document import Document, View
from hydrodesk.ui.schematic.symbols import SYMBOLS
from hydrodesk.ui.schematic.toolbox import symbol_icon
from hydrodesk.ui.widgets import column, row


class ElementList(View):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._listed: object = None
        self._refs: list[Ref] = []
        self._following = False
        self.search = QLineEdit()
        self.search.setPlaceholderText("Search")
        self.search.setAccessibleName("Search elements")
        self.search.setClearButtonEnabled(True)
        self.search.textChanged.connect(self.invalidate)
        self.search.returnPressed.connect(lambda: document.select(self._refs, reveal=True))
        document.replaced.connect(self.search.clear)
        self.list = QListWidget()
        self.list.setAccessibleName("Elements")
        self.list.setFrameShape(QFrame.Shape.NoFrame)
        self.list.setUniformItemSizes(True)
        self.list.setIconSize(QSize(24, 18))
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setSelectionMode(QListWidget.SelectionMode.ExtendedSelection)
        self.list.itemSelectionChanged.connect(self._picked)
        self.setLayout(column(row(self.search, margin=4), (self.list, 1), spacing=0))

    def begin_search(self) -> None:
        self.search.setFocus()
        self.search.selectAll()

    def _picked(self) -> None:
        if not self._following:
            self.document.select([self._refs[index.row()] for index in self.list.selectedIndexes()], reveal=True)

    def _matches(self, element: Element) -> bool:
        haystack = f"{element.id} {element.noun} {getattr(element, 'text', '')}".casefold()
        return self.search.text().strip().casefold() in haystack

    def refresh(self) -> None:
        drawn = self.document.design.drawn()
        found = list(filter(self._matches, drawn) if self.search.text() else drawn)
        self._following = True
        if (listed := ([(type(each), each.id) for each in found], self.theme)) != self._listed:
            found.sort(
                key=lambda each: (
                    SYMBOLS[type(each)].half_size[0] < 8,
                    each.element_type,
                    each.noun,
                    natural_order(each.id),
                )
            )
            self._listed, self._refs = listed, [element.ref for element in found]
            icons = {kind: symbol_icon(kind, self.theme) for kind in {type(element) for element in found}}
            self.list.clear()
            for element in found:
                self.list.addItem(QListWidgetItem(icons[type(element)], element.id))
        chosen, wanted, model = QItemSelection(), set(self.document.selection), self.list.model()
        if wanted != {self._refs[index.row()] for index in self.list.selectedIndexes()}:
            for number in (number for number, ref in enumerate(self._refs) if ref in wanted):
                chosen.select(model.index(number, 0), model.index(number, 0))
            self.list.selectionModel().select(chosen, QItemSelectionModel.SelectionFlag.ClearAndSelect)
            if chosen.indexes():
                self.list.scrollTo(chosen.indexes()[0])
        self._following = False
