"""A reader at the page, who has only a keyboard and a mouse. A test file imports ``runtime`` by name."""

import re

import pytest
from playwright.sync_api import expect

from built import SITE
from support import unavailable

ENDED = re.compile("Done|Error|Failed|Stopped|Edited|Out of date")


@pytest.fixture(autouse=True)
def runtime(site):
    if not (SITE / "_static" / "run").is_dir():
        unavailable("the site has no Run buttons: they need npm")


def press(cell, button):
    cell.locator(f"[data-{button}]").click()


def status(cell):
    return cell.locator("[data-status]")


def finish(cell, ending="Done"):
    """The output, once the run has ended in this way."""
    expect(status(cell)).to_have_text(ENDED, timeout=180_000)
    output = cell.locator("[data-output]")
    assert ending is None or status(cell).inner_text().startswith(ending), output.inner_text()
    return output


def run(cell, ending="Done"):
    press(cell, "run")
    return finish(cell, ending)


def edit(cell):
    press(cell, "edit")
    expect(cell.locator(".cm-content")).to_be_focused()
    return cell.page.keyboard


def type_lines(keyboard, text):
    """Key by key. The editor indents a new line by itself, which the text's own spaces replace."""
    first, *others = text.split("\n")
    keyboard.type(first)
    for line in others:
        for key in ("Enter", "Space", "Shift+Home", "Backspace"):
            keyboard.press(key)
        keyboard.type(line)


def write(cell, text):
    """Type this in place of the cell's code."""
    keyboard = edit(cell)
    keyboard.press("Control+a")
    type_lines(keyboard, text)


def paste(cell, text):
    """Put this in place of the cell's code, all at once."""
    keyboard = edit(cell)
    keyboard.press("Control+a")
    keyboard.insert_text(text)


def add(cell, text):
    """Type this below the cell's code."""
    keyboard = edit(cell)
    keyboard.press("Control+End")
    type_lines(keyboard, f"\n{text}")


def code(cell):
    return cell.locator("[data-editor] pre").text_content().rstrip()


def is_stale(element):
    return element.get_attribute("data-stale") is not None
