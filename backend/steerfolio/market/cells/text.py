"""Bytes to text: byte-order marks, UTF-16 and legacy code pages."""

import codecs
import re
import unicodedata
from collections.abc import Callable

from steerfolio.market.log import Log, quoted

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1254": "Turkish",
    "cp932": "Japanese",
    "gb18030": "Simplified Chinese",
    "cp950": "Traditional Chinese",
    "cp949": "Korean",
    "mac_roman": "old Macintosh",
    "cp850": "DOS",
}
_SAMPLE = 1 << 16
_NOT_TABLES = {
    r"%PDF": "a PDF document",
    r"\s*<(?i:!doctype|html|\?xml|table|head)": "a web page or XML, which often means a failed download",
    r'\s*(\[\s*)?\{\s*"': "JSON, which often means a failed download",
    r"(?s:.*?)[\0-\x08]": "not text",
}


def decode(data: bytes, encoding: str | None, known: Callable[[str], bool], log: Log) -> tuple[str, str]:
    """The text with "\\n" for line ends, and its encoding. Words that are `known` tell code pages apart."""
    certain = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    name = certain or encoding or _unicode(data)
    try:
        text = data.decode(name or "latin-1")
    except (UnicodeError, LookupError, ValueError):
        log.refuse_file(f"The file is not text in the encoding {quoted(name or '')}. Save it as UTF-8.")
    for pattern, what in _NOT_TABLES.items():
        if re.match(pattern, text[:4096].rstrip("\0")):
            log.refuse_file(f"The file is {what}. Upload a table as CSV, xlsx or Parquet.")
    if name is None:
        name, text = _damaged_utf8(data, log) or _legacy(data, known, log)
    text = unicodedata.normalize("NFC", text).replace("\u00a0", " ")
    text = text.replace("\ufeff", "").replace("\u200b", "").rstrip("\0\x1a")
    return re.sub(r"\r+\n|\r", "\n", text) if "\r" in text else text, name


def _unicode(data: bytes) -> str | None:
    head = data[:4096]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and min(even, odd) < len(head) / 50:
        return "utf-16-le" if odd > even else "utf-16-be"
    try:
        return "utf-8" if data.isascii() or data.decode() else None
    except UnicodeDecodeError:
        return None


def _damaged_utf8(data: bytes, log: Log) -> tuple[str, str] | None:
    """UTF-8 with a stray byte, which a code page would turn into nonsense throughout."""
    text = data.decode(errors="replace")
    strays = text.count("\ufffd")
    if len(text) - len(text.encode("ascii", "ignore")) <= 4 * strays:
        return None
    line = text.count("\n", 0, text.index("\ufffd")) + 1
    log.warn("encoding", f"Some bytes are not UTF-8, first in row {line}. Check the text there.")
    return "utf-8", text


def _legacy(data: bytes, known: Callable[[str], bool], log: Log) -> tuple[str, str]:
    """The code page in which most words make sense. Digits read the same in all, so doubt only warns."""
    lines = [line for line in data[: 16 * _SAMPLE].splitlines()[:2000] if not line.isascii()]
    sample = b"\n".join(lines[:200])
    fitting = [name for name in _CODE_PAGES if _fits(data, name)]
    scores = {name: sum(map(known, _foreign_words(sample.decode(name, "ignore")))) for name in fitting}
    name = max(fitting, key=scores.__getitem__)
    if not scores[name] and re.search(rb"[\x80-\xff]{4}", sample):
        from charset_normalizer import from_bytes

        best = from_bytes(sample, cp_isolation=fitting).best()
        name = best.encoding if best else name
    text = data.decode(name)
    words = _foreign_words(sample.decode(name, "ignore"))
    if doubtful := [word for word in words if not known(word)] or not words:
        example = f", which gives {quoted(doubtful[0])}" if isinstance(doubtful, list) else ""
        others = [
            log.setting(f"Read as {_CODE_PAGES[page]}", encoding=page) for page in fitting if page != name
        ]
        log.warn(
            "encoding", f"The file is not UTF-8, and was read as {name}{example}. Check the names.", *others
        )
    return name, text


def _fits(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True


def _foreign_words(text: str) -> list[str]:
    return [word for word in dict.fromkeys(re.split(r'[,;|\t\n"]', text)) if not word.isascii()]
