"""What a Snakemake user types."""

import html
import json
import re
import shutil
import sys
import zipfile
from pathlib import Path

import pytest

from bbolab.locations import SNAKEFILE
from bbolab.studies.catalogue import load

pytestmark = pytest.mark.slow

PLAIN = (sys.executable, "-m", "snakemake", "--cores", "2", "--snakefile", str(SNAKEFILE))
SELECTION = ("--config", "papers=gong2010", "tables=3,5", "functions=1,16", "runs=3")
SMALL = ("smoke", *SELECTION)


@pytest.fixture(scope="module")
def usual(new_folder):
    folder = new_folder(command=PLAIN)
    folder.run(*SMALL, "runs_per_job=1")
    return folder


def test_until_run_stops_at_the_records_and_the_rest_follows_without_profile_or_hooks(
    new_folder, usual
):
    folder = new_folder(command=PLAIN)
    printed = folder.run(*SMALL, "runs_per_job=1", "--until", "run")
    assert "Done." in printed and not any(folder.path.glob("results/smoke*"))
    assert len(folder.records()) == len(usual.records())
    next(iter(folder.records())).unlink()
    printed = folder.run(*SMALL, "runs_per_job=1", "--workflow-profile", "none", "--no-hooks")
    assert "To do: 1 runs" in printed and folder.differences(usual) == []


def test_a_forced_dry_run_writes_nothing(usual):
    def files():
        paths = (
            p for top in ("results", ".snakemake/bbolab") for p in usual.path.glob(f"{top}/**/*")
        )
        return {path: path.stat().st_mtime_ns for path in paths}

    before = files()
    assert f"To do: {len(usual.records())} runs" in usual.run("--dry-run", "--forceall", *SMALL)
    assert files() == before


def test_a_dry_run_shows_the_runs_of_every_wave(new_folder):
    printed = new_folder(command=PLAIN).run("--dry-run", *SMALL[:-1], "runs=100", "runs_per_job=1")
    runs = int(re.search(r"To do: ([\d,]+) runs", printed)[1].replace(",", ""))
    counts = dict(re.findall(r"^(run|wave) +(\d+)$", printed, re.MULTILINE))
    assert int(counts["run"]) == runs and int(counts["wave"]) > 2


def test_a_table_by_its_path_is_the_one_that_the_whole_build_makes(new_folder, usual):
    (table,) = usual.path.glob("results/*/gong2010/table3.tex")
    folder, path = new_folder(command=PLAIN), table.relative_to(usual.path)
    assert "To do: 18 runs" in folder.run(str(path), *SELECTION)
    assert len(usual.records()) > 18
    assert (folder.path / path).read_bytes() == table.read_bytes()
    assert [file.name for file in (folder.path / path).parent.iterdir()] == ["table3.tex"]


def asked_at_the_end(new_folder, expression, *words):
    folder = new_folder(command=PLAIN[:-2])
    hook = f"onsuccess:\n    import gc; gc.collect(); print('answer:', {expression})"
    (folder.path / "Snakefile").write_text(f"include: {str(SNAKEFILE)!r}\n{hook}\n")
    profile = ("--workflow-profile", str(SNAKEFILE.parent / "workflow/profiles/default"))
    return re.search(r"answer: (\w+)", folder.run(*words, *profile))[1]


def test_finished_waves_leave_the_graph_and_the_memory(new_folder):
    jobs = "sum(type(thing).__name__ == 'Job' for thing in gc.get_objects())"
    words = ("papers=gong2010", "tables=3", "functions=1", "runs=1000", "runs_per_job=1")
    kept = asked_at_the_end(new_folder, jobs, "smoke", "--config", *words, "--until", "collect")
    assert 0 < int(kept) < 1000  # of 3,000 runs


@pytest.mark.parametrize("release", ["first-release", "second-release"])
def test_a_study_of_an_earlier_release_builds_without_a_run(new_folder, release):
    folder, stored = new_folder(), Path(__file__).parents[1] / "stored" / release
    study = shutil.copytree(stored, folder.path / stored.name)
    printed = folder.run("--study", stored.name)
    assert "To do" not in printed and "Mean ranks" in printed
    runs = Path("results/full", stored.name, "runs.csv")
    assert (study / runs).read_bytes() == (stored / runs).read_bytes()


def test_the_report_holds_each_table_and_figure_with_its_caption(new_folder):
    folder = new_folder(command=PLAIN)
    words = ("smoke", "--config", "papers=gong2010,ma2015", "tables=3,figure1", "runs=2")
    folder.run(*words)
    printed = folder.run(*words, "--report", "report.zip")
    assert "Missing metadata" not in printed
    with zipfile.ZipFile(folder.path / "report.zip") as report:
        page = report.read("report/report.html").decode()
    results, papers = (
        json.loads(re.search(f"var {name} = ({{.*);", page)[1])
        for name in ("results", "categories")
    )
    shown = {
        (paper, group, Path(path).name): results[path]["caption"]
        for paper, groups in papers.items()
        for group, paths in groups.items()
        for path in paths
    }
    study = load("gong2010")
    for group, name, output in (
        ("Tables", "table3.md", study.tables[0]),
        ("Comparisons", "table3-comparison.md", study.tables[0]),
        ("Figures", "figure1.png", study.figures[0]),
    ):
        assert output.caption in html.unescape(shown["gong2010", group, name])
    assert "long-run share" in shown["ma2015", "Markov model", "figure1.png"]


HOST = """
rule all:
    input: "copy.csv"

rule copy:
    input: {table!r}
    output: "copy.csv"
    shell: "cp {{input}} {{output}}"

module bbolab:
    snakefile: {snakefile!r}
    config: {config!r}

use rule * from bbolab as bbolab_*
"""


def test_the_workflow_as_a_module(new_folder, usual):
    (runs,) = usual.path.glob("results/*/gong2010/runs.csv")
    folder, table = new_folder(command=PLAIN[:-2]), str(runs.relative_to(usual.path))

    def run(*words, succeeds=True, **more):
        config = dict(pair.split("=") for pair in SELECTION[1:]) | more
        snakefile = HOST.format(table=table, snakefile=str(SNAKEFILE), config=config)
        (folder.path / "Snakefile").write_text(snakefile)
        return folder.run(*words, succeeds=succeeds)

    assert "needs the config key targets" in run(succeeds=False)
    assert "names only quick" in run(succeeds=False, targets="quick")
    assert "The target quick is asked" in run("bbolab_quick", succeeds=False, targets="smoke")
    assert not folder.records()
    assert "localrule copy" in run(targets="smoke", runs_per_job=1)
    assert (folder.path / "copy.csv").read_bytes() == runs.read_bytes()
    run("bbolab_smoke", targets="smoke")
    assert folder.differences(usual) == []


def test_a_cluster_job_whose_invocation_has_ended_fails_and_plans_nothing(new_folder):
    """This is how Snakemake starts a job on a node. Its manifest has been deleted."""
    folder = new_folder(command=PLAIN)
    job = ("--target-jobs", "compile:invocation=gone", "--mode", "remote", "--force-use-threads")
    assert "has ended" in folder.run(*job, *SELECTION, succeeds=False)
    assert not any(folder.path.glob(".snakemake/bbolab/claims/*"))
