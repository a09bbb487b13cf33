"""A turbine's efficiency hill."""
