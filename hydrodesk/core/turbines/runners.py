"""The dimensions and triangles of each type of runner, for a given work.

Diameters and the bucket's width are by ESHA's guide (2004), equations 6.16 to 6.24. The whirl then follows from
Euler's equation, so the triangles give exactly the efficiency that is stated.
"""

import math
from typing import Annotated, NamedTuple

from hydrodesk.core.pipes.friction import area
from hydrodesk.core.turbines.similarity import specific_speed_by_flow
from hydrodesk.core.turbines.triangles import Passage, blade_speed, diameter_for, spouting_velocity
from hydrodesk.model import quantities as q
from hydrodesk.model.base import Model, spec

NOZZLE_COEFFICIENT = 0.985
BUCKET_SPEED_RATIO = 0.46
_BUCKET_TURN = 165.0
_BLADES_UP_TO_HEAD = ((5, 3), (15, 4), (25, 5), (40, 6), (55, 7), (math.inf, 8))


class Rating(NamedTuple):
    head: float
    flow: float
    speed_rpm: float
    gravity: float
    speed_ratio: float | None = None
    flow_ratio: float | None = None

    @property
    def spouting(self) -> float:
        return spouting_velocity(self.head, self.gravity)

    @property
    def specific_speed(self) -> float:
        return specific_speed_by_flow(self.speed_rpm, self.flow, self.head, self.gravity)

    def diameter_at(self, speed_ratio: float) -> float:
        return diameter_for(speed_ratio * self.spouting, self.speed_rpm)


class Runner(Model):
    diameter: float
    speed_ratio: Annotated[float, spec("Speed ratio", "u / √(2gH).", q.NUMBER)]
    passages: tuple[Passage, ...]


class PeltonWheel(Runner):
    diameter: Annotated[float, spec("Pitch diameter", "Of the circle that the jets touch.", q.DIAMETER)]
    jet_diameter: Annotated[float, spec("Jet diameter", "At full flow.", q.DIAMETER)]
    jet_ratio: Annotated[float, spec("Jet ratio", "Pitch over jet diameter.", q.NUMBER)]
    buckets: Annotated[int, spec("Buckets", "15 + D / 2d.", q.NUMBER)]
    bucket_width: Annotated[float, spec("Bucket width", "Inside.", q.DIAMETER)]
    bucket_length: Annotated[float, spec("Bucket length", "Radial: 2.8 jet diameters.", q.DIAMETER)]
    bucket_depth: Annotated[float, spec("Bucket depth", "0.9 jet diameters.", q.DIAMETER)]
    bucket_friction: Annotated[float, spec("Bucket factor k", "Relative velocity out over in.", q.NUMBER)]
    jet_force: Annotated[float, spec("Force of a jet", "On the running wheel.", q.FORCE)]
    standstill_force: Annotated[float, spec("The same, at rest", "The most that a bucket bears.", q.FORCE)]


class ReactionRunner(Runner):
    flow_ratio: Annotated[float, spec("Flow ratio", "Through-flow at the inlet, over √(2gH).", q.NUMBER)]
    reaction: Annotated[float, spec("Degree of reaction", "The share of the work that pressure does.", q.NUMBER)]


class FrancisRunner(ReactionRunner):
    diameter: Annotated[float, spec("Throat diameter", "At the runner's exit.", q.DIAMETER)]
    crown_diameter: Annotated[float, spec("Inlet at the crown", "Diameter.", q.DIAMETER)]
    band_diameter: Annotated[float, spec("Inlet at the band", "Diameter.", q.DIAMETER)]
    width: Annotated[float, spec("Inlet width", "The guide vanes' height.", q.DIAMETER)]
    guide_angle: Annotated[float, spec("Guide angle", "From the tangent.", q.ANGLE)]
    inlet_blade_angle: Annotated[float, spec("Inlet blade angle", "From the direction of motion.", q.ANGLE)]
    exit_blade_angle: Annotated[float, spec("Exit blade angle", "Where the exit's area is halved.", q.ANGLE)]
    spiral_inlet: Annotated[float, spec("Spiral case inlet", "Diameter; for a sketch only.", q.DIAMETER)]
    spiral_offset: Annotated[float, spec("Axis to spiral inlet", "For a sketch only.", q.DIAMETER)]


class KaplanRunner(ReactionRunner):
    diameter: Annotated[float, spec("Tip diameter", "Of the blades.", q.DIAMETER)]
    hub_diameter: Annotated[float, spec("Hub diameter", "At the blades' roots.", q.DIAMETER)]
    blades: Annotated[int, spec("Blades", "As is usual at this head.", q.NUMBER)]


def bucket_count(pitch_diameter: float, jet_diameter: float) -> int:
    return round(15 + pitch_diameter / (2 * jet_diameter))


def jet_diameter(flow: float, velocity: float) -> float:
    return math.sqrt(flow / velocity / area(1.0))


def pelton_wheel(rating: Rating, work: float, jets: int, density: float) -> PeltonWheel:
    """The buckets' friction is what makes Euler's equation give the work."""
    ratio, jet, each = (
        rating.speed_ratio or BUCKET_SPEED_RATIO,
        NOZZLE_COEFFICIENT * rating.spouting,
        rating.flow / jets,
    )
    bucket = min(ratio * rating.spouting, 0.99 * jet)
    turned = -math.cos(math.radians(_BUCKET_TURN))
    friction = (work / (bucket * (jet - bucket)) - 1) / turned
    pitch, bore = rating.diameter_at(ratio), jet_diameter(each, jet)
    return PeltonWheel(
        diameter=pitch,
        speed_ratio=ratio,
        passages=(Passage.over_bucket(jet, bucket, _BUCKET_TURN, friction),),
        jet_diameter=bore,
        jet_ratio=pitch / bore,
        buckets=bucket_count(pitch, bore),
        bucket_width=1.68 * math.sqrt(each / math.sqrt(rating.head)),
        bucket_length=2.8 * bore,
        bucket_depth=0.9 * bore,
        bucket_friction=friction,
        jet_force=density * each * work / bucket,
        standstill_force=density * each * jet * (1 + friction * turned),
    )


def francis_runner(rating: Rating, work: float) -> FrancisRunner:
    """The triangles are at the mean inlet diameter. The usual flow ratio runs from 0.15 at ns 60 to 0.3 at ns 300.
    The spiral case is recalled from de Siervo and de Leva (1976)."""
    nqe = min(max(rating.specific_speed, 0.05), 0.35)
    ns = 995 * nqe
    # Outside the correlation's range, the throat keeps the velocity that it has at the range's end.
    throat = rating.diameter_at(0.31 + 2.488 * nqe) * rating.specific_speed / nqe
    crown = (0.4 + 0.095 / nqe) * throat
    band = throat / (0.96 + 0.3781 * nqe) if nqe > 0.164 else crown
    mean = rating.diameter_at(rating.speed_ratio) if rating.speed_ratio else (crown + band) / 2
    crown, band = (2 * mean * each / (crown + band) for each in (crown, band))
    flow_ratio = rating.flow_ratio or 0.15 + 0.15 * (ns - 60) / 240
    inlet = blade_speed(mean, rating.speed_rpm), flow_ratio * rating.spouting
    leaving = blade_speed(throat / math.sqrt(2), rating.speed_rpm), rating.flow / area(throat)
    passage, spiral = Passage.without_exit_whirl(work, inlet, leaving), (1.2 - 19.56 / ns) * throat
    return FrancisRunner(
        diameter=throat,
        speed_ratio=inlet[0] / rating.spouting,
        passages=(passage,),
        flow_ratio=flow_ratio,
        reaction=passage.reaction,
        crown_diameter=crown,
        band_diameter=band,
        width=rating.flow / (math.pi * mean * inlet[1]),
        guide_angle=passage.inlet.guide_angle,
        inlet_blade_angle=passage.inlet.inlet_blade_angle,
        exit_blade_angle=passage.exit.exit_blade_angle,
        spiral_inlet=spiral,
        spiral_offset=max((1.1 + 54.8 / ns) * throat, 0.7 * max(crown, band) + spiral / 2),
    )


def axial_passages(flow: float, speed_rpm: float, work: float, hub: float, tip: float) -> tuple[Passage, ...]:
    """A free vortex: equal work and equal through-flow at every radius."""
    through = flow / (area(tip) - area(hub))
    sections = {"Hub": hub, "Mean": (hub + tip) / 2, "Tip": tip}
    speeds = {name: (blade_speed(diameter, speed_rpm), through) for name, diameter in sections.items()}
    return tuple(Passage.without_exit_whirl(work, each, each, name) for name, each in speeds.items())


def kaplan_runner(rating: Rating, work: float) -> KaplanRunner:
    """One fixed ratio sets the tip's diameter. With both fixed, the hub follows, within 20 to 80 % of the tip."""
    nqe = min(max(rating.specific_speed, 0.19), 1.55)
    hub_ratio = 0.25 + 0.0951 / nqe
    tip = rating.diameter_at(rating.speed_ratio or (0.79 + 1.602 * nqe) * rating.specific_speed / nqe)
    if rating.flow_ratio:
        annulus = rating.flow / (rating.flow_ratio * rating.spouting)
        if rating.speed_ratio:
            hub_ratio = math.sqrt(min(max(1 - annulus / area(tip), 0.2**2), 0.8**2))
        else:
            tip = math.sqrt(annulus / (1 - hub_ratio**2) / area(1.0))
    passages = axial_passages(rating.flow, rating.speed_rpm, work, hub_ratio * tip, tip)
    return KaplanRunner(
        diameter=tip,
        speed_ratio=passages[-1].inlet.blade / rating.spouting,
        passages=passages,
        flow_ratio=passages[0].inlet.through / rating.spouting,
        reaction=passages[1].reaction,
        hub_diameter=hub_ratio * tip,
        blades=next(count for head, count in _BLADES_UP_TO_HEAD if rating.head <= head),
    )
