"""Write what is stored but derived: the notebooks' outputs, the README's picture and CITATION.cff.

make refresh [NOTEBOOKS="chapters/01-introduction.ipynb ..."]
"""

import ast
import sys
import textwrap
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from html import escape
from pathlib import Path
from typing import Any
from urllib.parse import quote

import nbformat

from companion.edition import citation
from companion.folders import ROOT
from companion.running.listing import Listing
from packages_used import execute
from prodsplit import __version__
from prodsplit.cells.reading import FOLDED

FIRST_CELL = Path(__file__).with_name("first_cell.py").read_text(encoding="utf-8").rstrip()
#: The site folds cells by their tags. This is the same in JupyterLab's terms.
FOLDS = {
    "hide-cell": {"source_hidden": True, "outputs_hidden": True},
    "hide-input": {"source_hidden": True},
    "remove-input": {"source_hidden": True},
    "remove-cell": {"source_hidden": True},
}

WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
SVG = "image/svg+xml"


def first_cell(packages: list[str], variables: Sequence[str] = ()) -> str:
    """The first cell of a notebook that uses these packages, and whose visible cells make these variables."""
    listing = "".join(f'        "{package}",\n' for package in packages)
    names = textwrap.indent(textwrap.fill(" ".join(variables), 72), 8 * " ")
    text = FIRST_CELL.replace('VERSION = ""', f'VERSION = "{__version__}"')
    text = text.replace('VARIABLES = ""', f'VARIABLES = """\n{names}\n    """')
    return text.replace("PACKAGES: list[str] = []", f"PACKAGES = [\n{listing}    ]  # fmt: skip")


def _marked_as_folded(source: str) -> str:
    """As ruff would have it, two blank lines follow a definition, and one any other statement."""
    code = source.removesuffix(FOLDED).rstrip()
    ends_in_definition = isinstance(ast.parse(code).body[-1], ast.FunctionDef | ast.ClassDef)
    return code + "\n" * (3 if ends_in_definition else 2) + FOLDED


def _as_an_image(data: dict[str, str], alt: str) -> None:
    """Until a notebook is trusted, JupyterLab shows no SVG, but it does show an image that holds one."""
    address = f"data:{SVG},{quote(data.pop(SVG), safe=' <>/=:;,()')}"  # base64 would add a third
    data["text/html"] = f'<img alt="{escape(alt)}" src="{address}">'


def tidy(notebook: Any, packages: list[str]) -> None:
    """Give a notebook the current first cell, fold its cells, and store its figures so that they show."""
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    if "set-up" not in cells[0].metadata.get("tags", []):
        first = nbformat.v4.new_code_cell(metadata={"tags": ["set-up", "remove-cell"]})
        notebook.cells.insert(notebook.cells.index(cells[0]), first)
        cells.insert(0, first)
    cells[0].source = first_cell(packages, Listing(notebook).chapters)
    for cell in cells:
        cell.metadata.pop("jupyter", None)
        cell.metadata.pop("collapsed", None)
        for tag in set(FOLDS) & set(cell.metadata.get("tags", [])):
            cell.metadata["jupyter"] = FOLDS[tag]
            cell.metadata["collapsed"] = "outputs_hidden" in FOLDS[tag]
            cell.source = _marked_as_folded(cell.source)
        for output in cell.outputs:
            output.get("data", {}).pop(WIDGET_VIEW, None)  # without its kernel, a widget shows as an error
            if SVG in output.get("data", {}):
                _as_an_image(output.data, cell.metadata.get("mystnb", {}).get("image", {}).get("alt", ""))


def refresh(path: Path) -> None:
    notebook = nbformat.read(path, 4)
    tidy(notebook, [])
    used = execute(
        notebook, path.parent, record_timing=False, store_widget_state=False, coalesce_streams=True
    )
    tidy(notebook, used)
    nbformat.write(notebook, path)
    print(path.name, flush=True)


def draw_the_race(path: Path) -> None:
    """The README's picture, which is the front page's figure."""
    from prodsplit.plots.live import Race

    race = Race.typical(methods=["standard-dr", "reduced-dr"])
    race.still().savefig(path, dpi=130, metadata={"Software": None})


if __name__ == "__main__":
    everything = [ROOT / "index.ipynb", *sorted(ROOT.glob("chapters/*.ipynb"))]
    with ProcessPoolExecutor(2) as pool:
        list(pool.map(refresh, [*map(Path, sys.argv[1:])] or everything))
    draw_the_race(ROOT / "site" / "static" / "race.png")
    (ROOT / "CITATION.cff").write_text(citation.cff(), encoding="utf-8")
