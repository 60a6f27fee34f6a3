"""Where the book's sources are."""

from pathlib import Path

#: The folder that holds this package, the static files and the templates.
SITE = Path(__file__).parents[1]
ROOT = SITE.parent
#: Files that the build makes for readers to download.
OFFERED = ROOT / "_build" / "offered"
