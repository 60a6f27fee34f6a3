"""A Sphinx extension that puts the PDF on the site, if it has been made.

A link to the place that says how to make the PDF then leads to the file itself, and says so.
"""

import shutil
from pathlib import Path
from typing import Any

from docutils import nodes

NAME = "prodsplit.pdf"
#: The anchor in chapters/rerunning.md.
PLACE = "make-the-pdf"
OFFER = "get the book as a PDF"


def made(app: Any) -> Path:
    """Where ``make pdf`` leaves it."""
    return Path(app.outdir).parent / "latex" / NAME


def _offer(app: Any, doctree: Any, docname: str) -> None:
    pdf = made(app)
    if app.builder.format != "html" or not pdf.exists():
        return
    for link in doctree.findall(nodes.reference):
        if link.get("refuri", "").endswith(f"#{PLACE}"):
            shutil.copyfile(pdf, Path(app.outdir, NAME))
            link["refuri"] = "../" * docname.count("/") + NAME
            link[:] = [nodes.Text(OFFER)]


def setup(app: Any) -> dict[str, Any]:
    app.connect("doctree-resolved", _offer)
    return {"parallel_read_safe": True}
