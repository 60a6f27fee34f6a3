"""A Sphinx extension for the paper's numbering: its "Fact", its single counter, and its equations' tags.

It reaches into sphinx-proof's internals, which is why that package is pinned.
"""

import re
from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.util import logging
from sphinx_proof import directive, domain, proof_type

from .links import KINDS


class FactDirective(directive.ElementDirective):
    name = "fact"


def _check_numbers(app: Any, env: Any) -> list[str]:
    """A label such as theorem-3-3 gives the paper's number. Warn, and so fail, if the book's differs."""
    for label, entry in getattr(env, "proof_list", {}).items():
        ours = ".".join(map(str, env.toc_fignumbers[entry["docname"]]["theorem"][label]))
        if f"{entry['realtype']}-{ours.replace('.', '-')}" != label:
            logging.getLogger(__name__).warning(f"{label} is numbered {entry['realtype']} {ours}")
    return []


def _drop_shared_id(app: Any, doctree: Any, docname: str) -> None:
    """sphinx-proof gives the body of every statement the same id."""
    for body in doctree.findall(nodes.section):
        if "proof-content" in body["ids"]:
            body["ids"].remove("proof-content")


def _index_statements(app: Any, doctree: Any) -> None:
    """List each statement in the index, by its number."""
    for node in list(doctree.findall(lambda node: isinstance(node, nodes.Element) and "realtype" in node)):
        if match := re.fullmatch(r"([a-z]+)-(\d+)-(\d+)", node["label"]):
            name = f"{match[1].title()} {match[2]}.{match[3]}"
            entry = addnodes.index(entries=[("single", name, node["label"], "main", None)])
            node.parent.insert(node.parent.index(node), entry)


def _keep_tags(app: Any, doctree: Any, docname: str) -> None:
    """Sphinx wraps a formula of several lines in split, which forbids a tag."""
    for node in doctree.findall(nodes.math_block):
        if r"\tag" in node.astext():
            node["nowrap"] = True
            node[:] = [nodes.Text(rf"\begin{{equation*}}{node.astext().strip()}\end{{equation*}}")]


def setup(app: Any) -> dict[str, Any]:
    proof_type.PROOF_TYPES["fact"] = domain.ProofDomain.directives["fact"] = FactDirective
    directive.DEFAULT_REALTYP_TO_COUNTERTYP.update(dict.fromkeys(KINDS, "theorem"))
    app.connect("env-get-updated", _check_numbers, priority=900)
    app.connect("doctree-read", _index_statements, priority=400)
    app.connect("doctree-resolved", _drop_shared_id)
    app.connect("doctree-resolved", _keep_tags)
    return {"parallel_read_safe": True}
