# Paths, and the input functions. Each only looks something up in the plan, bbolab.plan.plan.

from bbolab.plan import files
from bbolab.plan.scales import FULL
from bbolab.plan.project import JOBS, LOGS

RESULTS = project.config.output / "results/{build}"
FIGURES = project.config.output / "figures/{build}"
STUDY = RESULTS / "{study}"
# Job manifests and flags. They are not temp(), which would outlive a crash and count as done.
INVOCATION = JOBS / "{invocation}"
WITH_RUNS = r"(full|quick|smoke)(-\w+)?"
# An input that nothing makes, so that Snakemake turns to another rule for the same file.
NOT_THIS_RULE = JOBS / "another rule makes this file"


wildcard_constraints:
    build=r"[\w-]+",
    study=r"[^/]+",
    invocation=r"\w+",
    number=r"\d+",


def build_of(wildcards):
    return project.build(wildcards.build)


def folders_of(wildcards):
    return build_of(wildcards).results, build_of(wildcards).figures


def scaled_of(wildcards):
    return project.scaled_study(wildcards.build, wildcards.study)


def files_of(*targets):
    return lambda wildcards: [file for name in targets for file in controller.files_of(name)]


def compiled(wildcards):
    """Later waves need not wait for it, which spares Snakemake its checks of an input."""
    flag = controller.plan.compiled
    return [] if flag.exists() else flag


def pack_of(wildcards):
    return controller.pack(JOBS / wildcards.invocation / f"pack{wildcards.number}.done")


def jobs_of_wave(wildcards):
    return controller.plan.jobs.waves[int(wildcards.number)]


def waves_of_track(wildcards):
    """Each `get` ends this function until its wave is done, and Snakemake then drops that wave."""
    numbers = controller.plan.jobs.tracks[int(wildcards.number)]
    if controller.plan.request.whole_graph:
        return expand(rules.wave.output, invocation=wildcards.invocation, number=numbers)
    for number in numbers:
        checkpoints.wave.get(invocation=wildcards.invocation, number=number)
    return []


def runs_of_study(wildcards):
    return controller.runs_of(scaled_of(wildcards))


def runs_of_export(wildcards):
    return controller.runs_of(scaled_of(wildcards), reusing=False)


def runs_of_single_output(wildcards):
    path = project.config.output / wildcards.top / wildcards.build / wildcards.study
    return (
        controller.plan.runs_done
        if controller.plan.single_output(path / wildcards.file)
        else NOT_THIS_RULE
    )


def collected(wildcards):
    scaled = project.builds[FULL].studies[wildcards.study]
    return scaled.data_files


def archived(wildcards):
    return controller.plan.goals.archived(wildcards.study)


def data_of_study(wildcards):
    return controller.plan.goals.verdict_inputs(scaled_of(wildcards))


def runs_and_verdicts(scaled):
    def inputs(wildcards):
        if controller.plan.has_single_outputs(scaled):
            return NOT_THIS_RULE
        return [*controller.plan.goals.data(scaled), *scaled.verdict_files]

    return inputs


def drawers(scaled):
    """A user's study is alone in its workflow, so its figures may have several cores."""
    return lambda wildcards: (
        min(controller.local_cores, len(scaled.figures)) if scaled.is_users else 1
    )


def two_cores(wildcards):
    return min(controller.local_cores, 2)


def sample(wildcards):
    return controller.sample()


def findings_inputs(wildcards):
    return controller.plan.findings_inputs(build_of(wildcards))


def sources_of_notebook(wildcards):
    source = build_of(wildcards).notebooks.get(wildcards.name)
    return files.of_notebook(source) if source else NOT_THIS_RULE


def page_inputs(wildcards):
    return controller.plan.page_inputs(build_of(wildcards))


def reported(wildcards):
    return [scaled.source for scaled in controller.plan.reported(build_of(wildcards))]


def notebook_of(wildcards):
    """Its source, and its study if it has one."""
    build = build_of(wildcards)
    return build.notebooks[wildcards.name], build.studies.get(wildcards.name)


def write_notebook_hash(wildcards):
    controller.plan.notebook_hash(wildcards.name, build_of(wildcards)).write()


def write_hash(step, wildcards):
    controller.plan.input_hash(step, scaled_of(wildcards)).write()


def write_shared_hash(step, wildcards):
    controller.plan.shared_hash(step, build_of(wildcards)).write()
