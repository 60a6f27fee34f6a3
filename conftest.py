import os
from pathlib import Path

import matplotlib
import numpy as np
import pytest
from hypothesis import settings

import prodsplit
from prodsplit.problems.sudoku import collection
from support import unavailable

matplotlib.use("Agg")
settings.register_profile("seeded", derandomize=True, database=None, deadline=None, max_examples=40)
settings.load_profile("seeded")


def pytest_collectstart(collector):
    """nbval compares no bitmaps, and a drawing's text likewise depends on the fonts. It is stored as HTML."""
    if hasattr(collector, "skip_compare"):
        collector.skip_compare += ("image/svg+xml", "text/html")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """When tests run side by side, a notebook's cells stay together, as they share a kernel."""
    for item in items:
        if item.path.suffix == ".ipynb":
            item.add_marker(pytest.mark.xdist_group(item.path.stem))


@pytest.fixture(scope="session")
def top95():
    """The file is not ours to ship, so its tests run where PRODSPLIT_TOP95 names it."""
    path = os.environ.get("PRODSPLIT_TOP95")
    if not path:
        unavailable("PRODSPLIT_TOP95 is not set")
    return Path(path).resolve()


@pytest.fixture(autouse=True)
def no_outside_host(monkeypatch):
    monkeypatch.setattr(collection, "ADDRESSES", ())


@pytest.fixture(scope="module")
def client():
    from distributed import Client, LocalCluster

    # Without a dashboard the scheduler still serves HTTP, on port 8787 unless it is given another.
    any_port = {"dashboard_address": "127.0.0.1:0"}
    with (
        LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs=any_port,
        ) as cluster,
        Client(cluster) as connection,
    ):
        yield connection


@pytest.fixture(autouse=True)
def public_names(doctest_namespace):
    """The docstrings' examples use the library's names without a prefix."""
    doctest_namespace.update({name: getattr(prodsplit, name) for name in prodsplit.__all__}, np=np)
