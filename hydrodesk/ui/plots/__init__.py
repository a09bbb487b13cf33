"""Plots of what core has computed."""
