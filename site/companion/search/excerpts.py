"""A Sphinx extension that hands the book's passages to the search page, where search.js quotes from them."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import joblib
from bs4 import BeautifulSoup

from .places import places
from .prose import words


def _add_scripts(app: Any, page: str, template: str, context: dict[str, Any], doctree: Any) -> None:
    if page == "search":
        for script in ("passages.js", "ranking.js", "search.js"):
            app.add_js_file(script, loading_method="defer")


def _in_reading_order(env: Any, name: str) -> Iterator[str]:
    yield name
    for child in env.toctree_includes.get(name, ()):
        yield from _in_reading_order(env, child)


def _index(site: Path, name: str) -> dict[str, Any]:
    """What search knows of a page. The page is written back with an id on each passage."""
    path = site / f"{name}.html"
    page = path.read_text(encoding="utf-8")
    start, end = page.index("<article"), page.rindex("</article>") + len("</article>")
    article = BeautifulSoup(page[start:end], "html.parser")
    found = places(article)
    path.write_text(f"{page[:start]}{article}{page[end:]}", encoding="utf-8")
    heading = article.find_all("h1")[0]
    number = heading.find(class_="section-number")
    chapter = f"Chapter {number.get_text().strip('. ')}" if number else ""
    return {"address": f"{name}.html", "chapter": chapter, "title": words(heading), "places": found}


def _write(app: Any, error: Exception | None) -> None:
    """A script and not JSON, since a page opened from disk may not fetch files."""
    if error or app.builder.format != "html":
        return
    names = _in_reading_order(app.env, app.config.root_doc)
    book = joblib.Parallel(-1)(joblib.delayed(_index)(Path(app.outdir), name) for name in names)
    script = f"const PAGES = {json.dumps(book, ensure_ascii=False, separators=(',', ':'))};\n"
    Path(app.outdir, "_static", "passages.js").write_text(script, encoding="utf-8")


def setup(app: Any) -> dict[str, Any]:
    app.connect("html-page-context", _add_scripts)
    app.connect("build-finished", _write, priority=800)  # after the names in listings have become links
    return {"parallel_read_safe": True}
