"""The search page, the passages that it quotes, and arriving at them."""

import re
from urllib.parse import quote

import nbformat
import pytest
from bs4 import BeautifulSoup
from playwright.sync_api import expect

import prodsplit as ps
from browsers import browser, page  # noqa: F401
from built import SITE, site, visit  # noqa: F401
from companion.search.places import LINES, places
from companion.search.plain_math import plain
from companion.search.prose import passages
from prodsplit import lab
from support import NOTEBOOKS


def search(page, site, query):
    page.goto(f"{site}/search.html?q={quote(query)}")
    expect(page.locator(".search-summary")).to_be_visible()
    return page.locator("ul.search li")


def firsts(page, site, queries):
    """The first result of each query, all from one visit."""
    search(page, site, "")
    found = page.evaluate(
        """queries => queries.map(query => {
          const [{ id, title, text, page } = {}] = ranked(query).passages;
          return { id, title, text, address: page?.address };
        })""",
        list(queries),
    )
    return dict(zip(queries, found, strict=True))


def test_a_public_name_finds_its_entry_first_however_it_is_written(page, site):
    names = [name for name in ps.__all__ if name != "__version__"] + [f"lab.{name}" for name in lab.__all__]
    names += ["Result.duals", "methods.ryu"]
    entries = {start + name: f"prodsplit.{name}" for name in names for start in ("", "ps.", "prodsplit.")}
    entries |= {"`ps.solve()`": "prodsplit.solve", "result.duals": "prodsplit.Result.duals"}
    assert {query: first["id"] for query, first in firsts(page, site, entries).items()} == entries


def test_a_number_finds_its_figure_table_statement_or_equation_first(page, site):
    numbered = r"(?m)^(?:> )?\*\*+([A-Z][a-z]+ (?:\w+\.)?\d+)(?: of the paper| \(.*\))?\.\*\*|\\tag\{(.+?)\}"
    homes = {
        name or f"({number})": f"{path.stem}.html"
        for path in NOTEBOOKS
        for cell in nbformat.read(path, 4).cells
        for name, number in re.findall(numbered, cell.source)
    }
    assert {"Figure 4", "Figure 7.2", "Figure B.1", "Table 2", "Theorem 3.3", "(5.1)"} <= set(homes)
    for query, first in firsts(page, site, homes).items():
        assert first["address"].endswith(homes[query]), query
        assert f"{first['title']} ".removeprefix("Equation ").startswith(f"{query} "), query


def test_a_name_may_be_written_loosely(page, site):
    titles = {
        "fig. 4": "Figure 4 of the paper",
        "the paper's Figure 4": "Figure 4 of the paper",
        "equation 5.1": "Equation (5.1)",
        "chapter 9": "One family",
        "least squares": "prodsplit.LeastSquares",
    }
    assert {query: first["title"] for query, first in firsts(page, site, titles).items()} == titles


def test_no_query_is_taken_for_code(page, site):
    found = firsts(page, site, ["constructor", "__proto__", "toString", "([*+\\", "%", "the", " "])
    assert "constructor" in found["constructor"]["text"] and found["the"]["id"] and not found["%"]["id"]
    markup = '"><img src=x>'
    search(page, site, markup)
    expect(page.locator(".bd-search-container input")).to_have_value(markup)
    expect(page.locator("main img")).to_have_count(0)


def test_dual_finds_the_duals_and_their_explanations_and_not_the_residual(page, site):
    results = search(page, site, "dual")
    titles = results.get_by_role("link").all_inner_texts()
    assert "prodsplit.Result.duals" in titles[:3] and "prodsplit.Result.residual" not in titles
    for name in ["05-algorithms", "10-your-problem", "notation"]:
        there = results.filter(has=page.locator(f"a[href^='chapters/{name}.html']"))
        expect(there.filter(has_text="dual variable").first).to_be_visible()


def test_an_excerpt_of_prose_has_no_markup(page, site):
    excerpts = search(page, site, "resolvent").locator(".context:not(.code)").all_inner_texts()
    assert len(excerpts) > 50
    assert not [text for text in excerpts if re.search(r"^$|[\\$]|Show the code|\.pdf|Contents", text)]


@pytest.mark.parametrize(
    ("query", "width", "holder"),
    [
        ("Remark 5.2 neighbours", 1280, "#remark-5-2"),
        ("Figure 4", 390, "figcaption"),
        ("Both reflections are 30", 390, "details.solution"),
        ("import itertools", 1280, "details pre"),
    ],
)
def test_a_result_lands_on_what_it_quotes(page, site, query, width, holder):
    page.set_viewport_size({"width": width, "height": 800})
    result = search(page, site, query).first
    quoted = max(re.findall(r"[A-Za-z_ ]+", result.locator(".context").inner_text()), key=len)
    with page.expect_navigation():
        result.get_by_role("link").click()
    page.evaluate("async () => { await MathJax.startup.promise; await document.fonts.ready; }")
    target = page.locator(f"{holder}:target, {holder} :target")
    expect(target).to_contain_text(quoted)
    expect(target.locator(".highlighted").first).to_be_visible()
    page.wait_for_function(
        "e => (({ top }) => 40 < top && top < 600)(e.getBoundingClientRect())", arg=target.element_handle()
    )


def test_a_link_to_a_folded_cell_opens_it(page, site):
    visit(page, f"{site}/chapters/02-preliminaries.html#check-moduli")
    code = page.locator("#check-moduli pre").first
    expect(code).to_be_in_viewport()
    link = page.locator(".whereabouts a[href='#check-moduli']").first
    for fragment in ("check-moduli", "lemma-2-3"):  # the first time, the link changes no hash
        page.locator("#check-moduli summary").click()
        page.evaluate("fragment => location.hash = fragment", fragment)
        expect(code).to_be_hidden()
        link.click()
        expect(code).to_be_in_viewport()


def test_the_dialog_leads_to_a_passage_in_a_site_opened_from_disk(page, site):
    page.goto((SITE / "chapters" / "citing.html").as_uri())
    page.keyboard.press("Control+k")
    page.keyboard.type("ps.Composed\n")
    page.locator("ul.search a").first.click()
    expect(page.locator("dt:target")).to_contain_text("prodsplit.Composed")


@pytest.mark.parametrize(
    ("tex", "text"),
    [
        (r"x_1\in\mathbb{R}^n", "x₁ ∈ ℝⁿ"),
        (r"\boldsymbol x=(x_1,\dots,x_{r-1})", "x = (x₁,…,xᵣ₋₁)"),
        (r"\tfrac12\|x\|^2", "(1/2)‖x‖²"),
        (r"\frac1{2m}", "1/(2m)"),
        (r"J_{\gamma A}\big(\bar x\big)", "J_(γA)(x̄)"),
        (r"J_{\gamma\boldsymbol K}(x)", "J_(γK)(x)"),
        (r"\nosuchcommand x", "…"),
    ],
)
def test_a_formula_becomes_plain_text(tex, text):
    assert plain(tex) == text


ARTICLE = r"""<section id="s"><h2>Title</h2><p>First.</p>
<details><summary><p>Show</p></summary><pre>{code}</pre></details>
<p id="p">If <span class="math">\(x\le1\)</span>, then</p><div class="math">\[y\]</div>
<p>Same.</p><p>Same.</p>
<dl><dt id="entry">f()</dt><dd><table><tr><td><p>a</p></td><td><p>b</p></td></tr></table></dd></dl>
</section>"""


def test_prose_has_neither_code_nor_tex():
    texts = [passage.text for passage in passages(ARTICLE)]
    assert texts == ["First.", "If x ≤ 1, then …", "Same.", "Same.", "a · b"]


def test_each_passage_gets_a_place_of_its_own_and_keeps_it_in_the_next_build():
    code = "<b>a</b> &lt; 1\n" * LINES + "\n  last\n"
    article = BeautifulSoup(ARTICLE.format(code=code), "html.parser")
    text, found = article.get_text(), places(article)
    assert article.get_text() == text
    assert [(place.id, place.name) for place in found if place.name] == [("s", "Title"), ("entry", "entry")]
    assert len({place.id for place in found}) == len(found) == 7
    assert article.find(id=found[2].id).get_text().strip() == found[2].text.strip() == "last"
    again = BeautifulSoup(str(article), "html.parser")
    assert places(again) == found and str(again) == str(article)
