"""Which dialog edits which kind of field."""

from collections.abc import Sequence

from PySide6.QtWidgets import QWidget

from hydrodesk.model.elements import Ref
from hydrodesk.ui.document import Document


def open_field_editor(parent: QWidget, document: Document, refs: Sequence[Ref], editor: str) -> None:
    # Loaded late: they bring pyqtgraph, which the welcome view does not need.
    from hydrodesk.ui.dialogs.curve_editor import CurveEditor
    from hydrodesk.ui.dialogs.fittings import FittingsDialog
    from hydrodesk.ui.dialogs.profile_editor import ProfileEditor

    dialogs = {"curve": CurveEditor, "fittings": FittingsDialog, "profile": ProfileEditor}
    dialogs[editor](parent.window(), document, refs).open()
