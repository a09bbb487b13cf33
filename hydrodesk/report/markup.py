"""Pieces of HTML. All text is escaped here, so users' words stay words."""

import html
import re

from hydrodesk.core.worksheets.working import Working
from hydrodesk.model.units import Units


def text(words: str) -> str:
    return html.escape(words).replace("\n", "<br>")


def equation(words: str) -> str:
    """With its subscripts and simple powers set as such."""
    lowered = re.sub(r"_([A-Za-z]+)", r"<sub>\1</sub>", text(words))
    return re.sub(r"\^(−?[\d.]+|\([^()]*\))", lambda match: f"<sup>{match[1].strip('()')}</sup>", lowered)


def working_html(working: Working, units: Units, muted: str, warning: str) -> str:
    rows = []
    for step in working.steps:
        result = f"<b>{text(step.shown(units))}</b>"
        numbers = f'<br><span style="color:{muted}">= {equation(step.numbers)}</span>' if step.numbers else ""
        rule = equation(step.equation) + numbers
        if isinstance(step.result, str):
            cells = f'<td colspan="2">{result}<span style="color:{muted}">{"<br>" * bool(rule)}{rule}</span></td>'
        else:
            cells = f'<td>{rule}</td><td align="right" style="white-space:nowrap">{result}</td>'
        rows.append(f'<tr><td width="27%">{text(step.label)}</td>{cells}</tr>')
    warnings = "".join(f'<p style="color:{warning}">{text(each.worded(units))}</p>' for each in working.findings)
    note = f'<p style="color:{muted}">The numbers in the equations are in m, kg, s, Pa, W, rpm and degrees.</p>'
    return f'{warnings}<table width="100%" cellspacing="0" cellpadding="3">{"".join(rows)}</table>{note}'
