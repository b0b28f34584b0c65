import csv
import re
import shutil
import subprocess

import pandas as pd
import pytest

from bbolab.analysis.judging import write_analysis
from bbolab.report.headline import MARKERS, with_findings
from bbolab.report.replication import write_report
from bbolab.report.tables import laid_out_files, timing_files
from bbolab.report.tables.formats import illegible_names, latex_text, unsettable
from bbolab.report.tables.timings import write_timings
from bbolab.report.tables.write import write_tables
from bbolab.studies.catalogue import STUDIES, load
from bbolab.studies.contest import contest_tables
from bbolab.studies.experiment import Cell, Label, Task, Variant
from bbolab.studies.study import Study
from bbolab.studies.tables import CellTable, RankTable, Row, SignedRankTable, panel
from bbolab.verdicts.files import trial_files
from bbolab.verdicts.names import FILES
from bbolab.verdicts.read import Analysis, read

needs_latex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")


@pytest.fixture(scope="module")
def build(as_printed, tmp_path_factory):
    def run(study, cells=None, names=None, **options):
        folder = tmp_path_factory.mktemp("results") / study.name
        folder.mkdir()
        results = as_printed(study, cells, **options)
        results.runs.to_csv(folder / "runs.csv", index=False)
        results.cells.to_csv(folder / "cells.csv", index=False)
        write_analysis(study, folder)
        write_tables(study, folder, names)
        return folder

    return run


def text(path):
    return path.read_text(encoding="utf-8")


def compile_latex(paths, folder):
    """One run of pdfLaTeX over the bodies of all the documents."""
    parts = [
        text(path).removesuffix("\\end{document}\n").split("\\begin{document}") for path in paths
    ]
    whole = parts[0][0] + "\\begin{document}" + "".join(body for _, body in parts)
    (folder / "all.tex").write_text(whole + "\\end{document}\n", encoding="ascii")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-draftmode", "all.tex"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout[-2000:]


@pytest.fixture(
    scope="module", params=[name for name in STUDIES if name not in ("diagnoses", "former")]
)
def partial(request, build):
    """Two runs of a few cells, among them some that lack their rival."""
    study = load(request.param)
    functions = (3,) if study.name == "mechanisms" else (1, 2)  # its table starts at F3
    cells = [cell for cell in study.cells if cell.task.function in functions][1:]
    return study, build(study, cells, runs=2)


def test_a_partial_selection_gives_every_file_and_says_what_it_lacks(partial):
    study, folder = partial
    assert {path.name for path in folder.iterdir()} == {
        *laid_out_files(study),
        *FILES,
        *trial_files(study),
        "runs.csv",
        "cells.csv",
    }
    for table in study.tables:
        markdown = text(folder / f"{table.name}.md")
        assert not re.search(r"\b(nan|None)\b", markdown, re.IGNORECASE), table.name
        for grid in re.findall(r"(?:^\|.*\n)+", markdown, re.MULTILINE):
            assert len({len(re.findall(r"(?<!\\)\|", line)) for line in grid.splitlines()}) == 1
    first = text(folder / f"{next(table for table in study.tables if table.panels).name}.md")
    assert "2 runs a cell instead of" in first
    assert "were not run in this selection" in first
    assert len(read(folder / "verdicts.csv")) == len(study.printed)


@needs_latex
def test_the_latex_compiles(partial, tmp_path):
    study, folder = partial
    comparisons = sorted(folder.glob("*-comparison.tex"))[:1]
    compile_latex(
        [*(folder / f"{table.name}.tex" for table in study.tables), *comparisons], tmp_path
    )


def test_gongs_table_3_has_the_papers_layout(build):
    study = load("gong2010")
    folder = build(study, study.cells_for("table3"), ["table3", "figure1"])
    assert (
        "| f05 | 500,000 | 1.90E+01 | 7.52E+00 | 0 | **8.41E−01** | 1.53E+00 | 6 | 9.14E+01 "
        "| 3.78E+01 | 0 | 16.73 ‡ | −13.28 † |"
    ) in text(folder / "table3.md")
    assert pd.read_csv(folder / "table3.csv")["DE: error_mean"][4] == 0.841
    assert not (folder / "table4.md").exists()


def test_a_smoke_table_is_labelled(build):
    study = load("wang2015")
    folder = build(study, study.cells_for("table1")[:4], ["table1"], runs=2, budget=300)
    for name in ("table1.md", "table1.tex", "table1-comparison.md"):
        assert "Smoke test: runs of at most 300 evaluations" in text(folder / name)


def test_no_runs_at_all_still_give_tables(build):
    assert "| F1 | — | — | — | — |" in text(build(load("wang2015"), []) / "table1.md")


def test_the_report_counts_and_clusters_disagreements(build):
    study = load("gong2010")
    far = {"error_mean": 1e6, "error_std": 1.0}
    changed = {Label("BBO", "", "yao", function, 30): far for function in (1, 2, 6, 7)}
    root = build(study, study.cells_for("table3"), [], changed=changed).parent
    write_report([study], root)
    analysis = Analysis.load(root / study.name)
    main, calibration = analysis.shares.head(2).itertuples()
    assert (main.agrees, main.worse, calibration.agrees, calibration.worse) == (51, 3, 14, 1)
    (cluster,) = analysis.clusters.query("measure == 'errors'").itertuples()
    assert (cluster.name, cluster.verdict, cluster.cells, cluster.of) == ("BBO", "worse", 4, 23)
    page = with_findings("a\n{}\nstale\n{}\nz".format(*MARKERS), text(root / "report.md"))
    assert "stale" not in page and page.endswith(f"{MARKERS[1]}\nz")
    assert f"| DE/BBO | {100 * main.control:.0f} % | 94 % | {100 * main.ceiling:.0f} % |" in page
    assert "Its numbers mostly replicate." in page and "All other figures here" in page


def test_cpu_times_reach_only_their_own_files(build):
    study = load("ma2015")
    cells = study.cells_for("table6")
    folder = build(study, cells, ["table6"], runs=2)
    before = {name: text(folder / name) for name in (*laid_out_files(study, ["table6"]), *FILES)}
    times = [(*cell.label, 0.4 if cell.algorithm == "BBO" else 0.2) for cell in cells]
    frame = pd.DataFrame(times, columns=[*Label._fields, "seconds"])
    frame.to_csv(folder / "timings.csv", index=False)
    write_analysis(study, folder)
    write_tables(study, folder, ["table6"])
    write_timings(study, folder)
    assert {name: text(folder / name) for name in before} == before
    assert all("0.4" in text(folder / n) for n in timing_files(study))


NAMES = ("=1+cmd|' /C x'!A0", r"<b>$\input{x}_%#&~^ | [a](b) *é λ 算*", "plain")


@pytest.fixture(scope="module")
def own_study(build):
    """A study with no paper behind it, whose names would act in every format."""
    rows = [Row(name, "yao", function, 10) for function, name in enumerate(NAMES, 1)]
    panels = (panel(rows, NAMES, NAMES[0], title=NAMES[1]),)
    terms = {"caption": NAMES[1], "panels": panels}
    shown = CellTable(
        number="1",
        fields=("mean±sd", "ert"),
        pair_fields=("a12",),
        test="rank-sum",
        totals=True,
        **terms,
    )
    tables = (shown, SignedRankTable(number="2", **terms), RankTable(number="3", **terms))
    cells = [
        Cell(n, "", Variant("de"), Task("yao", f, 10, 2000), 4) for n in NAMES for f in (1, 2, 3)
    ]
    study = Study(name="own", title=NAMES[1], cells=tuple(cells), tables=tables)
    folder = build(study, changed={cells[0].label: {"error_mean": 0.0, "successes": 2}})
    write_report([study], folder.parent)
    return folder


def test_names_stay_text(own_study):
    for path in own_study.glob("table*.csv"):
        fields = [field for row in csv.reader(text(path).splitlines()) for field in row]
        assert not any(field.startswith("=1") for field in fields)
    for path in (*own_study.glob("*.md"), own_study.parent / "report.md"):
        assert not re.search(r"<b>|(?<!\\)\[a|(?<!\\)\$", text(path))
    assert all(r"\input" not in text(path) for path in own_study.glob("*.tex"))


def test_expected_running_time_charges_the_failed_runs(own_study):
    """Two runs succeed after 1,000 evaluations, and two fail after 2,000."""
    assert pd.read_csv(own_study / "table1.csv")[f"'{NAMES[0]}: ert"][0] == 3000


@needs_latex
def test_such_names_compile(own_study, tmp_path):
    compile_latex(sorted(own_study.glob("*.tex")), tmp_path)


def test_greek_and_accented_names_are_set_and_others_get_a_warning(build):
    assert latex_text("(µ+λ)-ΔDE") == r"($\mu${$+$}$\lambda$)-$\Delta$DE"
    assert unsettable("Ω² Ångström Erdős e\u0301 ＤＥ ДЭ 算") == "ДЭ算"
    long = "Self-adaptive differential evolution with opposition-based learning and reduction"
    names = (long, "差分进化", "(µ+λ)-ΔDE")
    cells = tuple(Cell(name, "", Variant("de"), Task("yao", 1, 10, 2000), 3) for name in names)
    tables = contest_tables(names, {"D = 10": [Row("f1", "yao", 1, 10)]})
    study = Study(name="names", title="", cells=cells, tables=tables)
    (warning,) = illegible_names(study)
    assert names[1] in warning and names[2] not in warning
    folder = build(study)
    assert r"evolution \\ with opposition-based" in text(folder / "table2.tex")
    if shutil.which("pdflatex"):
        compile_latex(sorted(folder.glob("*.tex")), folder)
