"""The built site, and a live JupyterLab, in Chromium."""

import re
import shutil

import nbformat
import pytest
from playwright.sync_api import expect

from browsers import browser, jupyterlab, open_notebook, page  # noqa: F401
from built import SITE, site, visit  # noqa: F401
from support import NOTEBOOKS, ROOT

EXPLORERS = {
    path.relative_to(ROOT).with_suffix(".html").as_posix(): count
    for path in NOTEBOOKS
    if (count := len(re.findall(r'"(?:\w+ = )?(?:explore|live\.[\w.]+)\(', path.read_text(encoding="utf-8"))))
}


def test_the_race_is_on_the_front_page():
    assert EXPLORERS["index.html"] == 1 and sum(EXPLORERS.values()) >= 7


@pytest.mark.parametrize("name", EXPLORERS)
def test_every_figure_on_the_site_answers_the_keyboard(page, site, name):
    page.goto(f"{site}/{name}")
    expect(page.locator(".explorer")).to_have_count(EXPLORERS[name])
    for explorer in page.locator(".explorer").all():
        control = explorer.locator("[data-handle], input[type=range]").first
        control.focus()
        before = explorer.inner_html()
        control.press("ArrowRight")
        page.wait_for_function("([e, html]) => e.innerHTML !== html", arg=[explorer.element_handle(), before])


def test_the_sudoku_search_plays_and_resets(page, site):
    page.goto(f"{site}/chapters/06-experiments.html")
    explorer = page.locator(".explorer")
    picture = explorer.locator("img")
    first = picture.get_attribute("src")
    explorer.get_by_role("button", name="Play").click()
    expect(picture).not_to_have_attribute("src", first)
    explorer.get_by_role("button", name="Reset").click()
    expect(picture).to_have_attribute("src", first)


def test_a_name_in_a_cell_leads_to_its_entry_its_source_and_back(page, site):
    page.goto(f"{site}/chapters/01-introduction.html")
    page.locator(".cell_input a:visible", has_text="ps.Ball").first.click()
    expect(page).to_have_url(f"{site}/chapters/reference/sets.html#prodsplit.Ball")
    page.locator(":target").get_by_role("link", name="[source]").click()
    expect(page.locator(":target")).to_contain_text("class Ball(Set):")
    page.locator(":target").get_by_role("link", name="[docs]").first.click()
    expect(page.locator("dt:target")).to_contain_text("Ball")


def test_every_link_from_the_source_has_its_entry(site):
    links = [
        (path.parent / file, place)
        for path in SITE.glob("_modules/**/*.html")
        for file, place in re.findall(r'viewcode-back" href="(.*?)#(.*?)"', path.read_text(encoding="utf-8"))
    ]
    assert len(links) > 50
    assert not [place for file, place in links if f'id="{place}"' not in file.read_text(encoding="utf-8")]


@pytest.mark.parametrize(
    ("old", "heading"),
    [
        ("14-why-merging-helps.html#which-to-merge", "Which operator should you merge?"),
        ("11-applications.html#if-a-worker-is-lost", "If a worker is lost"),
    ],
)
def test_an_old_address_of_a_chapter_leads_to_its_section(page, site, old, heading):
    page.goto(f"{site}/chapters/{old}")
    expect(page.get_by_role("heading", name=heading)).to_be_in_viewport()


def test_drawings_are_vectors_and_a_figure_can_be_enlarged_on_a_phone(page, site):
    page.set_viewport_size({"width": 390, "height": 800})
    page.goto(f"{site}/chapters/12-applications.html")
    assert page.locator("figure img[src$='.svg']").count() >= 2
    page.locator("figure img.photograph").first.click()
    assert page.locator("dialog[open] img").bounding_box()["width"] > 800
    page.keyboard.press("Escape")
    expect(page.locator("dialog.enlarged")).to_have_count(0)


def test_an_old_address_of_source_code_leads_to_the_class(page, site):
    page.goto(f"{site}/_modules/prodsplit/operators/sets.html#Ball")
    expect(page.locator(":target")).to_contain_text("class Ball(Set):")


def test_an_old_address_in_the_reference_leads_to_the_entry(page, site):
    page.goto(f"{site}/chapters/api.html#prodsplit.solve")
    page.locator(":target a").click()
    expect(page.locator("dt:target")).to_contain_text("prodsplit.solve")


@pytest.mark.parametrize("name", ["notation", "operators", "where-to-find-what"])
def test_a_table_for_looking_things_up_has_its_heads_and_needs_no_scrolling(page, site, name):
    visit(page, f"{site}/chapters/{name}.html")
    for width in (1280, 768, 390):
        page.set_viewport_size({"width": width, "height": 800})
        edges = page.locator("article td, article td mjx-math, article td code").evaluate_all(
            "all => all.map(e => [e.getBoundingClientRect().right, e.textContent])"
        )
        limit = page.locator("article > section").evaluate("e => e.getBoundingClientRect().right")
        assert edges and not [text for edge, text in edges if edge > limit + 1], width
    table = page.locator("article table").first
    label = table.locator("td").nth(1).evaluate("cell => getComputedStyle(cell, '::before').content")
    assert table.locator("th").nth(1).text_content() in label


def test_a_chapter_reads_well_in_jupyterlab(page, tmp_path):
    shutil.copytree(ROOT / "chapters", tmp_path, dirs_exist_ok=True)
    page.set_viewport_size({"width": 1200, "height": 30_000})  # JupyterLab draws only what is in view
    cells = nbformat.read(tmp_path / "03-product-spaces.ipynb", 4).cells
    with jupyterlab(tmp_path) as address:
        open_notebook(page, address("03-product-spaces.ipynb"))
        expect(
            page.locator("blockquote", has_text="Theorem 3.3").locator("mjx-container").first
        ).to_be_visible()
        folded = [cell for cell in cells if cell.metadata.get("jupyter", {}).get("source_hidden")]
        expect(page.locator(".jp-InputPlaceholder")).to_have_count(len(folded))
        expect(page.locator("mjx-merror, details[open]")).to_have_count(0)
        text = "".join(page.locator(".jp-RenderedMarkdown").all_inner_texts())
        assert not re.search(r"[$`]|\*\*|\]\(", text)

        link = page.get_by_role("link", name="Fact 2.5").first
        link.scroll_into_view_if_needed()
        link.click()
        arrived = page.locator(".jp-NotebookPanel:not(.lm-mod-hidden) .jp-Cell.jp-mod-active blockquote")
        expect(arrived).to_contain_text("Fact 2.5")
