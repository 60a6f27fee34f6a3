import io
import json
import shutil
import subprocess
import zipfile

import matplotlib.pyplot as plt
import pytest

from prodsplit.cli import main
from prodsplit.experiments import claims, contents, figures, records
from prodsplit.experiments.studies import STUDIES, load
from prodsplit.experiments.verify import FAILED, OK, OUTDATED, verify
from prodsplit.plots import style
from prodsplit.plots.plotted import difference, plotted
from prodsplit.problems.sudoku import collection
from support import RELEASES, ROOT, unavailable


def test_the_committed_records_repeat_and_the_tables_follow():
    outcomes = {finding.item: finding for finding in verify(ROOT / "figures", [], seed=0, sample=5)}
    own = [f"data/{name}.csv" for name, study in STUDIES.items() if not study.needs_puzzles]
    for item in [
        *own,
        "table1.csv",
        "table2.csv",
        "remark61.csv",
        "verdicts.csv",
        *(f"{f}.png" for f in figures.FIGURES),
    ]:
        assert outcomes[item].outcome == OK, outcomes[item]


def test_the_recorded_top95_runs_repeat(top95):
    findings = list(verify(ROOT / "figures", collection.read_file(top95), seed=1, sample=30))
    assert [finding for finding in findings if finding.outcome != OK] == []
    assert {f"data/{name}.csv" for name in STUDIES} <= {finding.item for finding in findings}


def folder_of(release, tmp_path):
    """The folder of figures that a release wrote."""
    try:
        archive = subprocess.check_output(
            ["git", "archive", "--format=zip", RELEASES[release], "figures"], cwd=ROOT
        )
    except (OSError, subprocess.CalledProcessError):
        unavailable(f"this needs the git history, back to {release}")
    zipfile.ZipFile(io.BytesIO(archive)).extractall(tmp_path)
    return tmp_path / "figures"


@pytest.fixture
def released(tmp_path):
    return folder_of("0.1.0", tmp_path)


def test_the_folder_of_the_second_release_verifies(tmp_path, top95):
    findings = verify(folder_of("0.2.0", tmp_path), collection.read_file(top95), seed=0, sample=2)
    assert [finding for finding in findings if finding.outcome != OK] == []


def test_a_released_folder_loads_whole_and_has_todays_counts(released):
    names = [path.stem for path in (released / "data").glob("*.csv")]
    assert len(names) == 8
    for name in names:
        old, new = (load(name, folder) for folder in (released, ROOT / "figures"))
        assert len(old) == len(records.read(released / "data", name).runs)
        counts = old.columns.difference(["seconds", "origin"])
        assert list(old) == list(new) and old[counts].equals(new[counts])


def test_a_released_folder_verifies_with_its_verdicts_out_of_date(released, capsys):
    assert main(["verify", str(released), "--sample", "2"]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert lines[-2].split()[:2] == [OUTDATED, "verdicts.csv"] and "out of date" in lines[-2]
    assert "6 not checkable, 1 out of date, 0 failed" in lines[-1]
    with pytest.warns(UserWarning, match="cover fewer cases"):
        assert claims.verdicts(released).set_index("key").holds_in["ranking"] == "1 of 1"


def test_todays_verdicts_need_todays_records(released):
    shutil.copy(ROOT / "figures" / "verdicts.csv", released)
    *_, finding = verify(released, [], seed=0, sample=1)
    assert finding.outcome == FAILED and "heron_procedure" in finding.detail


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new, 1))


def rewrite(folder, change):
    """Alter the rows and store a matching hash, so that only a rerun or a recount can tell."""
    record = records.read(folder / "data", "heron_grid")
    record.runs = change(record.runs)
    records.write(folder / "data", "heron_grid", record)


def remove(folder, pattern):
    for path in folder.glob(pattern):
        path.unlink()


def swap(folder, *suffixes):
    for suffix in suffixes:
        shutil.copy(folder / f"figure1.{suffix}", folder / f"figure4.{suffix}")


ALTERATIONS = {
    "a swapped picture": (lambda f: swap(f, "png"), "figure4.png", "swapped or edited"),
    "a swapped figure": (lambda f: swap(f, "png", "json"), "figure4.png", "not what the records give"),
    "a lost picture": (lambda f: remove(f, "figure4.png"), "figure4.png", "missing"),
    "a lost figure": (lambda f: remove(f, "figure1.*"), "figure1.png", "missing"),
    "lost numbers": (lambda f: remove(f, "figure4.json"), "figure4.png", "figure4.json"),
    "damaged numbers": (lambda f: edit(f / "figure4.json", "{", ""), "figure4.png", "damaged"),
    "a stale figure": (
        lambda f: rewrite(f, lambda runs: runs.assign(iterations=runs.iterations + 1)),
        "figure4.png",
        "panel 1, curve 1",
    ),
    "a lost record": (lambda f: remove(f, "data/sudoku_ex*"), "data/sudoku_examples.csv", "No such file"),
    "a lost list": (lambda f: remove(f, "contents.json"), "contents.json", "No such file"),
    "a table": (lambda f: edit(f / "table1.csv", "reduced-dr,25", "reduced-dr,26"), "table1.csv", "line 3"),
    "a lost table": (lambda f: (f / "table1.csv").unlink(), "table1.csv", "cannot be checked"),
    "a row": (lambda f: edit(f / "data/heron_grid.csv", "ryu", "uyr"), "data/heron_grid.csv", "altered"),
    "lost rows": (lambda f: (f / "data/heron_grid.csv").unlink(), "data/heron_grid.csv", "No such file"),
    "a sidecar": (lambda f: edit(f / "data/heron_grid.json", "{", ""), "data/heron_grid.csv", "damaged"),
    "the seed": (
        lambda f: edit(f / "data/heron_grid.json", '"seed": 0', '"seed": 1'),
        "data/heron_grid.csv",
        "holds 0 of",
    ),
    "counts and hash": (
        lambda f: rewrite(f, lambda runs: runs.assign(iterations=runs.iterations + 1)),
        "data/heron_grid.csv",
        "but gives",
    ),
    "a dropped run": (lambda f: rewrite(f, lambda runs: runs[1:]), "data/heron_grid.csv", "holds 34799 of"),
}


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.delenv("PRODSPLIT_TOP95", raising=False)
    monkeypatch.setenv("PRODSPLIT_CACHE", str(tmp_path / "cache"))
    (tmp_path / "data").mkdir()
    for pattern in ("table1.csv", "data/heron_grid.*", "data/sudoku_examples.*", "figure[14].*"):
        for path in (ROOT / "figures").glob(pattern):
            shutil.copy(path, tmp_path / path.relative_to(ROOT / "figures"))
    contents.update(tmp_path)
    assert main(["verify", str(tmp_path), "--sample", "2"]) == 0
    return tmp_path


@pytest.mark.parametrize("name", ALTERATIONS)
def test_an_alteration_is_named(name, folder, capsys):
    alter, item, cause = ALTERATIONS[name]
    alter(folder)
    assert main(["verify", str(folder), "--sample", "2"]) == 1
    lines = capsys.readouterr().out.splitlines()
    assert any(line.split()[:2] == ["FAILED", item] and cause in line for line in lines), lines


def test_a_folder_without_records_fails(tmp_path):
    assert main(["verify", str(tmp_path)]) == 1


@pytest.mark.parametrize("fresh", [[], ["--fresh"]])
def test_a_newer_format_is_refused_and_left_alone(fresh, folder, capsys):
    sidecar = folder / "data" / "heron_grid.json"
    edit(sidecar, '"format": 1', '"format": 99')
    assert main(["reproduce", "table1", "--out", str(folder), *fresh]) == 2
    assert "format 99" in capsys.readouterr().err and json.loads(sidecar.read_text())["format"] == 99


@pytest.mark.parametrize("name", ["figure1", "figure3", "figure6"])
def test_what_a_figure_plots_does_not_depend_on_the_font(name, monkeypatch):
    monkeypatch.setitem(style.SETTINGS, "font.family", "serif")
    monkeypatch.setitem(style.SETTINGS, "font.size", 14)
    assert figures.fault(name, ROOT / "figures") is None


def test_an_axis_that_is_turned_over_makes_another_figure():
    figure = figures.draw("figure6", ROOT / "figures")
    before = plotted(figure)
    figure.axes[0].invert_yaxis()
    assert "panel 1, axes" in difference(before, plotted(figure))
    plt.close(figure)


def test_the_folder_is_found_from_below_it_and_from_elsewhere(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr("prodsplit.cli.verify.verify", lambda *arguments, **options: [])
    (tmp_path / "mine" / "figures" / "data").mkdir(parents=True)
    found = {ROOT / "chapters": ROOT, tmp_path: ROOT, tmp_path / "mine/figures/data": tmp_path / "mine"}
    for place, top in found.items():
        monkeypatch.chdir(place)
        main(["verify"])
        assert capsys.readouterr().out.splitlines()[0] == f"Checking {top / 'figures'}"


def test_a_wheels_folder_needs_no_pictures_but_all_else(tmp_path, capsys):
    stored = tmp_path / "_stored" / "figures"
    shutil.copytree(ROOT / "figures", stored, ignore=shutil.ignore_patterns("*.png", "sudoku_restarts.*"))
    (stored / "contents.json").unlink()
    contents.update(stored)
    assert main(["verify", str(stored), "--sample", "1"]) == 1
    lines = capsys.readouterr().out.splitlines()
    assert [line.split()[1] for line in lines if line.startswith(FAILED)] == ["data/sudoku_restarts.csv"]
