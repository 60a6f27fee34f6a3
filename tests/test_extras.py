"""The advice for a missing package."""

from importlib import metadata

import pytest

from prodsplit._extras import needs


def advice(extra):
    with pytest.raises(ImportError) as error, needs(extra):
        raise ModuleNotFoundError(name="absent")
    return str(error.value)


def test_it_names_packages_that_an_index_holds():
    assert advice("plots").endswith('Run: pip install "ipywidgets>=7.7" "matplotlib>=3.8"')
    command = advice("experiments").partition("Run: ")[2]  # this extra includes two others
    assert '"numba>=0.59"' in command and "prodsplit" not in command


def test_it_gives_no_command_if_the_library_is_only_on_the_path(monkeypatch):
    def requires(name):
        raise metadata.PackageNotFoundError(name)

    monkeypatch.setattr(metadata, "requires", requires)
    assert advice("plots") == "this needs absent, from the extra prodsplit[plots]."
