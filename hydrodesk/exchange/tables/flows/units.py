"""The units of a flow record. Beside true flows there are flows for each unit of area, and volumes for each period."""

import functools
import re
from typing import NamedTuple

from hydrodesk.exchange.tables.headings import abbreviated, units_in
from hydrodesk.model import quantities as q
from hydrodesk.model.units import to_stored

_FOOT = q.SIZES["m"]["ft"]


class FlowUnit(NamedTuple):
    size: float
    per_area: bool = False
    per_period: bool = False
    """It is the whole amount of a day or a month."""
    pattern: str = ""


_PER = r"[ )\]]*(?:/|[·*. ]|per |pro |par )[ (]*"
_KM2 = r"(?:km\^?[-⁻]?[2²]|sq\.? ?km|square kilomet)"
_SECOND = r" ?[/ .·]? ?\(?s(?:\^?[-⁻][1¹])?"
_END = r"(?![\w/])"
OTHER_UNITS = {
    "L/s/km²": FlowUnit(1e-9, per_area=True, pattern=rf"\bl{_SECOND}(?:{_PER})?{_KM2}"),
    "m³/s/km²": FlowUnit(1e-6, per_area=True, pattern=rf"\bm\^?[3³]{_SECOND}(?:{_PER})?{_KM2}"),
    "L/s/ha": FlowUnit(1e-7, per_area=True, pattern=rf"\bl{_SECOND}{_PER}h(?:a|ectare)\b"),
    "cfs/mi²": FlowUnit(
        _FOOT**3 / (5280 * _FOOT) ** 2, per_area=True, pattern=rf"\bcf?sm\b|\b(?:cfs|ft[3³]/s){_PER}(?:mi\^?[2²]|sq)"
    ),
    "mm/d": FlowUnit(1e-3 / 86400, per_area=True, pattern=r"\bmm[/ ]d(?:ay)?\b"),
    "mm": FlowUnit(1e-3, True, True, rf"(?<![-/:.])\bmm(?:/mo(?:nth)?)?{_END}(?![-:.]\w)"),
    "hm³": FlowUnit(
        1e6, False, True, rf"\b(?:hm\^?[3³]|(?-i:Mm)\^?[3³]|mcm|(?:mio\.?|mill\.) ?m[3³]|gl)(?:/mo(?:nth)?)?{_END}"
    ),
    "ML": FlowUnit(1e3, False, True, rf"\b(?:ml|dam\^?[3³])(?:/mo(?:nth)?)?{_END}"),
    "acre-ft": FlowUnit(43560 * _FOOT**3, False, True, rf"\b(?:ac(?:re)?[- ]?f(?:ee)?t|af)(?:/mo(?:nth)?)?{_END}"),
    "m³": FlowUnit(1.0, False, True, rf"\bm\^?[3³](?:/mo(?:nth)?)?{_END}"),
}


@functools.lru_cache(maxsize=4096)
def flow_units_in(text: str, *, in_prose: bool = False) -> list[str]:
    """The likeliest first. The flow within `L/s/km²` is not among them."""
    text = abbreviated(text[:500]).replace("_", " ")
    others = []
    for name, unit in OTHER_UNITS.items():
        for match in re.finditer(unit.pattern, text, re.I):
            if not (in_prose and re.search(r"(?<![\d.,])(?!1000+ )[\d.,]*\d ?$", text[: match.start()])):
                others.append(name)
            if "/s" in name or name == "cfs/mi²":
                text = text.replace(match[0], " ")
    flows = units_in(re.sub(r"(?<=\w)-(?=[a-z]{2})(?!ft|feet)|(?<=\d)-(?=m3)", " ", text), (q.FLOW,), in_prose=in_prose)
    return list(flows or dict.fromkeys(others))


def flow_unit(name: str) -> FlowUnit:
    return OTHER_UNITS.get(name) or FlowUnit(to_stored(1.0, name, q.FLOW))
