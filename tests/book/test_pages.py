"""What holds for every page of the built site. Loading is slow, so one visit serves all the checks."""

import base64
import io
import os
import re
from collections import Counter

import pytest
from fontTools.ttLib import TTFont
from playwright.sync_api import expect

from browsers import assert_accessible, browser, open_folds, page  # noqa: F401
from built import CONTENTS, SITE, site, visit  # noqa: F401
from support import ROOT

#: In bytes, without compression: a whole page, and its part that is not the page's own text and pictures.
HEAVIEST, HEAVIEST_FRAME = 3_260_000, 2_200_000
#: The characters that the page's styles draw in an icon font, and a blank for an icon that has no character.
ICONS = """() => [...document.querySelectorAll("body :not(.math *, svg *, pre *)")].flatMap((element) =>
  ["::before", "::after"].flatMap((side) => {
    const { content, fontFamily } = getComputedStyle(element, side);
    if (!fontFamily.includes("Font Awesome")) return [];
    if (content.startsWith('"')) return [content.slice(1, -1)];
    return side === "::before" && element.matches("[class*=fa-]") ? [""] : [];
  }))"""
#: In pixels. MathJax sets its letters a little larger than this.
SMALLEST_FORMULA = 10
VIEWS = [("light", 1280), ("dark", 390), ("dark", 1280), ("light", 390)]
#: The pages share their frame, so these are seen in every view and the others take the views in turn.
#: With PRODSPLIT_ALL_VIEWS set, every page is seen in every view.
IN_EVERY_VIEW = ["index.html", "search.html?q=dual"]
#: Pages outside the contents, and entries that a link has marked, each in the view that is hardest on it.
IN_ONE_VIEW = {
    "genindex.html": ("light", 390),
    "_modules/prodsplit/operators/sets/ball.html#Ball": ("dark", 390),
    "chapters/reference/sets.html#prodsplit.Ball": ("dark", 1280),
}
#: The formulas, tables and links to other pages that reach beyond something that clips them.
CUT_OFF = """() => [...document.querySelectorAll("article :is(mjx-math, table), .prev-next-area a > *")]
  .filter((element) => {
    const { left, right, width } = element.getBoundingClientRect();
    for (let around = element.parentElement; width && around; around = around.parentElement) {
      if (getComputedStyle(around).overflowX === "visible") continue;
      const box = around.getBoundingClientRect();
      if (left < box.left - 2 || right > box.right + 2) return true;
    }
    return false;
  }).map((element) => element.parentElement.textContent.trim().slice(0, 60))"""


def views_of(name):
    if name in IN_EVERY_VIEW or os.environ.get("PRODSPLIT_ALL_VIEWS"):
        return VIEWS
    return [IN_ONE_VIEW.get(name) or VIEWS[CONTENTS.index(name) % len(VIEWS)]]


@pytest.fixture(scope="module")
def drawn(site):
    """The characters of the site's small icon fonts."""
    files = re.findall(r"base64,(.*?)\)", (SITE / "_static" / "icons.css").read_text(encoding="utf-8"))
    return {chr(code) for file in files for code in TTFont(io.BytesIO(base64.b64decode(file))).getBestCmap()}


def assert_light(page, sizes, drawn):
    icons = set(page.evaluate(ICONS))
    assert len(icons) > 5 and icons <= drawn
    assert not [address for address in sizes if "fontawesome" in address]
    assert sum(sizes.values()) < HEAVIEST
    assert sum(size for address, size in sizes.items() if "/_static/" in address) < HEAVIEST_FRAME


def assert_whole_on_a_phone(page, name):
    expect(page.locator(".math:not(:has(mjx-container)), mjx-merror, mjx-mtext[style*='red']")).to_have_count(
        0
    )
    expect(
        page.locator("article img:not([alt]), article img[alt=''], article img[alt*='.png']")
    ).to_have_count(0)
    prose = page.locator("article p, article td").all_inner_texts()
    assert not [text for text in prose if "$" in text or "**" in text]
    assert page.locator("article").evaluate("e => e.scrollWidth - e.clientWidth") <= 1
    assert (SITE / name).stat().st_size < 3e6
    if (ROOT / name).with_suffix(".ipynb").exists():
        download = page.locator("a.btn-download-source-button").evaluate("link => link.href")
        assert page.request.get(download).json()["cells"]


def assert_nothing_is_cut_off(page):
    page.wait_for_function(
        "[...document.querySelectorAll('article div.math')].every(e => e.scrollWidth <= e.clientWidth)"
    )
    page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")
    sizes = page.locator("article div.math").evaluate_all(
        "all => all.map(e => [parseFloat(getComputedStyle(e).fontSize), e.textContent])"
    )
    assert not [(size, text) for size, text in sizes if size < SMALLEST_FORMULA]
    assert not page.evaluate(CUT_OFF)
    assert page.evaluate("document.documentElement.scrollWidth") <= page.viewport_size["width"]


@pytest.mark.parametrize("name", sorted({*CONTENTS, *IN_EVERY_VIEW, *IN_ONE_VIEW}))
def test_a_page_is_light_whole_and_accessible(page, site, drawn, name):
    faults, sizes, ours = [], {}, (site, "data:", "blob:")
    page.on("request", lambda r: r.url.startswith(ours) or faults.append(f"outside: {r.url}"))
    page.on("response", lambda r: r.status < 400 or faults.append(f"missing: {r.url}"))
    page.on("response", lambda r: sizes.update({r.url: int(r.headers.get("content-length", 0))}))
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("console", lambda message: message.type != "error" or faults.append(message.text))
    # As after a search, when a script adds a link with an icon.
    page.add_init_script("localStorage.setItem('sphinx_highlight_terms', 'dual')")
    page.set_viewport_size({"width": 390, "height": 800})
    visit(page, f"{site}/{name}")
    page.wait_for_load_state("networkidle")
    assert not faults
    assert_light(page, sizes, drawn)
    if name in CONTENTS:
        assert_whole_on_a_phone(page, name)
    open_folds(page)
    expect(page.locator("mjx-container[tabindex='0']")).to_have_count(0)
    assert_nothing_is_cut_off(page)
    for view in views_of(name):
        assert_accessible(page, *view)
        assert_nothing_is_cut_off(page)


def test_no_id_stands_twice_on_a_page(site):
    ids = Counter(
        (path, name)
        for path in SITE.rglob("*.html")
        for name in re.findall(r'<\w[^<>]*\sid="(.*?)"', path.read_text(encoding="utf-8"))
    )
    assert len(ids) > 1000 and not [place for place, count in ids.items() if count > 1]


def test_the_contents_have_every_page():
    sources = [ROOT / "index.ipynb", *ROOT.glob("chapters/*.ipynb"), *ROOT.glob("chapters/**/*.md")]
    assert {path.relative_to(ROOT).with_suffix(".html").as_posix() for path in sources} == set(CONTENTS)


def test_an_icon_that_the_build_did_not_foresee_comes_from_the_whole_font(page, site):
    visit(page, f"{site}/chapters/citing.html")
    with page.expect_response("**/fa-solid-900.woff2") as font:
        page.locator("article").evaluate("(e, icon) => e.innerHTML = icon", '<i class="fas fa-otter"></i>')
    assert font.value.ok


def test_the_icons_keep_their_licence(site):
    assert "Fonts: SIL OFL 1.1" in (SITE / "_static" / "icons.css").read_text(encoding="utf-8")
