"""The statuses and caveats of the models that count failures or trials, in an engineer's words."""

from tracker.domain.notes import Note

GROWING = Note("Failures are getting rarer, and the growth curve could be fitted.")
NO_FAILURES = Note(
    "Nothing has failed, so there is no growth to fit. A lower bound, where one is given, is what this clean run "
    "shows if the product does not get worse."
)
NO_GROWTH = Note(
    "Failures are not getting rarer. Keep testing and fixing. If later tests were harsher, fit each kind on its own."
)
WEAK_GROWTH = Note("At this confidence the data do not rule out a steady failure rate.")
ALL_AT_ONCE = Note(
    "Every failure came at the same point of testing, so the pace of growth cannot be measured and the fit does not "
    "settle. Give the time of each failure, or use a demonstration test."
)
APPROXIMATE_BOUNDS = Note("The bounds are approximate, because only the count in each interval is known.").aside()
DUANE_BOUNDS = Note(
    "The bounds are Crow's, for the same curve fitted by likelihood. Those of Duane's regression are too narrow, "
    "because cumulative MTBFs are not independent, and are not given."
).aside()
DUANE_TAIL = Note(
    "Duane's line is fitted at the failures alone, so the estimate takes no credit for the clean time after the last."
)
LAST_STAGE_BOUND = Note("The bound on reliability is what the trials of the last stage show by themselves.")
SUDDEN_GROWTH = Note(
    "The success rate jumps in one step, so the pace of growth cannot be measured and the fit does not settle. "
    "Add stages, or try lloyd-lipow."
)
UNSETTLED = Note(
    "The fit did not settle on one curve, so no figure is given. Count the stages from the start of testing, "
    "add stages, or try another model."
)
RATES_ONLY = Note(
    "The numbers of trials are not known, so the bounds rest on the scatter about the curve, taken as independent "
    "and alike at every stage. They are rough, and do not have the confidence asked for. Give the trials if you can."
)
ROUGH_PARAMETERS = Note(
    "The bounds on the curve's parameters are rough, and with few trials can hold less often than their confidence "
    "says. Base decisions on the lower bound on reliability."
)
LIMIT_HELD = Note("The best curve would level off above a reliability of 1, so its limit is held at 1.")
NO_LOGIT = Note(
    "A success rate of exactly 0 or 1 has no ln(1/R − 1), so the logistic line cannot be fitted. "
    "Give the trials of each stage, or try gompertz or lloyd-lipow."
)
LOGISTIC_BY_LIKELIHOOD = Note(
    "A stage with a success rate of exactly 0 or 1 has no ln(1/R − 1), so the curve is fitted by likelihood."
)


def too_few_failures(fewest: int) -> Note:
    return Note("This model needs the times of at least {fewest} failures. Test on and fit again.", fewest=fewest)


def too_few_stages(fewest: int) -> Note:
    return Note("This model needs at least {fewest} stages. Test on and fit again.", fewest=fewest)
