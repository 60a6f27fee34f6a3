"""A Sphinx extension for the library's names: their index, links back from the source, and line breaks."""

import re
from typing import Any

from docutils import nodes
from sphinx.util.docutils import SphinxDirective
from sphinx.util.nodes import make_refnode

#: In a table, a name of more characters than this may break after a dot, a slash, an underscore or "::".
LONG_NAME = 16
_BREAKS = {"html": "<wbr>", "latex": r"\allowbreak{}"}


class ReferenceIndex(SphinxDirective):
    """Marks the place of the index, which is filled in once every page has been read."""

    def run(self) -> list[nodes.Node]:
        return [nodes.container(classes=["reference-index"], home=self.env.docname)]


def _entries(app: Any, page: str) -> dict[str, list[str]]:
    """The classes and functions on a page, each with the names of its members."""
    entries: dict[str, list[str]] = {}
    for name, entry in app.env.domains["py"].objects.items():
        if entry.docname == page and not entry.aliased and entry.objtype != "module":
            owner = name.rpartition(".")[0]
            if owner in entries:
                entries[owner].append(name)
            else:
                entries[name] = []
    return entries


def _fill_index(app: Any, doctree: Any, docname: str) -> None:
    """The reference was once this one page, so each link carries the ids that its entry had here."""
    for index in doctree.findall(nodes.container):
        if "reference-index" not in index["classes"]:
            continue
        home = index["home"]
        for page in app.env.toctree_includes[home]:
            links = nodes.paragraph()
            for name, members in _entries(app, page).items():
                label = nodes.literal(text=name.rpartition(".")[2])
                link = make_refnode(app.builder, home, page, name, label)
                links += [nodes.inline("", "", link, ids=[name, *members]), nodes.Text(", ")]
            if not links.children:  # a page with no entries is only in the contents
                continue
            links[-1] = nodes.Text(".")
            index += [nodes.rubric(text=app.env.titles[page].astext()), links]


def _mend_backlinks(app: Any, page: str, template: str, context: dict[str, Any], doctree: Any) -> None:
    """viewcode assumes that all the names of one file are documented under one package. Ours are not."""
    if not page.startswith("_modules/"):
        return
    module, objects = page.removeprefix("_modules/").replace("/", "."), app.env.domains["py"].objects

    def mended(match: re.Match[str]) -> str:
        start, name = match.groups()
        candidates = (f"{package}.{name}" for package in ("prodsplit", module.rpartition(".")[0], module))
        # A test has no entry, and leads back to the top of a page that links to it.
        return next((f"{start}#{objects[full].node_id}" for full in candidates if full in objects), start)

    block = r'(<div class="viewcode-block" id="([\w.]+)">\s*<a [^>]*?href="[^"#]*)#[\w.]+'
    context["body"] = re.sub(block, mended, context["body"])


def _break_long_names(app: Any, doctree: Any, docname: str) -> None:
    kind = app.builder.format
    for table in doctree.findall(nodes.table):
        for name in list(table.findall(nodes.literal)):
            if kind in _BREAKS and len(name.astext()) > LONG_NAME:
                first, *others = re.split(r"(?<=[._/])(?!py\b)|(?<=::)", name.astext())
                name[:] = [nodes.Text(first)]
                for piece in others:
                    name += [nodes.raw("", _BREAKS[kind], format=kind), nodes.Text(piece)]


def setup(app: Any) -> dict[str, Any]:
    app.add_directive("reference-index", ReferenceIndex)
    app.connect("doctree-resolved", _fill_index)
    app.connect("doctree-resolved", _break_long_names)
    app.connect("html-page-context", _mend_backlinks)
    return {"parallel_read_safe": True}
