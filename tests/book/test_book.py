"""The book's sources."""

import copy
import inspect
import pkgutil
import re

import nbformat
import pytest
from nbclient import NotebookClient

import prodsplit
from companion.reference.catalogue import filled
from companion.text.whereabouts import rows
from packages_used import declared
from refresh import tidy
from support import NOTEBOOKS, ROOT

WHERE = (ROOT / "chapters" / "where-to-find-what.md").read_text(encoding="utf-8")
PICTURES = {"image/png", "text/html"}


def unrun(notebook):
    """nbval passes a notebook whose outputs were cleared, so this looks for them."""
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    in_order = [cell.execution_count for cell in cells] == list(range(1, len(cells) + 1))
    shows = re.compile(r"^(table|compare|say|source|explore|provenance|plt\.show)\(", re.MULTILINE)
    return not in_order or any(shows.search(cell.source) and not cell.outputs for cell in cells)


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_notebook_keeps_its_outputs_and_describes_its_pictures(path):
    notebook = nbformat.read(path, 4)
    assert not unrun(notebook), "run make refresh"
    assert path.stat().st_size < 1e6
    for cell, following in zip(notebook.cells, [*notebook.cells[1:], notebook.cells[0]]):
        if any(PICTURES & set(output.get("data", {})) for output in cell.get("outputs", [])):
            assert cell.metadata.mystnb.image.alt
            if "hide-input" not in cell.metadata.get("tags", []) and "lab." in cell.source:
                continue  # a reader's run draws it anew, so it is output, and no numbered figure
            assert following.metadata.tags == ["caption"] and re.fullmatch(r"\*.*\*", following.source)


@pytest.mark.parametrize("path", NOTEBOOKS[1:], ids=lambda path: path.stem)
def test_figures_are_numbered_in_order_and_the_text_refers_to_each(path):
    cells = [cell for cell in nbformat.read(path, 4).cells if cell.cell_type == "markdown"]
    captions = [cell.source for cell in cells if "caption" in cell.metadata.get("tags", [])]
    ours = [text for text in captions if not re.match(r"\*\*\*Figure [1-6] of the paper\.", text)]
    chapter = int(path.stem[:2]) if path.stem[0].isdigit() else "B"
    names = [f"Figure {chapter}.{i}" for i in range(1, len(ours) + 1)]
    assert all(text.startswith(f"***{name}.** ") for name, text in zip(names, ours))
    prose = " ".join(cell.source for cell in cells if cell.source not in captions)
    assert set(re.findall(rf"Figure {chapter}\.\d+", prose)) == set(names)


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_notebook_has_its_first_cell_and_starts_folded(path):
    notebook = nbformat.read(path, 4)
    tidied = copy.deepcopy(notebook)
    tidy(tidied, declared(notebook))
    assert notebook == tidied, "run make refresh"
    for cell in notebook.cells:
        if cell.cell_type == "code" and cell.source.startswith(("# Check", "# Solution")):
            assert cell.metadata.jupyter == {"source_hidden": True, "outputs_hidden": True}


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_notebook_is_plain_markdown(path):
    directive, role, target = r":::|```\{", r"\{[a-z:]+\}`", r"^\(.*\)=$"
    sphinx_only_link = r"\]\(#"
    broken_formula = r"^> *\$\$$"  # JupyterLab would take the next line's > for mathematics
    markup = re.compile("|".join([directive, role, target, sphinx_only_link, broken_formula]), re.MULTILINE)
    for cell in nbformat.read(path, 4).cells:
        shown = [output.get("data", {}).get("text/markdown", "") for output in cell.get("outputs", [])]
        assert not markup.search(cell.source if cell.cell_type == "markdown" else "\n".join(shown))


@pytest.mark.parametrize("cleared", [{"outputs": []}, {"execution_count": None}])
def test_cleared_outputs_are_noticed(cleared):
    notebook = nbformat.read(NOTEBOOKS[1], 4)
    for cell in notebook.cells:
        cell.update(cleared)
    assert unrun(notebook)


def test_a_notebook_that_reads_records_runs_from_any_folder(tmp_path):
    notebook = nbformat.read(ROOT / "chapters" / "14-speed.ipynb", 4)
    NotebookClient(notebook, resources={"metadata": {"path": str(tmp_path)}}).execute()
    assert "benchmarks/results/peers.csv" in nbformat.writes(notebook)


def test_every_item_of_the_paper_is_listed():
    ids = [cell.id for path in NOTEBOOKS for cell in nbformat.read(path, 4).cells]
    labels = [name for name in ids if re.fullmatch(r"[a-z]+-[1-6]-\d", name)]
    assert len(labels) == 22 and re.findall(r"#cell-id=([a-z]+-\d-\d)\)", WHERE) == labels
    assert len(rows(ROOT / "chapters")) == WHERE.count("\n| [") == 40
    assert all(f"=figure-{i})" in WHERE for i in range(1, 7))
    assert all(f"=table-{i})" in WHERE for i in (1, 2))


@pytest.mark.parametrize("row", rows(ROOT / "chapters"), ids=lambda row: row.name)
def test_a_link_to_code_or_a_test_is_called_as_what_it_leads_to(row):
    """The build checks that it leads somewhere."""
    for words, file, name in re.findall(r"\[`(\S+)`\]\(\.\./(\S+)#(\S+)\)", row.code):
        code = inspect.unwrap(pkgutil.resolve_name(f"prodsplit.{words}"))
        assert (inspect.getsourcefile(code), code.__qualname__) == (str(ROOT / file), name)
    for words, file, name in re.findall(r"\[`(\S+)`\]\(\.\./(\S+)#(\S+)\)", row.test):
        assert words == f"{file}::{name}"


def test_the_reference_covers_the_public_names():
    pages = "".join(filled(path.read_text(encoding="utf-8")) for path in ROOT.glob("chapters/reference/*.md"))
    listed = re.findall(r"\.\. auto\w+:: (\w+)(?:\(\))?$", pages, re.MULTILINE)
    assert sorted([*listed, "__version__"]) == sorted(prodsplit.__all__)


def test_every_operator_is_in_the_table_of_operators_and_has_a_formula():
    exported = {name: getattr(prodsplit, name) for name in prodsplit.__all__}
    operators = {
        name: thing
        for name, thing in exported.items()
        if getattr(thing, "__module__", "").startswith("prodsplit.operators.")
        and name not in ("OperatorError", "check_resolvent")
    }
    page = filled((ROOT / "chapters" / "operators.md").read_text(encoding="utf-8"))
    rows = re.findall(r"^\| \[`(\w+)`\]\(\S+#prodsplit\.\1\) \| (.+) \| (.+) \|$", page, re.MULTILINE)
    assert sorted(name for name, _, _ in rows) == sorted(operators)
    for name, formula, resolvent in rows:
        assert "$" in formula
        assert resolvent.startswith("It has none") == (name in ("Forward", "Composed")), name


def test_the_readme_runs(capsys):
    readme, names = (ROOT / "README.md").read_text(encoding="utf-8"), {}
    for code in re.findall(r"```python\n(.*?)```", readme, re.DOTALL):
        exec(code, names)
    assert names["result"].converged and "Proved, in exact fractions" in capsys.readouterr().out
