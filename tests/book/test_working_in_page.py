"""A reader's own work in the page: typed key by key, with mistakes, and out of order."""

import contextlib
import io
import random
import re
import string

import numpy as np
import pytest
from playwright.sync_api import expect

from browsers import browser, page, violations  # noqa: F401
from built import site, visit  # noqa: F401
from reader import add, code, edit, finish, is_stale, paste, press, run, runtime, status, write  # noqa: F401

CHAPTER_1 = "chapters/01-introduction.html"
PRINTABLE = f"{string.digits} {string.ascii_letters} {string.punctuation}"


def cells(page, *names):
    return [page.locator(f"#run-{name}") for name in names]


def figure(page, name):
    return page.locator(f".cell:has([data-follows='{name}'])")


def test_every_printable_character_can_be_typed(page, site):
    page.goto(f"{site}/{CHAPTER_1}")
    turns, springs, exercise = cells(page, "cell-10", "b04663df", "try-merged-spring")
    write(turns, f"#{PRINTABLE}\n10/-2")
    assert code(turns) == f"#{PRINTABLE}\n10/-2" and is_stale(springs)
    expect(run(turns)).to_have_text("-5.0")
    press(turns, "reset")
    expect(run(springs)).to_have_text("p = 11.0000")
    write(exercise, 'check("merged spring", lambda x, c: (sum(x) + c) / (len(x) + 1))')
    expect(run(exercise)).to_contain_text("Right.")


def test_and_before_the_editor_has_arrived(page, site):
    page.context.route("**/editor.js*", lambda route: route.abort())
    page.goto(f"{site}/{CHAPTER_1}")
    (cell,) = cells(page, "cell-10")
    press(cell, "edit")
    page.keyboard.press("Control+a")
    page.keyboard.type(PRINTABLE)
    assert code(cell) == PRINTABLE


def test_an_edit_marks_what_follows_from_it_and_nothing_else(page, site):
    visit(page, f"{site}/chapters/10-your-problem.html")
    mixture, duals, price, discs = cells(page, "cell-4", "duals-1", "dd54cebc", "cell-32")
    run(duals)
    paste(mixture, code(mixture).replace("0.45", "0.40"))
    for _ in ("at once", "after a reload"):
        assert all(map(is_stale, (mixture, duals, price, figure(page, "cell-5")))) and not is_stale(discs)
        expect(status(duals)).to_contain_text("Out of date")
        expect(figure(page, "cell-5")).to_contain_text("Out of date")
        visit(page, page.url)
    assert not violations(page)

    forces = map(float, re.findall(r"-?[\d.]+", run(duals).inner_text()))
    assert float(run(price).inner_text()) == pytest.approx(sum(forces), abs=0.003) and not is_stale(duals)
    press(mixture, "reset")
    assert is_stale(duals) and not is_stale(mixture) and not is_stale(figure(page, "cell-5"))


def test_typing_during_a_run_leaves_it_marked(page, site):
    page.goto(f"{site}/{CHAPTER_1}")
    (cell,) = cells(page, "cell-10")
    write(cell, "import time\nprint('begun')\ntime.sleep(2)")
    page.keyboard.press("Shift+Enter")
    expect(cell.locator("[data-output]")).to_contain_text("begun", timeout=120_000)
    page.keyboard.type("; 1")
    assert is_stale(cell)
    finish(cell, "Edited, and not yet run")


def test_an_exercise_gets_the_readers_variables_and_no_others(page, site):
    page.goto(f"{site}/chapters/11-behind-a-matrix.html")
    first, exercise = cells(page, "cell-7", "try-onto-s")
    write(first, "terms = [ps.Quadratic(centre=c) for c in (1, 5)]")
    write(exercise, "print(ps.solve(terms, 0).x.round(3))\nq")
    expect(run(exercise, "Error")).to_contain_text("3.0\nLine 2:  q\nNameError")


def test_a_bad_cell_harms_only_those_that_use_it(page, site):
    page.goto(f"{site}/{CHAPTER_1}")
    turns, disc, springs, exercise = cells(page, "cell-10", "cell-19", "b04663df", "try-merged-spring")
    add(turns, "print('begun')\nwhile True:\n    print(end='')")
    expect(run(disc)).to_contain_text("p = [")
    press(turns, "run")
    expect(turns.locator("[data-output]")).to_contain_text("begun")
    press(disc, "run")
    expect(status(disc)).to_contain_text("Waiting for the cell that begins centres")
    press(turns, "run")
    finish(turns, "Stopped")
    finish(disc)
    page.reload()
    expect(run(springs, "Error")).to_contain_text("waits for the cell that begins centres")

    add(turns, "(")
    output = run(springs, "Error")
    expect(output).to_contain_text("SyntaxError")
    expect(output.get_by_role("link")).to_have_attribute("href", "#run-cell-10")
    expect(run(exercise)).to_contain_text("returns nothing so far")


def test_a_reset_can_be_undone_and_leaves_nothing_behind(page, site):
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.set_viewport_size({"width": 390, "height": 800})
    page.goto(f"{site}/{CHAPTER_1}")
    fountain, disc = cells(page, "cell-4", "cell-19")
    stored, mine = (
        disc.locator("[data-output]").inner_text(),
        "np.set_printoptions(precision=1)\nnp.array = None",
    )
    write(fountain, mine)
    run(fountain)
    fountain.locator("[data-editor]").hover()
    fountain.locator(".copybtn").click()
    assert page.evaluate("navigator.clipboard.readText()") == mine
    near, far = (fountain.locator(f"[data-{name}]").bounding_box() for name in ("edit", "reset"))
    assert far["x"] - near["x"] - near["width"] > 44

    fountain.locator("[data-reset]").dblclick()
    assert run(disc).inner_text().split() == stored.split()
    page.reload()
    write(fountain, "second")
    for text in (mine, "second"):
        press(fountain, "undo")
        assert code(fountain) == text


#: Lines to add to the three cells of chapter 1 that print. A later cell uses the first one's ``centres``.
EDITS = [
    "centres[0] = 8", "centres = [2, 4, 6, 8]", "print(centres)", "centres.reverse()", "extra = 1",
    "print(extra)", "del centres", "1 / 0", "oops(", "print(p)", "np = None",
]  # fmt: skip


def plain_python(sources):
    """What each cell prints when all are run from the top. None stands for a cell at or below an error."""
    variables, printed = {"np": np}, [None] * len(sources)
    with contextlib.suppress(Exception):
        for index, source in enumerate(sources):
            with contextlib.redirect_stdout(io.StringIO()) as output:
                exec(source, variables)
            printed[index] = output.getvalue().split()
    return printed


@pytest.mark.parametrize("seed", range(2))
def test_after_any_presses_each_output_is_right_or_marked(page, site, seed):
    draw, judged = random.Random(seed), 0
    page.goto(f"{site}/{CHAPTER_1}")
    three = cells(page, "cell-10", "cell-19", "b04663df")

    def stop(cell):
        press(cell, "run")
        cell.get_by_role("button", name="Stop").or_(cell.get_by_role("button", name="Run")).click()
        finish(cell, None)

    def type_while_running(cell):
        edit(cell).press("Shift+Enter")
        add(cell, draw.choice(EDITS))
        finish(cell, None)

    actions = {
        lambda cell: add(cell, draw.choice(EDITS)): 6,
        lambda cell: run(cell, None): 10,
        lambda cell: press(cell, "reset"): 5,
        lambda cell: cell.locator("[data-undo]").is_visible() and press(cell, "undo"): 1,
        lambda cell: page.reload(): 1,
        stop: 1,
        type_while_running: 1,
    }
    for action in draw.choices(list(actions), actions.values(), k=40):
        action(draw.choice(three))
        expected = plain_python([code(cell) for cell in three])
        for index, cell in enumerate(three):
            shown = cell.locator("[data-output]").inner_text()
            if is_stale(cell) or "which you stopped" in shown or "did not finish" in shown:
                continue
            if expected[index] is not None:
                assert shown.split() == expected[index], [code(one) for one in three]
                judged += 1
            elif index == expected.index(None):
                assert "Error" in shown
    assert judged > 20
