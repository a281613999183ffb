"""Bytes to text: what the file marks, then strict UTF-8, and only then a guess, which is named."""

import codecs
import re

from tracker.domain.controls import Option
from tracker.domain.errors import InputError
from tracker.domain.notes import Advice
from tracker.formats import east_asian

_MARKS = (  # UTF-32's begins like UTF-16's
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")
_CYRILLIC = ("cp1251", "cp866", "koi8_r", "mac_cyrillic")
_OTHERS = ("cp1252", "cp1250", "cp1253", "cp1254", "cp850", "mac_roman", "gb18030", "cp932", "cp949", "big5")
_WESTERN = set("àáâãäåæçèéêëìíîïñòóôõöøùúûüßœ°±²³µ·×§©®€£½¼¾–—‘’“”„«»…•™\xa0º")
_CENTRAL = ("ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "áéíóöőúüű", "čćđšž")  # the letters of each language
_COMMON_SIGNS = "°±µ·×§©®€–—‘’“”„«»…•™\xa0"
# What those letters look like in cp1252, where no Western text has them so: Si³a, wyjœcie, Mìøení, hõmérséklet.
_MISREAD_CENTRAL = re.compile(
    r"[a-z][¹¿¾][a-z]|[^\W\dm]³[a-zóê]|[³£][a-zó¹ê]{2}|[aiyó]³|œ[cælmnprw]|ñ[cks]|"
    r"ø[íáì]|ì[a-zøèšž]|[øèìù]\w*[ýíášž]|[ýíášž]\w*[øèìù]|[Èè]í|õ\w*[áé]|[áé]\w*õ(?!e)"
)
_SAMPLE = 200_000


class UnknownEncodingError(InputError):
    """`fault` is the message less its way out, for a caller that has another."""

    def __init__(self, fault: str) -> None:
        super().__init__(Advice("{fault} Name its encoding with {option}.", fault=fault, option=Option("encoding")))
        self.fault = fault


def decode(data: bytes, encoding: str | None = None) -> tuple[str, str | None]:
    """The text, and a notice where its encoding had to be guessed."""
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None) or encoding or _wide(data)
    if marked:
        return _decoded(data, marked), None
    if b"\0" in data[:_SAMPLE].rstrip(b"\0"):
        raise InputError("it is not a text file or a spreadsheet.")
    try:
        return _tidy(data.decode()), None
    except UnicodeDecodeError:
        declared = _DECLARED.match(data)
    if declared and not declared[1].lower().startswith(b"utf"):
        return _decoded(data, declared[1].decode()), None
    guess = _guess(data[:_SAMPLE] if not data[:_SAMPLE].isascii() else data)
    text = _decoded(data, guess)
    example = re.search(r"\w{0,12}[^\x00-\x7f]\w{0,12}", text)
    return text, f'Not UTF-8, so read as {guess}, as in "{example and example[0]}".'


def _decoded(data: bytes, encoding: str) -> str:
    try:
        return _tidy(data.decode(encoding))
    except LookupError:
        raise InputError(f'"{encoding}" is not an encoding. Name one like cp1251, cp1252 or utf-16.') from None
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise UnknownEncodingError(f"line {line} is not {encoding}.") from None


def _tidy(text: str) -> str:
    """Less the marks that editors and joined files leave: byte-order marks, and DOS's end of file."""
    return text.replace("\ufeff", "").rstrip("\x1a\0")


def _wide(data: bytes) -> str | None:
    """UTF-16 with no mark: every second byte is a zero, or the 4 of Cyrillic."""
    head = data[:400]
    for name, high in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if 0 in high and high.count(0) + high.count(4) > 0.7 * len(high):
            return name
    return None


def _guess(data: bytes) -> str:
    high = len(re.findall(rb"[\x80-\xff]", data))
    if 2 * sum(len(char.encode()) for char in data.decode(errors="ignore") if char > "\x7f") > 1.6 * high:
        return "utf-8"  # with a damaged place, which decoding then names
    in_words = sum(map(len, re.findall(rb"[\x80-\xff]{3,}", data)))
    # Detectors go wrong on short files, so the commonest cases are tried first.
    best = max(_CYRILLIC, key=lambda name: _russian_share(data, name) + 0.1 * (name == "cp1251"))
    russian = 2 * in_words > high and _russian_share(data, best) > 0.35
    if not russian and _is_central(data):
        return "cp1250"
    if 2 * in_words <= high and _is_western(data):
        return "cp1252"
    words = _is_russian_words(data, "cp1251") or (russian and _is_russian_words(data, best))
    if eastern := east_asian.likeliest(data, only_if_sure=words or _is_western(data)):
        return eastern
    if russian:
        return best
    from charset_normalizer import from_bytes

    match = from_bytes(data, cp_isolation=[*_OTHERS, *_CYRILLIC]).best()
    if match is None:
        raise UnknownEncodingError("it is not UTF-8, and its encoding cannot be told.")
    return match.encoding


def _is_western(data: bytes) -> bool:
    return {char for char in data.decode("cp1252", errors="replace").lower() if char > "\x7f"} <= _WESTERN


def _is_central(data: bytes) -> bool:
    """Its letters are those of one Central European language, and would make no Western words."""
    letters = {char for char in data.decode("cp1250", errors="replace").lower() if char > "\x7f"} - set(_COMMON_SIGNS)
    fits = any(letters <= set(alphabet) for alphabet in _CENTRAL)
    among_latin = re.search(rb"[a-z][\xc0-\xff]|[\x80-\xff][a-z]|[a-z]\xb3", data)
    return fits and bool(among_latin and _MISREAD_CENTRAL.search(data.decode("cp1252", errors="replace")))


def _is_russian_words(data: bytes, encoding: str) -> bool:
    """Only Cyrillic letters and the usual signs, with no sign or capital in the middle of a word."""
    text = data.decode(encoding, errors="replace")
    foreign = re.search(r"[^\x00-\x7fА-яЁёІіЇїЄє№°±µ·«»–—“”…\xa0]", text)
    return not foreign and not re.search("[а-я][А-Я]|[А-Я]{2}[а-я]{2}|[А-я][№±µ«“][А-я]", text)


def _russian_share(data: bytes, encoding: str) -> float:
    """Ten letters make up two thirds of Russian text. Signs that no such text has count against."""
    text = data.decode(encoding, errors="replace")
    letters = [char for char in text.lower() if char > "\x7f"]
    # KOI8 read as cp1251, or the reverse, has its cases swapped, and most text is in small letters.
    common = sum(1 if char in "оеаинтсрвл" else 0.7 if char in "ОЕАИНТСРВЛ" else 0 for char in text)
    foreign = sum(not ("а" <= char <= "я" or char in "ёіїє№°±µ·«»–—“”…\xa0") for char in letters)
    return (common - 3 * foreign - len(re.findall("[а-я][А-Я]", text))) / max(len(letters), 1)
