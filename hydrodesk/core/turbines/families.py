"""What experience says of each family of turbine. nQE is the specific speed of `similarity`.

Trial speeds, their ranges and the usual heads are ESHA's (Guide on How to Develop a Small Hydropower Plant, 2004,
chapter 6), as secondary sources give them. Limits of operation are recalled from ESHA and USBR Monograph 20. The
outer heads and diameters are our own, set a little beyond the largest and smallest units that we know of.
"""

from dataclasses import dataclass

from hydrodesk.model.turbine import Family

Range = tuple[float, float]


@dataclass(frozen=True)
class Experience:
    trial: tuple[float, float]
    """a and b in nQE = a / H^b. A Pelton's is for one jet, as its range is."""
    specific_speeds: Range
    usual_heads: Range
    heads: Range
    diameters: Range
    speed_ratios: Range
    flow_ratios: Range
    minimum_flow: float
    head_range: Range
    """Of the rated head."""

    def trial_speed(self, head: float) -> float:
        low, high = self.specific_speeds
        return float(min(max(self.trial[0] / head ** self.trial[1], low), high))


EXPERIENCE: dict[Family, Experience] = {
    "pelton": Experience(
        (0.0859, 0.243), (0.005, 0.025), (50, 1300), (15, 1900), (0.12, 6.5), (0.43, 0.48), (0, 0), 0.1, (0.8, 1.2)
    ),
    "francis": Experience(
        (1.924, 0.512), (0.06, 0.33), (25, 350), (10, 750), (0.15, 10.5), (0.6, 0.95), (0.12, 0.35), 0.5, (0.65, 1.25)
    ),
    "kaplan": Experience(
        (2.294, 0.486), (0.19, 1.55), (2, 40), (1.5, 75), (0.3, 11.5), (1.2, 3.3), (0.3, 0.9), 0.15, (0.65, 1.25)
    ),
    "propeller": Experience(
        (2.716, 0.5), (0.19, 1.55), (2, 40), (1.5, 45), (0.15, 10), (1.2, 3.3), (0.3, 0.9), 0.75, (0.9, 1.1)
    ),
    "bulb": Experience(
        (1.528, 0.2837), (0.5, 1.55), (2, 15), (1.5, 25), (0.7, 8.5), (1.2, 3.3), (0.3, 0.9), 0.15, (0.65, 1.25)
    ),
}
