"""Runs that once went wild and then vouched for themselves, and the advice that a failed run gives."""

import re
import warnings

import numpy as np
import pandas as pd
import pytest

import prodsplit as ps
from prodsplit.methods import METHODS
from prodsplit.problems.random_programs import trials
from prodsplit.solver import loop
from prodsplit.solver.stopping import probes
from support import BACKWARD, heron, opaque

pytestmark = pytest.mark.filterwarnings("ignore::prodsplit.ConvergenceWarning")


def lp(cost):
    return [ps.Quadratic(0, linear=[-cost, -2 * cost]), ps.HalfSpace([1, 1], 1), ps.Box(0)]


def solves(result, answer, tolerance=1e-6):
    return result.converged and result.x == pytest.approx(answer, abs=tolerance)


def advised(function, *arguments, **options):
    with warnings.catch_warnings(record=True, action="always") as caught:
        result = function(*arguments, **options)
    return result, " ".join(str(warning.message) for warning in caught)


def test_random_programs_against_highs_and_cvxpy():
    found = [(seed, method, trial) for seed in range(70) for method, trial in trials(seed)]
    assert not [(seed, method) for seed, method, trial in found if trial.false_status]
    by_default = [trial for _, method, trial in found if method == "default"]
    assert sum(not trial.right_status for trial in by_default) <= 1
    assert len({method for _, method, _ in found}) == len(METHODS) + 2  # the default, and a graph


@pytest.mark.parametrize("start", [10, 30, 1e4, 1e9])
def test_the_step_does_not_run_away_on_a_linear_program(start):
    terms = [ps.Quadratic(0, linear=[1, 2]), ps.Composed(ps.Box(1), [[1, 1]]), ps.Box(0)]
    result = ps.solve(terms, [start, start], history=True)
    assert solves(result, [1, 0]) and max(one.gamma for one in result.history) <= 1e4 * start


@pytest.mark.parametrize("cost", [1e-9, 1, 1e8])
@pytest.mark.parametrize("earlier", [None, 1e-8, 1e9])
def test_a_linear_program_at_any_cost_and_after_any_other(cost, earlier):
    start = [0, 0] if earlier is None else ps.solve(lp(earlier), [0, 0])
    assert solves(ps.solve(lp(cost), start), [0, 1])


@pytest.mark.parametrize("method", BACKWARD)
@pytest.mark.parametrize("gamma", [1e8, 1e16, 1e30])
@pytest.mark.parametrize("start", [0, 1e20])
def test_no_step_and_no_start_makes_a_wrong_vertex_pass(method, gamma, start):
    result = ps.solve(lp(1), [start, start], method=method, gamma=gamma, max_iter=100)
    assert not result.converged or solves(result, [0, 1])


def test_a_far_centre_or_anchor_excuses_no_constraint():
    limit = ps.Composed(ps.Box(upper=1), [[1, 1]])
    assert solves(ps.solve([ps.Quadratic(centre=[1e8, 3e7]), limit, ps.Box(0)], [0, 0]), [1, 0])
    assert solves(ps.project([ps.HalfSpace([1, 1], 1), ps.Box(0)], [3e8, 9e7]), [1, 0])


@pytest.mark.parametrize("start", [7, 1e12])
def test_nor_does_an_idle_bound_or_a_far_start_turn_a_small_answer_into_zero(start):
    terms = [ps.Quadratic(0, linear=1), ps.Quadratic(), ps.Box(-1e15, 1e15)]
    assert solves(ps.solve(terms, start), -1) and solves(ps.solve(terms[1:], start), 0, 1e-15)


@pytest.mark.parametrize("start", [[3, 4], pd.Series({"a": 3.0, "b": 4.0})])
def test_a_start_from_a_failed_run_is_as_good_as_its_own_start(start):
    failed = ps.solve([ps.Quadratic([1, 0], linear=[1, -1]), ps.Box([-9, 0])], start)
    terms = [ps.Quadratic([1, 0], linear=[1, 0]), ps.Box([-9, 0])]
    again, cold = ps.solve(terms, failed), ps.solve(terms, start)
    assert failed.status == "unbounded" and solves(again, [-1, 4]) and again.iterations == cold.iterations
    assert (again.labelled is None) == (cold.labelled is None)


def test_zero_is_not_taken_for_the_answer_where_the_step_hides_the_data():
    terms = [ps.Weighted(ps.Distance(ps.Ball([3, 4], 1)), 2e-4), ps.L2Norm(1e-4)]
    assert solves(ps.solve(terms, [1e10, 1e10]), [2.4, 3.2])
    assert not ps.solve([ps.Quadratic(centre=3), ps.Box(0)], -1e9, gamma=1e-19, max_iter=200).converged
    faint = [ps.Quadratic(1e-13, centre=3), ps.L1Norm(1e-13), ps.Box(-1e9, 1e9)]
    assert not ps.solve(faint, 1e15, gamma=1e-9, max_iter=200).converged


@pytest.mark.parametrize("weak", [1e-3, 1e-5])
def test_the_step_grows_for_a_weak_cost_along_a_face(weak):
    cost = ps.Quadratic(0, linear=[1, -weak])
    assert solves(ps.solve([cost, ps.HalfSpace([1, 1], 1), ps.Box(0)], [0, 0], max_iter=200), [0, 1])
    slanted = [ps.Quadratic(0, linear=[1 + weak, 1]), ps.HalfSpace([-1, -1], -1), ps.Box(0)]
    assert solves(ps.solve(slanted, [0, 0], max_iter=500), [0, 1], 1e-3)


def test_the_step_grows_where_far_data_swamp_the_first_move_from_zero():
    faint = [ps.Shifted(ps.L1Norm(1e-9), centre) for centre in (1e15, 2e15, 4e15)]
    assert solves(ps.solve(faint, 0), 2e15, 1e9)


def test_a_huge_entry_excuses_no_other():
    result = ps.solve([ps.Quadratic([1, 0], linear=[1, 0]), ps.Box([-9, 0])], [-9, 5e29])
    assert result.converged and result.x[0] == pytest.approx(-1)


def test_the_step_stays_sane_where_the_constraints_barely_miss():
    rows = ps.Composed(ps.Box(upper=[-15, -1, 15.999999]), [[-3, 1], [-1, -1], [4, 0]])
    result = ps.solve([ps.Shifted(ps.L1Norm(1), [2, -2]), rows], [-2, -2], max_iter=3000)
    assert result.status in ("infeasible", "max_iter") and result.gamma > 1e-12


@pytest.mark.parametrize("method", ["tseng", "forward-reflected-backward", "forward-backward"])
def test_a_step_that_is_too_short_for_one_entry_shows_nothing_of_it(method):
    terms = [ps.LeastSquares(np.diag([1e8, 1]), [5e8, 5]), ps.Box(-9, 9)]
    result = ps.solve(terms, [1, 3], method=method, max_iter=500)
    assert not result.converged or solves(result, [5, 5])


def test_a_nonconvex_term_gets_a_warning_unless_all_are_sets():
    result, message = advised(ps.solve, [ps.Quadratic(0.1, centre=0.9), ps.FiniteSet([0, 1, 5])], 5)
    assert result.converged and "need not be the best" in message
    assert solves(ps.solve([ps.Quadratic(centre=0.3), ps.FiniteSet([0, 1])], 0), 0)
    result, message = advised(ps.solve, [ps.Box(0.5, 2), ps.FiniteSet([0, 1, 5])], 2)
    assert solves(result, 1) and not message


def test_a_verdict_is_on_the_terms_as_the_callback_left_them():
    term = ps.Quadratic(centre=1)
    assert solves(ps.solve([term, ps.Box(0, 9)], 1, callback=lambda _: setattr(term, "centre", 5)), 5)


def test_an_answer_at_the_tip_of_a_cone_is_recognised_at_any_size():
    assert solves(ps.resolvent_of_sum([ps.Conjugate(ps.L1Ball(10))], [1.3, -2.1, 0.7]), [0, 0, 0], 1e-12)
    cone = [ps.HalfSpace(normal, 0) for normal in [(0, -1, 2), (0, 3, 1), (4, -4, 0)]]
    for size in (1e-30, 1e-6, 1, 1e30):
        assert solves(ps.project(cone, size * np.array([1, -1, -7])), [0, 0, -7 * size], 1e-7 * size)


def test_sets_with_a_single_common_point_are_not_called_infeasible():
    sets = [ps.Composed(ps.Box(upper=0), [[4, 1]]), ps.Box(0, [5, 4])]
    assert ps.project(sets, [8e8, -9e8], x0=[5, 0]).status != "infeasible"


@pytest.mark.parametrize("length", [1e-6, 1, 1e6])
def test_single_precision_is_recognised_in_any_units(length):
    problem = heron(scale=length)
    terms = [lambda x, gamma, A=A: A.resolvent(x, gamma).astype("float32") for A in problem.operators()]
    assert solves(ps.solve(terms, np.zeros(10)), problem.solution(), 1e-3 * length)


def test_the_gap_behind_a_matrix_is_what_the_warning_says():
    sets = [ps.Composed(ps.Ball([0, 0], 1), np.eye(2)), ps.Ball([3, 4], 1)]
    result, message = advised(ps.project, sets, [9, 0])
    assert "the best compromise misses by about 2.12" in message
    assert result.gap == pytest.approx(np.hypot(1.5, 1.5))  # from the midpoint to each disc


VALLEY = (np.outer([1, 1], [1, 1]) + 1e-6 * np.outer([1, -1], [1, -1])) / 2
STALLING = {
    "valley": ([ps.Quadratic(VALLEY, centre=[c, 0]) for c in (0, 6)], np.zeros(2), [1, 10, 100, 1e5]),
    "heron": (heron().operators(), np.zeros(10), [1e-3, 1e5]),
    "linear": (lp(1), np.zeros(2), [1e-5, 1e5]),
}


@pytest.mark.parametrize("name", STALLING)
@pytest.mark.parametrize("method", BACKWARD[:2])
def test_following_the_advice_on_the_step_brings_the_answer_nearer(name, method):
    terms, start, steps = STALLING[name]
    answer, given = ps.solve(terms, start).x, 0
    for gamma in steps:
        stalled, message = advised(ps.solve, terms, start, method=method, gamma=gamma, max_iter=300)
        if advice := re.search("a (larger|smaller) gamma", message):
            step = gamma * (10 if advice[1] == "larger" else 0.1)
            followed = ps.solve(terms, start, method=method, gamma=step, max_iter=300)
            assert np.linalg.norm(followed.x - answer) <= np.linalg.norm(stalled.x - answer) + 1e-9, gamma
            given += 1
    assert given


def test_advice_names_no_method_that_refuses_the_terms():
    slope = ps.Forward(lambda x: x - 3, lipschitz=1)
    options = {"method": "davis-yin", "gamma": 1e-6, "max_iter": 50}
    _, message = advised(ps.solve, [slope, ps.L1Norm(), ps.Box(0, 9)], [1.0], **options)
    assert "did not converge" in message and "default method" not in message
    with pytest.raises(ps.OperatorError, match=r"operators\[1\] \(Forward\).*in one Forward"):
        ps.solve([slope, slope, ps.Box(0, 9)], [1.0], **options)
    both = ps.Forward(lambda x: 2 * (x - 3), lipschitz=2)
    assert solves(ps.solve([both, ps.Box(), ps.Box(0, 9)], [1.0], method="davis-yin"), [3])


def test_a_fall_that_is_too_gentle_to_prove_is_suspected():
    terms = [ps.Quadratic(0, linear=np.ones((2, 2))), ps.LogDet()]
    assert "unbounded" in advised(ps.solve, terms, np.eye(2), max_iter=300)[1]


@pytest.mark.parametrize(
    "denoiser", [lambda x, _: (x + np.roll(x, 1) + np.roll(x, -1)) / 3, lambda x, _: x / 2]
)
def test_a_denoiser_is_told_to_fix_its_step(denoiser):
    terms = [ps.Quadratic(centre=np.random.default_rng(0).standard_normal(8)), denoiser]
    assert re.search(
        "denoiser, give gamma|fixed gamma", advised(ps.solve, terms, np.zeros(8), max_iter=300)[1]
    )
    assert ps.solve(terms, np.zeros(8), gamma=1).converged


@pytest.mark.parametrize("limit", range(0, 60, 3))
def test_a_time_limit_is_overrun_by_one_iteration_at_most(monkeypatch, limit):
    """The clock counts the calls of a slow prox."""
    calls = []
    for module in (loop, probes):
        monkeypatch.setattr(module, "time", type("Clock", (), {"monotonic": lambda: len(calls)}))
    slow = opaque(ps.L1Norm())
    ps.solve(
        [ps.Quadratic(centre=[3, 1e6]), lambda *point: calls.append(1) or slow(*point)],
        [0, 0],
        time_limit=limit,
    )
    assert len(calls) <= limit + 1


@pytest.mark.parametrize(
    ("answer", "stops"), [(True, 1), (np.True_, 1), (np.array(True), 1), (1, 0), (None, 0)]
)
def test_which_answers_of_a_callback_stop_the_run(answer, stops):
    assert (ps.solve(lp(1), [0, 0], callback=lambda _: answer).status == "stopped") == stops
