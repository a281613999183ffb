"""Tells of labels that look like slips, and of a change of the current configuration, which verdicts hang on."""

from tracker.campaigns.draft import Draft
from tracker.campaigns.logbook.nearby import last_test
from tracker.campaigns.programme.runs import other_labels
from tracker.domain.near_misses import is_near_miss
from tracker.domain.records import Test
from tracker.domain.text import fold, listed
from tracker.store import Snapshot, finding_tests

_FEW = 20  # labels, for which the others need not all be read
_MOST_COMPARED = 200  # new labels; a file that brings more is a batch of serial numbers


def tell_of_labels(draft: Draft, written: list[Test]) -> None:
    """Call it once `written`, the tests that this revision added or changed, are all in the draft."""
    before = draft.snapshot.at(draft.revision - 1)
    _tell_of_runs_unlike_their_plan(draft, written)
    for label in ("configuration", "article"):
        if given := list(dict.fromkeys(filter(None, (getattr(test, label) for test in written)))):
            described = [c.name for c in draft.plan.configurations] if label == "configuration" else []
            _tell_of_near_misses(draft, label, given, [*_known(before, label, given), *described])
    configurations = any(test.configuration and test.void_reason is None for test in written)
    configurations = configurations or draft.tail.names_a_configuration
    blank = [test.id for test in written if test.configuration is None and test.void_reason is None]
    if configurations and blank:
        draft.notify(f"No configuration is named, though other tests name theirs: test {listed(blank)}.")
    was = last_test(before, draft.zone, counted=True) if configurations else None
    added_alike = (
        written and was and all(t.entered == draft.time and t.configuration == was.configuration for t in written)
    )
    if was and not added_alike:
        _tell_of_the_current(draft, was, last_test(draft.snapshot, draft.zone, counted=True))


def _tell_of_runs_unlike_their_plan(draft: Draft, written: list[Test]) -> None:
    for planned in draft.plan.planned:
        runs = (test for test in written if test.planned == planned.id)
        if ids := [test.id for test in runs if other_labels(test, planned)]:
            labels = ", ".join(f'the {label} "{value}"' for label, value in planned.labels.items())
            draft.notify(f"{planned.id} is planned with {labels}, so test {listed(ids)} does not count towards it.")


def _known(before: Snapshot, label: str, given: list[str]) -> list[str]:
    if len(given) > _FEW:
        return finding_tests.labels(before, label)
    return [known for name in given for known in finding_tests.labels(before, label, like=name)]


def _tell_of_near_misses(draft: Draft, label: str, given: list[str], known: list[str]) -> None:
    folded = set(map(fold, known))
    for name in [name for name in given if fold(name) not in folded][:_MOST_COMPARED]:
        if alike := next((other for other in known if is_near_miss(name, other)), None):
            draft.notify(f'The {label} "{name}" is kept apart from "{alike}". If they are one, amend the test.')
        known.append(name)


def _tell_of_the_current(draft: Draft, was: Test | None, now: Test | None) -> None:
    if was is None or now is None or fold(was.configuration or "") == fold(now.configuration or ""):
        return
    old, new = (f'"{test.configuration}"' if test.configuration else "blank" for test in (was, now))
    draft.notify(
        f"Test {now.id} changes the current configuration, on which requirements are judged, from {old} to {new}."
    )
