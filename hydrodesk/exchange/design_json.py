"""The design file: the whole design as JSON."""

import json
import re
from typing import Any

from hydrodesk.errors import InputError
from hydrodesk.exchange.text import decode_unicode
from hydrodesk.model.design import Design
from hydrodesk.model.plain import from_plain, to_plain


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    data = dict(pairs)
    if len(data) < len(pairs):
        seen: set[str] = set()
        for key, _ in pairs:
            if key in seen:
                owner = f" in “{data['id']}”" if "id" in data else ""
                raise InputError(f"the key “{key}” is given twice{owner}.")
            seen.add(key)
    return data


def from_json(content: bytes) -> Design:
    try:
        text = decode_unicode(content)
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(f"line {line} is not UTF-8 text. Save the file again as UTF-8.") from None
    if not text.strip():
        raise InputError("the file is empty.")
    try:
        data = json.loads(text, object_pairs_hook=_without_repeats)
    except InputError:
        raise
    except json.JSONDecodeError as error:
        raise InputError(
            f"this is not valid JSON, at line {error.lineno}, column {error.colno}: {error.msg}."
        ) from None
    except (RecursionError, ValueError):
        raise InputError("this is not a design: its JSON is nested too deeply, or has an enormous number.") from None
    return from_plain(data)


def to_json(design: Design) -> bytes:
    """Indented, with each point on one line, so that a change can be reviewed."""
    text = json.dumps(to_plain(design), indent=2, ensure_ascii=False)
    # A line break cannot stand inside a JSON string, so this never touches the user's text.
    point = r"\[\n\s+((?:[-+.\deE]+,\n\s+){1,2}[-+.\deE]+)\n\s+\]"
    return (re.sub(point, lambda match: f"[{' '.join(match[1].split())}]", text) + "\n").encode()
