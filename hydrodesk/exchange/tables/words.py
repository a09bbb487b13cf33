"""The words of a heading or a note, and the lists that they are looked up in."""

import functools
import re
import unicodedata
from collections.abc import Callable, Sequence
from typing import NamedTuple

BRACKETED = re.compile(r"[(\[{]([^)\]}]*)[)\]}]")


@functools.lru_cache(maxsize=8192)
def words_of(text: str) -> tuple[str, ...]:
    """In lower case and without accents, split at punctuation and where a capital follows small letters."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", text[:500])
    plain = "".join(letter for letter in unicodedata.normalize("NFKD", spaced) if not unicodedata.combining(letter))
    return tuple(re.findall(r"[^\W_]+", plain.lower()))


class Words:
    """A list of words, written with spaces between them. `_` joins the words of a phrase, and `*` stands for any
    letters, as in `*abfluss*`."""

    def __init__(self, *lists: str) -> None:
        self.entries = " ".join(lists)

    @functools.cached_property
    def _pattern(self) -> re.Pattern[str]:
        def spelt(entry: str) -> str:
            words = ([" ?".join(words_of(part)) for part in word.split("*")] for word in entry.split("_"))
            return " ?".join(r"\w*".join(parts) for parts in words)

        entries = sorted(map(spelt, self.entries.split()), key=len, reverse=True)
        return re.compile(rf"\b(?:{'|'.join(entries)})\b")

    def __or__(self, other: "Words") -> "Words":
        return Words(self.entries, other.entries)

    def found_in(self, text: str) -> bool:
        return bool(self._pattern.search(" ".join(words_of(text))))

    def are_all_of(self, text: str) -> bool:
        return bool(words_of(text)) and not self._pattern.sub("", " ".join(words_of(text))).strip()


class Vocabulary(NamedTuple):
    """What a kind of table knows of its headings."""

    names_a_role: Callable[[str], bool]
    is_heading: Callable[[list[str], list[str]], bool] = lambda row, next_row: False
    """Whether a row that holds numbers is a heading or a title all the same."""

    def names_in(self, cells: Sequence[str]) -> int:
        """How many different cells name a role."""
        return sum(bool(cell) and len(cell) < 120 and self.names_a_role(cell) for cell in set(cells))
