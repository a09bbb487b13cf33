"""One turbine: its size, its triangles and its hill."""
