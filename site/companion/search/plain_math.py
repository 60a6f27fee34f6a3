"""A formula in TeX as plain text, for places where nothing typesets it. docutils does the parsing."""

import re
import unicodedata
from itertools import pairwise
from xml.etree.ElementTree import Element

from docutils.utils.math import MathError
from docutils.utils.math.latex2mathml import parse_latex_math
from docutils.utils.math.mathml_elements import math

_LOW = dict(zip("0123456789+−=()aehijklmnoprstuvx", "₀₁₂₃₄₅₆₇₈₉₊₋₌₍₎ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓ"))
_HIGH = dict(zip("0123456789+−=()dikmnprT⊤∗*⋆′", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁼⁽⁾ᵈⁱᵏᵐⁿᵖʳᵀᵀ***′"))
_RELATIONS = set("=≠≈<>≤≥∶∈∉⊂⊆→↦⇉")
_ACCENTS = {
    "ˉ": "\u0304",
    "¯": "\u0304",
    "_": "\u0304",
    "^": "\u0302",
    "ˆ": "\u0302",
    "~": "\u0303",
    "˜": "\u0303",
}

#: TeX that docutils refuses or misreads, and how to put it instead.
_REWRITES = {
    r"\\dots\b": r"\\ldots",
    r"\\(textstyle|[bB]igg?[lr]?)\b": "",
    r"(?<![_^])\\boldsymbol (\w)(?=\})": r" \1",
    r"(\\[td]?frac) ?(\d)(\d)": r"\1{\2}{\3}",
    "°": r"\\text{°}",
}


def _grouped(text: str) -> str:
    return text if re.fullmatch(r"[\d.]+|\D[₀-₉ᵢⱼₖᵣ]?", text) else f"({text})"


def _script(text: str, small: dict[str, str], sign: str) -> str:
    """In small characters if Unicode has them all, and else after a sign, as in the docstrings."""
    text = text.replace(" ", "")
    return "".join(map(small.__getitem__, text)) if set(text) <= set(small) else sign + _grouped(text)


def _text(element: Element) -> str:
    parts, own = [_text(child) for child in element], element.text or ""
    match element.tag, parts:
        case "mover", [base, accent] if accent in _ACCENTS:
            return base + _ACCENTS[accent]
        case "msub" | "munder", [base, low]:
            return base + _script(low, _LOW, "_")
        case "msup" | "mover", [base, high]:
            return base + _script(high, _HIGH, "^")
        case "msubsup" | "munderover", [base, low, high]:
            return base + _script(low, _LOW, "_") + _script(high, _HIGH, "^")
        case "mfrac", [above, below]:
            return f"{_grouped(above)}/{_grouped(below)}"
        case "msqrt", _:
            return "√" + _grouped("".join(parts))
        case "mspace", _:
            return " "
        case "mtr" | "mtable", _:
            return " ".join(parts)
        case "mo", _ if own in _RELATIONS:
            return f" {own} "
        case _:
            for i, (child, following) in enumerate(pairwise(element)):
                if child.tag == "mfrac" and (following.text or "") not in {*_RELATIONS, *"+−,)]"}:
                    parts[i] = f"({parts[i]})"  # or what follows would seem to be below the line
            return "".join(parts) if parts else own


def plain(tex: str) -> str:
    r"""``x_1\in\mathbb{R}^n`` gives ``x₁ ∈ ℝⁿ``. What docutils cannot read is left out, as an ellipsis."""
    for pattern, replacement in _REWRITES.items():
        tex = re.sub(pattern, replacement, tex)
    formula = math()
    try:
        parse_latex_math(formula, tex)
    except MathError:
        return "…"
    # Few fonts have the bold and script alphabets, and the mark after a function's name is invisible.
    text = re.sub(
        "[\U0001d400-\U0001d7ff]", lambda letter: unicodedata.normalize("NFKC", letter[0]), _text(formula)
    )
    return " ".join(re.sub("\u2061(?=\\w)", " ", text).replace("\u2061", "").split())
