"""The built site, as a screen reader or a keyboard finds it. test_pages.py hands every page to axe-core."""

import pytest
from playwright.sync_api import expect

from browsers import browser, page, violations  # noqa: F401
from built import CONTENTS, site, visit  # noqa: F401


def test_axe_finds_a_name_that_hides_the_label(page):
    page.set_content('<button aria-label="Go">Search</button>')
    assert any(line.startswith("label-content-name-mismatch") for line in violations(page))


@pytest.mark.parametrize("name", ["index.html", "chapters/06-experiments.html"])
def test_a_live_figure_has_no_frame_in_the_dark(page, site, name):
    page.emulate_media(color_scheme="dark")
    page.goto(f"{site}/{name}")
    expect(page.locator("html")).to_have_attribute("data-theme", "dark")
    expect(page.locator(".text_html:has(.explorer)")).to_have_css("background-color", "rgba(0, 0, 0, 0)")


def test_the_way_back_to_the_top_is_not_faint(page, site):
    page.set_viewport_size({"width": 390, "height": 800})
    visit(page, f"{site}/chapters/citing.html")
    page.locator("#pst-back-to-top").evaluate("button => button.style.display = 'block'")
    expect(page.locator("#pst-back-to-top")).to_be_visible()
    assert not violations(page)


@pytest.mark.parametrize("width", [390, 1280])
def test_each_button_above_the_article_shows_the_focus_and_keeps_it(page, site, width):
    page.set_viewport_size({"width": width, "height": 800})
    visit(page, f"{site}/chapters/rerunning.html")
    buttons = page.locator(".bd-header-article button:visible").all()
    assert len(buttons) >= 4
    buttons[0].focus()
    for button in buttons:
        expect(button).to_be_focused()
        expect(button).to_have_css("outline-style", "solid")
        if "fullscreen" not in button.get_attribute("class"):
            page.keyboard.press("Enter")
            page.keyboard.press("Escape")  # closes whatever has opened
            expect(button).to_be_focused()
        page.keyboard.press("Tab")


def test_the_drawer_of_contents_gives_way_to_the_chosen_section(page, site):
    page.set_viewport_size({"width": 390, "height": 800})
    visit(page, f"{site}/chapters/09-one-family.html")
    page.locator(".secondary-toggle").press("Enter")
    page.locator("dialog[open]").get_by_role("link", name="Exercises").press("Enter")
    expect(page.locator("dialog[open]")).to_have_count(0)
    expect(page.locator("#pst-secondary-sidebar a").first).to_be_attached()  # the drawer has finished closing
    expect(page.get_by_role("heading", name="Exercises")).to_be_in_viewport()
    page.keyboard.press("Tab")
    expect(page.locator("#exercises :focus")).to_have_count(1)
    page.keyboard.press("Control+k")
    expect(page.locator("#pst-search-dialog input")).to_be_focused()


def listen(page, address):
    """The page's figure, and a function that lists all that its live regions have said. We wind the clock."""
    page.clock.install()
    page.goto(address)
    page.clock.pause_at(page.evaluate("Date.now()") / 1000 + 60)
    explorer = page.locator(".explorer")
    said = explorer.evaluate_handle("""root => {
      const said = [];
      for (const region of root.querySelectorAll(":is(output, [role=status]):not([aria-live=off])")) {
        if (region.textContent) said.push(region.textContent);
        new MutationObserver(() => said.push(region.textContent)).observe(region, { childList: true });
      }
      return said;
    }""")
    return explorer, said.json_value


def test_a_drag_is_announced_once_and_when_it_ends(page, site):
    explorer, said = listen(page, f"{site}/index.html")
    readout, handle = explorer.locator(".live-readout"), explorer.locator("[data-handle]").first
    before, box = readout.text_content(), handle.bounding_box()
    page.mouse.move(box["x"] + 22, box["y"] + 22)
    page.mouse.down()
    for distance in (30, 60):
        page.mouse.move(box["x"] - distance, box["y"] + distance)
        page.clock.run_for(2000)
    assert said() == []
    page.mouse.up()
    page.clock.run_for(2000)
    [words] = said()
    assert readout.text_content() in words and before not in words


@pytest.mark.parametrize(
    ("name", "result"), [("index.html", "Iterations to an error"), ("chapters/06-experiments.html", "solved")]
)
def test_play_is_announced_once_and_when_it_stops(page, site, name, result):
    explorer, said = listen(page, f"{site}/{name}")
    explorer.get_by_role("button", name="Play").dispatch_event("click")
    page.clock.run_for(2000)
    assert said() == []
    page.clock.run_for(25_000)
    [words] = said()
    assert result in words
