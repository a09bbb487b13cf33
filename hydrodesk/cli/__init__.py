"""The `hydrodesk` command."""

from hydrodesk.cli.commands import main

__all__ = ["main"]
