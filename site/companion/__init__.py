"""What makes the site and the PDF from the notebooks, as one Sphinx extension.

CONTRIBUTING.md says what each room of this package is for.
"""

from typing import Any

EXTENSIONS = (
    "edition.version", "edition.repository",
    "text.markup", "text.statements",
    "reference.names", "reference.sources", "reference.formulas", "reference.catalogue",
    "paper.printing", "paper.pdf",
    "executing", "running.runnable",
    "search.excerpts",
    "pages.theme", "pages.explorers", "pages.redirects", "pages.accessibility", "pages.icons",
    "pages.previews", "pages.tables",
    "downloads.library", "downloads.notebooks", "downloads.markdown",
)  # fmt: skip


def setup(app: Any) -> dict[str, Any]:
    for name in EXTENSIONS:
        app.setup_extension(f"{__name__}.{name}")
    return {"parallel_read_safe": True}
