"""The releases' addresses still lead to their content. They come from the git history."""

import re
from collections import defaultdict
from pathlib import PurePosixPath
from urllib.parse import urljoin

import nbformat
import pytest
from docutils.nodes import make_id
from playwright.sync_api import expect

from browsers import browser, page  # noqa: F401
from built import SITE, site  # noqa: F401
from companion.pages.redirects import MOVED_SECTIONS
from companion.text.links import ANCHOR, label_of
from support import RELEASES, git, released_pages


def text_of(name):
    return (SITE / name).read_text(encoding="utf-8")


def arrival(name):
    """The page to which this one leads."""
    moved = re.search(r'This page has <a href="(.*?)">moved', text_of(name))
    return urljoin(name, moved[1]) if moved else name


def leads_somewhere(name, place):
    name = arrival(name)
    if moved := MOVED_SECTIONS.get(name.removesuffix(".html"), {}).get(place):
        name, _, place = urljoin(name, moved).partition("#")
    text = text_of(name)
    return not place or f'id="{place}"' in text


def headings(prose):
    """The ids of the sections. Sphinx keeps a formula's TeX, and numbers a heading that has no letter."""
    titles = re.findall(r"^##+ (.*)", re.sub(r"(?s)```.*?```", "", prose), re.MULTILINE)
    nameless = (f"id{i}" for i in range(1, len(titles) + 1))
    return [make_id(title) or next(nameless) for title in titles]


def entries(source):
    return re.findall(r"\.\. auto\w+:: (\w+)(?:\(\))?\n", source)


def places(file, source):
    found = re.findall(r"\(([\w-]+)\)=(?:\\n|\n)", source) + ANCHOR.findall(source)
    found += re.findall(r":label: ([\w-]+)", source) + re.findall(r'"name": "(figure-\d)"', source)
    found += [f"prodsplit.{name}" for name in entries(source)]
    if not file.endswith(".ipynb"):
        return found + headings(source)
    cells = [cell for cell in nbformat.reads(source, 4).cells if cell.cell_type == "markdown"]
    return [*found, *filter(None, map(label_of, cells)), *headings("\n".join(cell.source for cell in cells))]


@pytest.mark.parametrize("release", RELEASES)
def test_released_pages_sections_and_downloads_are_still_on_the_site(site, release):
    count = 0
    for file in released_pages(release):
        name = str(PurePosixPath(file).with_suffix(".html"))
        released = places(file, git("show", f"{RELEASES[release]}:{file}"))
        assert not [place for place in released if not leads_somewhere(name, place)], file
        count += len(released)
        title = re.search(r"<title>(?:\d+\. )?(\w+)", text_of(arrival(name)))[1]
        assert f"# {title}" in text_of(f"_sources/{file}"), file
    assert count > 150


@pytest.mark.parametrize("release", RELEASES)
def test_released_listings_of_code_are_still_on_the_site(site, release):
    commit = RELEASES[release]
    names = entries("".join(git("show", f"{commit}:{file}") for file in released_pages(release)))
    pattern = rf"^(class|def) ({'|'.join(names)})\b"
    homes = defaultdict(list)  # a private class may have a public one's name
    for line in git("grep", "-oE", pattern, commit, "--", "code/prodsplit").splitlines():
        _, file, definition = line.split(":")
        module = file.removeprefix("code/").removesuffix(".py").removesuffix("/__init__")
        homes[definition].append(SITE / "_modules" / f"{module}.html")
    assert len(homes) > 15
    assert not [name for name, pages in homes.items() if not any(path.exists() for path in pages)]


@pytest.mark.parametrize(
    ("old", "heading"),
    [
        ("08-speed.html#the-sudoku-kernel", "Further records"),
        ("api.html#upgrading-from-0-1-0", "Upgrading from 0.1.0"),
        ("07-robustness.html#who-wins", "Which method wins"),
    ],
)
def test_a_browser_arrives_at_the_section(page, site, old, heading):
    page.goto(f"{site}/chapters/{old}")
    expect(page.get_by_role("heading", name=heading)).to_be_in_viewport()
