"""A design run through hours or days, as a series of steady states."""
