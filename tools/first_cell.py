# Set-up: install what is missing, and keep the folded cells' variables apart from yours.
def _set_up() -> None:
    import importlib.metadata
    import subprocess
    import sys
    from pathlib import Path

    from packaging.requirements import Requirement

    SOURCE = ""  # A site that knows its repository's address fills this in.
    VERSION = ""
    PACKAGES: list[str] = []
    # The chapter's variables. An exercise does not see them.
    VARIABLES = ""

    def is_installed(requirement: str) -> bool:
        wanted = Requirement(requirement)
        try:
            version = importlib.metadata.version(wanted.name)
        except importlib.metadata.PackageNotFoundError:
            return False
        return wanted.specifier.contains(version, prereleases=True)

    missing = [package for package in PACKAGES if not is_installed(package)]
    if not is_installed(f"prodsplit>={VERSION}"):
        wheel = Path(f"prodsplit-{VERSION}-py3-none-any.whl").absolute()
        if not SOURCE and not wheel.exists():
            raise ModuleNotFoundError(
                f"This notebook needs prodsplit {VERSION}. Download\n\n"
                f"    {wheel.name}\n\n"
                "from the front page of the book's site, put it into\n\n"
                f"    {wheel.parent}\n\n"
                "and run this cell again. If you have the book's sources, "
                "you may instead run this in their top folder:\n\n"
                f'    "{sys.executable}" -m pip install .'
            )
        missing.insert(0, f"prodsplit @ {SOURCE}" if SOURCE else str(wheel))
    if missing:
        print(f"Installing {', '.join(missing)}.")
        pip = [sys.executable, "-m", "pip", "install", "--quiet", *missing]
        outcome = subprocess.run(pip, capture_output=True, text=True)
        if outcome.returncode:
            raise RuntimeError(f"pip failed:\n{outcome.stderr}")
        importlib.invalidate_caches()

    from prodsplit.cells import keep_apart

    keep_apart(VARIABLES)


_set_up()
