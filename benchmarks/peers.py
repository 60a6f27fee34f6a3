"""`solve` against PPXA and CVXPY on Heron, and the Sudoku kernel against NumPy."""

import itertools
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import cvxpy as cp
import numpy as np
import pyproximal
from pyproximal.optimization.primal import PPXA

import prodsplit as ps
from prodsplit._arrays import Array, norm, row_norms
from prodsplit.problems import sudoku
from prodsplit.problems.heron import HALF_SIDE, RADIUS, Heron, instance, start_of
from prodsplit.problems.sudoku.lanes import Run, run_lanes
from prodsplit.problems.sudoku.vectors import LANES

from .timing import Rows, race
from .tuned import ERROR, LAST_WEIGHTS, fewest_iterations, with_last_weight


class CubeDistance(pyproximal.ProxOperator):
    """PyProximal has no distance to a box, so it gets the leanest one that we can write."""

    def __init__(self, centre: Array) -> None:
        super().__init__(None, False)
        self.lower, self.upper = centre - HALF_SIDE, centre + HALF_SIDE

    def __call__(self, x: Array) -> float:
        return norm(x - np.clip(x, self.lower, self.upper))

    def prox(self, x: Array, tau: float) -> Array:
        move = np.minimum(np.maximum(x, self.lower), self.upper) - x
        return x + tau / max((move @ move) ** 0.5, tau) * move


def _bare(problem: Heron, x0: Array, k: int, step: float, relaxation: float) -> Array:
    """Reduced-DR written out for this one problem, with no checks: the least that NumPy can cost."""
    lower, upper = problem.centres - HALF_SIDE, problem.centres + HALF_SIDE
    x = np.tile(x0, (len(lower), 1))
    for _ in range(k):
        p = x.sum(axis=0) / len(x)
        p *= RADIUS / max(norm(p), RADIUS)
        y = 2 * p - x
        move = np.minimum(np.maximum(y, lower), upper) - y
        x += relaxation * (y + step / np.maximum(row_norms(move), step) * move - p)
    return p


def _conic(problem: Heron, tol: float) -> tuple[Array, float]:
    x, nearest = cp.Variable(problem.centres.shape[1]), cp.Variable(problem.centres.shape)
    constraints = [
        cp.norm(x) <= RADIUS,
        nearest >= problem.centres - HALF_SIDE,
        nearest <= problem.centres + HALF_SIDE,
    ]
    model = cp.Problem(cp.Minimize(cp.sum(cp.norm(nearest - x[None, :], axis=1))), constraints)
    with warnings.catch_warnings(action="ignore"):
        model.solve(solver="CLARABEL", tol_gap_abs=tol, tol_gap_rel=tol, tol_feas=max(tol, 1e-8))
    return x.value, model.solver_stats.solve_time


def _heron_row(n: int, r: int, index: int) -> dict[str, Any]:
    problem, x0 = instance(0, n, r, index), start_of(0, n, r, index, 0)
    operators, truth = problem.operators(), problem.solution()
    ball = pyproximal.EuclideanBall(np.zeros(n), RADIUS)
    terms = [*map(CubeDistance, problem.centres), ball]

    def error(x: Array) -> float:
        return norm(x - truth) / norm(truth)

    def ours(k: int, step: float, relaxation: float, watch: Any = None) -> Array:
        callback = watch and (lambda iterate: watch(iterate.x))
        return ps.solve(
            operators, x0, gamma=step, relaxation=relaxation, tol=0, max_iter=k, callback=callback
        ).x

    def weighted_ppxa(last: float, k: int, step: float, relaxation: float, watch: Any = None) -> Array:
        weights = with_last_weight(r, last)  # it divides tau by each
        return PPXA(terms, x0, step * weights[0], relaxation, weights, niter=k, callback=watch)

    by_weight = {
        last: fewest_iterations(partial(weighted_ppxa, last), truth) for last in (1 / r, *LAST_WEIGHTS)
    }
    weight = min(by_weight, key=lambda last: by_weight[last][0])
    plain_weight = min((1 / r, 0.5), key=lambda last: by_weight[last][0])
    ours_best = fewest_iterations(ours, truth)
    # Those that stop by themselves get the loosest tolerance that reaches the error, or else their closest.
    tol = next(t for t in 10.0 ** -np.arange(5, 10) if error(ps.solve(operators, x0, tol=t).x) <= ERROR)
    errors = {}
    for conic_tol in (1e-8, 1e-10, 1e-12):
        errors[conic_tol] = error(_conic(problem, conic_tol)[0])
        if errors[conic_tol] <= ERROR:
            break
    conic_tol, inner = min(errors, key=errors.__getitem__), list[float]()
    rivals: dict[str, Callable[[], Array]] = {
        "ours": partial(ours, *ours_best),
        "self_tuned": lambda: ps.solve(operators, x0, tol=tol).x,
        "ppxa": partial(weighted_ppxa, weight, *by_weight[weight]),
        "ppxa_equal_or_half": partial(weighted_ppxa, plain_weight, *by_weight[plain_weight]),
        "bare": partial(_bare, problem, x0, *ours_best),
    }
    assert all(error(run()) <= ERROR for run in rivals.values())
    times = race(rivals, 100) | race({"cvxpy": lambda: inner.append(_conic(problem, conic_tol)[1])}, 2)
    counts = {
        "ours_iterations": ours_best[0],
        "ppxa_iterations": by_weight[weight][0],
        "ppxa_weight": weight,
        "ppxa_equal_iterations": by_weight[1 / r][0],
        "cvxpy_error": errors[conic_tol],
    }
    return {"n": n, "r": r, "problem": index, **times, "clarabel_alone": min(inner), **counts}


def heron() -> Rows:
    for (n, r), index in itertools.product([(100, 3), (100, 20), (1000, 20)], range(3)):
        yield _heron_row(n, r, index)


def kernel() -> Rows:
    """Seconds for one iteration of one run. The clues clash, so that no run ends early."""
    puzzle, start = "11" + "0" * 79, np.random.default_rng(0).random((9, 9, 9))
    sets, count = sudoku.sets(puzzle), 2000
    for method, relaxation in sudoku.METHODS.items():

        def compiled(lanes: int, method: str = method) -> None:
            list(run_lanes([Run(puzzle, start, count)] * lanes, method))

        plain = partial(
            ps.solve, sets, start, method=method, gamma=1, relaxation=relaxation, tol=0, max_iter=count
        )
        times = race(
            {"numpy": plain, "eight_runs": partial(compiled, LANES), "one_run": partial(compiled, 1)}, 5
        )
        times["eight_runs"] /= LANES
        yield {"method": method} | {name: seconds / count for name, seconds in times.items()}
