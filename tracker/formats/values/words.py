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
    "pass": "passed|passes|ok|okay|o.k|p|success|successful|succeeded|good|go|accept|accepted|acceptable|conforms|"
    "conforming|compliant|complies|sat|satisfactory|in spec|in tolerance|within limits|✓|✔|✅|☑|√|○|〇|"
    "годен|годна|годно|годный|успех|успешно|норма|в норме|пройден|пройдено|прошел|соответствует|соотв|зачет|ок|"
    "положительный|выдержал|исправен|удовлетворительно|"
    "io|i.o|i. o|in ordnung|bestanden|gut|erfolgreich|conforme|réussi|reussi|bon|succès|aprobado|apto|correcto|pasa|"
    "aprovado|superato|geslaagd|goed|goedgekeurd|cumple|양품|godkänd|zaliczony|pozytywny|zgodny|vyhovuje|geçti|uygun|合格|良|良品|通过|通過|합격",
    "fail": "failed|fails|failure|f|nok|n.ok|n/ok|not ok|ng|n/g|ko|no go|no-go|nogo|bad|reject|rejected|not passed|"
    "did not pass|no good|unsuccessful|unacceptable|unsat|unsatisfactory|nonconforming|non-conforming|non-compliant|"
    "noncompliant|defective|faulty|broken|scrap|scrapped|out of spec|out of tolerance|oos|oot|✗|✘|✕|✖|×|❌|☒|"
    "отказ|не годен|негоден|не годна|не годно|негодный|брак|неудача|неуспешно|не пройден|не пройдено|не прошел|"
    "не соответствует|не соотв|незачет|отрицательный|не выдержал|неисправен|не норма|не в норме|неудовлетворительно|"
    "nio|n.i.o|n. i. o|nicht in ordnung|nicht bestanden|durchgefallen|fehlgeschlagen|ausschuss|ausfall|ausgefallen|"
    "schlecht|non conforme|échec|echec|échoué|mauvais|fallo|falla|fallido|rechazado|no apto|no conforme|no pasa|"
    "reprovado|falha|não conforme|fallito|non superato|scarto|gefaald|afgekeurd|underkänd|niezaliczony|negatywny|"
    "niezgodny|nevyhovuje|kaldı|uygun değil|不合格|不良|不良品|失败|失敗|불합격|불량|no cumple|"
    "does not comply|does not conform",
    "aborted": "abort|interrupted|cancelled|canceled|terminated|error|timeout|skipped|not run|прерван|прервано|"
    "отменен|отменено|не проводилось|abgebrochen",
    "running": "still running|in progress|ongoing|on test|still on test|under test|läuft|läuft noch|laufend|en cours|"
    "en curso|en marcha|en fonctionnement|работает|продолжается|идет|в работе",
}
_STATES: dict[State, str] = {
    "open": "opened|new|reopened|re-opened|in progress|to do|todo|backlog|selected for development|assigned|active|"
    "accepted|confirmed|triage|triaged|investigating|under investigation|in analysis|in review|under review|in work|"
    "pending|on hold|blocked|waiting|feedback|unresolved|deferred|postponed|won't fix|won’t fix|wontfix|won't do|"
    "will not fix|not a bug|invalid|duplicate|cannot reproduce|can't reproduce|worksforme|works as designed|rejected|"
    "declined|cancelled|canceled|not planned|incomplete|offen|neu|in arbeit|in bearbeitung|ouvert|en cours|abierto|"
    "открыт|открыта|открыто|новый|новая|в работе|к выполнению|отложен|отклонен",
    "fixed": "resolved|corrected|closed|done|complete|completed|implemented|in test|in testing|in qa|ready for test|"
    "ready for testing|ready for qa|erledigt|behoben|geschlossen|résolu|corrigé|fermé|resuelto|cerrado|"
    "устранен|устранено|исправлен|исправлено|закрыт|закрыта|закрыто|решен|решена|готово|выполнено",
    "verified": "validated|verifiziert|vérifié|verificado|проверен|проверено",
    "waived": "допущен|разрешен",
}
OUTCOMES = _vocabulary(_OUTCOMES)
STATES = _vocabulary(_STATES)
SEVERITIES = _vocabulary(
    dict.fromkeys(SEVERITY_RANK, "")
    | {
        "low": "trivial|4 - low|niedrig|gering|низкая",
        "minor": "малозначительный|незначительный",
        "medium": "3 - medium|mittel|средняя",
        "high": "2 - high|hoch|высокая",
        "major": "значительный",
        "critical": "blocker|1 - critical|catastrophic|kritisch|критический|критичный",
    }
)
YES_OR_NO = _vocabulary(
    {
        "yes": "y|true|да|истина|1|ja|wahr|oui|vrai|sí|si|sim|tak|是|positivo",
        "no": "n|false|нет|ложь|0|nein|falsch|non|não|nie|否|negativo",
    }
)
FIX_CLASSES = _vocabulary({"A": "А", "BC": "ВС", "BD": ""})


def vocabulary_of(field: Field) -> Mapping[str, str]:
    synonyms: dict[str, Mapping[str, str]] = {"outcome": OUTCOMES, "severity": SEVERITIES, "fix_class": FIX_CLASSES}
    return synonyms.get(field.name) or _vocabulary(dict.fromkeys(field.words, ""))


def meaning(text: str, vocabulary: Mapping[str, W]) -> W | None:
    return vocabulary.get(fold(text).replace("ё", "е").rstrip(".!\ufe0f"))


def word(text: str, vocabulary: Mapping[str, W], what: str) -> W:
    found = meaning(str(text), vocabulary)
    if found is None:
        *others, last = dict.fromkeys(vocabulary.values())
        raise InputError(f'{what} is {", ".join(others)} or {last}; "{text}" is none of them.')
    return found
