"""A maker's pump curves."""
