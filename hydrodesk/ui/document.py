"""The open design, its solution, the selection and the undo stack. Views observe this, and never each other."""

from collections.abc import Callable, Iterable

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QShowEvent, QUndoCommand, QUndoStack
from PySide6.QtWidgets import QWidget

from hydrodesk.core.findings import Finding, finding
from hydrodesk.core.layout import laid_out
from hydrodesk.core.network.results import Solution
from hydrodesk.core.network.steady import solve
from hydrodesk.errors import InputError, NoSolutionError
from hydrodesk.model.design import Design
from hydrodesk.model.edits.building import Edited
from hydrodesk.model.elements import Ref
from hydrodesk.model.problems import plain_errors
from hydrodesk.model.units import Units
from hydrodesk.ui.preferences import Preferences
from hydrodesk.ui.problems import report_exception
from hydrodesk.ui.theme import Theme

Edit = Callable[[Design], Design | Edited]


class _Change(QUndoCommand):
    def __init__(self, text: str, show: Callable[[Edited], None], before: Edited, after: Edited, run: object) -> None:
        super().__init__(text)
        self._show, self._before, self.after, self.run = show, before, after, run

    def redo(self) -> None:
        self._show(self.after)

    def undo(self) -> None:
        self._show(self._before)

    def id(self) -> int:
        return -1 if self.run is None else 1

    def mergeWith(self, other: QUndoCommand) -> bool:
        if not isinstance(other, _Change) or other.run != self.run:
            return False
        self.after = other.after
        return True


class Document(QObject):
    changed = Signal()
    """The design, and with it the solution and perhaps the selection."""
    selection_changed = Signal()
    replaced = Signal()
    """Another project was opened. `changed` comes first."""
    history_changed = Signal()
    """What can be undone, or whether the design is saved."""
    refused = Signal(str)
    revealed = Signal()
    """The selection was made outside the drawing, which should bring it into view."""
    field_wanted = Signal(str)
    """The user has asked to edit this field of the selection."""

    def __init__(self, preferences: Preferences) -> None:
        super().__init__()
        self.preferences = preferences
        self.undo_stack = QUndoStack(self)
        self.undo_stack.indexChanged.connect(self.history_changed)
        self.undo_stack.cleanChanged.connect(self.history_changed)
        self.design = Design()
        self.selection: tuple[Ref, ...] = ()
        self.solution: Solution | None = None
        self.findings: tuple[Finding, ...] = ()

    @property
    def units(self) -> Units:
        return self.preferences.units

    @property
    def modified(self) -> bool:
        return not self.undo_stack.isClean()

    def reset(self, design: Design) -> None:
        self._show(Edited(laid_out(design), ()))
        self.undo_stack.clear()
        self.replaced.emit()

    def apply(self, text: str, edit: Edit, run: object = None) -> None:
        """Make an edit undoable. Edits of one `run`, such as a slider's drag, undo together.

        Raises InputError, with the design unchanged, if the edit is refused.
        """
        with plain_errors():
            outcome = edit(self.design)
        after = outcome if isinstance(outcome, Edited) else Edited(outcome, self.selection)
        if after.design != self.design:
            self.undo_stack.push(_Change(text, self._show, Edited(self.design, self.selection), after, run))

    def attempt(self, text: str, edit: Edit, run: object = None) -> bool:
        """As `apply`, for callers with no place of their own to show a refusal."""
        try:
            self.apply(text, edit, run)
        except InputError as error:
            self.refused.emit(str(error))
            return False
        return True

    def select(self, refs: Iterable[Ref], *, reveal: bool = False) -> None:
        selection = tuple(dict.fromkeys(ref for ref in refs if self.design.has(ref)))
        if selection != self.selection:
            self.selection = selection
            self.selection_changed.emit()
        if reveal:
            self.revealed.emit()

    def _show(self, state: Edited) -> None:
        self.design = state.design
        self.selection = tuple(ref for ref in state.refs if state.design.has(ref))
        self.solution = None
        try:
            self.solution = solve(self.design)
            self.findings = self.solution.findings
        except NoSolutionError as error:
            self.findings = (finding("no_solution", "error", None, "{cause}", cause=str(error)),)
        except Exception as error:  # a fault of the solver must not cost the user her edit
            self.findings = (finding("no_solution", "error", None, "The solver failed. Undo the last edit."),)
            report_exception(error)
        self.changed.emit()


class View(QWidget):
    """A widget that follows the document. It catches up when shown, so hidden views cost nothing."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self._stale = True
        document.changed.connect(self.invalidate)
        document.preferences.changed.connect(self.invalidate)
        document.selection_changed.connect(self.follow_selection)

    @property
    def theme(self) -> Theme:
        return self.document.preferences.theme

    def refresh(self) -> None:
        raise NotImplementedError

    def follow_selection(self) -> None:
        self.invalidate()

    def invalidate(self) -> None:
        self._stale = True
        if self.isVisible():
            self.catch_up()

    def catch_up(self) -> None:
        if self._stale:
            self._stale = False
            self.refresh()

    def showEvent(self, event: QShowEvent) -> None:
        self.catch_up()
        super().showEvent(event)
