"""Files that test stations write: OpenHTF JSON, JUnit XML, ATML, and that of the pytest plugin."""

from tracker.domain.controls import Option
from tracker.domain.entries import Batch
from tracker.domain.errors import InputError
from tracker.domain.notes import Advice
from tracker.domain.plan import Plan
from tracker.formats.source import ReadOptions
from tracker.formats.stations.atml import is_atml, read_atml
from tracker.formats.stations.documents import parse_json, parse_xml
from tracker.formats.stations.junit import is_junit, read_junit
from tracker.formats.stations.openhtf import read_openhtf
from tracker.formats.stations.other_tools import way_out
from tracker.formats.stations.pytest_run import is_pytest_run, read_pytest_run
from tracker.formats.stations.runs import Reading, to_batch


def read_station_file(text: str, stem: str, plan: Plan, options: ReadOptions) -> Batch:
    per = (options.per or "file").lower()
    if per not in ("file", "case"):
        raise InputError(
            Advice('{per_option} is "file" or "case"; "{per}" is neither.', per=options.per, per_option=Option("per"))
        )
    reading = Reading(stem, plan, options)
    text = text.removeprefix("\ufeff")
    if not text.lstrip().startswith("<"):
        if is_pytest_run(documents := parse_json(text)):
            return to_batch("pytest", read_pytest_run(documents, reading), reading)
        return to_batch("OpenHTF", read_openhtf(documents, reading), reading)
    root = parse_xml(text)
    if is_junit(root):
        return to_batch("JUnit", read_junit(root, reading, per_case=per == "case"), reading)
    if is_atml(root):
        return to_batch("ATML", read_atml(root, reading), reading)
    if advice := way_out(root):
        raise InputError(advice)
    raise InputError(
        f"This XML starts with <{root.tag[:60]}>, so it is neither JUnit (<testsuites> or <testsuite>) nor ATML "
        "(<TestResults> with a <ResultSet>). Save the results in one of those forms, or as a table."
    )
