"""A Sphinx extension for links to a definition in the library or in the tests.

The role ``source`` takes a file and a name in it. That file gets a page among viewcode's listings, so the
link needs no public repository.
"""

from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.pycode import ModuleAnalyzer
from sphinx.util import logging
from sphinx.util.docutils import ReferenceRole

CLASS = "to-source"


class SourceRole(ReferenceRole):
    """As in {source}`Ball <code/prodsplit/operators/sets/ball.py#Ball>`."""

    def run(self) -> tuple[list[nodes.Node], list[nodes.system_message]]:
        file, _, name = self.target.partition("#")
        module = file.removeprefix("code/").removesuffix(".py").removesuffix("/__init__").replace("/", ".")
        analyzer = ModuleAnalyzer.for_file(str(Path(self.env.srcdir, file)), module)
        analyzer.find_tags()
        words = nodes.literal(text=self.title)
        if name not in analyzer.tags:
            logging.getLogger(__name__).warning(f"{file} defines no {name}", location=self.get_location())
            return [words], []
        listings = vars(self.env).setdefault("_viewcode_modules", {})
        _, _, linked, _ = listings.setdefault(module, (analyzer.code, analyzer.tags, {}, module))
        linked.setdefault(name, self.env.docname)
        page = f"_modules/{module.replace('.', '/')}"
        return [nodes.inline("", "", words, classes=[CLASS], page=page, place=name)], []


def _link(app: Any, doctree: Any, docname: str) -> None:
    """The PDF has no listings, and keeps the bare names."""
    for node in list(doctree.findall(nodes.inline)):
        if CLASS in node["classes"] and app.builder.format == "html":
            address = f"{app.builder.get_relative_uri(docname, node['page'])}#{node['place']}"
            node.replace_self(nodes.reference("", "", *node.children, refuri=address, internal=True))


def setup(app: Any) -> dict[str, Any]:
    app.add_role("source", SourceRole())
    app.connect("doctree-resolved", _link)
    return {"parallel_read_safe": True}
