"""Text from bytes, whatever program saved them."""

import codecs
import contextlib
import io
import itertools
import re

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp932", "gb18030", "cp850", "mac_roman"]
_WESTERN = ["cp1252", "cp1250", "cp850", "mac_roman"]
_SIGNS = re.compile("[²³°º·µ×–’“”\u00a0]")
_WESTERN_SIGNS = re.compile("[²³¹°ºª·µ×÷–—‘’‚„“”«»\u00a0©®™§¶±¼½¾‰€£¥¢•…´¯¿¡\u00ad]")
"""What Western text has beside letters."""
_ASIAN_HEADINGS = re.compile(r"\d[年년] ?\d|流量|揚程|扬程|유량")
"""A year, flow and head, which no other code page would spell by chance."""
_WORD = re.compile(r"[A-Za-z]*[^\x00-\x7f][^\x00-\x40\[-`{-~]*")
_SCRIPTS = {
    "cp1251": "[\u0401\u0410-\u0457]+",
    "cp932": ".*[\u3041-\u30fc].*",
    "gb18030": "[A-Za-z\u4e00-\u9fff\uff08\uff09]+",
}
"""What a word looks like in each code page that is not Latin."""


def decode_unicode(content: bytes) -> str:
    """UTF-8, -16 or -32, with or without a byte-order mark. Raises UnicodeDecodeError for anything else."""
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return content.decode(encoding).lstrip("\ufeff")
    start = content[:2000]
    if start.count(0) > len(start) / 4:
        return content.decode("utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be")
    return content.decode("utf-8")


def _is_sound(word: str, code_page: str) -> bool:
    if code_page in _SCRIPTS:
        return bool(re.fullmatch(_SCRIPTS[code_page], word))
    plain = sum(map(str.isascii, word))
    return word.isalpha() and (len(word) == 1 or plain >= len(word) / 4) and (code_page != "cp1252" or max(word) <= "ÿ")


def _reads_well(text: str, code_page: str) -> bool:
    if code_page not in _SCRIPTS and re.search(r"[^\x00-\x7f]{4}", text):
        return False
    words = _WORD.findall((_SIGNS if code_page in _SCRIPTS else _WESTERN_SIGNS).sub(" ", text))
    return all(_is_sound(word, code_page) for word in words)


def decoded(content: bytes) -> tuple[str, str]:
    """As `decode_unicode`, or else in the likeliest legacy code page, with its name. Digits are the same in all."""
    with contextlib.suppress(UnicodeDecodeError):
        return decode_unicode(content), ""
    # Detection has little to go on in a table of numbers, so a code page in which every word looks sound comes first.
    sample = b"\n".join(itertools.islice((line[:300] for line in io.BytesIO(content) if not line.isascii()), 300))
    for code_page in ("cp932", "gb18030", "cp950", "cp949"):
        if _ASIAN_HEADINGS.search(sample.decode(code_page, errors="replace")):
            return content.decode(code_page, errors="replace"), code_page
    # Other scripts take several such bytes to a word. One alone is an accent or a sign, whatever it could pair with.
    code_pages = _CODE_PAGES if re.search(b"[\x80-\xff]{2}|[\x81-\x9f].[\x81-\x9f]", sample) else _WESTERN
    for code_page in code_pages:
        if _reads_well(sample.decode(code_page, errors="replace"), code_page):
            break
    else:
        from charset_normalizer import from_bytes

        best = None if code_pages is _WESTERN else from_bytes(sample, cp_isolation=[*code_pages, "cp949"]).best()
        code_page = best.encoding if best else "cp1252"
    return content.decode(code_page, errors="replace"), code_page


def decode(content: bytes) -> str:
    return decoded(content)[0]
