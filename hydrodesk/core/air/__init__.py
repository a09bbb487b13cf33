"""Air valves: where they go along a main, and their sizes."""
