"""From suspects to the explanations that the clues cannot tell apart."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...physics.constants import Array
from .evidence import LONG_ODDS_SCORE, SHARP_DOUBT, Weighed, weighed
from .fitting import SIGMAS_IN_A_TOLERANCE, Problem, beside, fit
from .screening import Curve, Lead, pair_leads, single_leads
from .suspect import Explanation, rarity_of

_SINGLES, _PAIRS, _TIED = 10, 14, 50  # how many leads are followed at most
_TIE = 4.0  # χ²
_MANY_CLUES = 9
_LEAST_SHARE = 2 / 3  # of the discrepancy, for a cause to be named that does not explain it all


class Ranking(NamedTuple):
    listed: list[Explanation]  # best first
    unlikely: list[Explanation]  # they fit as well, but are seldom the mistake


def _whitened(problem: Problem, curves: Sequence[Curve], scaling: Array) -> tuple[list[Curve], Array]:
    left = problem.observed - problem.predict({}, problem.unused)
    return [curve._replace(changes=curve.changes @ scaling.T) for curve in curves], scaling @ left


def _follow(problem: Problem, leads: Sequence[Lead], most: int) -> list[Explanation]:
    """The curves are rough, so a lead is dropped only if it is far behind."""
    found = []
    at_the_tolerances = len(problem.observed) * SIGMAS_IN_A_TOLERANCE**2
    near = [lead for lead in leads if lead.cost <= 5 * leads[0].cost + 60]
    near.sort(key=lambda lead: lead.cost + rarity_of(lead.mistakes))
    # Few clues leave many leads tied, and none of those may be dropped for want of room.
    tied = [lead for lead in near[most:_TIED] if len(lead.mistakes) == 1 and lead.cost <= leads[0].cost + _TIE]
    for lead in near[:most] + (tied if len(problem.observed) < _MANY_CLUES else []):
        best = min((own.misfit for own in found), default=np.inf)
        found.append(fit(problem, lead.mistakes, hopeless=min(4 * best + 30, 2 * at_the_tolerances)))
    return found


def _followed_afresh(problem: Problem, leads: Sequence[Lead]) -> Iterator[Explanation]:
    """A large mistake changes what the allowances can do, which the leads did not reckon with."""
    for lead in leads:
        own = beside(problem, lead.mistakes)
        if own is not problem:
            yield fit(own, lead.mistakes)


def explanations(problem: Problem, curves: Sequence[Curve], in_pairs: bool) -> list[Explanation]:
    """The promising ones, fitted, whether or not they fit in the end."""
    white, left = _whitened(problem, curves, np.linalg.inv(np.linalg.cholesky(problem.covariance)))
    if in_pairs:
        found = _follow(problem, pair_leads(white, left), _PAIRS)
    else:
        leads = single_leads(white, left)
        found = _follow(problem, leads, _SINGLES)
        if not any(own.fits for own in found):
            found += _followed_afresh(problem, leads[:_SINGLES])
    best_of_each = {frozenset(own.mistakes): own for own in sorted(found, key=lambda own: -own.misfit)}
    return sorted(best_of_each.values(), key=lambda own: own.misfit)


def fitting(problem: Problem, found: Iterable[Explanation]) -> list[Weighed]:
    """Those that fit, likeliest first."""
    return sorted((weighed(problem, own) for own in found if own.fits), key=lambda own: own.sharp)


def ranked(candidates: Sequence[Weighed]) -> Ranking:
    """The sharp score orders them. Unless that is emphatic, the independent score too must rule one out."""
    if not candidates:
        return Ranking([], [])
    ordered = sorted(candidates, key=lambda own: own.sharp)
    sharp_limit = ordered[0].sharp + LONG_ODDS_SCORE
    independent_limit = min(own.independent for own in ordered) + LONG_ODDS_SCORE
    listed = []
    unlikely = []
    for own in ordered:
        is_in_doubt = own.independent <= independent_limit and own.sharp <= sharp_limit + SHARP_DOUBT
        if own.sharp <= sharp_limit or is_in_doubt:
            listed.append(own.explanation)
        elif own.sharp - own.explanation.rarity <= sharp_limit:
            unlikely.append(own.explanation)
    return Ranking(listed, unlikely)


def _forgiving(left: Array) -> Array:
    """Cauchy's, under which a few clues that nothing explains do not drag the fit."""
    return np.sum(np.log1p(left**2), axis=-1)


def nearest(problem: Problem, curves: Sequence[Curve]) -> Explanation | None:
    """Where nothing fits: the one or two mistakes that explain most of the discrepancy, if any do."""
    reach = SIGMAS_IN_A_TOLERANCE * np.sqrt(np.diag(problem.covariance))
    scaled, left = _whitened(problem, curves, np.diag(1 / reach))
    singles = single_leads(scaled, left, _forgiving)
    if not singles:
        return None
    lead = singles[0]
    pairs = pair_leads(scaled, left, _forgiving)
    if pairs and pairs[0].cost < (1 - _LEAST_SHARE) * lead.cost:
        lead = pairs[0]
    after = (problem.observed - problem.predict(lead.mistakes, problem.unused)) / reach
    if not np.sum(np.abs(after)) < (1 - _LEAST_SHARE) * np.sum(np.abs(left)):
        return None
    eased = replace(problem, tolerance=problem.tolerance * (1 + after**2))
    fitted = fit(eased, lead.mistakes)
    return problem.explanation(fitted.mistakes, fitted.shares, fitted.predicted)
