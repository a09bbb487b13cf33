"""Flow in a single pipe."""
