"""A Sphinx extension that reads the book's plain Markdown, which JupyterLab and GitHub show as it is.

Pages are translated to MyST in memory, just before they are parsed. CONTRIBUTING.md lists the conventions.
"""

import json
from functools import partial
from pathlib import Path
from typing import Any

from docutils import nodes
from nbformat.v4 import new_markdown_cell
from sphinx.util import logging

from prodsplit.cells.reading import FOLDED

from . import whereabouts
from .boxes import boxed
from .links import ANCHOR, is_statement, label_of, resolve_citations, resolve_links

Cell = dict[str, Any]


def _title_fold(cell: Cell) -> None:
    """A folded cell takes its first comment as its title, which is what JupyterLab shows of it too."""
    first = cell["source"].partition("\n")[0]
    if first.startswith("# ") and "hide-cell" in cell["metadata"].get("tags", []):
        prompts = {"code_prompt_show": first[2:], "code_prompt_hide": first[2:]}
        cell["metadata"].setdefault("mystnb", {}).update(prompts)


def _trim_folds(app: Any, doctree: Any) -> None:
    """The kernel needed a folded cell's title and its last line. The listing does not."""
    for cell in doctree.findall(nodes.container):
        listing = cell.next_node(nodes.literal_block)
        if cell.get("nb_element") != "cell_code" or not listing or not listing.astext().endswith(FOLDED):
            continue
        code = listing.astext().removesuffix(FOLDED)
        if "tag_hide-cell" in cell["classes"] and code.startswith("# "):
            code = code.partition("\n")[2]
        listing.rawsource = code.strip("\n")
        listing[:] = [nodes.Text(listing.rawsource)]


def _attach_caption(figure: Cell, caption: str) -> None:
    """In the notebook a caption is the next cell, in italics."""
    options = {"caption": caption.strip()[1:-1]}
    if label := label_of(figure):
        options["name"] = label
    figure["metadata"].setdefault("mystnb", {})["figure"] = options


def _translate(app: Any, docname: str, source: list[str]) -> None:
    path = Path(app.env.doc2path(docname))
    bibliography = Path(app.srcdir, app.config.bibtex_bibfiles[0])
    complain = partial(logging.getLogger(__name__).warning, location=docname)

    def resolved(text: str) -> str:
        return resolve_links(resolve_citations(text, bibliography, complain), path.parent, complain)

    if path.name == whereabouts.PAGE:
        whereabouts.check(path.parent, complain)
    if path.suffix == ".md":
        source[0] = ANCHOR.sub(r"(\1)=", resolved(source[0]))
        return
    notebook = json.loads(source[0])
    kept: list[Cell] = []
    for cell in notebook["cells"]:
        cell["source"] = "".join(cell["source"])
        tags, label = cell["metadata"].get("tags", []), label_of(cell)
        if "caption" in tags:
            _attach_caption(kept[-1], resolved(cell["source"]))
            continue
        if cell["cell_type"] == "markdown":
            cell["source"] = boxed(resolved(cell["source"]), label, tags, complain)
            if label and is_statement(label):
                cell["source"] += "\n\n" + resolved(whereabouts.below(label, path.parent, complain))
        else:
            _title_fold(cell)
            if label and "check" in tags:
                kept.append(new_markdown_cell(f"({label})=", id=f"{label}-place"))
        kept.append(cell)
    source[0] = json.dumps(notebook | {"cells": kept})


def setup(app: Any) -> dict[str, Any]:
    app.connect("source-read", _translate)
    app.connect("doctree-read", _trim_folds, priority=100)
    return {"parallel_read_safe": True}
