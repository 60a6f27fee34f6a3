"""The built PDF, by what LaTeX says of it."""

import re

from support import ROOT, unavailable

LOG = ROOT / "_build" / "latex" / "prodsplit.log"
#: In points. The padding between two columns of a table takes up this much.
MOST_OVERFLOW = 12


def test_nothing_runs_over_its_column_or_its_page():
    if not LOG.exists():
        unavailable("the PDF is not built: run make pdf")
    log = LOG.read_text(encoding="latin-1")
    assert "Output written on prodsplit.pdf" in log
    overfull = re.finditer(r"Overfull \\[hv]box \(([\d.]+)pt.*", log)
    assert not [box[0] for box in overfull if float(box[1]) > MOST_OVERFLOW]
