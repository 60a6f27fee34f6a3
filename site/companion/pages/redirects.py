"""A Sphinx extension that keeps each published address leading to its content."""

import json
from html import escape
from pathlib import Path
from typing import Any

import yaml

#: Chapters, by their earlier addresses.
MOVED = {
    "chapters/07-robustness": "chapters/08-robustness",
    "chapters/08-speed": "chapters/14-speed",
    "chapters/09-your-problem": "chapters/10-your-problem",
    "chapters/10-no-tuning": "chapters/13-no-tuning",
    "chapters/11-applications": "chapters/12-applications",
    "chapters/12-restarts": "chapters/restarts",
    "chapters/13-one-family": "chapters/09-one-family",
    "chapters/14-why-merging-helps": "chapters/07-why-merging-helps",
    "chapters/15-behind-a-matrix": "chapters/11-behind-a-matrix",
}
#: For each page, its sections' earlier names, and where they lead.
MOVED_SECTIONS = yaml.safe_load(Path(__file__).with_name("moved.yml").read_text(encoding="utf-8"))
#: Pages of source code whose classes and functions have since gone to several files.
SPLIT_MODULES = [
    "methods/backward",
    "methods/forward",
    "methods/graph",
    "operators/affine",
    "operators/along",
    "operators/composed",
    "operators/cones",
    "operators/finite",
    "operators/functions",
    "operators/least_squares",
    "operators/logistic",
    "operators/maps",
    "operators/rules",
    "operators/sets",
    "operators/variation",
    "product/lifted",
    "product/placement",
]

PAGE = """<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<title>This page has moved</title>
<meta name="robots" content="noindex">
<script>
const places = new Map(Object.entries({places}));
location.replace((places.get(location.hash.slice(1)) ?? {target}) + location.hash);
</script>
<noscript><meta http-equiv="refresh" content="0; url={link}"></noscript>
</head>
<body><main><p>This page has <a href="{link}">moved</a>.</p></main></body>
</html>
"""
FOLLOW = """{{
const moved = new Map(Object.entries({places}));
const follow = () => moved.has(location.hash.slice(1)) && location.replace(moved.get(location.hash.slice(1)));
addEventListener("hashchange", follow);
follow();
}}"""


def _follow_sections(app: Any, page: str, template: str, context: dict[str, Any], doctree: Any) -> None:
    if page in MOVED_SECTIONS:
        app.add_js_file(None, body=FOLLOW.format(places=json.dumps(MOVED_SECTIONS[page])))


def _keep_download(app: Any, old: str, new: str) -> None:
    """A notebook links to its own cells by its file's name."""
    source, copy = (Path(app.outdir, "_sources", f"{page}.ipynb") for page in (new, old))
    if source.exists():
        text = source.read_text(encoding="utf-8")
        copy.write_text(text.replace(f"]({source.name}", f"]({copy.name}"), encoding="utf-8")


def _write(app: Any, old: str, new: str, places: dict[str, str]) -> None:
    """A page at the address ``old``. It leads to ``new``, or to the page on which a place now stands."""
    target = app.builder.get_relative_uri(old, new)
    addresses = {place: app.builder.get_relative_uri(old, page) for place, page in places.items()}
    path = Path(app.outdir) / f"{old}.html"
    path.parent.mkdir(parents=True, exist_ok=True)
    text = PAGE.format(places=json.dumps(addresses), target=json.dumps(target), link=escape(target))
    path.write_text(text, encoding="utf-8")


def _redirect(app: Any, error: Exception | None) -> None:
    if error or app.builder.format != "html":
        return
    for old, new in MOVED.items():
        _write(app, old, new, {})
        _keep_download(app, old, new)
    sources = {
        name: f"_modules/{module.replace('.', '/')}"
        for module, entry in getattr(app.env, "_viewcode_modules", {}).items()
        for name in (entry[2] if entry else ())
    }
    for module in SPLIT_MODULES:
        _write(app, f"_modules/prodsplit/{module}", "_modules/index", sources)


def setup(app: Any) -> dict[str, Any]:
    app.connect("html-page-context", _follow_sections)
    app.connect("build-finished", _redirect, priority=900)  # after the downloads have been written
    return {"parallel_read_safe": True}
