"""What an instrument writes around its data: named settings, titles and remarks."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from tracker.domain.entries import Batch
from tracker.domain.text import fold, listed
from tracker.formats.tables.delimited import split_line
from tracker.formats.tables.headers import key
from tracker.formats.tables.verdict_columns import flag_named, is_of_another_time
from tracker.formats.values.numbers import is_missing, looks_numeric
from tracker.formats.values.verdicts import reports_a_failure, tells_of_a_break, tells_of_failure, verdicts_in
from tracker.formats.values.words import OUTCOMES, YES_OR_NO, meaning

COMMENT_MARK = re.compile(r"^(?:[#%;!*']+|//)\s*")
_NAME_AND_VALUE = re.compile(r"([^\W\d][^:=]*?)\s*(?:=|:(?!\d\d\b(?<=\d:\d\d)))\s*(.*)")
_UNIT_OF_A_NAME = re.compile(r"\s*[\[(]([^\[\]()]*)[\])]\s*:?$")
_VERDICT = re.compile(
    r"\b(?:result|outcome|verdict|status|judge?ment|pass fail|comment|\w*ergebnis|bewertung|résultat|resultado|esito|"
    r"результат|итог|заключение|判定|结果)\b"
)
_HOW_IT_ENDED = re.compile(r"\b(?:reason|stopped|ended|terminated|aborted|remarks?|notes?|comments)\b")
_WHAT_TO_DO = re.compile(
    r"\b(?:on|when|if|stop|action|mode|beep\w*|alarm|save|output|trigger|filter|coupling|\w*type)\b"
)
_COUNT_OF_FAILURES = re.compile(
    r"(?:(?:number|no) of |total )?(?:failures|fails|failed (?:waveforms|samples|cycles|steps|points|frames)|"
    r"(?:mask )?violations|(?:fail|failure) count)"
)
_ALARM_STATE, _ALARMED = re.compile(r"alarm (?:status|state)"), ("alarm", "triggered", "tripped")
_OVERALL = ("result", "test result", "outcome", "verdict")
_IF_MEANT = ' If it was meant to break, amend its outcome, or put a line "Result: PASS" in such files.'
_SHOWN = 40


@dataclass(frozen=True, slots=True)
class Setting:
    name: str  # all of a title or a remark
    values: tuple[str, ...] = ()  # a value and its unit, or one for each channel
    below: bool = False  # it follows the samples

    def __str__(self) -> str:
        return f"{self.name} = {' '.join(self.values)}"[:200] if self.values else self.name[:200]

    @property
    def key(self) -> str:
        """Its name in small letters, without unit or signs."""
        return key(_UNIT_OF_A_NAME.sub("", self.name))

    @property
    def unit_in_name(self) -> str:
        match = _UNIT_OF_A_NAME.search(self.name)
        return match[1] if match else ""


def settings_in(rows: Iterable[Sequence[str]], delimiter: str | None) -> list[Setting]:
    return [setting for row in rows if (setting := _setting(row, delimiter))]


def _setting(row: Sequence[str], delimiter: str | None) -> Setting | None:
    cells = [cell for cell in row if cell]
    if delimiter == " " or (delimiter == "," and cells and re.search("[\t;]", cells[0][1:])):
        cells = [delimiter.join(cells)]  # it was split at marks that are not its own
    if cells:
        cells[0] = COMMENT_MARK.sub("", cells[0])
    cells = [cell for cell in cells if cell]
    if not any(map(str.isalnum, "".join(cells))):
        return None
    if len(cells) == 1 and (sign := next((sign for sign in "\t;|" if sign in cells[0]), None)):
        cells = [cell for cell in split_line(cells[0], sign) if cell] or cells
    if match := _NAME_AND_VALUE.fullmatch(cells[0]):
        if delimiter == "," and len(cells) == 2 and match[2][-1:].isdecimal() and cells[1][0].isdecimal():
            return Setting(match[1], (f"{match[2]},{cells[1]}",))  # one number, with a comma in it
        cells = [match[1], match[2], *cells[1:]]
    elif len(cells) == 1 and delimiter != ",":
        cells = split_line(cells[0], ",") or cells
    return Setting(cells[0], tuple(cell for cell in cells[1:] if cell))


def values_of(settings: Sequence[Setting], names: re.Pattern[str]) -> tuple[str, ...]:
    """Those of the last setting that has one of these names."""
    return next((s.values for s in reversed(settings) if s.values and names.fullmatch(s.key)), ())


def tell_of_settings(batch: Batch, settings: Sequence[Setting]) -> None:
    """Names them, and heeds one that says that the test failed. A pass is left to the values."""
    if settings:
        batch.reading.append(f"settings and remarks: {listed(list(dict.fromkeys(map(str, settings))), _SHOWN)}")
    settings = [setting for setting in settings if not is_of_another_time(setting.name)]
    passed = any(s.key in _OVERALL and s.values and meaning(s.values[0], OUTCOMES) == "pass" for s in settings)
    for setting in settings:
        broke = _reports_a_failure(setting) and tells_of_a_break(" ".join((setting.name, *setting.values)))
        if broke and passed:
            batch.notices.append(f'The file says "{setting}", and also that it passed, so it was meant to break.')
            continue
        aborted = any(meaning(value, OUTCOMES) == "aborted" for value in setting.values)
        outcome = "fail" if _tells_of_failure(setting) else "aborted" if aborted else None
        plainly = outcome == "fail" and not _WHAT_TO_DO.search(setting.key)
        if _reports_a_failure(setting):
            outcome, plainly = "fail", True
        if outcome and (plainly or _VERDICT.search(setting.key)):
            batch.notices.append(
                f'The file says "{setting}", so the test\'s outcome is {outcome}.{_IF_MEANT if broke else ""}'
            )
            for entry in batch.entries:
                entry.fields["outcome"] = "fail" if entry.fields.get("outcome") == "fail" else outcome
        elif outcome == "fail" or _may_be_bad_news(setting):
            batch.notices.append(f'The file says "{setting}". If that is the test\'s outcome, record it.')


def _reports_a_failure(setting: Setting) -> bool:
    """In a sentence. `Cracked beam` may be a title, and `Crack detected` only the name of a setting."""
    if not (setting.below or _VERDICT.search(setting.key) or _HOW_IT_ENDED.search(setting.key)):
        return False
    line = f"{setting.name}: {' '.join(setting.values)}"
    named = setting.values and reports_a_failure(setting.name)
    to_do = setting.values and _WHAT_TO_DO.search(setting.key.removeprefix("stop reason"))
    return reports_a_failure(line) and not (named or to_do)


def _tells_of_failure(setting: Setting) -> bool:
    if not setting.values:  # a remark of one word may be a title
        return tells_of_failure(setting.name) and not setting.key.startswith(("failure", "bad", "reject", "scrap"))
    if (flag := flag_named(setting.name)) and "fail" in verdicts_in(setting.values, flag).values():
        return True
    if _COUNT_OF_FAILURES.fullmatch(setting.key):
        return any(value.isdecimal() and int(value[:9]) for value in setting.values)
    alarmed = _ALARM_STATE.fullmatch(setting.key) and any(fold(value) in _ALARMED for value in setting.values)
    return bool(alarmed) or any(map(tells_of_failure, setting.values))


def _may_be_bad_news(setting: Setting) -> bool:
    """An error code, or a result in words that are not understood."""
    unclear = [
        value for value in setting.values if not (looks_numeric(value) or is_missing(value) or meaning(value, OUTCOMES))
    ]
    if setting.key in _OVERALL:
        return bool(unclear) and not looks_numeric(setting.values[0])
    return setting.key in ("error code", "fault code", "alarm") and any(
        meaning(value, YES_OR_NO) != "no" and fold(value) not in ("off", "none", "ok") for value in setting.values
    )
