"""Pump curves and what follows from them."""
