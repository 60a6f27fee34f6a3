"""Run the site's notebooks as a reader would, each in an empty folder.

    python tools/run_downloads.py SOURCE [NAME ...]

Start it in an environment that has a kernel and no prodsplit. SOURCE is the URL of an archive of the sources.
It stands in for the one that a published site writes into each first cell. If it is empty, the site's wheel
is put beside the first notebook. Without names, all notebooks are run.
"""

import re
import shutil
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from importlib import metadata
from pathlib import Path
from typing import Any

import nbformat
from nbclient.exceptions import CellExecutionError

from packages_used import declared, execute

ROOT = Path(__file__).parents[1]
DOWNLOADS = ROOT / "_build" / "html" / "_sources"


def read(path: Path, source: str) -> Any:
    notebook = nbformat.read(path, 4)
    first = next(cell for cell in notebook.cells if cell.cell_type == "code")
    first.source = re.sub(r'SOURCE = ".*?"', f'SOURCE = "{source}"', first.source)
    return notebook


def set_up(path: Path, source: str) -> None:
    """Run the first cell alone. Two of these must not run at once, as they may call pip."""
    first = next(cell for cell in read(path, source).cells if cell.cell_type == "code")
    exec(first.source, {})


def run(path: Path, source: str) -> None:
    notebook = read(path, source)
    with tempfile.TemporaryDirectory() as empty:
        for wheel in [] if source else ROOT.glob("_build/offered/*.whl"):
            shutil.copy(wheel, empty)
        try:
            used = execute(notebook, empty)
        except CellExecutionError as error:
            sys.exit(f"{path.name}: {error}")
    if used != declared(notebook):
        sys.exit(f"{path.name} asks for {declared(notebook)}, but uses {used}: run make refresh")
    print(path.name, flush=True)


def installed() -> set[tuple[str, str]]:
    return {(package.name, package.version) for package in metadata.distributions()}


def main(source: str, *names: str) -> None:
    chapters = [ROOT / "index.ipynb", *sorted(ROOT.glob("chapters/*.ipynb"))]
    paths = [DOWNLOADS / path.relative_to(ROOT) for path in chapters if path.stem in names or not names]
    if not paths or not paths[0].exists():
        sys.exit("the site has no such notebooks: run make book")
    try:
        set_up(paths[0], source="")
    except ModuleNotFoundError as error:
        if "This notebook needs prodsplit" not in str(error):
            raise
    else:
        sys.exit("this environment has prodsplit already")

    before = installed()
    run(paths[0], source)  # it installs from within its kernel, and goes on without a restart
    for path in paths[1:]:
        set_up(path, source)
    if displaced := before - installed():
        sys.exit(f"the notebooks displaced {sorted(displaced)}")
    with ProcessPoolExecutor(2) as pool:
        list(pool.map(partial(run, source=source), paths[1:]))


if __name__ == "__main__":
    main(*sys.argv[1:])
