"""A river's flow record."""
