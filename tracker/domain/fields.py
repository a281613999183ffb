"""The fields of a test and of a defect that people set. Each is one line here.

A line gives the Python keyword with its type, and what the other surfaces need. The commands, filters, HTTP API, forms,
import and export all take theirs from these tables.
"""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Annotated, Any, Literal, TypedDict

from tracker.domain.records import SEVERITY_RANK

Kind = Literal["text", "lines", "word", "date", "day", "hours", "count", "share", "pairs", "numbers", "names"]
_PLAIN_TYPES: dict[Kind, Any] = {"hours": float, "share": float, "count": int, "pairs": dict[str, str]}


@dataclass(frozen=True, slots=True)
class Field:
    label: str  # on forms and pages, and in reports, which translate it
    help: str
    headers: str = ""  # a table's other headers for it, the likeliest first
    kind: Kind = "text"
    words: tuple[str, ...] = ()  # the values of a "word"
    noun: str = ""  # as a message about a bad value calls it
    # These are the keyword, unless they are given.
    name: str = ""  # in the record and in results
    option: str = ""  # on the command line
    header: str = ""  # in a table
    keyword: str = ""

    @property
    def plain_type(self) -> Any:
        """That of its value in JSON."""
        return _PLAIN_TYPES.get(self.kind, str)


# fmt: off
class Labels(TypedDict, total=False):
    """The fields by which tests are selected."""

    stage: Annotated[str | None, Field("Stage", "The stage, such as bench.", "phase|test stage|этап|стадия")]
    kind: Annotated[str | None, Field(
        "Kind", "The kind of test, such as vibration.", "type|test type|test kind|вид|вид испытания|вид испытаний|тип",
    )]
    category: Annotated[str | None, Field(
        "Category", "The category, such as qualification.", "test category|категория",
    )]
    article: Annotated[str | None, Field(
        "Article", "The article's serial number.",
        "serial|serial number|serial no|sn|s n|dut|dut id|uut|specimen|testpiece|изделие|заводской номер|зав no|"
        "серийный номер|образец|specimen label|specimen id|specimen no|uut serial number|unit serial|seriennummer",
    )]
    configuration: Annotated[str | None, Field(
        "Configuration", "The design's configuration.",
        "config|build|version|конфигурация|исполнение|версия|build standard|design revision|design rev|design|"
        "hardware revision|hardware rev|hardware version|hw revision|hw rev|hw version|mod state|revision|rev|"
        "bauzustand|ревизия|модификация",
    )]


class Filters(Labels, total=False):
    """The labels select tests, and a component selects defects."""

    component: Annotated[str | None, Field("Component", "The component, with its parts.")]


class TestFields(Labels, total=False):
    planned: Annotated[str | None, Field(
        "Planned test", "The planned test that it is a run of. It gives the stage, kind and category.",
        "planned test|planned id|planned test id|plan id|plan item|плановое испытание|пункт программы",
    )]
    operator: Annotated[str | None, Field(
        "Operator", "Who ran it.", "tester|technician|оператор|испытатель|исполнитель",
    )]
    date: Annotated[str | datetime.date | None, Field(
        "Date", "When it was run, such as 2026-03-04 or 2026-03-04 14:30.",
        "test date|datetime|date time|timestamp|started|start|дата|дата испытания|дата и время|datum", "date",
    )]
    duration: Annotated[float | None, Field(
        "Duration", "How long it ran.", "duration hours|duration h|hours|длительность|продолжительность", "hours",
    )]
    together: Annotated[str | None, Field(
        "Started together", "A name shared by tests that started at the same moment, whatever their dates.",
    )]
    outcome: Annotated[str | None, Field(
        "Outcome", "Without one, it follows from the defects and limits.",
        "result|verdict|results|test result|pass fail|passed|pass|ok|success|годен|ergebnis|результат|исход|итог|"
        "заключение",
        "word", ("pass", "fail", "aborted", "running"), "An outcome",
    )]
    fixed: Annotated[int | None, Field(
        "Defects fixed", "Closes this many of the oldest open defects.", "fixes|defects fixed|устранено|исправлено",
        "count",
    )]
    note: Annotated[str | None, Field(
        "Notes", "Free text.", "note|comment|comments|remarks|remark|примечание|примечания|комментарий", "lines",
        name="notes", header="notes",
    )]
    attributes: Annotated[Mapping[str, str] | None, Field(
        "Attributes", "Anything else, each as NAME=TEXT.", kind="pairs", option="attribute",
    )]


class _Action(TypedDict, total=False):
    description: Annotated[str | None, Field(
        "Description", "What was seen, at length.", "details|problem description|symptom|symptoms|описание", "lines",
    )]
    cause: Annotated[str | None, Field(
        "Cause", "Its root cause, in a few words. Defects are ranked by it.",
        "root cause|failure cause|cause of failure|probable cause|ursache|причина|причина отказа|причина дефекта",
    )]
    action: Annotated[str | None, Field(
        "Action", "What is done to fix it.",
        "corrective action|corrective actions|actions|action taken|countermeasure|remedy|fix|maßnahme|мероприятие|"
        "мероприятия|корректирующее действие|доработка", "lines",
    )]
    owner: Annotated[str | None, Field(
        "Owner", "Who is to fix it.",
        "assignee|assigned to|responsible|action owner|verantwortlich|ответственный|исполнитель",
    )]
    due: Annotated[str | datetime.date | None, Field(
        "Due", "The day by which it is to be fixed, such as 2026-05-01.",
        "due date|due by|due on|deadline|target date|termin|fällig|срок|срок устранения", "day",
    )]
    link: Annotated[str | None, Field(
        "Link", "Its address or key in another tracker.", "url|issue url|issue link|ticket|jira|ссылка",
    )]


class _Rating(TypedDict, total=False):
    component: Annotated[str | None, Field(
        "Component", "The component that it is in.", "subsystem|baugruppe|компонент|узел|подсистема|агрегат",
    )]
    severity: Annotated[str | None, Field(
        "Severity", "Minor is the same as low, and major as high.",
        "criticality|schwere|schweregrad|критичность|серьезность|значимость",
        "word", tuple(SEVERITY_RANK), "A severity",
    )]
    fix_class: Annotated[str | None, Field(
        "Class", "A: it stays. BC: it is fixed during the test. BD: after it.", "classification|класс",
        "word", ("A", "BC", "BD"), "A defect's class", option="class", header="class",
    )]
    effectiveness: Annotated[float | None, Field(
        "Fix effectiveness", "The share of its failures that the fix removes, from 0 to 1.",
        "fix effectiveness|fef|эффективность", "share", noun="A fix's effectiveness",
    )]


class DefectFields(_Rating, _Action, total=False):
    pass


class _Titled(TypedDict, total=False):
    title: Annotated[str | None, Field(
        "Title", "What is wrong.", "defect title|summary|subject|description|описание|название|наименование",
    )]
# fmt: on


def _table(keywords: type) -> tuple[Field, ...]:
    fields = []
    for keyword, annotation in keywords.__annotations__.items():
        (field,) = annotation.__metadata__
        unstated = [name for name in ("noun", "name", "option", "header", "keyword") if not getattr(field, name)]
        fields.append(replace(field, **dict.fromkeys(unstated, keyword)))
    return tuple(fields)


LABEL_FIELDS = _table(Labels)
FILTER_FIELDS = _table(Filters)
TEST_FIELDS = _table(TestFields)
ACTION_FIELDS = _table(_Action)
DEFECT_DETAILS = _table(DefectFields)
DEFECT_FIELDS = (*_table(_Titled), *DEFECT_DETAILS)
LABELS = tuple(field.name for field in LABEL_FIELDS)


def names(fields: tuple[Field, ...], *kinds: Kind) -> tuple[str, ...]:
    """Of all those fields, or of those of some kinds."""
    return tuple(field.name for field in fields if not kinds or field.kind in kinds)
