"""The list of findings. Choosing one selects its element."""

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QFrame, QListWidget, QListWidgetItem

from hydrodesk.core.findings import tally
from hydrodesk.ui.document import Document, View
from hydrodesk.ui.theme import SEVERITY_ICONS, faded, icon
from hydrodesk.ui.widgets import column, label

_MOST_LISTED = 200


class FindingsList(View):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._listed: object = None
        self._heading = label(role="heading")
        self._heading.setContentsMargins(9, 6, 9, 4)
        self.list = QListWidget()
        self.list.setAccessibleName("Findings")
        self.list.setFrameShape(QFrame.Shape.NoFrame)
        self.list.setWordWrap(True)
        self.list.setSpacing(2)
        self.list.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.list.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.list.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.itemClicked.connect(self._go_to)
        self.list.itemActivated.connect(self._go_to)
        document.checks_arrived.connect(self.invalidate)
        self.setLayout(column(self._heading, (self.list, 1), spacing=0))

    def follow_selection(self) -> None:
        pass

    def _go_to(self, item: QListWidgetItem) -> None:
        document, row = self.document, self.list.row(item)
        if row < len(document.findings):
            document.select(document.design.drawn_as(document.findings[row].ref), reveal=True)

    def refresh(self) -> None:
        """Findings of the design checks are greyed until the checks have caught up."""
        document, findings, theme = self.document, self.document.findings, self.theme
        stale = document.checked.findings if document.checking else ()
        self._heading.setText(f"Findings: {tally(findings) or 'none'}")
        lines = [(each.severity, each.worded(document.units), each in stale) for each in findings[:_MOST_LISTED]]
        if len(findings) > _MOST_LISTED:
            lines.append(("note", f"And {len(findings) - _MOST_LISTED} more. `hydrodesk check` lists them all.", False))
        if (lines, theme) != self._listed:
            self._listed = lines, theme
            icons = {severity: icon(SEVERITY_ICONS[severity], theme.severity(severity)) for severity, _, _ in lines}
            with QSignalBlocker(self.list):
                self.list.clear()
                for severity, text, greyed in lines:
                    self.list.addItem(item := QListWidgetItem(icons[severity], text))
                    if greyed:
                        item.setForeground(faded(theme.muted, 0.5))
