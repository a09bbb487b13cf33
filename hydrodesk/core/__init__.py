"""Every calculation. Pure functions of the model, in SI units, with no Qt."""
