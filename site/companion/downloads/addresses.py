"""Where a link leads once its page has left the site."""

import re
from urllib.parse import urljoin, urlsplit

from ..edition.repository import site_address


def from_afar(link: str, page: str) -> str:
    """The full address of a link on this page, be it to a source or to HTML. Empty if the site has none."""
    if urlsplit(link).scheme:
        return link
    built = re.sub(r"\.(?:ipynb|md)(?=#|$)", ".html", link).replace("#cell-id=", "#")
    return urljoin(f"{site_address()}{page}.html", built) if site_address() else ""
