"""The companion's citation in each of its forms, from citation.yml. The paper's is in references.bib."""

import re
import textwrap
from functools import cache
from typing import Any

import yaml
from pybtex.database import parse_file
from pybtex.richtext import Text

from prodsplit import __version__

from ..folders import ROOT


@cache
def facts() -> dict[str, Any]:
    return yaml.safe_load((ROOT / "citation.yml").read_text(encoding="utf-8"))


def _paper() -> Any:
    return parse_file(str(ROOT / "chapters" / "references.bib")).entries["campoy"]


def _known(fields: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in fields.items() if value}


def _entry(kind: str, key: str, fields: dict[str, Any]) -> str:
    lines = [
        textwrap.fill(
            f"  {name:7} = {{{value}}},",
            72,
            subsequent_indent=" " * 13,
            break_long_words=False,
            break_on_hyphens=False,
        )
        for name, value in _known(fields).items()
    ]
    return "\n".join([f"@{kind}{{{key},", *lines, "}"])


def paper_bibtex() -> str:
    paper = _paper()
    return _entry(paper.type, paper.key, {"author": str(paper.persons["author"][0]), **paper.fields})


def note(version: str, commit: str) -> str:
    return f"Version {version}, commit {commit}" if commit else f"Version {version}"


def bibtex(version: str, commit: str, address: str) -> str:
    about = facts()
    fields = {
        "author": f"{{{about['author']}}}",
        "title": re.sub(r'"(.*)"', r"``\1''", about["title"]),
        "year": about["released"].year,
        "date": about["released"],
        "version": version,
        "url": address,
        "doi": about["doi"],
        "note": note(version, commit),
    }
    return _entry("misc", "prodsplit", fields)


def cff(version: str = __version__, commit: str = "", address: str = "") -> str:
    """The text of CITATION.cff. The file in the repository cannot know its own commit."""
    about, paper = facts(), _paper()
    (author,) = paper.persons["author"]
    given = str(Text.from_latex(" ".join(author.first_names)))
    article = {
        "type": "article",
        "title": paper.fields["title"],
        "authors": [{"family-names": " ".join(author.last_names), "given-names": given}],
        "journal": paper.fields["journal"],
        "year": int(paper.fields["year"]),
        "doi": paper.fields["doi"],
        "notes": paper.fields["note"],
    }
    fields = {
        "cff-version": "1.2.0",
        "message": "If you use this companion, please cite it, and the paper listed under references.",
        "type": "software",
        "title": about["title"],
        "abstract": about["abstract"],
        "authors": [{"name": about["author"]}],
        "version": version,
        "commit": commit,
        "date-released": about["released"],
        "repository-code": address or about["repository"],
        "doi": about["doi"],
        "license": "MIT",
        "keywords": about["keywords"],
        "references": [article],
    }
    text = yaml.safe_dump(_known(fields), sort_keys=False, allow_unicode=True)
    return f"# Made from citation.yml.\n{text}"


def tags(site: str, pdf: str) -> dict[str, str]:
    """What Zotero and Google Scholar read in a page's head. Both addresses may be empty."""
    about = facts()
    return _known(
        {
            "citation_title": about["title"],
            "citation_author": about["author"],
            "citation_publication_date": f"{about['released']:%Y/%m/%d}",
            "citation_abstract": about["abstract"],
            "citation_keywords": "; ".join(about["keywords"]),
            "citation_language": "en",
            "citation_doi": about["doi"],
            "citation_public_url": site,
            "citation_pdf_url": pdf,
        }
    )
