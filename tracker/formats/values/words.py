"""The words that people use for outcomes, states and severities."""

from collections.abc import Mapping
from typing import TypeVar

from tracker.domain.errors import InputError
from tracker.domain.fields import Field
from tracker.domain.records import SEVERITY_RANK, Outcome, State
from tracker.domain.text import fold

W = TypeVar("W", bound=str)


def _vocabulary(synonyms: dict[W, str]) -> dict[str, W]:
    return {fold(text): name for name, texts in synonyms.items() for text in f"{name}|{texts}".split("|") if text}


_OUTCOMES: dict[Outcome, str] = {
    "pass": "passed|ok|okay|p|success|successful|good|go|accepted|✓|✔|годен|годна|годно|успех|успешно|норма|"
    "пройден|пройдено|прошел|соответствует|зачет|ок|положительный",
    "fail": "failed|failure|f|nok|not ok|ng|no go|no-go|nogo|bad|rejected|✗|✘|отказ|не годен|негоден|не годна|не годно|"
    "брак|неудача|неуспешно|не пройден|не пройдено|не прошел|не соответствует|незачет|отрицательный",
    "aborted": "abort|interrupted|cancelled|canceled|terminated|error|timeout|skipped|not run|прерван|прервано|"
    "отменен|отменено|не проводилось",
}
_STATES: dict[State, str] = {
    "open": "opened|new|reopened|in progress|открыт|открыто|новый|в работе",
    "fixed": "resolved|corrected|closed|устранен|устранено|исправлен|исправлено|закрыт",
    "verified": "проверен|проверено",
    "waived": "допущен|разрешен",
}
OUTCOMES = _vocabulary(_OUTCOMES)
STATES = _vocabulary(_STATES)
SEVERITIES = _vocabulary(
    dict.fromkeys(SEVERITY_RANK, "")
    | {
        "low": "trivial|низкая",
        "minor": "малозначительный|незначительный",
        "medium": "средняя",
        "high": "высокая",
        "major": "значительный",
        "critical": "blocker|catastrophic|критический|критичный",
    }
)
YES_OR_NO = _vocabulary({"yes": "y|true|да|истина|1", "no": "n|false|нет|ложь|0"})
FIX_CLASSES = _vocabulary({"A": "А", "BC": "ВС", "BD": ""})


def vocabulary_of(field: Field) -> Mapping[str, str]:
    synonyms: dict[str, Mapping[str, str]] = {"outcome": OUTCOMES, "severity": SEVERITIES, "fix_class": FIX_CLASSES}
    return synonyms.get(field.name) or _vocabulary(dict.fromkeys(field.words, ""))


def meaning(text: str, vocabulary: Mapping[str, W]) -> W | None:
    return vocabulary.get(fold(text).replace("ё", "е").rstrip(".!"))


def word(text: str, vocabulary: Mapping[str, W], what: str) -> W:
    found = meaning(str(text), vocabulary)
    if found is None:
        *others, last = dict.fromkeys(vocabulary.values())
        raise InputError(f'{what} is {", ".join(others)} or {last}; "{text}" is none of them.')
    return found
