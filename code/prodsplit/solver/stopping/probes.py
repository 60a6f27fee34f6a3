"""Questions put to one term outside the iteration. The library's terms and a user's get the same ones."""

import math
import time
from contextvars import ContextVar
from functools import lru_cache, partial
from typing import Any

import numpy as np

from ..._arrays import BLOCK, EPS, ROUNDING, Array, Shape, norm
from ..._errors import OperatorError, OperatorLost
from ...operators import Operator
from ...operators.base import SHORTEST

#: What "much longer" means, for a step or for a distance.
MUCH = 1e3
#: A factor that is worth one digit.
DIGIT = 10
#: A step that has no limit.
LONGEST = 1e60
#: When the present run must end.
DEADLINE = ContextVar("deadline", default=math.inf)


class OutOfTime(Exception):
    """The run's time limit is up, so no more questions are asked."""


def in_time(term: Operator, y: Array, step: Any) -> Array:
    """The term's resolvent, unless the time is up."""
    if time.monotonic() >= DEADLINE.get():
        raise OutOfTime
    return term._resolvent_at(y, step)


def resolve(term: Operator, y: Array, step: Any) -> Array:
    """The resolvent at y. It is NaN if the term cannot answer, and then fails every comparison."""
    for route in (in_time, by_forward_steps):
        try:
            return route(term, y, step)
        except OperatorLost:
            raise
        except OperatorError:
            continue
        except np.linalg.LinAlgError:
            break
    return np.full_like(y, np.nan)


def by_forward_steps(term: Operator, y: Array, step: Any, length: float = 0.0) -> Array:
    """A stand-in for the resolvent, which takes the term to be linear in the direction of its force.

    The slope is taken over a small share of the size of y, or of ``length``.
    """
    force = term._forward_at(y)
    if not force.any():
        return y
    nudge = math.sqrt(EPS) * (max(norm(y), length) or 1.0) * (force / norm(force))
    slope = norm(force - term._forward_at(y - nudge)) / norm(nudge)
    return y - step / (1 + step * slope) * force


def direction(shape: Shape) -> Array:
    """A unit vector in general position, the same in every run."""
    return _small_direction(shape) if math.prod(shape) <= BLOCK else _small_direction.__wrapped__(shape)


@lru_cache(maxsize=32)
def _small_direction(shape: Shape) -> Array:
    u = np.random.default_rng(0).standard_normal(shape)
    return u / norm(u)


def face(term: Operator, p: Array, u: Array) -> Array:
    """The length that a constraint shows from p in the direction u, entry by entry.

    A cone with its tip at p looks the same at every scale, so its projection doubles with its argument.
    What a set lacks of that is its radius, or the distance to a face.
    """
    near, further = resolve(term, p + u, SHORTEST), resolve(term, p + 2 * u, SHORTEST)
    # Even the shortest step lets a function move the point.
    moved = 0.0 if term.is_set else MUCH * math.sqrt(SHORTEST)
    return np.fmax(_beyond_rounding(term, 2 * near - further - p, p, u) - moved, 0)


def pull(term: Operator, p: Array, step: Any, radius: float) -> Array:
    """The length that a function shows at p, entry by entry. Its step is None if it is evaluated.

    A linear function has no length, and its move grows in proportion to the step. What a function lacks of
    that is at most the distance to its minimisers.
    """
    needs_factors = step is None and not term._entrywise
    J = partial(by_forward_steps, length=radius) if needs_factors else resolve
    step = LONGEST if step is None else step
    move, longer = J(term, p, step) - p, J(term, p, MUCH * step) - p
    return _beyond_rounding(term, move - longer / MUCH, p, move)


def _beyond_rounding(term: Operator, length: Array, p: Array, move: Array) -> Array:
    size = abs(p) + abs(move) if term._entrywise else norm(p) + norm(move)
    return np.fmax(abs(length) - ROUNDING * EPS * size, 0)  # which passes over a NaN


def nearest_zero(term: Operator, p: Array, step: Any, limit: float, radius: float) -> Array:
    """Where the term alone would take p in the end. The search stops once that is beyond ``limit``.

    The step grows until it is long for this term in every direction: until its effect on a point ``radius``
    away has come and gone.
    """
    aside = p + radius * direction(p.shape)
    before, seen, noise = None, False, MUCH * EPS * norm(aside)
    while True:
        zero = resolve(term, p, step)
        if not norm(zero - p) <= limit or term.is_set or np.min(step) > LONGEST * max(1.0, radius):
            return zero
        after = resolve(term, aside, step)
        visible = before is not None and norm(after - before) > noise
        if seen and not visible:
            return zero
        step, before, seen = MUCH * step, after, seen or visible
