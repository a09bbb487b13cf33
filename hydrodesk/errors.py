"""The failures that a user can cause and mend. Anything else is a bug."""


class HydroDeskError(Exception):
    """A failure whose message is written for the user."""


class InputError(HydroDeskError, ValueError):
    """A value, design or file cannot be used, or a file cannot be written."""


class NoSolutionError(HydroDeskError):
    """The design is valid, but has no steady state that can be found."""
