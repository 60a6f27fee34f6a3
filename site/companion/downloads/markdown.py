"""A Sphinx extension that makes a page's Markdown download from the page, since its source has blanks."""

import re
from pathlib import Path
from typing import Any

from bs4 import BeautifulSoup
from markdownify import MarkdownConverter

from .addresses import from_afar

_NOT_CONTENT = ".headerlink, a:has(> .viewcode-link), .visually-hidden, .citation .label, script"


class _WithFormulas(MarkdownConverter):
    """Formulas keep their TeX, and the signatures of the reference become code."""

    def convert_span(self, element: Any, text: str, parent_tags: set[str]) -> str:
        return f"${_tex(element)}$" if "math" in element.get_attribute_list("class") else text

    def convert_div(self, element: Any, text: str, parent_tags: set[str]) -> str:
        is_formula = "math" in element.get_attribute_list("class")
        return f"\n\n$${_tex(element)}$$\n\n" if is_formula else f"\n\n{text.strip()}\n\n"

    def convert_dt(self, element: Any, text: str, parent_tags: set[str]) -> str:
        is_signature = "sig" in element.get_attribute_list("class")
        return (
            f"\n\n### `{element.get_text().strip()}`\n\n" if is_signature else f"\n\n**{text.strip()}**\n\n"
        )

    def convert_dd(self, element: Any, text: str, parent_tags: set[str]) -> str:
        return f"\n\n{text.strip()}\n\n"


def _tex(formula: Any) -> str:
    return re.sub(r"^\\[(\[]|\\[)\]]$", "", formula.get_text().strip())


def markdown(html: str, page: str) -> str:
    """A page's article, with links as in a downloaded notebook."""
    article = BeautifulSoup(html[html.index("<article") : html.rindex("</article>")], "html.parser")
    for tag in article.select(_NOT_CONTENT):
        tag.extract()
    for link in article.select("a[href]"):
        link.attrs = {"href": from_afar(str(link["href"]), page)}
    text = _WithFormulas(heading_style="atx", bullets="-").convert_soup(article)
    return re.sub(r"\n{3,}", "\n\n", text).strip() + "\n"


def _write(app: Any, error: Exception | None) -> None:
    if error or app.builder.format != "html":
        return
    for page in app.env.found_docs:
        if Path(app.env.doc2path(page)).suffix == ".md":
            text = markdown(Path(app.outdir, f"{page}.html").read_text(encoding="utf-8"), page)
            Path(app.outdir, "_sources", f"{page}.md").write_text(text, encoding="utf-8")


def setup(app: Any) -> dict[str, Any]:
    app.connect("build-finished", _write)
    return {"parallel_read_safe": True}
