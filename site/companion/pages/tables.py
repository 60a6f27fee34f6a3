"""A Sphinx extension for the tables that are too wide for a narrow column, where their rows become blocks.

companion.css then sets each column's head before its cell.
"""

from typing import Any

from bs4 import BeautifulSoup

PAGES = ("chapters/notation", "chapters/operators", "chapters/where-to-find-what")


def _label_cells(app: Any, page: str, template: str, context: dict[str, Any], doctree: Any) -> None:
    if page not in PAGES:
        return
    body = BeautifulSoup(context["body"], "html.parser")
    for table in body.find_all("table"):
        table["class"] = " ".join([*table.get_attribute_list("class"), "stacking"])
        heads = [cell.get_text().strip() for cell in table.select("thead tr > *")]
        for row in table.select("tbody tr"):
            # The first cell is the title of its block.
            for head, cell in list(zip(heads, row.find_all("td")))[1:]:
                if head and cell.get_text(strip=True):
                    cell["data-head"] = head
    context["body"] = str(body)


def setup(app: Any) -> dict[str, Any]:
    app.connect("html-page-context", _label_cells, priority=600)  # after accessibility.py has read the HTML
    return {"parallel_read_safe": True}
