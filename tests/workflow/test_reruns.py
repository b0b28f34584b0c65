"""What is run again after a change, and what is not."""

import json
import re
import shutil

import pytest

pytestmark = pytest.mark.slow

SELECTION = ("--config", "papers=gong2010", "tables=table3,table4,figure1", "functions=1,5")
COMMAND = ("--cores", "2", "gong2010", *SELECTION, "runs=4")


@pytest.fixture
def built(new_checkout):
    checkout = new_checkout()
    assert "To do: 24 runs in 24 jobs" in checkout.run(*COMMAND)
    return checkout


def edit(checkout, name, old, new):
    path = checkout.path / "src/bbolab" / name
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new, 1))


def test_nothing_is_done_twice_and_what_is_deleted_comes_back_the_same(built):
    outputs, records = built.outputs(), built.records()
    printed = built.run(*COMMAND)
    assert "Nothing to be done" in printed and "index.html" in printed
    assert built.records() == records

    for path in [*sorted(records)[::5], *built.path.glob("figures/*/gong2010/figure1.png")]:
        path.unlink()
    assert "To do: 5 runs" in built.run(*COMMAND)
    assert built.outputs() == outputs

    assert "To do: 12 runs" in built.run(*COMMAND[:-1], "runs=6")
    assert "To do: 24 runs" in built.run(*COMMAND, "seed=2")
    assert outputs.items() <= built.outputs().items()
    assert "To do: 24 runs" in built.run("--dry-run", "--forceall", *COMMAND)
    leftovers = [path for path in built.path.glob(".snakemake/**/*") if path.is_file()]
    assert len(leftovers) < 40


def test_an_edit_redoes_only_the_runs_that_depend_on_it(built):
    records = built.records()
    edit(built, "studies/gong2010/figures.py", "Mean error of", "The mean error of")
    edit(built, "algorithms/de_bbo.py", '"""', '"""Other words. ')
    printed = built.run(*COMMAND)
    assert "gong2010: figures" in printed and "To do" not in printed
    assert built.records() == records

    edit(built, "records/evidence.py", "def as_error(", "EDITED = 1\n\n\ndef as_error(")
    jobs = re.findall(r"^(\w+?)(?:_full\w+)? +\d+$", built.run("--dry-run", *COMMAND), re.MULTILINE)
    assert set(jobs) == {"judge", "tables", "figures", "findings", "page", "gong2010", "total"}

    (table,) = built.path.glob("results/*/gong2010/runs.csv")
    before = table.read_text().splitlines()
    edit(built, "algorithms/de_bbo.py", "= habitats.immigration[", "= 0.5 * habitats.immigration[")
    assert "To do: 8 runs" in built.run(*COMMAND)
    changed = set(table.read_text().splitlines()) - set(before)
    assert len(changed) == 8 and all(line.startswith("DE/BBO,") for line in changed)

    records = built.records()
    with (built.path / "src/bbolab/studies/gong2010/variants.py").open("a") as variants:
        variants.write('VARIANTS["DE"] = VARIANTS["DE"].with_options(crossover=0.25)\n')
    assert "To do: 8 runs" in built.run(*COMMAND)
    for path in built.records().keys() - records.keys():
        assert json.loads(path.read_text())["record"]["settings"]["crossover"] == 0.25


def test_32_cores_and_packed_jobs_give_the_bytes_of_one_core(new_checkout):
    selection = (*SELECTION[:-1], "functions=14,15,16,17,18,19,20,21,22,23", "runs=70")
    one, many, packed = new_checkout(), new_checkout(), new_checkout()
    one.run("--cores", "1", *selection)
    printed = many.run("--cores", "32", *selection)
    assert "2,100 runs in 2,100 jobs" in printed and len(printed.splitlines()) < 40
    assert "2,100 runs in 7 jobs" in packed.run("--cores", "2", *selection, "runs_per_job=300")
    assert many.differences(one) == packed.differences(one) == []


def test_the_archive_from_update_to_verification(new_checkout):
    checkout = new_checkout()
    selection = ("--config", "papers=gong2010", "tables=3")
    assert "holds no tracked runs" in checkout.run("-c2", "tables", succeeds=False)
    assert "takes no seed" in checkout.run("-c2", "archive", *selection, "seed=2", succeeds=False)
    checkout.run("-c2", "archive", *selection, "functions=16")
    assert "6 of " in checkout.run("-c2", "archive", "tables", *selection, "functions=17")
    assert (
        "Only 6 of the" in (checkout.path / "results/archive/notebooks/gong2010.html").read_text()
    )
    printed = checkout.run("-c2", *selection, "functions=16,18")
    assert "150 of 300 runs equal the tracked ones; 150 are not tracked" in printed

    shutil.rmtree(checkout.path / "results/records")
    shutil.rmtree(checkout.path / ".snakemake")
    outputs = checkout.outputs()
    for untracked in (
        "results/archive/gong2010/table3.tex",
        "figures/archive/gong2010/figure1.pdf",
    ):
        (checkout.path / untracked).unlink()
    assert "gong2010: tables" in checkout.run("-c2", "tables")
    assert checkout.outputs() == outputs
    assert "To do" not in checkout.run("-c2", *selection, "functions=16", "reuse=true")
    assert not checkout.records()

    assert "All 300 runs equal" in checkout.run("-c2", "verify", "--config", "sample=1000")
    tracked = checkout.path / "results/archive/gong2010/runs.csv"
    tracked.write_text(tracked.read_text()[:-2] + "x\n")
    printed = checkout.run("-c2", "verify", "--config", "sample=1000", succeeds=False)
    assert "1 of 300 runs DIFFER" in printed and "run 50: digest was" in printed


def test_a_misspelt_key_stops_at_once(new_folder):
    folder = new_folder()
    printed = folder.run("quick", "--config", "seeds=2", succeeds=False)
    assert printed.splitlines()[-1].startswith("bbolab: Unknown config key 'seeds'. Did you mean")
    assert not (folder.path / "results").exists()


def test_lint_finds_only_the_two_rules_that_explain_their_lack_of_a_log(new_checkout):
    printed = new_checkout().run("--lint", succeeds=False)
    assert re.findall(r"Lints for (\w+ \S+)", printed) == ["rule run", "rule pack"]
    assert re.findall(r"^ +\* (.*):", printed, re.MULTILINE) == ["No log directive defined"] * 2
