"""The tabs that work something out from the design: checks, sizes, energy and comparisons."""
