"""A Sphinx extension that tells the pages their version and their commit.

A release is the one commit that sets its version. A build from any other adds its commit to the number.
"""

from typing import Any, NamedTuple

from prodsplit import __version__

from ..folders import OFFERED, ROOT
from . import citation
from .repository import address, git

SETS_THE_VERSION = "code/prodsplit/_version.py"
DIGITS = 7


class Edition(NamedTuple):
    """What is being built. Without git's history, a commit is unknown, and empty here."""

    version: str
    commit: str
    #: The commit of the release that it is, or follows.
    release: str


def edition() -> Edition:
    commit = git("describe", "--always", "--dirty=.changed", f"--abbrev={DIGITS}", "--exclude=*")
    # In a shallow clone, the oldest commit seems to have set everything.
    is_whole = git("rev-parse", "--is-shallow-repository") == "false"
    release = (
        git("log", "-1", "--format=%h", f"--abbrev={DIGITS}", "--", SETS_THE_VERSION) if is_whole else ""
    )
    return Edition(__version__ if commit == release else f"{__version__}+{commit}", commit, release)


def _configure(app: Any, config: Any) -> None:
    version, commit, release = edition()
    config.version = config.release = version
    config.html_theme_options["extra_footer"] += f" {citation.note(version, commit)}."
    file = OFFERED / "CITATION.cff"
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_text(citation.cff(version, commit, address()), encoding="utf-8")
    config.myst_substitutions |= {
        "edition": citation.note(version, commit),
        "release_commit": f"`{release}`" if release else "that sets this version",
        "citation_file": f"{{download}}`CITATION.cff </{file.relative_to(ROOT).as_posix()}>`",
        "companion_bibtex": f"```bibtex\n{citation.bibtex(version, commit, address())}\n```",
        "paper_bibtex": f"```bibtex\n{citation.paper_bibtex()}\n```",
    }


def setup(app: Any) -> dict[str, Any]:
    app.connect("config-inited", _configure, priority=100)
    return {"parallel_read_safe": True}
