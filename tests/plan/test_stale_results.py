"""An edit to the package redoes exactly what depends on it.

The edits are made in a copy that is fingerprinted but never imported, so nothing is compiled. The
steps below are those that the plan forces. Snakemake then adds the steps that read their outputs.
"""

import shutil
import threading
from functools import cached_property
from pathlib import Path

import pytest

from bbolab import locations
from bbolab.cli import revalidate
from bbolab.plan import files
from bbolab.plan.builds import needs_of
from bbolab.plan.hashes import InputHash
from bbolab.plan.packing import Pack
from bbolab.plan.plan import Plan
from bbolab.plan.project import Project
from bbolab.plan.request import Request
from bbolab.plan.scales import SMOKE
from bbolab.records import versions
from bbolab.steps.compute import run_pack
from bbolab.verdicts.files import trial_files

# The runs, by their code. The steps go by their names; those of the user's study begin with "my"
# and are listed only where the paper's step of that name is not redone.
CALLER = "run calling bbolab"
USER_RUNS = {"run of a Python algorithm", "run of a Python objective", CALLER}
RUNS = {"run of de", "run of bbo", "run of de_bbo", *USER_RUNS, "runs", "export"}
JOINED = {"findings", "page"}
# Reading a user's study checks its methods and imports its results, and the findings read studies.
READING = {"my runs", "my verdicts", "my tables", "my figures", *JOINED}
ANY_METHOD = {CALLER, "population", *READING}  # these can call any method by its name
STUDIES = {"population", "verdicts", "tables", "figures", "notebook", "my runs", *JOINED}
EDITS = {
    "records/evidence.py": {"verdicts", "tables", "notebook"},  # as_error
    "records/identity.py": RUNS,  # the seeds
    "problems/user.py": {"run of a Python objective", CALLER, "my runs", "population"},
    "operators/migration.py": {"run of bbo", "runs", "export"} | ANY_METHOD - {"my runs"},
    "numerics/random.py": RUNS | STUDIES - {"my runs"} | {"markov"},
    "problems/cec2013.py": {"verdicts", "tables", "notebook"}
    | ANY_METHOD - {"my verdicts", "my tables"},
    "algorithms/pso.py": ANY_METHOD,
    "optimize/solve.py": {*RUNS, "population"},
    "optimize/python_search.py": {*USER_RUNS, "my runs", "population"},
    "reference/bbo.py": set(),  # a user's study holds a copy
    "markov/sweep.py": {"markov", *STUDIES},  # a paper's claims use the model
    "importers/matlab.py": READING,
    "studies/gong2010/figures.py": STUDIES,
    "studies/gong2010/printed.csv": STUDIES,
    "user/script.py": {*USER_RUNS, "my runs"},
    "records/export.py": {"export"},
    "records/snapshot.py": {"population"},
    "records/workbook.py": {"workbook"},
    "analysis/statistics.py": {"verdicts"},
    "verdicts/join.py": {"findings"},
    "report/tables/cells.py": {"tables"},
    "report/figures/errors.py": {"figures", "markov", "notebook", "page"},
    "report/notebook_display.py": {"notebook"},
    "report/templates/base.html": {"tables", "figures", "markov", "notebook", *JOINED},
    "steps/imported.py": {"runs"},
    "cli/progress.py": set(),
}


def kind(run):
    variant, task = run.experiment.variant, run.experiment.task
    if task.objective:
        return CALLER if task.suite == "doubled" else "run of a Python objective"
    module = run.experiment.configured.module.rpartition(".")[2]
    return f"run of {'a Python algorithm' if variant.folder else module}"


class Builds:
    """A paper's runs and a user's stored ones, with empty files in place of all that follows."""

    def __init__(self, folder):
        self.package = shutil.copytree(locations.PACKAGE, folder / "bbolab")
        stored = Path(__file__).parents[1] / "stored/second-release"
        self.study, self.output = shutil.copytree(stored, folder / "mine"), folder

    @cached_property
    def projects(self):
        chosen = {"papers": "gong2010", "tables": "3,figure1", "functions": 1}
        paper = Project.of(chosen | {"output": str(self.output)})
        return {"smoke": paper, "all": Project.of({"study": str(self.study)})}

    def plans(self):
        needs_of.cache_clear()  # an experiment remembers the name of its code
        return [Plan.of(project, Request((target,))) for target, project in self.projects.items()]

    def hashes(self, plan):
        """Of the steps that the two builds leave out."""
        build = plan.project.builds[SMOKE]
        scaled = build.studies["gong2010"]
        yield from (plan.input_hash(step, scaled) for step in ("export", "population", "workbook"))
        yield plan.shared_hash("markov", build)
        yield plan.notebook_hash("gong2010", build)

    def finish(self):
        for plan in self.plans():
            run_pack(Pack(plan.jobs.runs), plan.project.store, threading.Event())
            build = plan.project.builds[plan.goals.targets[0].scale]
            (scaled,) = plan.goals.rendered(build)
            extras = [scaled.folder / name for name in trial_files(scaled.study)]
            for path in (*extras, *files.of_page([scaled], build)):
                InputHash(path, "").write()
            for step in ("runs", "verdicts", "tables", "figures"):
                plan.input_hash(step, scaled).write()
            for step in ("findings", "page"):
                plan.shared_hash(step, build).write()
        for input_hash in self.hashes(self.plans()[0]):
            input_hash.write()

    def redone(self):
        paper, mine = self.plans()
        stale = [*paper.stale, *(h.path for h in self.hashes(paper) if not h.is_met())]
        steps = {path.stem[1:].partition("-")[0] for path in stale}
        steps |= {f"my {path.stem[1:]}" for path in mine.stale} - {f"my {s}" for s in steps}
        return steps | set(map(kind, [*paper.jobs.runs, *mine.jobs.runs]))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return Builds(tmp_path_factory.mktemp("builds"))


@pytest.fixture
def redone_after(folder, read_source_from, monkeypatch):
    file, bits = folder.output / "versions.json", folder.output / "bits.json"
    components = dict.fromkeys(versions.read(versions.FILE), {})  # noqa: RUF024
    monkeypatch.setattr(versions, "FILE", file)
    monkeypatch.setattr(revalidate, "BITS", bits)
    if not file.exists():
        file.write_text("{}"), bits.write_text("{}")
        revalidate.write(components, ())
        read_source_from(folder.package)
        folder.finish()

    def redone(names, addition):
        before = {folder.package / name: (folder.package / name).read_text() for name in names}
        try:
            for path, text in before.items():
                path.write_text(addition(text))
            read_source_from(folder.package)
            return folder.redone()
        finally:
            for path, text in before.items():
                path.write_text(text)

    return redone


@pytest.mark.parametrize("name", EDITS)
def test_an_edit_redoes_exactly_what_depends_on_it(redone_after, name):
    assert redone_after([name], lambda text: text + "\nEDITED = 1\n") == EDITS[name]


def test_comments_and_docstrings_redo_nothing(redone_after, folder):
    names = [path.relative_to(folder.package) for path in folder.package.rglob("*.py")]
    assert not redone_after(names, lambda text: text.replace('"""', '"""More. ', 1) + "# End\n")
