"""A bracketed root search."""

from collections.abc import Callable


def root(
    function: Callable[[float], float], low: float, high: float, value: float = 0.0, tolerance: float = 1e-9
) -> float | None:
    """Where a function takes a value, to `tolerance` of the bracket; None if it is on one side of it at both ends.

    This is false position with the Illinois rule. SciPy's `brentq` takes a third of a second to import.
    """
    at_low, at_high, width = function(low) - value, function(high) - value, abs(high - low)
    if at_low == 0 or at_high == 0:
        return low if at_low == 0 else high
    if not at_low * at_high < 0:
        return None
    for _ in range(200):
        middle = high - at_high * (high - low) / (at_high - at_low)
        at_middle = function(middle) - value
        if at_middle * at_high < 0:
            low, at_low = high, at_high
        else:
            at_low /= 2
        high, at_high = middle, at_middle
        if at_middle == 0 or abs(high - low) <= tolerance * width:
            break
    return high
