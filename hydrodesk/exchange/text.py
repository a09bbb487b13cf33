"""Text from bytes, whatever program saved them."""

import codecs

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp850", "mac_roman", "cp932", "gb18030"]


def decode_unicode(content: bytes) -> str:
    """UTF-8, -16 or -32, with or without a byte-order mark. Raises UnicodeDecodeError for anything else."""
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return content.decode(encoding).lstrip("\ufeff")
    start = content[:2000]
    if start.count(0) > len(start) / 4:
        return content.decode("utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be")
    return content.decode("utf-8")


def decode(content: bytes) -> str:
    """As `decode_unicode`, or else in the likeliest legacy code page. Digits are the same in all of them."""
    try:
        return decode_unicode(content)
    except UnicodeDecodeError:
        from charset_normalizer import from_bytes

    western = content.decode("cp1252", errors="replace")
    # Detection has little to go on in a table of numbers, so Western text that looks sound is kept.
    if all(letter.isascii() or letter in "²³°º·µ×–’“”\u00a0" or "À" <= letter <= "ÿ" for letter in western):
        strange = sum(not letter.isascii() and letter.isalpha() for letter in western)
        if strange <= sum(letter.isascii() and letter.isalpha() for letter in western) / 3:
            return western
    best = from_bytes(content[:100_000], cp_isolation=_CODE_PAGES).best()
    return content.decode(best.encoding, errors="replace") if best else western
