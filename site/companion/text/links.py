"""Links and citations, from the form that works in JupyterLab to Sphinx's. Each is checked on the way.

A place in a notebook is a cell with a chosen id, as in ``03-product-spaces.ipynb#cell-id=theorem-3-3``.
A place in a Markdown page is an ``<a id="…"></a>``. A citation links to its key in ``references.bib``.
An entry of the library's reference has its full name, as in ``reference/sets.md#prodsplit.Ball``.
A definition in the code has its file and its name, as in ``../tests/solver/test_solve.py#test_heron``.
"""

import json
import os
import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from pybtex.database import parse_file
from pybtex.richtext import Text

from ..folders import ROOT
from ..reference.catalogue import filled

Complain = Callable[[str], None]

KINDS = ("definition", "remark", "lemma", "fact", "theorem", "example", "proposition")
ANCHOR = re.compile(r'^<a id="([\w-]+)"></a>$', re.MULTILINE)
_LINK = re.compile(r"\[([^\[\]]+)\]\(([\w./-]+\.(?:ipynb|md))(?:#(?:cell-id=)?([\w-]+))?\)")
_ENTRY = re.compile(r"\[`([^`]+)`\]\(([\w./-]+\.md)#(prodsplit\.[\w.]+)\)")
_DEFINITION = re.compile(r"\[`([^`]+)`\]\(([\w./-]+\.py)#([\w.]+)\)")
CITATION = re.compile(r"\[([^\[\]]+)\]\((?:chapters/|\.\./)?references\.bib#([\w-]+)\)")
_IN_BRACKETS = re.compile(rf"\(({CITATION.pattern}(?:; {CITATION.pattern})*)\)")
_NUMBERED = re.compile(r"([a-z]+)((?:-\d+)+)")


def label_of(cell: dict[str, Any]) -> str | None:
    """A cell's id, unless it is one that a program made up."""
    name = cell.get("id", "")
    return None if re.fullmatch(r"|cell-\d+|[0-9a-f-]{8,}", name) else name


def name_of(label: str) -> str | None:
    """The name in a numbered label: theorem-3-3 is Theorem 3.3."""
    match = _NUMBERED.fullmatch(label)
    return match and f"{match[1].title()} {match[2][1:].replace('-', '.')}"


def is_statement(label: str | None) -> bool:
    return bool(label and label.split("-")[0] in KINDS and name_of(label))


def places(path: Path) -> set[str | None]:
    """The labels that a page defines."""
    text = path.read_text(encoding="utf-8")
    if path.suffix == ".md":
        return set(ANCHOR.findall(text))
    return {label_of(cell) for cell in json.loads(text)["cells"]}


def resolve_links(text: str, folder: Path, complain: Complain) -> str:
    """Turn links to places into Sphinx's references. Links to whole pages need no change."""

    def reference(match: re.Match[str]) -> str:
        words, file, label = match.groups()
        page = folder / file
        if not page.exists() or (label and label not in places(page)):
            complain(f"the link {match[0]} leads nowhere")
            return words
        if label and page.suffix == ".ipynb" and "#cell-id=" not in match[0]:
            complain(f"the link {match[0]} needs #cell-id= to work in JupyterLab")
        _check_number(words, page, label, complain)
        if is_statement(label):
            return f"{{prf:ref}}`{words} <{label}>`"
        return f"[{words}](#{label})" if label else match[0]

    def entry(match: re.Match[str]) -> str:
        words, file, name = match.groups()
        page = folder / file
        if not page.exists() or not _documents(page, name):
            complain(f"the link {match[0]} leads nowhere")
        return f"{{py:obj}}`{words} <{name}>`"

    def definition(match: re.Match[str]) -> str:
        words, file, name = match.groups()
        if not (folder / file).exists():
            complain(f"the link {match[0]} leads nowhere")
            return words
        return f"{{source}}`{words} <{os.path.relpath(folder / file, ROOT).replace(os.sep, '/')}#{name}>`"

    return _LINK.sub(reference, _ENTRY.sub(entry, _DEFINITION.sub(definition, text)))


def _documents(page: Path, name: str) -> bool:
    """Whether a page of the reference has this object or its owner. Sphinx checks the rest of the name."""
    listed = re.findall(r"\.\. auto\w+:: (?:prodsplit\.)?([\w.]+)", filled(page.read_text(encoding="utf-8")))
    return any(f"{name}.".startswith(f"prodsplit.{owner}.") for owner in listed)


def _check_number(words: str, page: Path, label: str | None, complain: Complain) -> None:
    if chapter := re.fullmatch(r"[Cc]hapter (\d+)", words):
        if not page.name.startswith(f"{int(chapter[1]):02}-"):
            complain(f"a link to {page.name} is called {words}")
    elif label and re.fullmatch(r"[A-Z][a-z]+ [\d.]+", words) and name_of(label) not in (None, words):
        complain(f"a link to {name_of(label)} is called {words}")


@cache
def works(bibliography: Path) -> dict[str, tuple[str, str]]:
    """For each key, the authors as a citation names them, and the year."""
    found = {}
    for key, entry in parse_file(str(bibliography)).entries.items():
        names = [str(Text.from_latex(" ".join(person.last_names))) for person in entry.persons["author"]]
        authors = " and ".join(names) if len(names) <= 2 else f"{names[0]} et al."
        found[key] = authors, entry.fields["year"]
    return found


def resolve_citations(text: str, bibliography: Path, complain: Complain) -> str:
    """Turn ``Author (year)`` and ``(Author, year; Author, year)`` into sphinxcontrib-bibtex's roles."""

    def checked(words: str, key: str, form: str) -> str:
        if key not in works(bibliography):
            complain(f"{bibliography.name} has no entry {key}")
        elif words != (expected := form.format(*works(bibliography)[key])):
            complain(f"the citation of {key} reads {words!r}, but should read {expected!r}")
        return key

    def in_brackets(match: re.Match[str]) -> str:
        keys = [checked(words, key, "{}, {}") for words, key in CITATION.findall(match[1])]
        return f"{{cite:p}}`{','.join(keys)}`"

    def in_text(match: re.Match[str]) -> str:
        return f"{{cite:t}}`{checked(match[1], match[2], '{} ({})')}`"

    return CITATION.sub(in_text, _IN_BRACKETS.sub(in_brackets, text))
