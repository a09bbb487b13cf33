"""The views of an open project, side by side."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSplitter, QTabWidget, QWidget

from hydrodesk.ui.document import Document
from hydrodesk.ui.element_list import ElementList
from hydrodesk.ui.findings import FindingsList
from hydrodesk.ui.plots.profile_view import ProfileView
from hydrodesk.ui.plots.pump_view import PumpView
from hydrodesk.ui.plots.station_view import StationView
from hydrodesk.ui.properties.panel import PropertyPanel
from hydrodesk.ui.schematic.editor import Editor
from hydrodesk.ui.schematic.toolbox import Palette, Tools
from hydrodesk.ui.studies.checks import ChecksView
from hydrodesk.ui.studies.pumping_energy import PumpingEnergyView
from hydrodesk.ui.studies.rising_main import RisingMainView
from hydrodesk.ui.studies.scenarios import ScenariosView
from hydrodesk.ui.studies.wet_well import WetWellView
from hydrodesk.ui.tables.view import Tables
from hydrodesk.ui.widgets import column, holding, small_button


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
        self.station, self.checks, self.well = StationView(document), ChecksView(document), WetWellView(document)
        self.main, self.energy = RisingMainView(document), PumpingEnergyView(document)
        self.scenarios = ScenariosView(document)
        self.tabs = QTabWidget()
        for view, title in (
            (self.pumps, "Pump curves"),
            (self.station, "Station"),
            (self.profile, "Profile"),
            (self.checks, "Checks"),
            (self.well, "Wet well"),
            (self.main, "Rising main"),
            (self.energy, "Energy"),
            (self.scenarios, "Scenarios"),
            (self.tables, "Tables"),
        ):
            self.tabs.addTab(view, title)
        self.tabs.currentChanged.connect(self._show_settings)
        self.enlarge = small_button("Enlarge", "Give the tabs the drawing's room (F8)")
        self.enlarge.setCheckable(True)
        self.enlarge.toggled.connect(self.editor.setHidden)
        self.tabs.setCornerWidget(self.enlarge)
        for signal in (tools.changed, document.replaced):
            signal.connect(lambda: self.enlarge.setChecked(False))
        left = holding(column(self.toolbox, (self.elements, 1), spacing=0))
        middle = _split(Qt.Orientation.Vertical, (self.editor, 340, 1), (self.tabs, 330, 1))
        right = _split(Qt.Orientation.Vertical, (self.properties, 530, 3), (self.findings, 140, 1))
        self.setLayout(column(_split(Qt.Orientation.Horizontal, (left, 180, 0), (middle, 860, 1), (right, 320, 0))))

    def _show_settings(self) -> None:
        if topic := getattr(self.tabs.currentWidget(), "topic", ""):
            self.editor.document.topic_wanted.emit(topic)

    def next_tab(self) -> None:
        self.tabs.setCurrentIndex((self.tabs.currentIndex() + 1) % self.tabs.count())
