"""The parts of a plan that a form or a spreadsheet may give, each with its keys as a plan file has them."""

from dataclasses import dataclass
from typing import Any, get_args

from tracker.domain.fields import Field, Kind
from tracker.domain.plan import Basis, Plan, Take
from tracker.domain.records import SEVERITY_RANK
from tracker.domain.text import fold
from tracker.domain.tolerance import Exclusive


@dataclass(frozen=True, slots=True)
class PlanTable:
    name: str  # also that of the plan's attribute
    noun: str
    fields: tuple[Field, ...]  # the first names the item

    @property
    def key(self) -> str:
        return self.fields[0].name

    def items(self, plan: Plan) -> tuple[Any, ...]:
        return tuple(getattr(plan, self.name))

    def find(self, plan: Plan, name: str) -> Any:
        """In any letter case. None where the plan has none."""
        alike = [item for item in self.items(plan) if fold(getattr(item, self.key)) == fold(name)]
        return min(alike, key=lambda item: getattr(item, self.key) != name, default=None)


def _key(name: str, label: str, help: str = "", headers: str = "", kind: Kind = "text", *words: str) -> Field:
    return Field(label, help, headers, kind, words, label, name, name, name, name)


# fmt: off
CHARACTERISTICS = PlanTable("characteristics", "characteristic", (
    _key("name", "Name", "What is measured, such as leak rate.",
         "characteristic|parameter|measurement|quantity|feature|merkmal|характеристика|параметр"),
    _key("unit", "Unit", "As on a drawing, such as mL/min.", "units|uom|einheit|единица|ед изм|единица измерения"),
    _key("lower", "Lower limit", "In that unit.", kind="numbers"),
    _key("upper", "Upper limit", "In that unit.", kind="numbers"),
    _key("factor", "Applied", "A factor is applied to the product, not observed.", "applied", "word", "yes", "no"),
    _key("exclusive", "Exclusive limit", "One that a value may not equal.", "", "word", *get_args(Exclusive)),
    _key("norm", "Norm", "The unit level for coverage.", kind="numbers"),
    _key("norm_source", "Source of the norm", "Where its value comes from.", "",
         "word", "standard", "derived", "expert", "customary"),
    _key("required", "Required level", "For coverage. A factor may have two: -50; 70.", "required level", "numbers"),
    _key("basis", "Basis of the level", "Which figure of the values counts for coverage; usually max.", "",
         "word", *get_args(Basis)),
    _key("positions", "Positions", "For limits that change along a curve: 0; 30; 60.", kind="numbers"),
    _key("position_unit", "Unit of positions", "What a curve runs along, such as s or Hz."),
    _key("from", "Derived from", "A characteristic that is logged as a curve.", "derived from"),
    _key("take", "Taken as", "Which number to take from that curve.", "", "word", *get_args(Take)),
    _key("over", "Over positions", "Such as 0.5; 2.", kind="numbers"),
    _key("at", "At position", "Where to read the curve, if it is taken as at.", kind="numbers"),
    _key("level", "Level to reach", "For rises, falls and reaches, in the curve's unit.", kind="numbers"),
))
REQUIREMENTS = PlanTable("requirements", "requirement", (
    _key("id", "Id", "Such as R1.", "requirement id|req id|req|requirement no|req no|no|ref|номер|пункт"),
    _key("text", "Text", "The requirement in words.",
         "requirement|requirement text|statement|description|title|требование|текст", "lines"),
    _key("characteristic", "Characteristic", "It must stay within its limits.", "parameter|характеристика|параметр"),
    _key("reliability", "Reliability", "Such as 0.9.", "надежность|вбр", "numbers"),
    _key("mtbf", "MTBF, hours", "The mean time between failures to be shown.",
         "mtbf hours|наработка на отказ", "numbers"),
    _key("coverage", "Coverage", "1 for every required level.", kind="numbers"),
    _key("open_defects", "Open defects", "How many may be open, such as 0.", kind="numbers"),
    _key("method", "Method", "Such as test or inspection.", "verification|verification method|метод"),
    _key("stage", "Stage", "Only tests of this stage earn it credit.", "phase|этап"),
    _key("test_kind", "Kind of test", "Only tests of this kind earn it credit.", "kind|test type|вид испытаний"),
    _key("category", "Category", "Only tests of this category earn it credit.", "test category|категория"),
    _key("min_duration", "Least duration, hours", "Only tests at least this long earn it credit.",
         "minimum duration", "numbers"),
    _key("basis", "Basis of the reliability", "How it is to be shown. By demonstration, if left blank.", "",
         "word", "demonstration", "growth", "analysis"),
    _key("tests", "Tests fixed in advance", "For a reliability: how many tests are to show it.", kind="numbers"),
    _key("hours", "Hours fixed in advance", "For an MTBF: how many hours of testing are to show it.", kind="numbers"),
    _key("severity", "Least severity that counts", "For open defects. All count, if left blank.", "",
         "word", *SEVERITY_RANK),
    _key("study", "Study file", "The name of a study that shows the reliability."),
))
PLANNED = PlanTable("planned", "planned test", (
    _key("id", "Id", "Such as P1.", "planned|planned test|plan id|test id|test no|no|ref|номер|пункт"),
    _key("title", "Title", "What the test is, such as Cold start.",
         "name|test name|test|description|название|наименование|испытание"),
    _key("count", "Successes needed", "One, if left blank.", "runs|repeats|quantity|qty|number of runs|times|"
         "samples|sample size|количество|кол во", "numbers"),
    _key("requirements", "Requirements", "Those that it serves.", "requirement|req|reqs|verifies|требования", "names"),
    _key("measures", "Measures", "A run that lacks one of these is no success.",
         "measurements|measure|characteristics|parameters|параметры", "names"),
    _key("due", "Due", "Such as 2026-05-01.", "due date|due by|deadline|target date|planned date|planned finish|"
         "finish|termin|срок", "day"),
    _key("owner", "Owner", "Who is to run it.",
         "responsible|assignee|assigned to|who|engineer|ответственный|исполнитель"),
    _key("stage", "Stage", "Tests logged against it get this stage.", "phase|этап"),
    _key("kind", "Kind", "Tests logged against it get this kind, such as vibration.",
         "type|test type|test kind|вид|вид испытаний"),
    _key("category", "Category", "Tests logged against it get this category, such as qualification.", "категория"),
))
CONFIGURATIONS = PlanTable("configurations", "configuration", (
    _key("name", "Name", "As its tests give it.", "configuration|config|build|конфигурация|исполнение"),
    _key("changes", "What changed", "From the one before.", "change|what changed|description|изменения", "lines"),
))
SETTINGS = (
    _key("title", "Title", "It heads the reports."),
    _key("product", "Product", "What is being tested."),
    _key("confidence", "Confidence", "Of each bound. 0.9, if left blank.", kind="numbers"),
    _key("timezone", "Time zone", "Such as Europe/Berlin. UTC, if left blank."),
    _key("description", "Description", kind="lines"),
)
REPORT_SETTINGS = (
    _key("organisation", "Organisation", "The one that issues the reports."),
    _key("report_number", "Document number", "As in your document register."),
    _key("progress_number", "Number of the progress report", "If it differs."),
    _key("report_issue", "Issue", "Such as A or 2."),
    _key("signatories", "Signatories", "One on each line, as ROLE; NAME; POSITION.", kind="lines"),
)
# fmt: on

PLAN_TABLES = {table.name: table for table in (CHARACTERISTICS, REQUIREMENTS, PLANNED, CONFIGURATIONS)}
