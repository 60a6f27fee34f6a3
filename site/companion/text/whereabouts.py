"""The code and the test of each item of the paper. Their one home is the table "Where to find what"."""

import re
from pathlib import Path
from typing import NamedTuple

from .links import Complain

PAGE = "where-to-find-what.md"
_ROW = re.compile(r"^\| \[(.+?)\]\(\S+?#cell-id=([\w-]+)\) \|(.*?)\|.*?\|(.*?)\|$", re.MULTILINE)
_LINKS = re.compile(r"\[[^]]+\]\(\S+?\)([,;] \[[^]]+\]\(\S+?\))*")


class Row(NamedTuple):
    name: str
    label: str
    code: str
    test: str


def rows(folder: Path) -> list[Row]:
    text = (folder / PAGE).read_text(encoding="utf-8") if (folder / PAGE).exists() else ""
    return [Row(*map(str.strip, cells)) for cells in _ROW.findall(text)]


def check(folder: Path, complain: Complain) -> None:
    """Each row must link to its code and to its test. Where the links lead is checked as for any other."""
    for row in rows(folder):
        for kind, links in (("code", row.code), ("test", row.test)):
            if not _LINKS.fullmatch(links):
                complain(f"{row.name} has no link to its {kind}")


def below(label: str, folder: Path, complain: Complain) -> str:
    """The line that stands below a statement on the site, in MyST."""
    row = next((row for row in rows(folder) if row.label == label), None)
    if row is None:
        complain(f"{label} has no row in {PAGE}, and so no code and no test")
        return ""
    tests = re.sub(r"(?<=\[`)\S+::", "", row.test)  # the table has room for their files
    return f"::::{{only}} html\n:::{{container}} whereabouts\nCode: {row.code}. Test: {tests}.\n:::\n::::"
