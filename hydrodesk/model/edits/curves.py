"""Adding pump curves to a design, and giving them to pumps."""

from collections.abc import Collection, Sequence

from hydrodesk.model.design import Design
from hydrodesk.model.edits.building import curve_for_new_pump
from hydrodesk.model.edits.naming import free_name, new_name
from hydrodesk.model.pump_curve import PumpCurve


def curve_to_edit(design: Design, pumps: Collection[str]) -> tuple[Design, str]:
    """The curve of the first of these pumps that has one; or any; or a new one."""
    ids = [*(pump.curve for pump in design.pumps if pump.id in pumps), *(curve.id for curve in design.pump_curves)]
    id = next(filter(None, ids), None)
    return (design, id) if id else curve_for_new_pump(design)


def estimate_like(design: Design, curve: PumpCurve) -> PumpCurve:
    """A new curve of one duty point, from the middle of another."""
    usable = sorted(point for point in curve.head if min(point) > 1e-6) or [(0.05, 20.0)]
    return PumpCurve(id=new_name(design, "curve", "Curve"), speed_rpm=curve.speed_rpm, head=(usable[len(usable) // 2],))


def add_curves(design: Design, curves: Sequence[PumpCurve], *, share: bool = True) -> tuple[Design, str]:
    """Also gives the id of the first. With `share`, a curve that the design already has is not added again."""
    taken = {curve.id for curve in design.pump_curves}
    added = []
    for curve in curves:
        if curve.id in taken and not (share and design.has(curve.ref) and design.get(curve.ref) == curve):
            curve = curve.replace(id=free_name(taken, f"{curve.id[:90]} v2"))
        taken.add(curve.id)
        added.append(curve)
    return design.with_elements(*added), added[0].id


def assign(design: Design, pumps: Collection[str], curve: str) -> Design:
    return design.with_elements(*(pump.replace(curve=curve) for pump in design.pumps if pump.id in pumps))


def changes_others(base: Design, scenario: str, edited: PumpCurve) -> bool:
    """Whether an edit of a curve that is made in a scenario would reach the base, or another scenario."""
    used = {pump.curve for pump in base.pumps}
    used |= {
        str(o.value) for each in base.scenarios if each.id != scenario for o in each.overrides if o.field == "curve"
    }
    return edited.id in used and base.curve(edited.id) != edited
