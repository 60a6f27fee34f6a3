"""Editing and running cells on the built site, in Chromium."""

import re

import nbformat
import pytest
from playwright.sync_api import expect

from attempts import ATTEMPTS
from browsers import assert_accessible, browser, page  # noqa: F401
from built import SITE, site, visit  # noqa: F401
from companion.running.listing import FOLDED, has_tag
from reader import code, edit, finish, paste, press, run, runtime, type_lines, write  # noqa: F401
from support import NOTEBOOKS, ROOT

CHAPTER_5 = "chapters/05-algorithms.html"
#: What an output says: its words, with each formula as MathML, and without the spaces.
READING = """async (output) => {
  await MathJax.startup.promise;
  while (output.querySelector(".math:not(:has(mjx-container))")) await new Promise(requestAnimationFrame);
  const copy = output.cloneNode(true);
  copy.querySelectorAll("button, mjx-math").forEach((node) => node.remove());
  copy.querySelectorAll("mjx-assistive-mml").forEach((node) => node.replaceWith(node.innerHTML));
  copy.textContent = copy.textContent.replace(/<\\/?m(table|tr|td)\\b.*?>/g, ""); // Sphinx adds a table
  return copy.textContent.replace(/\\s/g, "").replace(/[‘’]/g, "'").replace(/[“”]/g, '"');
}"""


def springs(page):
    """Chapter 5's step, and the cell that runs it on four springs."""
    return page.locator("#run-cell-4"), page.locator("#run-cell-6")


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_every_cell_gives_its_stored_output_and_every_exercise_can_be_typed(page, site, path):
    asked, faults = [], []
    page.context.on("request", lambda request: asked.append(request.url))
    page.on("pageerror", lambda error: faults.append(str(error)))
    address = path.relative_to(ROOT).with_suffix(".html").as_posix()
    page.goto(f"{site}/{address}", wait_until="networkidle")
    assert {url.split("/")[-1].split("?")[0] for url in asked if "/run/" in url} <= {"page.js", "run.css"}

    cells = page.locator(".runnable").all()
    for cell in cells:
        stored = cell.locator("[data-output]").evaluate(READING)
        assert run(cell).evaluate(READING) == stored, cell.get_attribute("id")
    for attempt in (attempt for attempt in ATTEMPTS.values() if attempt.page == address):
        cell = page.locator(f"#run-{attempt.cell.id}")
        write(cell, f"{attempt.solution}\n{attempt.check}")
        page.keyboard.press("Shift+Enter")
        assert finish(cell).inner_text().startswith("Right."), attempt.name
    expect(page.locator("[data-stale]")).to_have_count(0)
    assert sum("worker.js" in url for url in asked) <= 1  # no cell of the book spoils the interpreter
    assert not faults and all(url.startswith((site, f"blob:{site}", "data:")) for url in asked)

    visible = [c for c in nbformat.read(path, 4).cells if c.cell_type == "code" and not has_tag(c, *FOLDED)]
    refusals = page.locator(".run-elsewhere")
    assert len(cells) + refusals.count() == len(visible) and refusals.count() <= len(cells) + 1
    expect(page.locator(".runnable.attempt")).to_have_count(sum(has_tag(c, "attempt") for c in visible))
    for refusal in refusals.all():
        expect(refusal).to_contain_text(
            re.compile("pandas|PEPit|PyProximal|scikit-image|statsmodels|Dask|Numba")
        )
        assert page.request.get(refusal.locator("a").evaluate("link => link.href")).json()["cells"]


def test_one_press_shows_progress_and_fetches_sympy_only_where_it_is_used(page, site):
    asked = []
    page.context.on("request", lambda request: asked.append(request.url.split("/")[-1]))
    page.goto(f"{site}/{CHAPTER_5}")
    _, cell = springs(page)
    cell.locator("[data-run]").click()
    expect(cell.locator("progress")).to_be_visible()
    expect(cell.locator("[data-output]")).to_contain_text("p = 11.0000", timeout=120_000)
    assert "numpy.tar.deflate" in asked and "sympy.tar.deflate" not in asked

    write(cell, "show((gamma, sp.Rational(1, 2)))")  # names that this cell did not use before
    expect(run(cell).locator("mjx-container mjx-mfrac")).to_be_visible()
    assert sum(path.stat().st_size for path in (SITE / "_static" / "run").glob("*.*")) < 20e6


def test_an_edit_reaches_the_cells_below_survives_a_reload_and_is_undone_by_reset(page, site):
    page.goto(f"{site}/{CHAPTER_5}")
    step, cell = springs(page)
    paste(step, code(step).replace("gamma / copies", "gamma"))
    page.reload()
    expect(step.locator("[data-status]")).to_contain_text("Edited")
    expect(run(cell)).to_contain_text("p = 20.6667")

    write(step, "def reduced_dr_step(J, x, gamma, lam):\n    return 1 / 0")
    output = run(cell, "Error")
    expect(output).to_contain_text("In an earlier cell, line 2:  return 1 / 0\nZeroDivisionError")
    expect(output.get_by_role("link")).to_have_attribute("href", "#run-cell-4")

    for one in (step, cell):
        one.locator("[data-reset]").click()
    expect(output).to_contain_text("p = 11.0000")
    page.reload()
    expect(step.locator("[data-editor] pre")).to_contain_text("gamma / copies")


def test_an_endless_loop_can_be_stopped_and_markup_stays_text(page, site):
    page.goto(f"{site}/{CHAPTER_5}")
    _, cell = springs(page)
    write(cell, "while True:\n    print('again')")
    cell.locator("[data-run]").click()
    expect(cell.locator("[data-output]")).to_contain_text("left out", timeout=120_000)
    assert cell.locator("[data-output]").bounding_box()["height"] < 800
    cell.get_by_role("button", name="Stop").click()
    expect(cell.locator("[data-status]")).to_have_text("Stopped")

    markup = "<img src=x onerror=alert(1)><b>bold</b>"
    lines = [
        "from prodsplit.display import say, table",
        f"print({markup!r})",
        f"say({markup!r})",
        f"table({{{markup!r}: {{'a': 1}}}})",
        r"say(r'$\href{javascript:alert(1)}{x}$')",
        f"raise ValueError({markup!r})",
    ]
    paste(cell, "\n".join(lines))
    output = run(cell, "Error")
    expect(output.locator("mjx-container")).to_be_visible()
    assert output.inner_text().count(markup) == 5
    expect(output.locator("img, b, [href]")).to_have_count(0)


def test_the_reader_writes_reduced_dr_by_keyboard_and_sees_it_drawn(page, site):
    page.set_viewport_size({"width": 390, "height": 800})
    page.goto(f"{site}/{CHAPTER_5}")
    cell = page.locator("#run-try-reduced-dr")
    cell.locator("[data-edit]").press("Enter")
    expect(cell.locator(".cm-content")).to_be_focused()

    attempt = ATTEMPTS["Reduced-DR"]
    page.keyboard.press("Control+A")
    type_lines(page.keyboard, f"{attempt.edited('gamma / m', 'gamma')}\n{attempt.check}")
    page.keyboard.press("Shift+Enter")
    output = cell.locator("[data-output]")
    expect(output).to_contain_text("solves a different problem", timeout=120_000)
    assert output.locator("img").evaluate("async image => (await image.decode(), image.naturalWidth)") > 0

    page.keyboard.press("Tab")
    expect(cell.locator("[data-run]")).to_be_focused()
    for theme, width in ("dark", 390), ("light", 1200):
        assert_accessible(page, theme, width)
        assert page.evaluate("document.documentElement.scrollWidth") <= width


def test_a_runtime_that_cannot_be_fetched_is_said_so_and_tried_again(page, site):
    page.context.route("**/numpy.tar.deflate", lambda route: route.fulfill(status=404), times=1)
    page.goto(f"{site}/{CHAPTER_5}")
    _, cell = springs(page)
    expect(run(cell, "Failed")).to_contain_text("numpy.tar.deflate could not be fetched")
    expect(run(cell)).to_contain_text("p = 11.0000")


def test_a_page_from_disk_says_how_to_serve_it(page):
    page.goto((SITE / CHAPTER_5).as_uri())
    expect(run(springs(page)[1], "Failed")).to_contain_text("python -m http.server")


def test_a_page_that_is_older_than_the_site_asks_for_a_reload(page, site):
    asked = []
    page.context.on("request", lambda request: asked.append(request.url))
    page.goto(f"{site}/{CHAPTER_5}")
    page.context.route("**/manifest.json", lambda route: route.fulfill(json={"version": "newer"}))
    _, cell = springs(page)
    edit(cell)
    expect(run(cell, "Failed")).to_contain_text("Reload it")
    assert sum(bool(re.search(r"(worker|editor)\.js\?v=\w+$", url)) for url in asked) == 2


def test_a_formula_keeps_its_size_and_a_double_click_is_one_press(page, site):
    visit(page, f"{site}/{CHAPTER_5}")
    cell = page.locator("#run-cell-28")
    formula = cell.locator("[data-output] mjx-math")
    before = formula.bounding_box()
    cell.locator("[data-run]").dblclick()
    finish(cell).evaluate(READING)
    assert formula.bounding_box()["width"] == pytest.approx(before["width"], rel=0.03)
