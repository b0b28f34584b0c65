# From runs.csv to verdicts, and from those to tables, figures, notebooks and the page. Nothing here
# starts an optimiser. Each step gets a process, as Matplotlib and notebooks are not thread-safe.

from bbolab.cli import captions
from bbolab.verdicts import names
from bbolab.plan import files, hashes
from bbolab.records import workbook
from bbolab.steps import render
from bbolab.steps.single_output import write_single_output
from bbolab.steps.forked import call


rule judge:
    input:
        data_of_study,
    output:
        [STUDY / name for name in names.FILES],
        STUDY / hashes.file("verdicts"),
    log:
        LOGS / "judge_{build}_{study}.log",
    localrule: True
    resources:
        local_cores=1,
    message:
        "{wildcards.study}: judging"
    run:
        call(log[0], render.judge, scaled_of(wildcards))
        write_hash("verdicts", wildcards)


# A rule for each study, such as tables_full_gong2010, because each has outputs of its own.
for scaled in controller.studies:
    if scaled.table_files:

        rule:
            name:
                scaled.rule("tables")
            input:
                runs_and_verdicts(scaled),
            output:
                captions.marked(scaled.table_files, captions.of_study(scaled)),
                scaled.folder / hashes.file("tables"),
            log:
                LOGS / f"{scaled.rule('tables')}.log",
            localrule: True
            resources:
                local_cores=1,
            params:
                scaled=scaled,
            message:
                f"{scaled.name}: tables"
            run:
                call(log[0], render.tables, params.scaled)
                controller.plan.input_hash("tables", params.scaled).write()

    if scaled.figure_files:

        rule:
            name:
                scaled.rule("figures")
            input:
                runs_and_verdicts(scaled),
            output:
                captions.marked(scaled.figure_files, captions.of_study(scaled)),
                scaled.folder / hashes.file("figures"),
            log:
                LOGS / f"{scaled.rule('figures')}.log",
            localrule: True
            threads: drawers(scaled)
            resources:
                local_cores=drawers(scaled),
            params:
                scaled=scaled,
            message:
                f"{scaled.name}: figures"
            run:
                call(log[0], render.figures, params.scaled, threads)
                controller.plan.input_hash("figures", params.scaled).write()


# A table or figure that is named by its path needs only its own runs.
rule excerpt:
    input:
        runs_of_single_output,
    output:
        project.config.output / "{top}/{build}/{study}/{file}",
    log:
        LOGS / "excerpt_{top}_{build}_{study}_{file}.log",
    wildcard_constraints:
        top="results|figures",
        build=WITH_RUNS,
        file=r"[^/.]+\.(csv|md|tex|png|pdf)",
    localrule: True
    resources:
        local_cores=1,
    message:
        "{wildcards.study}: {wildcards.file}"
    run:
        path = Path(output[0])
        call(
            log[0],
            write_single_output,
            controller.plan.single_output(path),
            path,
            project.store,
            project.reused,
        )


rule workbook:
    input:
        lambda wildcards: scaled_of(wildcards).table_files,
    output:
        STUDY / workbook.FILE,
        STUDY / hashes.file("workbook"),
    log:
        LOGS / "workbook_{build}_{study}.log",
    localrule: True
    resources:
        local_cores=1,
    message:
        "{wildcards.study}: the tables as a workbook"
    run:
        call(log[0], workbook.write_workbook, Path(output[0]), scaled_of(wildcards).table_files)
        write_hash("workbook", wildcards)


rule markov:
    output:
        captions.marked(files.of_markov(RESULTS, FIGURES), captions.of_markov()),
        RESULTS / hashes.file("markov"),
    log:
        LOGS / "markov_{build}.log",
    localrule: True
    resources:
        local_cores=1,
    message:
        "The Markov model"
    run:
        call(log[0], render.markov, *folders_of(wildcards))
        write_shared_hash("markov", wildcards)


rule findings:
    input:
        findings_inputs,
    output:
        [RESULTS / name for name in files.FINDINGS],
        RESULTS / hashes.file("findings"),
    log:
        LOGS / "findings_{build}.log",
    localrule: True
    resources:
        local_cores=1,
    params:
        arguments=lambda wildcards: (reported(wildcards), build_of(wildcards).results),
    message:
        "The findings"
    run:
        call(log[0], render.replication, *params.arguments)
        write_shared_hash("findings", wildcards)


rule notebook:
    input:
        RESULTS / "replication.csv",
        sources=sources_of_notebook,
    output:
        notebook=RESULTS / "notebooks/{name}.ipynb",
        page=RESULTS / "notebooks/{name}.html",
        input_hash=RESULTS / "notebooks" / hashes.file("notebook", "{name}"),
    log:
        LOGS / "notebook_{build}_{name}.log",
    localrule: True
    resources:
        local_cores=1,
    message:
        "{wildcards.name}: notebook"
    run:
        call(log[0], render.notebook, Path(output.notebook), *notebook_of(wildcards))
        write_notebook_hash(wildcards)


rule page:
    input:
        page_inputs,
    output:
        RESULTS / "index.html",
        RESULTS / hashes.file("page"),
    log:
        LOGS / "page_{build}.log",
    localrule: True
    threads: two_cores
    resources:
        local_cores=two_cores,
    params:
        arguments=lambda wildcards: (reported(wildcards), *folders_of(wildcards)),
    message:
        "The report page"
    run:
        call(log[0], render.page, *params.arguments, threads)
        write_shared_hash("page", wildcards)
