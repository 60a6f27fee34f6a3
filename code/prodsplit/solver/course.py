"""Where each iteration starts: at the last one's end, or where the tuners say."""

import numpy as np

from .._arrays import Array, distance, norm
from .anderson import Anderson
from .problem import Iteration, State, in_new_units
from .result import Memory
from .row_tuning import RowTuner
from .schemes import Scheme
from .step_range import StepRange
from .stopping import Review
from .stopping.probes import MUCH
from .tuning import LAST_CHANGE, Tuner

#: A self-tuned run may start afresh until this iteration. Later it would lose too much.
LAST_RESTART = 512


class Course:
    """Holds the next iteration's ``state``. A warm start at the same step size has an ``earlier`` run."""

    def __init__(self, scheme: Scheme, first: State, earlier: Memory | None) -> None:
        self._scheme, problem = scheme, scheme.problem
        self._first_gamma, self._tuning = first.gamma, scheme.tuning
        self._steps = None
        self._begun_at = self._reviewed_at = origin = problem.origin(first.scales)
        if self._tuning and problem.anchor is None:  # AAMR's parameter has no units
            self._steps = StepRange(problem.operators, origin, first.gamma)
        self._begin(first)
        self._rows = None if problem.free_scales is None else RowTuner(problem, first.scales)
        if self._tuner and earlier:
            self._tuner.resume(earlier.steps)

    def remembered(self) -> Anderson | None:
        """The steps that extrapolation remembers, for a later warm start."""
        return self._tuner.remembered() if self._tuner else None

    def _begin(self, state: State) -> None:
        tuning, gamma = self._tuning, self._first_gamma
        self.state = state._replace(relaxation=(tuning or self._scheme.setting).relaxation)
        self._tuner = None
        if tuning:
            limits = gamma / tuning.span, gamma * tuning.span
            bounds = self._steps.bounded if self._steps else None
            self._tuner = Tuner(state.x.size, state.gamma, limits, tuning.extrapolates, bounds)

    def tune(self, now: Iteration, review: Review | None) -> None:
        """Move on from this iteration."""
        (_, gamma, relaxation, scales), step = now.state, now.step
        if not self._tuner:
            self.state = State(step.x, gamma, relaxation, scales)
        elif (proposed := self._new_scales(now)) is not None:
            self._begin(State(in_new_units(step.x, step.p, proposed / scales), gamma, relaxation, proposed))
            self._begun_at = self._reviewed_at = self.state.x[0]
        elif review and self._is_stuck(now, review):
            gamma = min(self._first_gamma, self._steps.longest) if self._steps else self._first_gamma
            self._begin(State(np.repeat(step.p, len(step.x), 0), gamma, relaxation, scales))
        elif (x := self._tuner.advance(now.k, now.state.x, step, now.change)) is not None:
            self.state = State(x, self._tuner.gamma, relaxation, scales)
        elif any(term._opaque for term in self._scheme.problem.terms):
            # One of them is not monotone after all.
            self._tuning = None
            self._begin(self._scheme.cold()._replace(gamma=self._first_gamma))
        else:  # ours are monotone, so the gap has grown by rounding
            self._begin(State(step.x, gamma, relaxation, scales))

    def _new_scales(self, now: Iteration) -> Array | None:
        return self._rows.proposal(now) if self._rows and now.k <= LAST_CHANGE else None

    def _is_stuck(self, now: Iteration, review: Review) -> bool:
        """A long way, or a bad start, leaves a long step and large forces, which take as long to unlearn."""
        p, earlier, self._reviewed_at = now.step.p[0], self._reviewed_at, now.step.p[0]
        arrived = norm(p - self._begun_at) > MUCH * norm(p - earlier)
        if review is not Review.STALLED or now.k > LAST_RESTART:
            return False
        thrown = self._steps and 0 < MUCH * self._steps.extent < distance(now.step.x, now.step.p)
        if arrived or thrown:
            self._begun_at = p
        return bool(arrived or thrown)
