"""The views of an open project, side by side."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSplitter, QTabWidget, QWidget

from hydrodesk.ui.document import Document
from hydrodesk.ui.element_list import ElementList
from hydrodesk.ui.findings import FindingsList
from hydrodesk.ui.plots.profile_view import ProfileView
from hydrodesk.ui.plots.pump_view import PumpView
from hydrodesk.ui.properties.panel import PropertyPanel
from hydrodesk.ui.schematic.editor import Editor
from hydrodesk.ui.schematic.toolbox import Palette, Tools
from hydrodesk.ui.tables.view import Tables
from hydrodesk.ui.widgets import column, holding


def _split(orientation: Qt.Orientation, *parts: tuple[QWidget, int, int]) -> QSplitter:
    """Each part comes with its first size and its stretch."""
    splitter = QSplitter(orientation, childrenCollapsible=False, handleWidth=1)
    for number, (widget, _, stretch) in enumerate(parts):
        splitter.addWidget(widget)
        splitter.setStretchFactor(number, stretch)
    splitter.setSizes([size for _, size, _ in parts])
    return splitter


class Workbench(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        tools = Tools()
        self.toolbox, self.elements = Palette(document, tools), ElementList(document)
        self.editor = Editor(document, tools)
        self.pumps, self.profile, self.tables = PumpView(document), ProfileView(document), Tables(document)
        self.properties, self.findings = PropertyPanel(document), FindingsList(document)
        self.tabs = QTabWidget()
        for view, title in ((self.pumps, "Pump curves"), (self.profile, "Profile"), (self.tables, "Tables")):
            self.tabs.addTab(view, title)
        left = holding(column(self.toolbox, (self.elements, 1), spacing=0))
        middle = _split(Qt.Orientation.Vertical, (self.editor, 340, 1), (self.tabs, 330, 1))
        right = _split(Qt.Orientation.Vertical, (self.properties, 530, 3), (self.findings, 140, 1))
        self.setLayout(column(_split(Qt.Orientation.Horizontal, (left, 180, 0), (middle, 860, 1), (right, 320, 0))))

    def next_tab(self) -> None:
        self.tabs.setCurrentIndex((self.tabs.currentIndex() + 1) % self.tabs.count())
