"""A Sphinx extension for the PDF: its layout, and the characters that pdfLaTeX lacks."""

from typing import Any

from docutils import nodes
from sphinx.addnodes import tabular_col_spec

SYMBOLS = {
    "α": r"\alpha", "β": r"\beta", "γ": r"\gamma", "δ": r"\delta", "ε": r"\varepsilon", "θ": r"\theta",
    "λ": r"\lambda", "μ": r"\mu", "ρ": r"\rho", "σ": r"\sigma", "τ": r"\tau", "Σ": r"\Sigma", "−": "-",
    "≤": r"\le", "≥": r"\ge", "≠": r"\ne", "∈": r"\in", "∩": r"\cap", "‖": r"\|", "⟨": r"\langle",
    "⟩": r"\rangle", "↦": r"\mapsto", "⋯": r"\cdots", "√": r"\surd", "ℓ": r"\ell", "ℝ": r"\mathbb{R}",
    "ᵀ": "{}^T", "ᵢ": "{}_i", "ᵣ": "{}_r", "₋": "{}_-", "₁": "{}_1", "₂": "{}_2", "₃": "{}_3", "⁻": "{}^-",
    "∎": r"\blacksquare", "²": "{}^2", "₄": "{}_4", "₅": "{}_5", "₀": "{}_0", "ₖ": "{}_k", "⁺": "{}^+",
    "∞": r"\infty", "∂": r"\partial", "κ": r"\kappa", "→": r"\to", "≈": r"\approx", "₊": "{}_+",
    "ⁿ": "{}^n", "φ": r"\varphi", "ω": r"\omega", "χ": r"\chi", "…": r"\ldots",
}  # fmt: skip
PREAMBLE = r"""
\usepackage{caption}
\captionsetup[figure]{labelformat=empty,font=small}
\setcounter{tocdepth}{0}
\AtBeginEnvironment{tabulary}{\small\renewcommand{\arraystretch}{1.35}\tymin=2.4cm}
\AtBeginEnvironment{tabulary}{\def\sphinxhyphenininlineliteral{-\allowbreak}}
\AtBeginEnvironment{longtable}{\small\renewcommand{\arraystretch}{1.35}}
\renewcommand{\sphinxtablecontinued}[1]{} % It would print a number that the text does not use.
\newcolumntype{T}{L} % Justified, a narrow column would rather overflow than break a name.
"""
#: A table with more rows may be taller than a page.
MOST_ROWS = 20


def _configure(app: Any, config: Any) -> None:
    characters = "".join(
        rf"\DeclareUnicodeCharacter{{{ord(c):04X}}}{{\ensuremath{{{tex}}}}}" for c, tex in SYMBOLS.items()
    )
    config.latex_domain_indices = False
    config.latex_elements |= {
        "preamble": PREAMBLE + characters,
        "extraclassoptions": "openany,oneside",
        "papersize": "a4paper",
        "figure_align": "H",
        "fncychap": "",
        "printindex": "",
        "tableofcontents": r"\renewcommand{\contentsname}{Contents}\sphinxtableofcontents",
        "fvset": r"\fvset{fontsize=\footnotesize}",
    }


def _unfold(cell: Any, code: Any) -> None:
    """Paper cannot fold. A check leaves its title and its result, and a figure's code is left out."""
    if "tag_hide-cell" in cell["classes"]:
        title = nodes.paragraph("", "", nodes.emphasis(text=cell["prompt_show"]))
        cell.parent.insert(cell.parent.index(cell), title)
    if {"tag_hide-input", "tag_check"} & set(cell["classes"]):
        cell.remove(code)


def _let_break(table: Any) -> None:
    """LaTeX finds no widths for a table that runs over pages, so a column gets more for more text."""
    columns = zip(*(row.children for row in table.findall(nodes.row)))
    shares = [sum(len(cell.astext()) for cell in column) ** 0.5 for column in columns]
    spec = "".join(rf">{{\raggedright\arraybackslash}}\Y{{{share / sum(shares):.2f}}}" for share in shares)
    table["classes"].append("longtable")
    table.parent.insert(table.parent.index(table), tabular_col_spec(spec=spec))


def _adapt(app: Any, doctree: Any, docname: str) -> None:
    if app.builder.format != "latex":
        return
    for node in list(doctree.findall(nodes.container)):
        if "cell_input" in node["classes"]:
            _unfold(node.parent, node)
    for table in list(doctree.findall(nodes.table)):
        if len(list(table.findall(nodes.row))) > MOST_ROWS:
            _let_break(table)
    for image in doctree.findall(nodes.image):
        image["width"] = "78%"
    for section in list(doctree.findall(nodes.section)):
        if section[0].astext() == "Notes on the paper":
            section.parent.insert(section.parent.index(section), nodes.raw("", r"\appendix", format="latex"))
        elif section[0].astext() == "Bibliography":  # LaTeX makes a heading of its own
            section.parent.replace(section, section[1:])


def setup(app: Any) -> dict[str, Any]:
    app.connect("config-inited", _configure)
    app.connect("doctree-resolved", _adapt)
    return {"parallel_read_safe": True}
