"""A Sphinx extension that runs the notebooks side by side, before Sphinx would run them in turn.

Their outputs go into MyST-NB's cache, which knows a notebook by its code. So an edited chapter runs again by
itself. The cache knows nothing of the library or the records, so a change to those empties it.
"""

import hashlib
import os
import shutil
from importlib import metadata
from pathlib import Path
from typing import Any

import joblib
import nbformat
from jupyter_cache import get_cache
from jupyter_cache.base import CacheBundleIn
from jupyter_cache.executors.utils import single_nb_execution
from sphinx.errors import SphinxError
from sphinx.util import logging

#: What a notebook's outputs depend on, besides its own code and the installed packages.
INPUTS = ("code", "figures", "benchmarks/results")
#: Each kernel takes up to half a gigabyte.
MOST_AT_ONCE = 4
#: The file in which the cache names its inputs, and what it adds if its figures are drawn for LaTeX too.
STAMP, FOR_PRINT = "inputs.txt", ", for print"

logger = logging.getLogger(__name__)


def fingerprint(root: Path) -> str:
    """It changes with any of the inputs."""
    digest = hashlib.sha256(
        repr(sorted((one.name, one.version) for one in metadata.distributions())).encode()
    )
    for path in sorted(path for folder in INPUTS for path in (root / folder).rglob("*")):
        if path.is_file() and "__pycache__" not in path.parts:
            digest.update(path.relative_to(root).as_posix().encode() + path.read_bytes())
    return digest.hexdigest()


def _is_cached(cache: Any, text: str) -> bool:
    try:
        cache.match_cache_notebook(nbformat.reads(text, 4))
    except KeyError:
        return False
    return True


def _stamp(folder: Path) -> str:
    return (folder / STAMP).read_text(encoding="utf-8") if (folder / STAMP).exists() else ""


def _executed(path: Path, text: str, timeout: int) -> tuple[Path, Any]:
    return path, single_nb_execution(nbformat.reads(text, 4), str(path.parent), timeout, allow_errors=False)


def run(notebooks: dict[Path, str], folder: Path, inputs: str, timeout: int) -> list[Path]:
    """Bring the cache in this folder up to date for these texts, and return those that had to run."""
    if _stamp(folder) != inputs:
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir(parents=True)
        (folder / STAMP).write_text(inputs, encoding="utf-8")
    cache, failures = get_cache(folder), []
    # The large ones first, so that no core is left alone with one at the end.
    pending = [path for path, text in notebooks.items() if not _is_cached(cache, text)]
    pending.sort(key=lambda path: -len(notebooks[path]))
    jobs = (joblib.delayed(_executed)(path, notebooks[path], timeout) for path in pending)
    workers = joblib.Parallel(
        min(joblib.cpu_count(), MOST_AT_ONCE), prefer="threads", return_as="generator_unordered"
    )
    for count, (path, result) in enumerate(workers(jobs), 1):
        outcome = "failed" if result.err else f"ran in {result.time:.0f} s"
        logger.info(f"[{count}/{len(pending)}] {path.name} {outcome}")
        if result.err:
            failures.append(f"{path}: {result.err}")
        else:
            bundle = CacheBundleIn(result.nb, str(path), data={"execution_seconds": result.time})
            cache.cache_notebook_bundle(bundle, check_validity=False, overwrite=True)
    if failures:
        raise SphinxError("a cell failed in " + "\n".join(failures))
    return pending


def _run_all(app: Any, env: Any, docnames: list[str]) -> None:
    notebooks = {}
    for name in docnames:
        if (path := Path(env.doc2path(name))).suffix == ".ipynb":
            source = [path.read_text(encoding="utf-8")]
            app.emit("source-read", name, source)  # the cache must see what MyST-NB will see
            notebooks[path] = source[0]
    folder, inputs = Path(env.mystnb_config.execution_cache_path), fingerprint(Path(app.srcdir))
    # Drawing each figure twice takes time. But a cache that has served the PDF serves the site as well.
    if app.builder.format == "latex" or _stamp(folder) == inputs + FOR_PRINT:
        os.environ["PRODSPLIT_PDF"] = "1"  # the kernels inherit it
        inputs += FOR_PRINT
    run(notebooks, folder, inputs, env.mystnb_config.execution_timeout)


def _write_side_by_side(app: Any, env: Any) -> None:
    """Jupyter Book has no option for this. Sphinx keeps one process for itself, and reading stays in turn."""
    app.parallel = 1 + min(joblib.cpu_count(), MOST_AT_ONCE)


def setup(app: Any) -> dict[str, Any]:
    app.connect("env-before-read-docs", _run_all)
    app.connect("env-updated", _write_side_by_side)
    return {"parallel_read_safe": True}
