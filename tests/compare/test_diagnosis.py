"""The ranking, on a linear problem whose answers are known."""

import numpy as np
import pytest
from heliocheck.compare.diagnosis.evidence import is_imitable, weighed
from heliocheck.compare.diagnosis.fitting import Leeway, Problem, fit
from heliocheck.compare.diagnosis.ranking import explanations, fitting, nearest, ranked
from heliocheck.compare.diagnosis.screening import curve_of
from heliocheck.compare.diagnosis.suspect import LESS_USUAL, LINEAR, RARE, Suspect
from scipy.stats import multivariate_normal

DIRECTIONS = {
    Suspect("first", 0.0, (-20, 20), LINEAR): [1, 1, 0, 0, 0],
    Suspect("twin", 0.0, (-20, 20), LINEAR, LESS_USUAL): [2, 2, 0, 0, 0],
    Suspect("rare twin", 0.0, (-20, 20), LINEAR, RARE): [-1, -1, 0, 0, 0],
    Suspect("second", 0.0, (-20, 20), LINEAR): [0, 1, 1, 0, 0],
}
ALLOWANCE = np.array([[0, 0, 0, 1.0, 0]]).T
LEEWAY = Leeway(lowest=np.array([-1.0]), spread=np.array([0.5]), laws=np.array(["film"]))


def problem_of(observed):
    def predict(mistakes, shares=(0,)):
        return ALLOWANCE @ shares + sum(value * np.array(DIRECTIONS[own]) for own, value in mistakes.items())

    return Problem(np.array(observed, dtype=float), np.full(5, 0.3), predict, predict, ALLOWANCE, LEEWAY)


def searched(observed, in_pairs=False):
    problem = problem_of(observed)
    return ranked(fitting(problem, explanations(problem, [curve_of(own, problem) for own in DIRECTIONS], in_pairs)))


def values(explanation):
    return {suspect.name: value for suspect, value in explanation.mistakes.items()}


@pytest.mark.parametrize(("off", "fits"), [(1.0, True), (-1.2, True), (1.4, False)])
def test_an_allowance_stretches_to_its_limit_and_no_further(off, fits):
    assert fit(problem_of([0, 0, 0, off, 0]), {}).fits is fits


def test_causes_that_act_alike_are_listed_together_and_a_rare_one_apart():
    ranking = searched([4, 4, 0, 0.5, 0])
    assert [values(own) for own in ranking.listed] == [{"first": pytest.approx(4)}, {"twin": pytest.approx(2)}]
    assert [values(own) for own in ranking.unlikely] == [{"rare twin": pytest.approx(-4)}]


def test_two_mistakes_need_a_pair():
    assert searched([4, 1, -3, 0, 0]).listed == []
    assert values(searched([4, 1, -3, 0, 0], in_pairs=True).listed[0]) == pytest.approx({"first": 4, "second": -3})


def test_a_cause_of_most_of_it_is_named_but_does_not_fit():
    problem = problem_of([0, 10, 10, 0, 3])
    partial = nearest(problem, [curve_of(own, problem) for own in DIRECTIONS])
    assert values(partial) == pytest.approx({"second": 10})
    assert not partial.fits


def test_no_cause_is_named_for_what_none_touches():
    problem = problem_of([0, 1, 1, 0, 10])
    assert nearest(problem, [curve_of(own, problem) for own in DIRECTIONS]) is None


@pytest.mark.parametrize("seed", range(5))
def test_a_score_is_the_gaussian_likelihood_with_the_allowances_integrated_out(seed):
    observed = np.random.default_rng(seed).normal(0, [0.1, 0.1, 0.1, 0.3, 0.1])
    problem = problem_of(observed)
    variances = 0.1**2 + np.array([0, 0, 0, 0.5**2, 0])
    expected = -2 * multivariate_normal(cov=np.diag(variances)).logpdf(observed) - 5 * np.log(2 * np.pi)
    assert weighed(problem, fit(problem, {})).cautious == pytest.approx(expected)


def test_a_second_mistake_that_only_mops_up_noise_scores_worse():
    problem = problem_of([4, 4.1, 0.1, 0, 0])
    first, *_, second = DIRECTIONS
    alone = weighed(problem, fit(problem, {first: 4}))
    together = weighed(problem, fit(problem, {first: 4, second: 0.1}))
    assert together.explanation.misfit < alone.explanation.misfit
    assert together.cautious > alone.cautious


def test_an_exact_match_comes_before_a_more_usual_mistake_that_is_only_within_the_tolerances(monkeypatch):
    monkeypatch.setitem(DIRECTIONS, Suspect("exact", 0.0, (-20, 20), LINEAR, LESS_USUAL), [1, 1, 0, 0, 0.03])
    listed = searched([4, 4, 0, 0, 0.12]).listed
    assert [next(iter(values(own))) for own in listed[:2]] == ["exact", "first"]


@pytest.mark.parametrize(
    ("effect", "imitable"), [([0, 0, 0, -1, 0.05], True), ([0, 0, 0, 1.2, 0], False), ([0.2, 0, 0, 0.5, 0], False)]
)
def test_a_correlation_imitates_only_its_own_effect_within_its_range(effect, imitable):
    assert is_imitable(problem_of([0] * 5), np.array(effect)) is imitable
