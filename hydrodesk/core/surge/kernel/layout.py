"""The records that the time loop works on. Tables, such as a schedule, are slices of one shared array."""

from typing import Any

import numpy as np

Records = Any
Record = Any

FIXED, PLAIN, JOINED = range(3)
"""A node has a fixed head, or only pipes, or is solved together with others."""
SQUARE, VALVE, PUMP, TURBINE, CAVITY, TANK, VESSEL, AIR_VALVE, RELIEF = range(9)
FREE, AT_LEAST, AT_MOST = range(3)
NOWHERE = -1
"""The far end of a link into a device, whose law gives the head at the near end."""
NEVER = 1e30
SUTER_STEPS = 1440
EFFICIENCY_STEPS = 150
"""Of a turbine's table, a hundredth of opening each."""
AIR_CONSTANT = 287.0 * 293.0
"""R T, in J/kg."""
GOING, UNSETTLED, RUNAWAY = range(3)


def _record(whole: str, real: str) -> np.dtype[Any]:
    return np.dtype([*((name, np.int64) for name in whole.split()), *((name, np.float64) for name in real.split())])


PIPE = _record(
    "first last start end cavities", "impedance square linear offset unsteady first_cavity start_flow end_flow"
)
"""A reach loses (square |Q| + linear) Q + offset. `cavities` counts the open ones."""

NODE = _record(
    "kind schedule schedule_end",
    "head old admittance capacity arriving demand floor cavity most_cavity first_cavity high low",
)
"""Its pipes bring it `arriving` − `admittance` × head. The head cannot fall below `floor`."""

LINK = _record(
    "kind start end device one_way bound releases schedule schedule_end",
    "flow old least most square linear inertia offset conductance excess",
)
"""Anything that acts at once: a valve, a machine, a lumped pipe, or the way into a device or a cavity."""

DEVICE = _record(
    "table table_end second second_end deflector deflector_end partner governed",
    # What is recorded: a speed, a level or a gas's volume, and an opening or a flow that spills.
    "value other high low first_low first_high lost "
    # Machines, per unit of their rating.
    "rated_head rated_flow time_constant torque trial free_from free_until sigma psi scale "
    # Governors.
    "gain integral_time derivative droop closing_rate opening_rate integral filtered start_opening "
    # Tanks, vessels and valves.
    "volume elevation top full area inflow outflow weir constant exponent mass air_head weight",
)

CLUSTER = _record("first_node end_node first_link end_link", "")

POINT_ROWS = 9
"""The rows of the array of points. Forward and backward characteristics have two each, which alternate."""
FORWARD, BACKWARD, FLOOR, HIGH, LOW, VOLUME, MOST_VOLUME = 0, 2, 4, 5, 6, 7, 8
