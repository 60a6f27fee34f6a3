"""How a reader arrives: by the preview of a link, and at the front page's ways to install, print and cite."""

import re

import nbformat
import pytest
from bs4 import BeautifulSoup
from nbformat.v4 import new_markdown_cell
from test_build import GITHUB, TAG, build, page_of

from built import CONTENTS, SITE, site  # noqa: F401
from companion.downloads.library import FROM_SOURCES
from companion.edition.repository import site_address
from support import ROOT


def tags(page):
    head = BeautifulSoup(page.partition("</head>")[0], "html.parser")
    return {tag.get("name") or tag.get("property"): tag.get("content") for tag in head.select("meta")}


def test_each_page_has_its_own_description_and_a_picture(site):
    found = {name: tags((SITE / name).read_text(encoding="utf-8")) for name in CONTENTS}
    assert len({page["description"] for page in found.values()}) == len(CONTENTS)
    for name, page in found.items():
        assert 30 < len(page["description"]) <= 300 and not re.search(r"[\\$`]", page["description"]), name
        assert page["og:description"] == page["description"] and page["twitter:card"]
        assert page["citation_title"].startswith("prodsplit: ") and page["citation_author"]
        assert re.fullmatch(r"\d{4}/\d\d/\d\d", page["citation_publication_date"])
        assert page["og:image"].startswith("https://") or ((SITE / name).parent / page["og:image"]).exists()


def test_the_front_page_says_how_to_install_print_and_cite(site):
    article = BeautifulSoup((SITE / "index.html").read_text(encoding="utf-8"), "html.parser").article
    wanted = re.search(r"pip install (\S+\.(?:whl|zip))", article.get_text())[1]
    assert (
        wanted.startswith("https://") or (SITE / article.select_one(f'a[href$="{wanted}"]')["href"]).exists()
    )
    assert article.find("a", href="chapters/citing.html")
    link = article.find("a", string=re.compile("PDF"))
    file, _, place = link["href"].partition("#")
    assert link.get_text().startswith("make" if place else "get")
    assert (f'id="{place}"' if place else "%PDF").encode() in (SITE / file).read_bytes()


def test_an_address_and_a_pdf_give_an_install_line_a_download_and_absolute_previews(tmp_path):
    assert any(FROM_SOURCES in cell.source for cell in nbformat.read(ROOT / "index.ipynb", 4).cells)
    (tmp_path / "_build" / "latex").mkdir(parents=True)
    (tmp_path / "_build" / "latex" / "prodsplit.pdf").write_bytes(b"%PDF")
    result = build(
        tmp_path,
        new_markdown_cell(f"For $x_1<2$, {FROM_SOURCES}. Or [make a PDF](../index.md#make-the-pdf)."),
        PRODSPLIT_REPOSITORY=GITHUB,
    )
    assert result.returncode == 0, result.stdout
    page = page_of(tmp_path)
    assert 'href="../prodsplit.pdf"' in page
    assert (tmp_path / "_build" / "html" / "prodsplit.pdf").read_bytes() == b"%PDF"
    assert (
        tags(page)["description"]
        == f"For x₁ < 2, run pip install {GITHUB}/archive/{TAG}.zip. Or get the book as a PDF."
    )
    assert tags(page)["og:image"] == "https://owner.github.io/NAME/_static/race.png"
    assert tags(page)["citation_pdf_url"] == "https://owner.github.io/NAME/prodsplit.pdf"
    assert tags(page)["og:url"] == "https://owner.github.io/NAME/chapters/01-one.html"


@pytest.mark.parametrize(
    ("repository", "expected"),
    [
        ("", ""),
        ("https://gitlab.com/OWNER/NAME", ""),
        (f"{GITHUB}.git", "https://owner.github.io/NAME/"),
        ("https://github.com/OWNER/owner.github.io", "https://owner.github.io/"),
    ],
)
def test_only_github_gives_the_site_an_address(monkeypatch, repository, expected):
    monkeypatch.setenv("PRODSPLIT_REPOSITORY", repository)
    assert site_address() == expected
