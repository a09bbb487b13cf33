"""The survey of a pipeline's route."""
