"""`python -m hydrodesk` is the `hydrodesk` command."""

from hydrodesk.cli import main

main()
