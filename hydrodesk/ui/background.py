"""Work that is too slow for the GUI thread."""

import gc
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal

from hydrodesk.errors import HydroDeskError
from hydrodesk.ui.problems import report_exception

_SETTLE_MS = 150
_POLL_MS = 15

_worker = ThreadPoolExecutor(max_workers=1, thread_name_prefix="hydrodesk")


def _without_collecting(work: Callable[[], Any]) -> Any:
    """A collection on this thread could destroy a widget, which only the GUI thread may do."""
    gc.disable()
    try:
        return work()
    finally:
        gc.enable()


class Job(QObject):
    """Only the latest request counts. It starts once edits have paused, so a drag is not slowed by it."""

    finished = Signal(object)
    """With the result, or with the HydroDeskError that came in its place."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._work: Callable[[], Any] | None = None
        self._future: Future[Any] | None = None
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self._step)

    @property
    def busy(self) -> bool:
        return self._work is not None

    def request(self, work: Callable[[], Any], *, at_once: bool = False) -> None:
        """`work` must touch no Qt object."""
        self.cancel()
        self._work = work
        self._timer.start(0 if at_once else _SETTLE_MS)

    def cancel(self) -> None:
        if self._future:
            self._future.cancel()
        self._work = self._future = None
        self._timer.stop()

    def _step(self) -> None:
        if self._work is None:
            return
        future = self._future = self._future or _worker.submit(_without_collecting, self._work)
        if not future.done():
            self._timer.start(_POLL_MS)
            return
        self._work = self._future = None
        error = future.exception()
        if error and not isinstance(error, HydroDeskError):
            report_exception(error)
            error = HydroDeskError("This could not be worked out, because of an error in HydroDesk.")
        self.finished.emit(error or future.result())
