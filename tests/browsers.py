"""Chromium and JupyterLab for tests. A test file imports the fixtures ``browser`` and ``page`` by name."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

from support import ROOT, unavailable

expect.set_options(timeout=30_000)  # a busy machine is slow to draw

AXE = ROOT / "node_modules" / "axe-core" / "axe.min.js"
LAB_OPTIONS = [
    "--no-browser",
    "--allow-root",
    "--ip=127.0.0.1",
    "--port=0",
    "--LabApp.news_url=None",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    "--LabApp.extension_manager=readonly",
]


@pytest.fixture(scope="module")
def browser():
    program = next(filter(None, map(shutil.which, ("google-chrome", "chromium", "chromium-browser"))), None)
    if not program:
        unavailable("the browser tests need Chromium on the PATH")
    with sync_playwright() as playwright:
        loopback_only = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
        yield playwright.chromium.launch(executable_path=program, args=[loopback_only, "--no-proxy-server"])


@pytest.fixture
def page(browser):
    with browser.new_context() as context:
        yield context.new_page()


def violations(page):
    """What axe-core finds wrong with the page as it now stands: a line for each rule and element."""
    if not AXE.exists():
        unavailable("the tests of accessibility need axe-core: run npm ci")
    if not page.evaluate("'axe' in window"):
        page.evaluate(AXE.read_text(encoding="utf-8"))
    options = {"resultTypes": ["violations"], "rules": {"label-content-name-mismatch": {"enabled": True}}}
    found = page.evaluate("async options => (await axe.run(options)).violations", options)
    return [
        f"{rule['id']} at {node['target']}: {node['failureSummary']}"
        for rule in found
        for node in rule["nodes"]
    ]


def open_folds(page):
    page.evaluate("document.querySelectorAll('details').forEach(fold => fold.open = true)")


def assert_accessible(page, theme, width):
    open_folds(page)  # with a fold closed, the wait for animations may never end
    page.emulate_media(color_scheme=theme)
    page.set_viewport_size({"width": width, "height": 900})
    expect(page.locator("html")).to_have_attribute("data-theme", theme)
    page.wait_for_timeout(400)  # the theme waits 300 ms before it lets the keyboard reach what scrolls
    page.wait_for_function("!document.getAnimations().length")
    assert not violations(page), (theme, width)


@contextmanager
def jupyterlab(folder):
    """A JupyterLab of our own on ``folder``. Yields a function from a notebook's name to its address."""
    with tempfile.TemporaryDirectory() as home:
        private = {f"JUPYTER_{kind}_DIR": f"{home}/{kind}" for kind in ("CONFIG", "DATA", "RUNTIME")}
        command = [sys.executable, "-m", "jupyterlab", *LAB_OPTIONS]
        with subprocess.Popen(command, cwd=folder, env=os.environ | private) as server:
            try:
                about = _announcement(server, Path(home, "RUNTIME"))
                yield lambda name: f"{about['url']}lab/tree/{name}?token={about['token']}"
            finally:
                server.terminate()


def _announcement(server, runtime):
    """The server's address and token. Their file is whole once the page that opens the server exists."""
    deadline = time.monotonic() + 90
    while not list(runtime.glob("jpserver-*-open.html")):
        if server.poll() is not None or time.monotonic() > deadline:
            raise RuntimeError("JupyterLab did not start")
        time.sleep(0.1)
    return json.loads(next(runtime.glob("jpserver-*.json")).read_text())


def open_notebook(page, address):
    """Open a notebook in JupyterLab, and wait for its kernel."""
    page.set_default_timeout(90_000)
    page.goto(address)
    page.get_by_text("| Idle").wait_for()


def choose_from_menu(page, menu, *items):
    """Click through one of JupyterLab's menus, as in ``choose_from_menu(page, "Run", "Run All Cells")``."""
    page.get_by_role("menuitem", name=menu, exact=True).click()
    for item in items:
        page.locator(".lm-Menu").get_by_text(item, exact=True).click()
