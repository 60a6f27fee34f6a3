"""What a reader who cites the book relies on."""

import re
import subprocess

import pytest
import yaml
from bs4 import BeautifulSoup
from packaging.version import Version
from pybtex.database import parse_string

from built import SITE, site  # noqa: F401
from companion.edition import citation, repository
from companion.edition.version import SETS_THE_VERSION, edition
from prodsplit import __version__, records
from support import RELEASES, ROOT, unavailable

RECORDS = sorted([*ROOT.glob("figures/data/*.csv"), *ROOT.glob("benchmarks/results/*.csv")])
NOTES = (ROOT / "chapters" / "releases.md").read_text(encoding="utf-8")


def test_the_citation_file_and_the_bibtex_agree():
    text = (ROOT / "CITATION.cff").read_text(encoding="utf-8")
    assert text == citation.cff(), "run make refresh"
    file = yaml.safe_load(text)
    ours = parse_string(citation.bibtex(__version__, "abc", ""), "bibtex").entries["prodsplit"].fields
    assert ours["version"] == file["version"] == __version__ and ours["date"] == str(file["date-released"])
    assert ours["title"].replace("``", '"').replace("''", '"') == file["title"]
    paper = parse_string(citation.paper_bibtex(), "bibtex").entries["campoy"]
    (reference,) = file["references"]
    assert paper.type == "article" and reference["authors"][0]["given-names"] == "Rubén"
    assert all(paper.fields[key] == str(reference[key]) for key in ("title", "journal", "year", "doi"))


def test_the_address_is_one_setting(monkeypatch):
    address = "https://example.org/OWNER/NAME"
    monkeypatch.delenv("PRODSPLIT_REPOSITORY", raising=False)
    monkeypatch.setitem(citation.facts(), "repository", "")
    assert not re.search(
        "repository|url", citation.cff() + citation.bibtex(__version__, "abc", repository.address())
    )
    monkeypatch.setitem(citation.facts(), "repository", address)
    assert address in citation.cff() and address in citation.bibtex(__version__, "abc", repository.address())


def history():
    commits = repository.git("rev-list", "HEAD").split()
    if not any(commit.startswith(RELEASES["0.1.0"]) for commit in commits):
        unavailable("this needs the git history, back to release 0.1.0")
    return commits


@pytest.mark.parametrize(("host", "folder"), [("github.com", "archive"), ("gitlab.com", "-/archive")])
def test_a_notebook_installs_the_commit_that_its_site_was_built_from(monkeypatch, host, folder):
    monkeypatch.setenv("PRODSPLIT_REPOSITORY", f"https://{host}/OWNER/NAME")
    monkeypatch.delenv("PRODSPLIT_BRANCH", raising=False)
    assert repository.archive() == f"https://{host}/OWNER/NAME/{folder}/{history()[0]}.zip"


def test_only_one_commit_bears_the_bare_version(monkeypatch, tmp_path):
    def commit(file, text):
        (folder / file).parent.mkdir(parents=True, exist_ok=True)
        (folder / file).write_text(text)
        repository.git("add", "--all")
        repository.git("-c", "user.name=test", "-c", "user.email=test@localhost", "commit", "--message", text)
        return repository.git("rev-parse", "--short=7", "HEAD")

    folder = tmp_path / "book"
    monkeypatch.setattr(repository, "ROOT", folder)
    assert edition() == (__version__, "", "")
    subprocess.run(["git", "init", "--quiet", folder], check=True)
    release = commit(SETS_THE_VERSION, "a release")
    assert edition() == (__version__, release, release)
    (folder / SETS_THE_VERSION).write_text("an edit")
    assert edition().version == f"{__version__}+{release}.changed"
    repository.git("restore", ".")
    later = commit("README.md", "a later commit")
    assert edition() == (f"{__version__}+{later}", later, release)
    repository.git("clone", "--depth=1", folder.as_uri(), str(tmp_path / "shallow"))
    monkeypatch.setattr(repository, "ROOT", tmp_path / "shallow")
    assert edition() == (f"{__version__}+{later}", later, "")


def test_the_site_names_one_version_and_commit_wherever_a_citer_looks(site):
    page = BeautifulSoup((SITE / "chapters" / "citing.html").read_text(encoding="utf-8"), "html.parser")
    offered = SITE / "chapters" / page.select_one('a[href$="CITATION.cff"]')["href"]
    file = yaml.safe_load(offered.read_text(encoding="utf-8"))
    named = re.findall(r"Version (\S+), commit ([\w.]*\w)", page.get_text())
    assert named == 3 * [(file["version"], file["commit"])]  # the text, the BibTeX and the footer
    notes = BeautifulSoup((SITE / "chapters" / "releases.html").read_text(encoding="utf-8"), "html.parser")
    release = notes.select_one("article section section code").get_text()
    assert (release == file["commit"]) == ("+" not in file["version"])


@pytest.mark.parametrize("path", RECORDS, ids=lambda path: path.stem)
def test_a_record_was_written_from_a_clean_commit_of_ours(path):
    ours = {commit[:12] for commit in history()}
    origins = records.read(path.parent, path.stem).origins
    assert origins and {origin["commit"] for origin in origins} <= ours


@pytest.mark.parametrize("file", ["code/prodsplit/methods/method.py", "benchmarks/peers.py"])
def test_a_change_to_the_code_marks_the_commit(monkeypatch, tmp_path, file):
    history()
    subprocess.run([ROOT / ".ci" / "snapshot", tmp_path / "copy"], check=True)
    monkeypatch.setattr(records, "__file__", str(tmp_path / "copy" / "code/prodsplit/records/__init__.py"))
    (tmp_path / "copy" / "benchmarks" / "results" / "peers.csv").write_text("new results change no code")
    assert re.fullmatch("[0-9a-f]{12}", records.commit())
    (tmp_path / "copy" / file).write_text("")
    assert records.commit().endswith("+changes")


def test_the_release_notes_have_every_release_and_its_commit():
    listed = re.findall(r"^## Release (\S+)", NOTES, re.MULTILINE)
    assert listed == [*dict.fromkeys([Version(__version__).base_version, *reversed(RELEASES)])]
    assert all(f"`{commit}`" in NOTES for commit in RELEASES.values())
