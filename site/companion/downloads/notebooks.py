"""A Sphinx extension that makes each downloaded notebook stand by itself, away from the other files."""

import re
from pathlib import Path
from typing import Any

import nbformat
from pybtex.database import parse_file
from pybtex.plugin import find_plugin

from ..edition.repository import archive
from ..text.links import CITATION
from .addresses import from_afar
from .library import from_the_repository

#: The line of a notebook's first cell that says where to install from.
BLANK = 'SOURCE = ""'
#: The id of the cell that lists the works that a notebook cites.
CITED = "works-cited"
_LINK = re.compile(r"\[([^\[\]]+)\]\(([\w./-]+\.(?:ipynb|md)(?:#[\w.=-]+)?)\)")


def _works(keys: set[str], bibliography: Path) -> str:
    entries = parse_file(str(bibliography)).entries
    formatted = find_plugin("pybtex.style.formatting", "plain")().format_entries(entries[key] for key in keys)
    return "\n".join(
        ["## Works cited", "", *(f"- {entry.text.render_as('markdown')}" for entry in formatted)]
    )


def standing_alone(notebook: Any, page: str, bibliography: Path) -> None:
    """Citations lead to a list at its end, and links to other pages to the site, or else they go."""
    own, cited = f"{Path(page).name}.ipynb", set()

    def citation(match: re.Match[str]) -> str:
        cited.add(match[2])
        return f"[{match[1]}]({own}#cell-id={CITED})"

    def link(match: re.Match[str]) -> str:
        words, target = match.groups()
        address = target if target.partition("#")[0] == own else from_afar(target, page)
        return f"[{words}]({address})" if address else words

    def relinked(text: str) -> str:
        return CITATION.sub(citation, _LINK.sub(link, text))

    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = relinked(from_the_repository(cell.source))
            continue
        cell.source = cell.source.replace(BLANK, f'SOURCE = "{archive()}"')
        for output in cell.outputs:
            if "text/markdown" in output.get("data", {}):
                output.data["text/markdown"] = relinked(output.data["text/markdown"])
    if cited:
        notebook.cells.append(nbformat.v4.new_markdown_cell(_works(cited, bibliography), id=CITED))


def _write(app: Any, error: Exception | None) -> None:
    if error or app.builder.format != "html":
        return
    for page in app.env.found_docs:
        if (source := Path(app.env.doc2path(page))).suffix == ".ipynb":
            notebook = nbformat.read(source, 4)
            standing_alone(notebook, page, Path(app.srcdir, app.config.bibtex_bibfiles[0]))
            nbformat.write(notebook, Path(app.outdir, "_sources", f"{page}.ipynb"))


def setup(app: Any) -> dict[str, Any]:
    app.connect("build-finished", _write)
    return {"parallel_read_safe": True}
