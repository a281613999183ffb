"""Labels that differ, and were probably meant to be the same."""

import re
from difflib import SequenceMatcher
from functools import lru_cache

from tracker.domain.text import fold, words_of

_LOOK_ALIKES = str.maketrans("авекмнорстух", "abekmhopctyx")  # Cyrillic capitals that pass for Latin ones
_PREFIX = re.compile(
    r"^(?:configuration|config|cfg|revision|rev|version|ver|build|issue|mark|mk|serial|s/?n|unit|no|v(?=\W?\d)"
    r"|конфигурация|исполнение|исп|версия|ред|зав)[\W_]*(?=\w{1,2}\b|\d)"
)
_WHEN = re.compile(
    r"final|initial|first|second|third|last|end|start|re(?:test|check|peat|run)|again|after|before|post|pre|hot|cold|"
    r"warm|ambient|wet|dry|peak|worst|actual|measured|\d(?:st|nd|rd|th)?|повтор\w*|итог\w*|конечн\w+|после"
)
_RELATIVE = ("after", "before", "post", "pre", "during", "nach", "после", "до")  # as in `leak after the soak`
_FILLERS = {"test", "rate", "level", "value", "applied", "total"}  # `leak` says as much as `leak rate`
_DESCRIBING = re.compile(
    r"no|nr|num|number|id|sn|serial|code|ref|limit|spec|tol|tolerance|date|step|run|channel|port|rig|bench|station|"
    r"sensor|gauge|meter|tester|method|class|номер|допуск|датчик|стенд"
)
_SHORTEST_WORD = 4  # in a shorter one, another letter is another name
_LONGEST_ENDING = 3


def is_near_miss(one: str, other: str) -> bool:
    """`RevB`, `rev-b` and `B` are near misses of `Rev B`. `Rev C` is not, nor is `SN-12` of `SN-13`."""
    if fold(one) == fold(other):
        return False
    if bare(one) == bare(other):
        return True
    these, those = _parts(fold(one)), _parts(fold(other))
    return len(these) == len(those) and all(map(_is_same_word, these, those))


def is_spelt_longer(one: str, other: str) -> bool:
    """Either adds to the other, as `Rev B (prod)` and `flight B` do to `Rev B`. `Rev 2.1` does not add to `Rev 1`."""
    short, long = sorted((_label_parts(one), _label_parts(other)), key=lambda parts: (len(parts), len("".join(parts))))
    for start in range(len(long) - len(short) + 1) if short else ():
        if all(map(_may_be_the_word, short, long[start:])):
            return all(len(word) > 1 and word.isalpha() for word in long[:start])
    return False


def _label_parts(label: str) -> list[str]:
    parts = _parts(_PREFIX.sub("", fold(label).replace("_", " ")))
    return [(part.lstrip("0") or "0").translate(_LOOK_ALIKES) for part in parts]


def mentions(text: str, name: str) -> bool:
    """It has every word of the name, with any ending: "Gross leakage" mentions `leak`."""
    words, wanted = words_of(text), words_of(name)
    return bool(wanted) and all(any(_has_the_same_stem(word, other) for other in words) for word in wanted)


def is_another_reading(text: str, name: str) -> bool:
    """`Laek`, `Final leak` and `leak hot` may be readings of `leak`. `Leak limit` and `leak test no` are not."""
    more = [word for word in words_of(text) if not mentions(name, word)]
    dated = bool(more) and (more[0] in _RELATIVE or (len(more) == 1 and bool(_WHEN.fullmatch(more[0]))))
    return is_near_miss(text, name) or (mentions(text, name) and dated)


def is_a_reading_of(text: str, name: str) -> bool:
    """It is that name, or another reading of it."""
    return fold(text) == fold(name) or is_another_reading(text, name)


@lru_cache(maxsize=4096)
def may_stand_for(text: str, name: str) -> bool:
    """As a characteristic's name: `temp` for `temperature`, `test pressure` for `pressure`, `leak` for `leak rate`."""
    if is_a_reading_of(text, name) or mentions(text, name):
        return True
    words, wanted = words_of(text), [word for word in words_of(name) if word not in _FILLERS]
    return bool(wanted) and all(any(_may_be_the_word(word, other) for other in words) for word in wanted)


def only_describes(text: str, name: str) -> bool:
    """`Leak limit` and `leak test no` tell of the `leak`, and do not give it."""
    return any(_DESCRIBING.fullmatch(word) for word in words_of(text) if not mentions(name, word))


def _may_be_the_word(one: str, other: str) -> bool:
    """Also where one is cut short."""
    short, long = sorted((one, other), key=len)
    is_cut = len(short) >= _SHORTEST_WORD and long.isalpha() and long.startswith(short)
    return is_cut or _is_same_word(one, other) or _has_the_same_stem(one, other)


@lru_cache(maxsize=4096)
def bare(label: str) -> str:
    """Less its case, punctuation, leading zeros, a closing ".0", and a word such as Rev before it."""
    text = re.sub(r"(?<=\d)(?:[.,]0+)+$", "", _PREFIX.sub("", fold(label)))
    parts = [part.lstrip("0") or "0" for part in _parts(text)]
    joined = re.sub(r"(?<!\d) | (?!\d)", "", " ".join(parts))  # 1.12 is not 11.2
    return joined.translate(_LOOK_ALIKES) or fold(label)


def numbers_in(label: str) -> str:
    """The same for any two near misses."""
    return " ".join(filter(None, (digits.lstrip("0") for digits in re.findall(r"\d+", fold(label)))))


def _parts(text: str) -> list[str]:
    return re.findall(r"\d+|[^\W\d_]+|[+']", text)


def _is_same_word(one: str, other: str) -> bool:
    """But for one slip of the finger."""
    if one == other or min(len(one), len(other)) < _SHORTEST_WORD or not (one + other).isalpha():
        return one == other
    kept = sum(block.size for block in SequenceMatcher(None, one, other).get_matching_blocks())
    return max(len(one), len(other)) - kept <= 1


def _has_the_same_stem(one: str, other: str) -> bool:
    stem = next((n for n, (a, b) in enumerate(zip(one, other, strict=False)) if a != b), min(len(one), len(other)))
    endings = max(len(one), len(other)) - stem
    return one == other or (stem >= _SHORTEST_WORD and endings <= _LONGEST_ENDING and (one + other).isalpha())
