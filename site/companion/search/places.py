"""All that search can find in an article. Each passage gets an id, for a result to land on."""

import hashlib
import re
from collections.abc import Iterator
from typing import NamedTuple

from bs4 import BeautifulSoup, Tag

from .plain_math import plain
from .prose import Passage, within, words

#: A listing is cut into passages of so many lines, which fit on any screen.
LINES = 8
_HEADINGS = ["h1", "h2", "h3", "h4", "h5", "h6"]
_CAPTION = re.compile(r"((?:Figure|Table) (?:\w+\.)?\d+)(?: of the paper)?(?=\. )")
_TAG = re.compile(r"\\tag\{(.+?)\}")


class Place(NamedTuple):
    """A passage, as ranking.js reads it."""

    id: str
    #: That of the section, statement, entry, figure or folded cell that holds it.
    title: str
    #: What the book calls that holder, as in "Theorem 3.3". Only its first passage has the name.
    name: str
    text: str
    is_code: bool


class _Holder(NamedTuple):
    title: str
    name: str = ""
    #: The element that shows the title, if the passage comes directly after it.
    start: Tag | None = None


def _cut(listing: Tag) -> None:
    """Wrap every few lines in an element. Pygments closes its own at the end of each line."""
    lines = re.findall(r".*\n|.+", listing.decode_contents())
    runs = ("".join(lines[first : first + LINES]) for first in range(0, len(lines), LINES))
    markup = "".join(f'<span class="lines">{run}</span>' for run in runs)
    listing.clear()
    listing.extend(list(BeautifulSoup(f"<pre>{markup}</pre>", "html.parser").find_all("pre")[0].children))


def _code(article: Tag) -> Iterator[Passage]:
    for listing in article.find_all("pre"):
        if not listing.find(class_="lines"):  # a page that this build left alone is cut already
            _cut(listing)
        for run in listing.find_all(class_="lines"):
            yield Passage(run, run.get_text().strip("\n"))


def _equations(article: Tag) -> Iterator[Passage]:
    for formula in article.find_all("div", class_="math"):
        if tag := _TAG.search(tex := formula.get_text()):
            line = re.sub(r"\\(begin|end)\{(equation\*|aligned|gathered)\}|&", "", tex.replace(tag[0], ""))
            yield Passage(formula, f"({tag[1]}) " + plain(line.replace("\\\\", r"\quad ").strip()))


def _bare_entries(article: Tag) -> Iterator[Passage]:
    """An entry of the reference that has no description is quoted by its signature."""
    for signature in article.find_all("dt", class_="sig"):
        if not signature.find_next_siblings("dd")[0].get_text(strip=True):
            yield Passage(signature, words(signature))


def _holder(block: Tag, text: str) -> _Holder:
    if block.name == "div":
        number = text.split()[0]
        return _Holder(f"Equation {number}", number)
    if block.name == "p" and (caption := _CAPTION.match(text)):
        return _Holder(caption[0], caption[1])
    if block.name == "dt":
        return _Holder(str(block["id"]), str(block["id"]))
    fold = ""
    for tag in block.parents:
        classes = tag.get_attribute_list("class")
        if tag.name == "dd" and (signature := tag.find_previous_sibling("dt", id=True)):
            return _Holder(str(signature["id"]), str(signature["id"]), signature)
        if "proof" in classes:
            title = tag.find_all(class_="admonition-title")[0]
            number = title.find_all(class_="caption-number")[0].get_text().strip()
            return _Holder(f"{number} {words(title)}".strip(), number, tag)
        if "solution" in classes or "tag_hide-cell" in classes:
            summary = tag.find_all("summary")[0]
            fold = words(summary.p or summary).partition(". ")[0]
        if tag.name == "section" and (heading := tag.find(_HEADINGS, recursive=False)):
            if fold:
                return _Holder(f"{words(heading)} · {fold}")
            return _Holder(
                words(heading), words(heading), tag if block.find_previous_sibling() is heading else None
            )
    return _Holder("")


def _new_id(text: str, taken: set[str]) -> str:
    """Made from the words, so that a link which outlives them leads to no other passage."""
    name = f"at-{hashlib.sha256(text.encode()).hexdigest()[:6]}"
    if name in taken:
        return _new_id(name, taken)
    taken.add(name)
    return name


def places(article: Tag) -> list[Place]:
    """In the order of reading. This adds to the article the ids that it lacks."""
    found = [*_code(article), *within(article), *_equations(article), *_bare_entries(article)]
    order = {id(tag): position for position, tag in enumerate(article.find_all())}
    taken = {str(tag["id"]) for tag in article.find_all(id=True)}
    named, made = {""}, []
    for block, text in sorted(found, key=lambda passage: order[id(passage.block)]):
        title, name, start = _holder(block, text)
        is_code = block.name == "span"
        opens = name not in named and not is_code
        if opens:
            named.add(name)
        target = start if opens and start else block
        if not target.has_attr("id"):
            target["id"] = _new_id(text, taken)
        made.append(Place(str(target["id"]), title, name if opens else "", text, is_code))
    return made
