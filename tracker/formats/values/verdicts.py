"""What the cells of a column of verdicts say. What a mark means may depend on the other cells."""

import re
from collections.abc import Collection
from typing import Literal

from tracker.domain.text import fold, words_of
from tracker.formats.values.numbers import is_missing
from tracker.formats.values.words import OUTCOMES, YES_OR_NO, meaning

Said = Literal["pass", "fail", "aborted", "running", "not run"]
Flag = Literal["failed", "passed", "censored", "life"]  # what a yes means in a column; a life is an age at failure

_NOT_RUN = (
    "untested|not tested|not started|not executed|not yet run|no run|unexecuted|notrun|not done|not performed|"
    "nt|n/t|blocked|pending|planned|scheduled|queued|todo|to do|tbd|wip|executing|"
    "not completed|retest|on hold|deferred|postponed|draft|ready|not applicable|skip|ausstehend|geplant|"
    "nicht getestet|nicht geprüft|non testé|à faire|pendiente|pendente|не испытан|не испытывался|не проводился|"
    "не выполнен|запланирован|запланировано|заблокирован|未测试|未実施|active"
)
# A row that says that it is running has begun only where it has hours or results, which is for its reader to tell.
_WORDS: dict[str, Said] = {
    **{word: "not run" if said == "running" else said for word, said in OUTCOMES.items()},
    **dict.fromkeys(_NOT_RUN.split("|"), "not run"),
}
_TICKS, _EXES = {"✓", "✔", "✅", "☑", "√", "+", "○", "〇", "o"}, {"x", "х", "*"}
_DASHES = {"-", "–", "—", "−"}
_RAN_OUT = {
    "suspended",
    "suspension",
    "censored",
    "survived",
    "run-out",
    "runout",
    "run out",
    "unfailed",
    "durchläufer",
}
_RAN_OUT |= {"no failure", "not failed", "suspendido", "suspendu", "приостановлено", "без отказа"}
_SURVIVED = {"s", "c", *_RAN_OUT}
_BROKE = re.compile(r"fractur|broke|ruptur|cracked|bruch|разруш|излом")
_WHICH_WAY = re.compile(r"(?:hi|lo|high|low|upper|lower|arc|short|open|[hlu])[ -](?:fail|ng)", re.IGNORECASE)
_WHAT_FAILED = re.compile(r"^(?:(?:the|test|overall|final|unit|uut|dut|prüfung|испытание|тест) )+", re.IGNORECASE)
_FAILED_WITH_A_CAUSE = re.compile(
    r"([^\W\d_]{2,}(?: [^\W\d_]+){0,2}?)\s*(?:[-–—:;,(\[/*_]|\d| (?:at|in|on|by|due|after) )"
)
_HARM = re.compile(
    r"\b(?:fail|burst\b(?! test)|broke|crack|fractur|ruptur|leaked|leaking|seiz|smoke|melt|damage|отказ|разруш|"
    r"(?:did|does) not (?:hold|pass|meet|start|work)|out of (?:spec|tol)|undicht|gebrochen|gerissen|shatter|"
    r"overheated|caught fire|no (?:output|response)\b|nicht bestanden|ausgefallen|течь|трещин|заклин|сгорел|"
    r"не (?:выдерж|соответств)|swoll|swell|bulg|vented|explo[ds]|blew|blown|burn(?:t|ed)(?![- ]in)|"
    r"scorch|charred|shorted|stuck|"
    r"jammed|snapped|dead\b(?! ?(?:band|weight|time|load|zone|volume))|doa\b|bricked|crashed|froze\b|"
    r"(?:stopped|quit) (?:work|respond|runn)|unresponsive|inoperative|malfunction|defective|faulty|"
    r"too (?:high|low|loud|noisy|hot|slow|weak|tight|loose)|(?:limit|spec|tolerance)s? exceeded|"
    r"(?:exceed\w*|over|above|below|outside|beyond) (?:the |of )?(?:upper |lower )?(?:limit|spec|tol))"
)
_DID_NOT_WORK = re.compile(
    r"(?:\bnot|n['’]t|\bcannot|\bunable to) (?:boot|start|work|power|turn on|respond|charge|function|operate|"
    r"hold|pass|meet)(?:ing)?\b|\bno (?:boot|power|display|signal|comms?)$"
)
_HARMLESS = re.compile(
    r"(?<![\d.,])\b(?:0|zero) (?:fail|crack)\w*|\bcrack(?:ing)? pressure|\bfail-?(?:safe|over)\b|"
    r"\b(?:check|inspect|examin)\w* for \w+\W+none\b|\b(?:below (?:the )?upper|above (?:the )?lower) limit"
)
_A_BREAK = re.compile(
    r"(?:(?:notes?|remarks?|comments?|(?:stop|end) reason)\W+)?(?:(?:the )?(?:sample|specimen|coupon) )?"
    r"(?:burst|broke|fractured|ruptured)(?: (?:at|after) [\d.,]+ ?[^\s,;]*)?\W*"
)
_DENIED = re.compile(
    r"\b(?:no|not|non|never|without|kein\w*|nicht|ohne|без|не|нет)\b"
    r"(?! (?:hold|pass|meet|start|work|output$|response$|bestanden|выдерж|соответств))"
)
_AN_EVENT = re.compile(
    r"\b(?:failed|broke|cracked|fractured|ruptured|leaked|seized|melted|shattered|overheated|caught fire|"
    r"burst (?:at|after|during)|(?:failure|fault|leak|leakage|crack|damage|fracture|rupture)s? (?:was |were )?"
    r"(?:detected|occurred|observed|found)|(?:stopped|aborted|terminated|ended|stop reason|end reason)\W+"
    r"(?:\w+ ){0,4}(?:failure|fault|leak)|(?:did|does) not (?:hold|pass|meet)|nicht bestanden|ausgefallen|undicht|"
    r"gebrochen|gerissen|отказал\w*|разрушил\w+|не (?:выдержал|соответству)\w*)\b"
)
_NO_EVENT = re.compile(
    r"\b(?:if|when|unless|until|shall|must|should|means|indicates?|denotes?|marked|previous\w*|wenn|если)\b|^\W*\w? ?=|"
    r"\b(?:0|zero|none|false|off)\b(?![.,]\d)|\bfailed (?:\w+ )?(?:are|is)\b|\b(?:of|an?|after|for) (?:the )?failed\b"
)

_FAILED_AT = re.compile(
    r"(?:failed|failure|broke) (?:at|after)(?: hours?| cycles?)?|(?:time|hours|age|cycles?) (?:of|at|to) failure|"
    r"failure (?:time|hours|cycles?)|ttf"
)


def is_age_at_failure(header: str) -> bool:
    return bool(_FAILED_AT.fullmatch(" ".join(words_of(header))))


def verdicts_in(cells: Collection[str], flag: Flag | None = None) -> dict[str, Said]:
    """Of these distinct cells, those that are understood."""
    if flag == "life":
        return {cell: "pass" if cell[0] in ">≥" else "fail" for cell in cells if not is_missing(cell)}
    folded = {cell: fold(cell).rstrip("\ufe0f") for cell in cells}
    marks = _marks(set(folded.values()), flag)
    said = {cell: marks.get(folded[cell]) or _answer(cell, flag) or _in_words(cell) for cell in cells}
    return {cell: verdict for cell, verdict in said.items() if verdict}


def tells_of_failure(text: str) -> bool:
    """`FAIL (leak)`, or `Test failed`. A lone F is more often Fahrenheit."""
    bare = _WHAT_FAILED.sub("", text.strip("*#!-= "))
    return (len(bare) > 1 or not bare.isalpha()) and _in_words(bare) == "fail"


def tells_of_run_outs(cells: Collection[str]) -> bool:
    """They are the remarks of a life test: some say that a specimen ran out, and any others that one broke."""
    return not _RAN_OUT.isdisjoint(map(fold, cells)) and len(verdicts_in(cells, "censored")) == len(cells)


def says_no_failure(text: str) -> bool:
    """As people write for a survivor, where others have a mode of failure."""
    return (
        is_missing(text)
        or fold(text).replace("_", " ") in {*_RAN_OUT, "none", "ok", "end", "end of test"}
        or is_running(text)
    )


def tells_of_harm(text: str) -> bool:
    """It may tell of a failure, though not in so many words."""
    return bool(_HARM.search(fold(text)))


def asserts_harm(text: str) -> bool:
    """`Cracked at the weld` does, and `no cracks` does not."""
    parts = re.split(r"[,;.]| but ", _HARMLESS.sub("", fold(text)))
    return any(_DID_NOT_WORK.search(part) or (tells_of_harm(part) and not _DENIED.search(part)) for part in parts)


def tells_of_a_break(remark: str) -> bool:
    """And of nothing else, as `Sample burst at 2.4 s` does. A test to destruction ends so even when it passes."""
    return bool(_A_BREAK.fullmatch(fold(remark[:500])))


def reports_a_failure(remark: str) -> bool:
    """`Sample burst at 2.4 s` does. `Burst pressure`, `0 failed` and `F = failed` do not."""
    parts = re.split(r"[,;.] | but ", fold(remark[:500]))
    return any(_AN_EVENT.search(part) and not (_DENIED.search(part) or _NO_EVENT.search(part)) for part in parts)


def is_running(cell: str) -> bool:
    return meaning(cell, OUTCOMES) == "running"


def marks_survivors(cells: Collection[str]) -> bool:
    """As a table of lives does, with `suspended` or `run-out`, or with S beside F."""
    words = {fold(cell) for cell in cells}
    return bool(words & _RAN_OUT) or {"f", "s"} <= words


def is_only_ticked(cells: Collection[str]) -> bool:
    """A blank among such cells may be a failure."""
    return {fold(cell) for cell in cells if not is_missing(cell)} <= _TICKS | _EXES | _RAN_OUT


def _marks(cells: set[str], flag: Flag | None) -> dict[str, Said]:
    passes, failures = set(), set()
    if flag == "failed":
        passes, failures = set(_SURVIVED), _TICKS - {"o"} | _EXES
    elif cells & _TICKS and cells & (_EXES | {"×"}):
        passes, failures = set(_TICKS), set(_EXES)
    elif flag:
        passes = _TICKS - {"o"} | _EXES
    if flag != "failed" and "+" in cells and cells & _DASHES:
        passes, failures = passes | {"+"}, failures | _DASHES
    words = {meaning(cell, OUTCOMES) for cell in cells}
    if flag == "censored" or ("fail" in words and "pass" not in words):
        passes |= _SURVIVED - (set() if flag else {"c"})
    elif "fail" in words or cells <= _RAN_OUT | {c for c in cells if is_running(c)}:
        passes |= _RAN_OUT
    if flag == "censored":
        failures = failures | set(filter(_BROKE.match, cells))
    if "ng" in cells:
        passes.add("g")
    return {mark: "fail" if mark in failures else "pass" for mark in passes | failures}


def _answer(cell: str, flag: Flag | None) -> Said | None:
    answer = meaning(cell.removesuffix(".0"), YES_OR_NO) if flag else None
    return None if answer is None else "fail" if (answer == "yes") == (flag == "failed") else "pass"


def _in_words(cell: str) -> Said | None:
    """`FAIL (leak)` is a failure, but `pass (second try)` is not plainly a pass."""
    bare = cell.strip("✓✔✅✗✘❌⏳\ufe0f*[]() ") or cell
    for spelling in (cell, bare.replace("_", " ")):
        if said := meaning(spelling, _WORDS):
            return said
    if _WHICH_WAY.fullmatch(bare.replace("_", " ")):
        return "fail"
    begun = _FAILED_WITH_A_CAUSE.match(bare)
    return "fail" if begun and meaning(begun[1], OUTCOMES) == "fail" else None
