"""Velocity triangles, and Euler's equation. Angles are in degrees from the tangent."""

import math

from hydrodesk.model.base import Model


class Triangle(Model):
    blade: float
    """The blade's speed, u."""
    whirl: float
    """The water's velocity in the direction of that."""
    through: float
    """Its velocity across that direction."""

    @property
    def absolute(self) -> float:
        return math.hypot(self.whirl, self.through)

    @property
    def relative(self) -> float:
        return math.hypot(self.whirl - self.blade, self.through)

    @property
    def guide_angle(self) -> float:
        return math.degrees(math.atan2(self.through, self.whirl))

    @property
    def inlet_blade_angle(self) -> float:
        """Of the relative velocity, from the direction of motion."""
        return math.degrees(math.atan2(self.through, self.whirl - self.blade))

    @property
    def exit_blade_angle(self) -> float:
        """Of the relative velocity, from the direction against the motion."""
        return 180 - self.inlet_blade_angle

    @classmethod
    def at_blade_angle(cls, blade: float, through: float, inlet_blade_angle: float) -> "Triangle":
        """Where the water meets the blade without shock."""
        return cls(blade=blade, whirl=blade + through / math.tan(math.radians(inlet_blade_angle)), through=through)


class Passage(Model):
    """The water's way through a runner, along one streamline."""

    name: str = ""
    inlet: Triangle
    exit: Triangle

    @property
    def work(self) -> float:
        """Euler's equation: u₁ cu₁ − u₂ cu₂, in J/kg."""
        return self.inlet.blade * self.inlet.whirl - self.exit.blade * self.exit.whirl

    @property
    def reaction(self) -> float:
        """The share of the work that comes from a fall of pressure in the runner."""
        return 1 - (self.inlet.absolute**2 - self.exit.absolute**2) / (2 * self.work)

    @classmethod
    def without_exit_whirl(
        cls, work: float, inlet: tuple[float, float], exit: tuple[float, float], name: str = ""
    ) -> "Passage":
        """`inlet` and `exit` are each the blade's speed and the through-flow."""
        first = Triangle(blade=inlet[0], whirl=work / inlet[0], through=inlet[1])
        return cls(name=name, inlet=first, exit=Triangle(blade=exit[0], whirl=0, through=exit[1]))

    @classmethod
    def over_bucket(cls, jet: float, bucket: float, turn_deg: float, friction: float) -> "Passage":
        """The relative velocity is turned through an angle, and `friction` of it is left."""
        left, turn = friction * (jet - bucket), math.radians(turn_deg)
        leaving = Triangle(blade=bucket, whirl=bucket + left * math.cos(turn), through=left * math.sin(turn))
        return cls(inlet=Triangle(blade=bucket, whirl=jet, through=0), exit=leaving)


def spouting_velocity(head: float, gravity: float) -> float:
    return math.sqrt(2 * gravity * head)


def blade_speed(diameter: float, speed_rpm: float) -> float:
    return math.pi * diameter * speed_rpm / 60


def diameter_for(speed: float, speed_rpm: float) -> float:
    return speed / blade_speed(1.0, speed_rpm)
