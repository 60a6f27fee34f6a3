"""Small books, built with the real book's settings."""

import os
import re
import shutil
import subprocess
import sys

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from companion.text.links import name_of
from prodsplit import __version__
from refresh import tidy
from support import ROOT

KERNEL = {"kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"}}
THEOREM = "> **Theorem 1.1 (A title).** It holds.\n>\n> $$x=y\\tag{1.1}$$"
GITHUB = "https://github.com/OWNER/NAME"
#: What a build outside git takes for its revision.
TAG = f"v{__version__}"


BALL = "[`Ball`](../code/prodsplit/operators/sets/ball.py#Ball)"
TEST = "[`tests/test_one.py::test_it`](../tests/test_one.py#test_it)"


def row(label, code=BALL, test=TEST):
    return f"| [{name_of(label)}](01-one.ipynb#cell-id={label}) | {code} | proof | {test} |"


def build(folder, *cells, rows=(), **environment):
    """Build a book whose one chapter has these cells, and whose "Where to find what" has these rows."""
    shutil.copytree(ROOT / "site", folder / "site")
    shutil.copytree(ROOT / "code", folder / "code", ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copy(ROOT / "pyproject.toml", folder)
    (folder / "README.md").touch()
    (folder / "tests").mkdir()
    (folder / "tests" / "test_one.py").write_text("def test_it():\n    assert 1 + 1 == 2\n")
    shutil.copy(ROOT / "_config.yml", folder)
    shutil.copy(ROOT / "citation.yml", folder)
    (folder / "chapters").mkdir()
    shutil.copy(ROOT / "chapters" / "references.bib", folder / "chapters")
    (folder / "index.md").write_text('<a id="make-the-pdf"></a>\n\n# Title\n\n```{bibliography}\n```\n')
    table = ["# Where", "", "| Paper | Code | Check | Test |", "|---|---|---|---|", *rows, ""]
    (folder / "chapters" / "where-to-find-what.md").write_text("\n".join(table))
    chapters = "[{file: chapters/01-one}, {file: chapters/where-to-find-what}]"
    toc = f"format: jb-book\nroot: index\noptions: {{numbered: 2}}\nchapters: {chapters}\n"
    (folder / "_toc.yml").write_text(toc)
    notebook = new_notebook(cells=[new_markdown_cell("# One"), *cells, new_code_cell("1")], metadata=KERNEL)
    tidy(notebook, [])
    nbformat.write(notebook, folder / "chapters" / "01-one.ipynb")
    return build_again(folder, **environment)


def build_again(folder, *flags, **environment):
    arguments = [*re.search(r"jupyter-book (.*)", (ROOT / "Makefile").read_text())[1].split(), *flags]
    command = [sys.executable, "-c", "from jupyter_book.cli.main import main; main()", *arguments]
    unset = {"PRODSPLIT_REPOSITORY": "", "PRODSPLIT_BRANCH": "", "PRODSPLIT_COLAB_BRANCH": ""}
    options = {"cwd": folder, "env": os.environ | unset | environment, "text": True}
    return subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, **options)


def page_of(folder):
    return (folder / "_build" / "html" / "chapters" / "01-one.html").read_text(encoding="utf-8")


def test_a_failing_cell_fails_the_build(tmp_path):
    result = build(tmp_path, new_code_cell("1 / 0"))
    assert result.returncode and "ZeroDivisionError" in result.stdout


def test_a_build_for_print_draws_its_own_figures_after_one_for_the_web(tmp_path):
    figure = new_code_cell(
        "import matplotlib.pyplot as plt\nfrom prodsplit.plots.vector import show_as_vectors\n"
        "show_as_vectors()\nplt.plot([0, 1])\nplt.show()"
    )
    theorem = new_markdown_cell(THEOREM, id="theorem-1-1")  # LaTeX cannot set a table without rows
    assert not build(tmp_path, figure, theorem, rows=[row("theorem-1-1")]).returncode
    result = build_again(tmp_path, "--builder", "latex")
    assert not result.returncode, result.stdout
    assert len(list((tmp_path / "_build" / "latex").glob("*.pdf"))) == 1


def test_plain_markdown_becomes_boxes_references_and_folds(tmp_path):
    result = build(
        tmp_path,
        new_markdown_cell(THEOREM, id="theorem-1-1"),
        new_markdown_cell("[Theorem 1.1](01-one.ipynb#cell-id=theorem-1-1)"),
        new_markdown_cell("[Pierra (1984)](references.bib#pierra) ([Ryu, 2020](references.bib#ryu))"),
        new_markdown_cell("<details>\n<summary>Solution</summary>\n\nIt is $x$.\n\n</details>"),
        new_code_cell("# Check: one is one\nassert 1 == 1", metadata={"tags": ["check", "hide-cell"]}),
        new_code_cell("import matplotlib.pyplot as plt\nplt.plot([1, 2])\nplt.show()", id="figure-1"),
        new_markdown_cell("***Figure 1.** A caption.*", metadata={"tags": ["caption"]}),
        rows=[row("theorem-1-1")],
    )
    assert result.returncode == 0, result.stdout
    page = page_of(tmp_path)
    for expected in (
        r'class="proof theorem admonition" id="theorem-1-1"',
        r'href="#theorem-1-1"',
        r'Code: <a [^>]*href="\.\./_modules/prodsplit/operators/sets/ball\.html#Ball"',
        r'Test: <a [^>]*href="\.\./_modules/tests/test_one\.html#test_it"',
        r'href="\.\./index\.html#id\d+" title="G\. Pierra',
        r'<details class="[^"]*solution[^"]*">',
        r"<summary.*?Check: one is one",
        r'<figure[^>]*id="figure-1".*?<figcaption>.*?<strong>Figure 1\.</strong> A caption\.',
    ):
        assert re.search(expected, page, re.DOTALL), expected
    assert "is_installed" not in page
    assert 'id="test_it"' in (tmp_path / "_build/html/_modules/tests/test_one.html").read_text("utf-8")
    assert "data-run" not in page and result.stdout.count("no Run buttons") == 1  # it has no runtime


def test_wrong_numbers_and_broken_links_fail_the_build(tmp_path):
    faults = {
        "[it](01-one.ipynb#cell-id=nothing)": "cell-id=nothing) leads nowhere",
        "[it](02-two.ipynb)": "02-two.ipynb) leads nowhere",
        "[it](#missing)": "not found: 'missing'",
        "[it](01-one.ipynb#theorem-1-1)": "needs #cell-id=",
        "[Theorem 1.2](01-one.ipynb#cell-id=theorem-1-1)": "a link to Theorem 1.1 is called Theorem 1.2",
        "[chapter 2](01-one.ipynb)": "is called chapter 2",
        "[Pierra (1985)](references.bib#pierra)": "should read 'Pierra (1984)'",
        "[Nobody (1985)](references.bib#nobody)": "has no entry nobody",
    }
    result = build(
        tmp_path,
        new_markdown_cell(THEOREM, id="theorem-1-1"),
        new_markdown_cell("> **Lemma 1.3.** It is the second.", id="lemma-1-3"),
        new_markdown_cell("> **Fact 1.4.** It is the third.", id="fact-1-3"),
        *map(new_markdown_cell, faults),
        rows=[
            row("theorem-1-1", code="`Ball`", test=TEST.replace("#test_it", "#test_gone")),
            row("lemma-1-3", code=BALL.replace("ball.py", "gone.py"), test=""),
        ],
    )
    assert result.returncode
    for message in [
        *faults.values(),
        "lemma-1-3 is numbered lemma 1.2",
        "Fact 1.4 stands in a cell whose id",
        "Theorem 1.1 has no link to its code",
        "tests/test_one.py defines no test_gone",
        "gone.py#Ball) leads nowhere",
        "Lemma 1.3 has no link to its test",
        "fact-1-3 has no row",
    ]:
        assert message in result.stdout


@pytest.mark.parametrize(("address", "colab"), [("", ""), (GITHUB, ""), (GITHUB, "notebooks")])
def test_an_address_gives_buttons_and_notebooks_that_install(tmp_path, address, colab):
    result = build(tmp_path, PRODSPLIT_REPOSITORY=address, PRODSPLIT_COLAB_BRANCH=colab)
    assert result.returncode == 0, result.stdout
    links = {link for link in re.findall(r'href="(http.*?)"', page_of(tmp_path)) if "OWNER" in link}
    expected = {
        GITHUB,
        f"https://mybinder.org/v2/gh/OWNER/NAME/{TAG}?urlpath=lab/tree/chapters/01-one.ipynb",
        f"https://colab.research.google.com/github/OWNER/NAME/blob/{colab or TAG}/chapters/01-one.ipynb",
    }
    assert links == (expected if address else set())
    assert ("mybinder" in page_of(tmp_path)) == bool(address)
    download = nbformat.read(tmp_path / "_build" / "html" / "_sources" / "chapters" / "01-one.ipynb", 4)
    source = f"{address}/archive/{TAG}.zip" if address else ""
    assert f'SOURCE = "{source}"' in download.cells[1].source
