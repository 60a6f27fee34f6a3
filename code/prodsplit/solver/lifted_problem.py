"""A problem on the lifted pair, where each term has an image and scales of its own."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from .._arrays import Array, norm
from ..operators import Operator
from ..product import Lifted
from ..product.lifted.blocks import Block, OneBlock
from .evidence import Evidence, Side, joined
from .problem import Iteration, Problem, Witness, pushing


@dataclass(frozen=True, kw_only=True)
class LiftedProblem(Problem):
    """A problem on the lifted pair, whose operators are K and the factors of B."""

    pair: Lifted
    scales: Array
    #: Whether B counts as one operator.
    whole: bool = False

    GAP = "the best compromise misses by about {:.3g}, in the units of the rows"

    @classmethod
    def lifting(
        cls, problem: Problem, merge: bool, scale: bool, votes: Array | None = None
    ) -> "LiftedProblem":
        """The problem, lifted. See ``Lifted`` for the two options."""
        pair = Lifted(problem.terms, problem.x0.shape, merge=merge, scale=scale, watch=False)
        if votes is not None:
            factors = np.ones(pair.B.size)
            for i, block in pair.blocks.items():
                factors[block.place] = votes[i] ** 0.5
            pair.rescale(factors * pair.B.scales)
        pair.K.move_to(problem.x0.ravel())
        return cls(
            problem.terms,
            problem.x0,
            argument=problem.argument,
            posed=problem.posed,
            pair=pair,
            scales=pair.B.scales,
        )

    @property
    def operators(self) -> list[Operator]:
        B, K = self.pair.B, self.pair.K
        return [B, K] if self.whole else [K, *(OneBlock(B, block) for block in B.blocks)]

    @property
    def first_scales(self) -> Array:
        return self.scales

    @property
    def free_scales(self) -> Array:
        return np.concatenate([np.full(block.size, block.term._entrywise) for block in self.pair.B.blocks])

    def in_scales(self, scales: Array) -> Lifted:
        if scales is not self.pair.B.scales:
            self.pair.rescale(scales)
        return self.pair

    def origin(self, scales: Array) -> Array:
        return self.in_scales(scales).lift(self.x0)[0]

    def answer(self, point: Array, now: Iteration) -> Array:
        last = self.pair.B.blocks[-1]
        if last.term is not self.terms[-1]:
            return np.array(self.pair.point)
        # A plain last term's own output. Undoing its scales would spoil an exact constraint by rounding.
        return self.pair.B.output(last, 2 * now.step.p[0] - now.state.x[0], now.state.gamma)

    def conflict(self, normals: dict[int, Array]) -> tuple[float, list[int]]:
        apart = normals[0] - normals[1]
        lengths = {
            i: norm(apart[block.place]) for i, block in self.pair.blocks.items() if block.term._constrains
        }
        return norm(apart / self.scales), pushing(lengths)

    @cached_property
    def _widths(self) -> list[Array]:
        return [block.widths(self.pair.units) for block in self.pair.B.blocks]

    def evidence(self, method: Witness, now: Iteration) -> Evidence:
        B, x, units = self.pair.B, self.pair.point, self.pair.units
        points, duals = now.step.z / B.scales, self._row_duals(now)[None]

        def side(block: Block, widths: Array) -> Side:
            step = B.step(block, now.state.gamma)
            return Side(block, widths, [block.term], points[:, block.place], duals[:, block.place], [step])

        sides = list(map(side, B.blocks, self._widths))
        plain = [one for one in sides if one.block.L is None]
        plain += [
            Side(self._own_block, units, [f], x.reshape(1, -1), f._forward_at(x).reshape(1, -1), [None])
            for f in self.pair.K._parts
        ]
        images = [one for one in sides if one.block.L is not None]
        return Evidence(self.answer(x, now), [joined(plain), *images] if plain else images, units=units)

    def duals(self, method: Witness, now: Iteration) -> list[Array]:
        rows, duals = self._row_duals(now), []
        for i, term in enumerate(self.terms):
            if block := self.pair.blocks.get(i):
                duals.append(term._multiplier(rows[block.place].reshape(block.shape), self.x0.shape))
            else:
                duals.append(term._forward_at(self.pair.point))
        return duals

    def _row_duals(self, now: Iteration) -> Array:
        (x,), gamma, _, scales = now.state
        return (2 * now.step.p[0] - x - now.step.z[0]) * scales / gamma


def separately(problem: Problem) -> Problem:
    """The problem in a form whose operators can all take any step, as the certificates need."""
    needs_lifting = any(A._behind_matrix for A in problem.terms) and all(A._resolves for A in problem.terms)
    if not isinstance(problem, LiftedProblem) and not needs_lifting:
        return problem
    lifted = replace(LiftedProblem.lifting(problem, merge=False, scale=True), whole=True)
    lifted.pair.K.move_to(np.zeros(problem.x0.size))  # or the start's rounding could pass for a gap
    return lifted
