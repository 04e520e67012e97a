"""Decode a file's bytes as text, detecting the encoding."""

import codecs
import re

from bbeda_core.errors import BBEDAError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = [f"cp{page}" for page in (*range(1250, 1258), 874, 932, 949, 950)] + ["gbk"]
_SPACES = re.compile("[\xa0\u2000-\u200a\u202f\u3000]")
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u202a-\u202e\u2060]|\x1b\\[[0-9;]*m")
_CONTROL = re.compile("[\x00-\x08\x0e-\x1f]")
_LINE_END = re.compile("\r+\n|[\r\x0c\x85\u2028\u2029]")
_LATIN_WORDS = re.compile(r"(?:[\x00-\x7f°€£×–—\u2018’“”«»…\xa0]|[^\W¹²³¼½¾ƒÞþÐð\x00-\x7f])*")
_SAMPLE_BYTES = 20_000


def decode(data: bytes) -> tuple[str, list[str]]:
    """The text with plain spaces and line ends, and a notice if its encoding is a guess."""
    notices = []
    if encoding := _wide_encoding(data):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            raise BBEDAError(
                f"The file is {encoding.upper()} text, but damaged or cut short."
            ) from None
    else:
        try:
            text = data.decode()
        except UnicodeDecodeError:
            data = data.removeprefix(codecs.BOM_UTF8)
            encoding = _code_page(data)
            text = data.decode(encoding, "replace")
            notices.append(
                f"The file is not valid UTF-8, and was read as {encoding}. If names look wrong, "
                "save it as UTF-8; the times are the same either way."
            )
    text = _LINE_END.sub("\n", plain(text).rstrip("\x00\x1a"))
    if control := _CONTROL.search(text):
        line = text.count("\n", 0, control.start()) + 1
        raise BBEDAError(
            f"Row {line} holds a control character, so this is not a text file. Use text, CSV, "
            "JSON, Excel (.xlsx, .xls) or ODS."
        )
    return text, notices


def plain(text: str) -> str:
    """Without the characters that nobody sees, and with one kind of space."""
    return _INVISIBLE.sub("", _SPACES.sub(" ", text))


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero byte beside every digit.
    even, odd = (data[start:_SAMPLE_BYTES:2].count(0) for start in (0, 1))
    if 8 * abs(odd - even) > len(data[:_SAMPLE_BYTES]):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _code_page(data: bytes) -> str:
    """Detectors need prose. A few accents among Latin letters are better judged directly."""
    words = re.findall(rb"[^\x00-@]*[\x80-\xff][^\x00-@]*", _around_first_accent(data))
    sample = b" ".join(words)
    lenient = sample.decode(errors="replace")
    if len(re.findall("[^\x00-\x7f]", lenient)) > 4 * lenient.count("\ufffd"):
        return "utf-8"  # With a stray byte.
    if not re.search(rb"[\x80-\xff]{4}", sample) and re.search(rb"[A-Za-z]{2}", sample):
        for encoding in ("cp1252", "cp1254", "cp1250"):
            if _LATIN_WORDS.fullmatch(sample.decode(encoding, "replace")):
                return encoding
    if not sample.strip(b"\xa0 "):
        return "cp1252"
    from charset_normalizer import from_bytes  # Slow to import.

    best = from_bytes(b" ".join([sample] * 4), cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"


def _around_first_accent(data: bytes) -> bytes:
    first = re.search(rb"[\x80-\xff]", data)
    start = max(0, first.start() - 40) if first else 0
    return b"\n".join(line[:400] for line in data[start : start + _SAMPLE_BYTES].split(b"\n"))
