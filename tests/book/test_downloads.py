"""What a reader takes away from the site, away from all the other files."""

import re
import shutil
from zipfile import ZipFile

import nbformat
from playwright.sync_api import expect

from browsers import browser, jupyterlab, open_notebook, page  # noqa: F401
from built import CONTENTS, SITE, site  # noqa: F401
from companion.downloads.library import WHEEL
from companion.downloads.markdown import markdown
from companion.downloads.notebooks import standing_alone
from companion.folders import OFFERED
from support import ROOT

SOURCES = SITE / "_sources"
LINK = re.compile(r"\]\(([^)\s]+)\)")
CODE_OR_FORMULA = re.compile(r"(?s)```.*?```|`.*?`|\$\$.*?\$\$|\$.*?\$")


def links(text):
    return LINK.findall(CODE_OR_FORMULA.sub("", text))


def test_every_link_of_a_notebook_stays_within_it_or_has_a_full_address(site):
    count = 0
    for path in SOURCES.rglob("*.ipynb"):
        cells = nbformat.read(path, 4).cells
        shown = [output.get("data", {}) for cell in cells for output in cell.get("outputs", [])]
        assert not any("image/svg+xml" in data for data in shown), path.name
        texts = [cell.source for cell in cells if cell.cell_type == "markdown"]
        texts += [data.get("text/markdown", "") for data in shown]
        own = {path.name, *(f"{path.name}#cell-id={cell.id}" for cell in cells)}
        found = [link for text in texts for link in links(text)]
        assert not [link for link in found if link not in own and not link.startswith("http")], path.name
        count += len(found)
    assert count > 100


def test_links_to_other_pages_lead_to_a_site_that_has_an_address(monkeypatch):
    monkeypatch.setenv("PRODSPLIT_REPOSITORY", "https://github.com/OWNER/NAME")
    text = "[a](02-two.ipynb#cell-id=fact-2-5) [`b`](reference/sets.md#prodsplit.Ball) [c](../index.ipynb)"
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_markdown_cell(text)])
    standing_alone(notebook, "chapters/01-one", ROOT / "chapters" / "references.bib")
    places = "chapters/02-two.html#fact-2-5", "chapters/reference/sets.html#prodsplit.Ball", "index.html"
    assert LINK.findall(notebook.cells[0].source) == [f"https://owner.github.io/NAME/{one}" for one in places]
    html = '<article><p><a href="sets.html#a">A</a> <span class="math">\\(x_1*y_2\\)</span></p></article>'
    expected = "[A](https://owner.github.io/NAME/chapters/reference/sets.html#a) $x_1*y_2$\n"
    assert markdown(html, "chapters/reference/rules") == expected


def test_a_markdown_download_holds_what_its_page_shows(site):
    paths = [(SOURCES / name).with_suffix(".md") for name in CONTENTS]
    texts = {path.stem: path.read_text(encoding="utf-8") for path in paths if path.exists()}
    for name, text in texts.items():
        assert not re.search(r"<!--|\{\{ |```\{|\.\. auto", text), name
        assert all(link.startswith("http") for link in links(text)), name
    assert "The closed Euclidean ball" in texts["sets"] and "| `Huber`" in texts["operators"].replace("[", "")
    assert (
        "@misc{prodsplit" in texts["citing"]
        and "Decomposition through formalization" in texts["bibliography"]
    )


def test_the_wheel_holds_the_library_and_the_records(site):
    with ZipFile(OFFERED / WHEEL) as wheel:
        assert {"prodsplit/lab/racing.py", "prodsplit/_stored/figures/table1.csv"} <= set(wheel.namelist())


def test_a_download_shows_its_figures_and_its_citations_before_it_is_run(page, site, tmp_path):
    name = "04-feasibility.ipynb"
    shutil.copy(SOURCES / "chapters" / name, tmp_path)
    page.set_viewport_size({"width": 1200, "height": 20_000})  # JupyterLab draws only what is in view
    cells = nbformat.read(tmp_path / name, 4).cells
    figures = [cell for cell in cells if "caption" in cell.metadata.get("tags", [])]
    with jupyterlab(tmp_path) as address:
        open_notebook(page, address(name))
        pictures = page.locator(".jp-OutputArea img")
        expect(pictures).to_have_count(len(figures))
        assert figures and all(pictures.evaluate_all("all => all.map((one) => one.naturalWidth)"))
        page.get_by_role("link", name=re.compile(r"\d{4}\)?$")).first.click()
        expect(page.locator(".jp-Cell.jp-mod-active")).to_contain_text("Works cited")
        expect(page.locator(".jp-Dialog")).to_have_count(0)
