"""The probability plot of a life, and its life against the stress."""

import numpy as np

from tracker.assess.life.answers import B10, SHARES, Answers
from tracker.assess.life.fitting import Censored, Fit
from tracker.assess.life.likelihood import NORMAL, Floats, Law
from tracker.assess.life.lives import Stress
from tracker.assess.life.results import Life
from tracker.assess.life.wording import with_unit
from tracker.assess.results import Line, LineStyle, Plot
from tracker.domain.notes import Note

_TICKS = np.array([0.1, 0.3, 1, 2, 5, 10, 20, 50, 90, 99])  # per cent
_BEYOND = 3.5  # in the logarithm of age, that a bound is drawn past the units


def of_life(
    result: Life, lives: Censored, law: Law, answers: Answers, fit: Fit | None, stress: Stress | None
) -> tuple[Plot, ...]:
    lives = lives.only(np.isfinite(lives.last))
    shift = fit.slope * lives.x if fit and lives.x is not None else 0
    in_use = Censored(lives.least - shift, lives.most - shift, lives.counts)
    paper = _probability_plot(result, in_use, law, answers, moved=stress is not None)
    return (paper, _against_stress(result, lives, fit, stress)) if fit and stress else (paper,)


def plotting_positions(lives: Censored) -> tuple[Floats, Floats]:
    """Each failure's age, and its median rank by Johnson's adjustment for suspensions and Benard's formula.

    Of units that failed together, the middle one is taken; of those found at one inspection, the last.
    """
    lives = lives.only(np.lexsort((lives.survived, lives.last)))
    units, broke = lives.counts.sum(), ~lives.survived
    left = units - np.cumsum(lives.counts) + lives.counts
    kept = np.where(broke, 1 - lives.counts / (left + 1), 1)
    after = (units + 1) * (1 - np.cumprod(kept))
    step = np.diff(after, prepend=0) / lives.counts
    ranks = after - np.where(lives.exact, step * (lives.counts - 1) / 2, 0)
    return lives.last[broke], ((ranks - 0.3) / (units + 0.4))[broke]


def _probability_plot(result: Life, lives: Censored, law: Law, answers: Answers, *, moved: bool) -> Plot:
    ages, shares = plotting_positions(lives)
    z, drawn = law.quantile(SHARES), min(0.01, shares.min(initial=1) / 2) * 0.35 <= SHARES
    near = (lives.last.min() - _BEYOND < answers.quantiles) & (answers.quantiles < lives.last.max() + _BEYOND)
    value, lower, upper = ((answers.quantiles[rows, side], z[rows]) for side, rows in enumerate(near.T & drawn))
    stopped, floor = lives.last[lives.survived], min(z[drawn][0], law.quantile(shares).min(initial=0)) - 0.25
    lines = (
        _line(Note("Failures"), ages, law.quantile(shares), "points"),
        _line(Note("Suspensions"), stopped, np.full(len(stopped), floor), "survivors"),
        _line(Note("Fitted life"), *value, "result"),
        _line(Note("Bounds"), *lower, "alternative"),
        _line(None, *upper, "alternative"),
        _line(
            Note("The age asked for"),
            np.log([result.at] * 2 if result.at else []),
            np.array([floor, z[-1]] if result.at else []),
            "limit",
        ),
        _line(Note("B10"), answers.quantiles[[B10], 0][near[[B10], 0]], z[[B10]][near[[B10], 0]], "mark"),
    )
    ticks = ((float(law.quantile(tick / 100)), float(tick)) for tick in _TICKS)
    return Plot(
        Note("Lognormal probability plot") if law is NORMAL else Note("Weibull probability plot"),
        with_unit(Note("Age, as it would be in use") if moved else Note("Age"), result.unit),
        Note("Failed, %"),
        tuple(line for line in lines if line.x),
        log_x=True,
        y_ticks=tuple(tick for tick in ticks if tick[0] > floor),
    )


def _against_stress(result: Life, lives: Censored, fit: Fit, stress: Stress) -> Plot:
    """As an S–N curve is drawn, with the life across."""
    x, origin = np.asarray(lives.x), stress.folded(stress.use)
    span = np.linspace(min(x.min(), 0), max(x.max(), 0), 30)
    levels, along = (stress.unfolded(origin + each) for each in (x, span))
    median, b10 = (fit.location + fit.slope * span + fit.scale * fit.law.quantile(np.array(p)) for p in (0.5, 0.1))
    lines = (
        _line(Note("Failures"), lives.last[~lives.survived], levels[~lives.survived], "points"),
        _line(Note("Suspensions"), lives.last[lives.survived], levels[lives.survived], "survivors"),
        _line(Note("Median life"), median, along, "result"),
        _line(Note("B10"), b10, along, "alternative"),
    )
    name = Note("Temperature, K") if stress.law == "arrhenius" else with_unit(Note("Stress"), stress.unit)
    shown = tuple(line for line in lines if line.x)
    return Plot(Note("Life against stress"), with_unit(Note("Age"), result.unit), name, shown, log_x=True)


def _line(label: Note | None, log_ages: Floats, y: Floats, style: LineStyle) -> Line:
    return Line(label, tuple(np.exp(np.clip(log_ages, -200, 200)).tolist()), tuple(y.tolist()), style)
