"""A test's `fixed` count, which closes the oldest open defects."""

from collections import Counter
from collections.abc import Mapping
from itertools import islice

from tracker.campaigns.draft import Draft
from tracker.campaigns.logbook.nearby import MANY
from tracker.campaigns.logbook.oldest_open import ledger_with_oldest_open
from tracker.domain.controls import Command, Option
from tracker.domain.errors import FileError
from tracker.domain.ledger import Ledger
from tracker.domain.notes import Advice
from tracker.domain.records import Step
from tracker.domain.text import counted, listed


def settle_fixed_counts(draft: Draft, tests: Mapping[str, str], *, after_lists: bool = False) -> None:
    """Makes the fixes logged with each test agree with its count. `tests` gives each id's place in its file.

    Where a defect list came before the log, the counts are about the fixes that it stated, and go in beneath them.
    """
    if not tests:
        return
    if not after_lists:
        return _settle(draft, tests)
    stated = {n: list(steps) for n, steps in draft.steps.items() if all(map(_from_a_list, steps))}
    for step in (step for steps in stated.values() for step in steps):
        draft.drop_step(step)
    _settle(draft, tests)
    ledger = draft.ledger
    for number, steps in stated.items():
        for step in (step for step in steps if step.state != ledger.by_number[number].status):
            draft.add_step(draft.defects[number], state=step.state, after=step.after)


def _from_a_list(step: Step) -> bool:
    return step.entered is None and not step.by_count


def _settle(draft: Draft, tests: Mapping[str, str]) -> None:
    steps = draft.snapshot.all(Step, test=tests.keys()) if len(tests) <= MANY else draft.snapshot.all(Step)
    made = Counter(step.test for step in steps if step.by_count)
    for test in tests:
        _take_back(draft, test, made[test] - (draft.tests[test].fixed or 0), tests[test])
    owed = {test: (draft.tests[test].fixed or 0) - made[test] for test in tests}
    if max(owed.values()) <= 0:
        return
    ledger = ledger_with_oldest_open(draft, *next(iter(owed.items()))) if len(owed) == 1 else draft.ledger
    backlog = _Backlog(draft, ledger)
    for test in sorted((test for test in owed if owed[test] > 0), key=ledger.place.__getitem__):
        short = backlog.close(test, owed[test])
        if short:
            fault = (
                f"fixed is {draft.tests[test].fixed}, but only {counted(owed[test] - short + made[test], 'defect')} "
                f"can have been open at test {test}. Correct the count, or log the defects first."
            )
            raise FileError([(tests[test], fault)])


def tell_of_idle_fixes(draft: Draft) -> None:
    """A correction can leave a count with no defect to close, as when the defect now comes after it."""
    ledger = draft.ledger
    made = Counter(
        step.test
        for number, steps in draft.steps.items()
        for step in steps
        if step.by_count and ledger.place_of(ledger.by_number[number].test) <= ledger.place_of(step.test)
    )
    if idle := [test.id for test in ledger.tests if test.fixed > made[test.id]]:
        draft.notify(
            Advice(
                "More fixes are now claimed than were made in {idle}. Amend {fixed} there.",
                idle=listed(idle),
                fixed=Option("fixed"),
            )
        )


class _Backlog:
    """The open defects, oldest first, each with the place from which it has been open."""

    def __init__(self, draft: Draft, ledger: Ledger) -> None:
        self.draft, self.ledger = draft, ledger
        standing = sorted((ledger.place_of(d.test), n) for n, d in ledger.by_number.items() if d.counted)
        self.since = {n: since for _, n in standing if (since := ledger.open_since(n)) is not None}
        self.unexplained = [str(defect.test) for defect in ledger.defects if defect.unexplained]

    def close(self, test: str, wanted: int) -> int:
        """Returns how many could not be closed."""
        place = self.ledger.place[test]
        oldest = list(islice((number for number, since in self.since.items() if since <= place), wanted))
        for number in oldest:
            again = self.ledger.seen_after(number, place)
            if again is None:
                del self.since[number]
            else:
                self.since[number] = again
        # A count means a bare failure only when no known defect is left for it to mean.
        while len(oldest) < wanted and self.unexplained and self.ledger.place[self.unexplained[0]] <= place:
            failed = self.unexplained.pop(0)
            defect = self.draft.add_defect()
            self.draft.add_sighting(defect, failed)
            self.draft.notify(f"The failure of test {failed} had no defect. It is now {defect.id}, fixed at {test}.")
            oldest.append(defect.number)
        when = self.draft.tests[test].date
        for number in oldest:
            defect = self.draft.defects[number]
            self.draft.add_step(defect, state="fixed", date=when, after=test, test=test, by_count=True)
        return wanted - len(oldest)


def _take_back(draft: Draft, test: str, excess: int, place: str) -> None:
    if excess <= 0:
        return
    last_steps = [steps[-1] for steps in draft.steps.values() if steps]
    undoable = sorted((s for s in last_steps if s.by_count and s.test == test), key=lambda step: -step.defect)
    if len(undoable) < excess:
        fault = Advice(
            "The defects fixed at test {test} have moved on since. Use {reopen} on the wrong one.",
            test=test,
            reopen=Command("defect reopen"),
        )
        raise FileError([(place, fault)])
    for step in undoable[:excess]:
        draft.drop_step(step)
