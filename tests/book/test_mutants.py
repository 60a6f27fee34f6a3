"""The chapters' checks bite: break a formula in the library, and its chapter must fail.

Each break leaves a method that still settles, so that a check which only waits for convergence would miss it.
"""

import ast
import inspect
import textwrap

import nbformat
import numpy as np
import pytest

import prodsplit as ps
from prodsplit import methods
from prodsplit.cells.scopes import Scopes
from prodsplit.experiments import runner, tables
from prodsplit.experiments.studies import load
from prodsplit.lab.counting import PapersRule
from prodsplit.linalg.dense_map import DenseMap
from prodsplit.linalg.equations import DenseEquations
from prodsplit.plots import experiments
from prodsplit.problems import sudoku
from prodsplit.problems.sudoku.model import OneOfEach
from prodsplit.product import pairs
from support import ROOT

#: What is broken: the chapter, the function, the right text and the wrong one.
MUTANTS = {
    "the reflection": (1, methods.douglas_rachford, "2 * p - x", "1.9 * p - 0.9 * x"),
    "a linear resolvent": (2, ps.Linear._resolvent, "1 + gamma * self._M)", "1 + self._M)"),
    "a matrix's resolvent": (2, DenseMap._invert, "gamma * self._matrix", "self._matrix"),
    "a quadratic's prox": (2, ps.Quadratic._resolvent, "gamma / (1 + gamma *", "gamma / (2 + gamma *"),
    "soft thresholding": (2, ps.L1Norm._resolvent, "gamma * self.weight", "self.weight"),
    "the prox of a distance": (2, ps.Distance._resolvent, "gamma, distance", "gamma, 1 + distance"),
    "the arrival at a set": (2, ps.Distance._resolvent, "nearest, x +", "(x + nearest) / 2, x +"),
    "a ball": (2, ps.Ball._resolvent, "share(self.radius,", "share(0.9 * self.radius,"),
    "a box": (2, ps.Box._resolvent, ", self.upper)", ", self.upper + 0.1)"),
    "an affine set": (2, DenseEquations.project, "- self._level", "- 0.9 * self._level"),
    "Fact 3.1(ii)": (3, ps.Pierra.first, "else x)", "else (x + x[0]) / 2)"),
    "Theorem 3.3(i)": (3, ps.Reduced.second, "(x, gamma)\n    return self._product(x, gamma)",
                       "(x, gamma)\n    return self._product(x, gamma / 2)"),
    "the step in Theorem 3.3(ii)": (3, ps.Reduced.first, "gamma / self.copies", "gamma"),
    "r for r - 1 in Theorem 3.3(ii)": (3, ps.Reduced.first, "self.copies", "(self.copies + 1)"),
    "the mean in Theorem 3.3(ii)": (3, ps.Reduced.first, "mean(x)", "(mean(x) + x[0]) / 2"),
    "the divisor in (4.6)": (4, pairs.mean, "len(x)", "(len(x) + 1)"),
    "Proposition 4.2(i)": (4, ps.Pierra.nearest_second, "_nearest(C, row)", "_nearest(C, row)[:1]"),
    "Proposition 4.3(ii)": (4, ps.Reduced.nearest_first, "for p in points", "for p in points[:1]"),
    "the relaxation in (5.1)": (5, methods.douglas_rachford, "relaxation * (z - p)", "(z - p)"),
    "the reflection in (5.1)": (5, methods.douglas_rachford, "2 * p - x", "p"),
    "a resolvent in (5.3)": (5, methods.ryu, "J[1](u + y, gamma)", "J[1](u + y, 2 * gamma)"),
    "an update in (5.3)": (5, methods.ryu, "(w - v)", "(w - v) / 2"),
    "a middle line of (5.4)": (5, methods.malitsky_tam, "+ outputs[i - 1]", "+ outputs[0]"),
    "the last line of (5.4)": (5, methods.malitsky_tam, "z[r - 2], gamma)", "z[r - 2], 2 * gamma)"),
    "the update in (5.4)": (5, methods.malitsky_tam, "relaxation * (", "relaxation / 2 * ("),
    "the first blend in (5.5)": (5, methods.aamr, "beta * x + (1 - beta) * q", "x"),
    "the second blend in (5.5)": (5, methods.aamr, "beta * (2 * p - x) + (1 - beta) * q", "2 * p - x"),
    "forward-backward": (5, methods.forward_backward, "x - gamma *", "x - gamma / 2 *"),
    "Tseng's correction": (5, methods.tseng, "p - gamma * (pair.forward(p) - Bx)", "pair.lift(p[0])"),
    "the forward reflection": (5, methods.forward_reflected_backward, "x - gamma * (Bx - previous)", "x"),
    "Davis-Yin": (5, methods.davis_yin, " / pair.copies", ""),
    "Raguet's step": (5, methods.generalized_forward_backward, "gamma * pair.copies", "gamma"),
    "the paper's stopping rule": (6, PapersRule.holds, "< self._epsilon", "< 10 * self._epsilon"),
    "Figure 5's ratios": (6, tables.ratios, "means.div(", "means.rdiv("),
    "Figure 5's curves": (6, experiments.scaling, ".median()", ".median() ** -1"),
    "Figure 6's ratios": (6, tables.profiles, "means.div(", "means.rdiv("),
    "Figure 6's curves": (6, experiments.profiles, "[*rho, rho[-1]]", "1 - np.append(rho, rho[-1])"),
    "Sudoku's projection": (6, OneOfEach._resolvent, "point.ravel()[", "abs(point).ravel()["),
    "Sudoku's clues": (6, sudoku.sets, "== 1, 1.0", "== 1, 2.0"),
}  # fmt: skip


@pytest.fixture(autouse=True)
def recorded_runs(monkeypatch):
    """Chapter 6 repeats a whole study, which takes most of its time. Here the study's record serves."""
    monkeypatch.setattr(runner, "compute", lambda name, jobs: load(name, ROOT / "figures"))


def mutate(monkeypatch, function, right, wrong):
    """Swap the function's code, so that the change reaches everything that has imported it."""
    function = inspect.unwrap(function)
    text = textwrap.dedent(inspect.getsource(function))
    assert right in text, "the library has changed, so this mutant must too"
    (definition,) = (tree := ast.parse(text.replace(right, wrong, 1))).body
    definition.decorator_list = []
    ast.increment_lineno(tree, function.__code__.co_firstlineno - 1)
    names = dict(function.__globals__)
    exec(compile(tree, function.__code__.co_filename, "exec"), names)
    monkeypatch.setattr(function, "__code__", names[function.__name__].__code__)


def first_failing_cell(chapter):
    """Run the chapter without its figures. Only a failed assertion counts: any other error is raised."""
    (path,) = ROOT.glob(f"chapters/{chapter:02}-*.ipynb")
    scopes = Scopes({}, chapters=())
    for cell in nbformat.read(path, 4).cells:
        is_figure = "image" in cell.metadata.get("mystnb", {})
        if cell.cell_type == "code" and not is_figure and "set-up" not in cell.metadata.get("tags", []):
            try:
                scopes.run(cell.source)
            except AssertionError:
                return cell.source
    return None


def last_moves():
    """How far each method's estimate moves in its 500th step, on a problem with every kind of term."""
    smooth = [ps.Quadratic(centre=[3, 0]), ps.Linear([[2, -1], [1, 1]])]
    rough = [ps.L1Norm(), ps.Distance(ps.Box(2, 3)), ps.Affine([[1, 1]], [1]), ps.Ball(0, 2)]
    problems = dict.fromkeys(["standard-dr", "reduced-dr", "malitsky-tam", "davis-yin"], smooth + rough)
    problems["generalized-forward-backward"] = smooth + rough
    three = ["ryu", "forward-backward", "tseng", "forward-reflected-backward"]
    problems |= dict.fromkeys(three, [*smooth, rough[-1]])
    options = {"gamma": 0.15, "tol": 0, "max_iter": 500, "history": True}
    runs = [ps.solve(terms, [1, 1], method=method, **options) for method, terms in problems.items()]
    runs.append(ps.resolvent_of_sum(smooth + rough, [1, 1], beta=0.5, **options))
    return [np.ptp([iterate.x for iterate in run.history[-2:]], axis=0).max() for run in runs]


@pytest.mark.parametrize("chapter", range(1, 7))
def test_a_chapter_passes_on_the_library_as_it_is(chapter):
    assert first_failing_cell(chapter) is None


@pytest.mark.filterwarnings("ignore::prodsplit.ConvergenceWarning")
@pytest.mark.parametrize("name", MUTANTS)
def test_a_broken_formula_fails_its_chapter(monkeypatch, name):
    chapter, *change = MUTANTS[name]
    mutate(monkeypatch, *change)
    assert max(last_moves()) < 1e-3
    failed = first_failing_cell(chapter)
    assert failed is not None and failed.startswith("# Check")
