"""Forms that are generated from the model."""
