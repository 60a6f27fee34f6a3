"""A Sphinx extension that adds our styles, scripts and templates to the theme. Each says what it mends."""

import re
from typing import Any

from ..folders import SITE

#: Jupyter Book always loads these. Thebe would fetch a kernel from outside, and the book has no tabs.
_UNUSED = re.compile("thebe|design-tabs", re.IGNORECASE)


def _without_scripts(markup: str, *names: str) -> str:
    for name in names:
        markup = re.sub(rf"<script [^>]*\b{re.escape(name)}\b[^>]*></script>", "", markup)
    return markup


def _configure(app: Any, config: Any) -> None:
    config.templates_path.insert(0, str(SITE / "templates"))
    config.html_static_path.append(str(SITE / "static"))
    # MathJax would make each formula a stop for the Tab key. Its own menu can still turn that on.
    config.mathjax3_config = config.mathjax3_config or {}
    config.mathjax3_config.setdefault("options", {})["menuOptions"] = {"settings": {"inTabOrder": False}}


def _drop_unused(app: Any, page: str, template: str, context: dict[str, Any], doctree: Any) -> None:
    for kind in ("script_files", "css_files"):
        context[kind][:] = [
            asset for asset in context[kind] if not _UNUSED.search(f"{asset.filename}{asset.attributes}")
        ]


def _add_filter(app: Any) -> None:
    if app.builder.format == "html":
        app.builder.templates.environment.filters["without_scripts"] = _without_scripts


def setup(app: Any) -> dict[str, Any]:
    app.connect("config-inited", _configure)
    app.connect("builder-inited", _add_filter)
    app.connect("html-page-context", _drop_unused, priority=900)
    app.add_css_file("companion.css")
    for script in ("formulas.js", "enlarge.js", "arrive.js", "header.js"):
        app.add_js_file(script, loading_method="defer")
    return {"parallel_read_safe": True}
