"""Equations as an engineer writes them, which can be worked out and shown with their numbers put in.

A product is written with a space or ×, and binds as a division does, from the left. Angles are in degrees.
"""

import math
import re
from collections.abc import Callable, Mapping

from hydrodesk.model.numerals import exact

_POWERS = {"²": 2, "³": 3, "⁴": 4, "⁵": 5}
_TOKEN = re.compile(r"\d+\.?\d*|[^\W\d²³⁴⁵][^\W²³⁴⁵]*|\S")
_FUNCTIONS: dict[str, Callable[..., float]] = {
    "sin": lambda angle: math.sin(math.radians(angle)) if angle % 180 else 0.0,
    "cos": lambda angle: math.cos(math.radians(angle)) if angle % 180 != 90 else 0.0,
    "tan": lambda angle: math.tan(math.radians(angle)),
    "atan": lambda ratio: math.degrees(math.atan(ratio)),
    "acos": lambda ratio: math.degrees(math.acos(ratio)),
    "angle": lambda up, across: math.degrees(math.atan2(up, across)),
    "ln": math.log,
    "log": math.log10,
    "abs": abs,
    "min": min,
    "max": max,
    "ceil": lambda value: math.ceil(value - 1e-9),
    "round": round,
}


def symbols_in(expression: str) -> list[str]:
    return [each for each in _TOKEN.findall(expression) if each[0].isalpha() and each not in (*_FUNCTIONS, "π")]


class _Reading:
    """It gives each part's value, and its text with the numbers put in."""

    def __init__(self, expression: str, values: Mapping[str, float]) -> None:
        self._tokens, self._values = [*_TOKEN.findall(expression), ""][::-1], values

    def _take(self, *wanted: str) -> str:
        return str(self._tokens.pop()) if self._tokens[-1] in wanted else ""

    def sum(self) -> tuple[float, str]:
        value, text = self._product()
        while sign := self._take("+", "−"):
            term, words = self._product()
            value, text = value + (term if sign == "+" else -term), f"{text} {sign} {words}"
        return value, text

    def _product(self) -> tuple[float, str]:
        value, text = self._power()
        while self._tokens[-1] not in ("", "+", "−", ")", ","):
            sign = self._take("/", "×") or "×"
            factor, words = self._power()
            value, text = value / factor if sign == "/" else value * factor, f"{text} {sign} {words}"
        return value, text

    def _power(self) -> tuple[float, str]:
        if self._take("−"):
            value, text = self._power()
            return -value, f"−{text}"
        value, text = self._atom()
        if mark := self._take(*_POWERS, "^"):
            exponent, words = (_POWERS[mark], "") if mark in _POWERS else self._power()
            value, text = math.pow(value, exponent), text + mark + words
        return value, text

    def _atom(self) -> tuple[float, str]:
        token = self._tokens.pop()
        if token == "√":
            value, text = self._atom()
            return math.sqrt(value), f"√{text}"
        if token == "(" or (token in _FUNCTIONS and self._take("(")):
            parts = [self.sum()]
            while self._take(","):
                parts.append(self.sum())
            self._take(")")
            text = f"({', '.join(words for _, words in parts)})"
            return (parts[0][0], text) if token == "(" else (_FUNCTIONS[token](*(v for v, _ in parts)), token + text)
        if token == "π" or token[0].isdigit():
            return math.pi if token == "π" else float(token), token
        value = self._values[token]
        text = (
            f"{value:.0f}"
            if 1e4 <= abs(value) < 1e7
            else exact(round(value, 2))
            if 100 <= abs(value) < 1e4
            else f"{value:.4g}"
        )
        text = re.sub(r"e\+?(-?)0*", r"e\1", text).replace("-", "−")
        return value, f"({text})" if value < 0 or "e" in text else text


def work_out(expression: str, values: Mapping[str, float]) -> tuple[float, str]:
    """Raises ArithmeticError or ValueError where it has no value."""
    return _Reading(expression, values).sum()
