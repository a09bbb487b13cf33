"""Money over time."""

from hydrodesk.model.station import Economics

HOURS_A_YEAR = 8766.0
_REFERENCE_BORE = 0.3
_PRICE_EXPONENT = 1.3


def yearly_volume(design_flow: float, economics: Economics) -> float:
    """In m³, over the duty profile."""
    return design_flow * economics.mean_share * HOURS_A_YEAR * 3600


def present_value(yearly_kwh: float, economics: Economics, price: float | None = None) -> float:
    """Of the energy, at the purchase price unless another is given, paid at each year's end: C (1 − (1 + i)^−n) / i."""
    rate, years = economics.discount_rate, economics.years
    annuity = (1 - (1 + rate) ** -years) / rate if abs(rate) > 1e-9 else years
    return float(yearly_kwh * (economics.energy_price if price is None else price) * annuity)


def pipe_price(size: str, bore: float, economics: Economics) -> float:
    """For a metre, laid."""
    by_rule = float(economics.pipe_price * (bore / _REFERENCE_BORE) ** _PRICE_EXPONENT)
    return dict(economics.size_prices).get(size, by_rule)
