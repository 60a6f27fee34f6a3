"""A Sphinx extension that offers the library to a reader who has neither git nor the sources."""

from typing import Any

from hatchling.builders.wheel import WheelBuilder

from prodsplit import __version__

from ..edition.repository import archive
from ..folders import OFFERED, ROOT

#: The front page's words on installing, as they stand in the sources.
FROM_SOURCES = "run `pip install .` in the top folder of its sources"
WHEEL = f"prodsplit-{__version__}-py3-none-any.whl"


def from_the_repository(text: str) -> str:
    """The text with its words on installing replaced, if the repository has an address."""
    return text.replace(FROM_SOURCES, f"run `pip install {archive()}`") if archive() else text


def _build_wheel(app: Any) -> None:
    for old in OFFERED.glob("*.whl"):
        old.unlink()
    list(WheelBuilder(str(ROOT)).build(directory=str(OFFERED), versions=["standard"]))


def _say_how(app: Any, docname: str, source: list[str]) -> None:
    link = f"{{download}}`its wheel </{(OFFERED / WHEEL).relative_to(ROOT).as_posix()}>`"
    words = f"download {link} from this book's site, and run `pip install {WHEEL}`"
    source[0] = from_the_repository(source[0]).replace(FROM_SOURCES, words)


def setup(app: Any) -> dict[str, Any]:
    app.connect("builder-inited", _build_wheel)
    app.connect("source-read", _say_how)
    return {"parallel_read_safe": True}
