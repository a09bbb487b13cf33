"""How far long work has got, and a way to stop it. One thread works, and another looks and cancels."""

from dataclasses import dataclass

from hydrodesk.errors import HydroDeskError


class CancelledError(HydroDeskError):
    """The user has stopped the work."""


@dataclass
class Progress:
    doing: str = ""
    share: float | None = None
    """None where it cannot be told."""
    cancelled: bool = False
    parent: "Progress | None" = None
    """Of the whole, where this is one of many parts. Cancelling the whole stops them all."""

    def report(self, doing: str, share: float | None) -> None:
        """Raises CancelledError once the work is no longer wanted."""
        if self.cancelled or (self.parent and self.parent.cancelled):
            raise CancelledError("Cancelled.")
        self.doing, self.share = doing, share
        if self.parent and self.parent.share is None and share is None:
            self.parent.report(doing, None)
