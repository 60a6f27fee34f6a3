"""The cell that every notebook starts with. .ci/notebooks tries it with the real pip."""

import subprocess
import sys
from importlib import metadata, util

import pytest
from nbformat.v4 import new_code_cell, new_notebook
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from companion.downloads.library import WHEEL
from packages_used import execute
from prodsplit._released import book
from refresh import first_cell

SOURCE = "https://example.org/OWNER/NAME/archive/main.zip"
PACKAGES = ["matplotlib>=3.8", "sympy>=1.12", "tqdm"]


@pytest.fixture
def installs(monkeypatch):
    """Collect what is handed to pip."""
    calls = []

    def run(command, **options):
        calls.append(command)
        return subprocess.CompletedProcess(command, returncode=0)

    monkeypatch.setattr(subprocess, "run", run)
    return calls


def only_installed(monkeypatch, **versions):
    def version(name):
        if name not in versions:
            raise metadata.PackageNotFoundError(name)
        return versions[name]

    monkeypatch.setattr(metadata, "version", version)


def test_it_is_silent_when_all_is_there(capfd):
    exec(first_cell(PACKAGES), {})
    assert capfd.readouterr() == ("", "")


def test_without_an_address_it_asks_for_the_wheel_and_then_installs_it(installs, monkeypatch, tmp_path):
    only_installed(monkeypatch, matplotlib="3.10.0", tqdm="4.0")
    monkeypatch.chdir(tmp_path)
    with pytest.raises(ModuleNotFoundError, match="front page") as error:
        exec(first_cell(PACKAGES), {})
    assert WHEEL in str(error.value) and str(tmp_path) in str(error.value) and not installs
    (tmp_path / WHEEL).touch()
    exec(first_cell(PACKAGES), {})
    assert [command[5:] for command in installs] == [[str(tmp_path / WHEEL), "sympy>=1.12"]]


@pytest.mark.parametrize(
    ("present", "wanted"),
    [
        ({"matplotlib": "3.10.0"}, [f"prodsplit @ {SOURCE}", "sympy>=1.12", "tqdm"]),
        (
            {"prodsplit": "0.2.0", "matplotlib": "3.9", "sympy": "1.14", "tqdm": "4"},
            [f"prodsplit @ {SOURCE}"],
        ),
        ({"prodsplit": "9.0", "matplotlib": "3.7.1", "sympy": "1.15rc1", "tqdm": "4"}, ["matplotlib>=3.8"]),
    ],
)
def test_with_an_address_it_installs_what_is_missing_or_too_old(installs, monkeypatch, present, wanted):
    only_installed(monkeypatch, **present)
    exec(first_cell(PACKAGES).replace('SOURCE = ""', f'SOURCE = "{SOURCE}"'), {})
    assert installs == [[sys.executable, "-m", "pip", "install", "--quiet", *wanted]]


def test_a_notebook_needs_what_it_or_the_library_imports_and_no_more(tmp_path):
    source = "import statsmodels.tools, prodsplit as ps\nps.solve([ps.Ball()] * 2, [3], progress=True)"
    assert execute(new_notebook(cells=[new_code_cell(source)]), tmp_path) == ["statsmodels>=0.14", "tqdm"]


def test_a_released_notebook_is_told_which_package_is_missing(monkeypatch):
    monkeypatch.setitem(sys.modules, "cvxpy", None)
    with pytest.raises(ImportError, match=r"cvxpy, from the extra prodsplit\[book\]"):
        book.__spec__.loader.exec_module(util.module_from_spec(book.__spec__))


def test_a_released_notebook_looks_for_every_package_of_the_extra():
    requirements = map(Requirement, metadata.requires("prodsplit"))
    extra = {
        canonicalize_name(r.name) for r in requirements if r.marker and r.marker.evaluate({"extra": "book"})
    }
    providers = metadata.packages_distributions()
    assert extra <= {canonicalize_name(name) for module in book.MODULES for name in providers[module]}
