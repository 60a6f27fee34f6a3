"""A Sphinx extension that gives each page a description and a picture, for previews of links to it.

Each page also names the book to reference managers.
"""

import re
from html import escape, unescape
from typing import Any

from ..edition import citation
from ..edition.repository import site_address
from ..paper import pdf
from ..search.prose import passages

PICTURE = "_static/race.png"
PICTURE_ALT = "Two methods' paths to the best place for a fountain in a park, and their errors"
#: Pages whose titles only their templates know.
UNTITLED = {"search": "Search", "genindex": "Index"}
#: In characters. A description takes sentences until it has enough, and is cut if it is then too long.
ENOUGH, TOO_LONG = 100, 300
#: It is sought in so many paragraphs, since a whole chapter takes a second to parse.
PARAGRAPHS = 10


def description(body: str) -> str:
    """The first sentences of an article's HTML."""
    text, opening = "", "</p>".join(body.split("</p>")[:PARAGRAPHS])
    for sentence in re.split(r"(?<=[.?!]) (?=[A-Z])", " ".join(one.text for one in passages(opening))):
        text = f"{text} {sentence}".strip()
        if len(text) >= ENOUGH:
            break
    return text if len(text) <= TOO_LONG else text[: TOO_LONG - 1].rpartition(" ")[0] + " …"


def _add_tags(app: Any, page: str, template: str, context: dict[str, Any], doctree: Any) -> None:
    site = site_address()
    heading = context.get("title") or context.get("indextitle") or UNTITLED.get(page, page)
    title = unescape(re.sub("<.*?>", "", heading))
    # The search page, the indices and the listings of source code have no prose.
    words = (doctree and description(context["body"])) or f"{title}: a page of prodsplit."
    names = {"description": words, "twitter:card": "summary_large_image", "twitter:image:alt": PICTURE_ALT}
    names |= citation.tags(site, site + pdf.NAME if site and pdf.made(app).exists() else "")
    properties = {
        "og:type": "website",
        "og:site_name": app.config.html_title,
        "og:title": title,
        "og:description": words,
        "og:image": site + PICTURE if site else context["pathto"](PICTURE, True),
        "og:image:alt": PICTURE_ALT,
    }
    if site:
        properties["og:url"] = site + app.builder.get_target_uri(page)
    context["metatags"] = context.get("metatags", "") + "".join(
        f'\n<meta {kind}="{key}" content="{escape(value)}" />'
        for kind, tags in (("name", names), ("property", properties))
        for key, value in tags.items()
    )


def setup(app: Any) -> dict[str, Any]:
    app.connect("html-page-context", _add_tags)
    return {"parallel_read_safe": True}
