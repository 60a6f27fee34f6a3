"""Optional dependencies, and the message that says what to install."""

import re
from collections.abc import Iterator
from contextlib import contextmanager


class MissingExtra(ImportError):
    """A package is missing that one of prodsplit's extras installs."""


def _packages(extra: str) -> list[str]:
    """Those of an extra. There are none if the library was not installed, but only put on the path."""
    from importlib import metadata  # it is slow to load, and seldom needed

    try:
        listed = [line.partition(";") for line in metadata.requires("prodsplit") or []]
    except metadata.PackageNotFoundError:
        return []
    return [wanted.strip() for wanted, _, when in listed if re.search(rf"extra == .{extra}\b", when)]


@contextmanager
def needs(extra: str) -> Iterator[None]:
    """Wrap imports that the ``extra`` provides."""
    try:
        yield
    except ImportError as error:
        # We name the packages themselves, since no index holds prodsplit, and the user may have no sources.
        quoted = " ".join(f'"{package}"' for package in _packages(extra))
        advice = f" Run: pip install {quoted}" if quoted else ""
        raise MissingExtra(
            f"this needs {error.name or 'a missing package'}, from the extra prodsplit[{extra}].{advice}",
            name=error.name,
        ) from error
