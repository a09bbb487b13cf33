"""A governor's settings, with those that are left blank suggested."""

from hydrodesk.model.turbine import Governor, Turbine

_RISE = 0.25
"""The change of head that a suggested stroke is to cause, by Michaud's 2 Tw / T."""
_QUICKEST_STROKE = 4.0
_SHORTEST_COLUMN = 0.3


def tuned(turbine: Turbine, mechanical_time: float, water_time: float) -> Governor:
    """Paynter's rule (1955), as recalled: Kp = 0.4 Tm / Tw and Ti = 5.9 Tw. It assumes a rigid column and no lag in
    the servo, so Tw is taken as no less than 0.3 s."""
    column, stroke = max(water_time, _SHORTEST_COLUMN), max(2 * water_time / _RISE, _QUICKEST_STROKE)
    suggested = {
        "gain": min(0.4 * mechanical_time / column, 100),
        "integral_time": 5.9 * column,
        "closing_time": stroke,
        "opening_time": stroke,
    }
    rounded = {name: min(max(float(f"{value:.2g}"), 0.01), 1e4) for name, value in suggested.items()}
    return turbine.governor.replace(
        **{name: value for name, value in rounded.items() if getattr(turbine.governor, name) is None}
    )
