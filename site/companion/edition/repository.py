"""The repository's address and what follows from it, and a Sphinx extension for the launch buttons."""

import os
import re
import subprocess
from typing import Any

from sphinx.errors import ConfigError

from prodsplit import __version__

from ..folders import ROOT
from .citation import facts

COLAB = "https://colab.research.google.com"


def address() -> str:
    """The repository's address in citation.yml, which a fork's build may override. It may be empty."""
    given = os.environ.get("PRODSPLIT_REPOSITORY") or facts()["repository"]
    if given and not re.fullmatch(r"https://[\w.:-]+(/[\w.~-]+){2,}/?", given):
        raise ConfigError(f"the repository's address must look like https://HOST/OWNER/NAME, not {given!r}")
    return given.rstrip("/").removesuffix(".git")


def site_address() -> str:
    """The site's address with a final slash, if the repository is on GitHub, and else nothing."""
    match = re.fullmatch(r"https://github\.com/([^/]+)/([^/]+)", address())
    if not match:
        return ""
    host, name = f"{match[1].lower()}.github.io", match[2]
    return f"https://{host}/" if name.lower() == host else f"https://{host}/{name}/"


def git(*arguments: str) -> str:
    """What git answers about the book's sources, or nothing if they are no checkout."""
    if not (ROOT / ".git").exists():  # an unpacked archive may lie in someone else's repository
        return ""
    try:
        return subprocess.check_output(
            ["git", *arguments], cwd=ROOT, text=True, stderr=subprocess.DEVNULL
        ).strip()
    except (OSError, subprocess.CalledProcessError):
        return ""


def _revision() -> str:
    """What the site's notebooks install: the very commit that it is built from, or else its release."""
    return os.environ.get("PRODSPLIT_BRANCH") or git("rev-parse", "HEAD") or f"v{__version__}"


def archive() -> str:
    """The address of that revision's sources, from which pip installs without git. It may be empty."""
    if not address():
        return ""
    return f"{address()}/{'-/' if _is_gitlab() else ''}archive/{_revision()}.zip"


def _is_gitlab() -> bool:
    return "gitlab" in address().split("/")[2]


def _add_buttons(app: Any, config: Any) -> None:
    """Without an address there are none, so no dead link."""
    options = config.html_theme_options
    options["launch_buttons"] = {}
    if not address():
        return
    options |= {
        "repository_url": address(),
        "repository_branch": _revision(),
        "repository_provider": "gitlab" if _is_gitlab() else "github",
        "use_repository_button": True,
        "launch_buttons": {"notebook_interface": "jupyterlab", "binderhub_url": "https://mybinder.org"},
    }
    if address().startswith("https://github.com/"):  # Colab opens notebooks from no other host
        options["launch_buttons"]["colab_url"] = COLAB


def _aim_colab(app: Any, page: str, template: str, context: dict[str, Any], doctree: Any) -> None:
    """Colab reads from the repository, where only a branch of built notebooks can know the address."""
    built = os.environ.get("PRODSPLIT_COLAB_BRANCH")
    for group in context.get("header_buttons", []):
        for button in group.get("buttons", []):
            if built and button.get("url", "").startswith(COLAB):
                button["url"] = button["url"].replace(f"/blob/{_revision()}/", f"/blob/{built}/")


def setup(app: Any) -> dict[str, Any]:
    app.connect("config-inited", _add_buttons, priority=100)
    app.connect("html-page-context", _aim_colab, priority=900)
    return {"parallel_read_safe": True}
