"""The prose of a built page as plain text, without its menus, its code or its TeX."""

from typing import NamedTuple

from bs4 import BeautifulSoup, Tag
from bs4.element import PageElement

from .plain_math import plain

_NOT_PROSE = (
    ".admonition-title, .rubric, .toctree-wrapper, .reference-index, .run-elsewhere, .explorer,"
    " summary, thead"
)
_NOT_WORDS = {"headerlink", "caption-number", "section-number", "viewcode-link"}


class Passage(NamedTuple):
    """A paragraph or a table's row."""

    block: Tag
    text: str


def _written(node: PageElement) -> str:
    if not isinstance(node, Tag):
        return node.get_text()
    classes = node.get_attribute_list("class")
    if "math" in classes:
        return plain(node.get_text().removeprefix(r"\(").removesuffix(r"\)"))
    return "" if _NOT_WORDS.intersection(classes) else "".join(map(_written, node.children))


def words(tag: Tag) -> str:
    """An element's text on one line."""
    return " ".join(_written(tag).split())


def _text(block: Tag) -> str:
    text = " · ".join(filter(None, map(words, block.find_all(["th", "td"]) or [block])))
    following = block.find_next_sibling()
    return f"{text} …" if following and "math" in following.get_attribute_list("class") else text


def within(article: Tag) -> list[Passage]:
    """The passages of an article. An ellipsis stands for a displayed formula."""
    skipped = {id(tag) for part in article.select(_NOT_PROSE) for tag in (part, *part.find_all(["p", "tr"]))}
    blocks = (tag for tag in article.find_all(["p", "tr"]) if not tag.find_parent("tr"))
    found = (Passage(block, _text(block)) for block in blocks if id(block) not in skipped)
    return [passage for passage in found if passage.text]


def passages(body: str) -> list[Passage]:
    """The passages in an article's HTML."""
    return within(BeautifulSoup(body, "html.parser"))
