"""Each status and caveat of a fit, in an engineer's words."""

from tracker.domain.estimate import format_reliability
from tracker.domain.notes import Caution, Note
from tracker.growth.results import FEWEST_TESTS, Status

GROWING = Note("New defects are getting rarer from test to test, and the growth curve could be fitted.")
WEAK_GROWTH = Note(
    "At this confidence the tests do not rule out a steady rate of new defects, "
    "so they set no upper limit on the defects that remain. More tests are needed to set one."
)
NO_TESTS = Note("No test has been counted yet, so there is nothing to estimate. Log the first tests.")
NO_DEFECTS = Note(
    "No test has revealed a defect, so there is no growth to fit. The bound on reliability is what this run of "
    "clean tests shows, if the product does not get worse. More clean tests will raise it."
)
TOO_FEW_TESTS = Note("A growth curve needs at least {fewest} tests. Log more tests and fit again.", fewest=FEWEST_TESTS)
NO_GROWTH = Note(
    "New defects are not getting rarer, so the number that remain cannot be estimated; only a lower bound on "
    "reliability is given. Keep testing and fixing. If later tests were harsher, fit each stage or kind on its own."
)
NARROW_BOUNDS = Caution(
    "The least-squares bounds are too narrow, because running totals are not independent: they hold far less often "
    "than their confidence says. Base decisions on the maximum-likelihood fit."
)
BORROWED_BOUND = Note(
    "Least squares gives no bound here, and its bounds are too narrow where it does. "
    "The bound on reliability is that of the default method."
)
NO_INITIAL_RELIABILITY = Note(
    "The classical initial reliability is not given: its linear formula turns negative "
    "when more than one defect is expected in a test."
).aside()
NO_RELIABILITY = Note(
    "The classical reliability at the last test is not given: more than one defect a test is still expected, "
    "and its linear formula turns negative."
).aside()
BETA_UNDER_FOUND = Note(
    "Least squares puts the defects present at the start below the number already found, "
    "so it understates those that remain."
)


FITTED = Note("The growth curve could be fitted.")
STILL_RISING = Note(
    "On this curve new defects are still getting more frequent. The number that remain follows from the curve's "
    "assumed shape, not from a slowdown that the tests have shown."
)
NO_UPPER_LIMIT = Note(
    "At this confidence the data do not rule out a curve that never levels off, "
    "so they set no upper limit on the defects that remain. More testing is needed to set one."
)
APPROXIMATE_BOUNDS = Note(
    "The bounds come from the profile likelihood and are approximate. With few defects they can hold a little less "
    "often than their confidence says."
).aside()
NO_DEFECTS_IN_TIME = Note(
    "Testing has revealed no defect, so there is no growth to fit. The bound on the mean time between defects is "
    "what this clean run shows, if the product does not get worse. More clean testing will raise it."
)
ALL_AT_ONCE = Note(
    "Every defect was found in the first test or interval, so this curve's pace cannot be measured. "
    "Check that later testing was as searching. The exponential model by test still gives a bound on reliability."
)
NEVER_LEVELS_OFF = Note(
    "The best curve of this kind never levels off, so the number of defects that remain cannot be estimated. "
    "Keep testing and fixing, or try the power-law model, which needs no such number."
)
NO_CONVERGENCE = Note(
    "The fit did not settle on one curve, so no figures are given. This happens when the defects come in one "
    "short burst. Try a model with fewer parameters, such as the exponential."
)

CURVE: dict[Status, Note] = {
    "ok": Note("The points level off, and the curve could be fitted."),
    "no-defects": Note("Every y after the start is 0, so there is no curve to fit."),
    "too-few-tests": Note(
        "The curve needs at least {fewest} points above x = 0, at two or more different x. Add points.",
        fewest=FEWEST_TESTS,
    ),
    "saturated": Note("The points are level from the first one on, so they give β but no α. Add points at smaller x."),
    "no-growth": Note("The points do not level off, so they give neither α nor β. Add points at larger x."),
}
INDEPENDENT_ERRORS = Note(
    "The deviations and bounds assume independent errors of equal size. For running totals they are too narrow."
)
NO_SCATTER = Note("The points lie exactly on the curve, so there is no scatter to set bounds by. Add measured points.")


def saturated(clean_tests: int, shown_without_curve: float) -> Note:
    return Note(
        "Every defect was found in the first test, so the pace of growth cannot be measured. The curve leaves none "
        "remaining, which is no proof that none remain, and the bound on reliability leans on that curve: the "
        "{tests} clean tests alone show {reliability}. Check that they were as searching as the first.",
        tests=clean_tests,
        reliability=format_reliability(shown_without_curve, "lower"),
    )


def too_few(fewest: int) -> Note:
    return Note(
        "This curve needs at least {fewest} tests, intervals or failure times. Log more and fit again.", fewest=fewest
    )
