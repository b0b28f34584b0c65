# The runs. Each leaves a record; `wave` and `track` only wait for them.

import tempfile

from bbolab.steps import compute
from bbolab.steps.process import call_here


# Writes the job manifests: JSON files from which jobs in other processes read their lists of runs.
rule tickets:
    output:
        INVOCATION / "compile.json",
    log:
        INVOCATION / "tickets.log",
    localrule: True
    run:
        call_here(log[0], compute.write_manifests, controller.plan.jobs, Path(output[0]))


# Compiles once, before the runs, so that they all load the same cached code. This rule and `pack`
# write their own flags: touch() would write one for any job that a status command calls a success.
rule compile:
    input:
        rules.tickets.output,
    output:
        INVOCATION / "compiled",
    log:
        INVOCATION / "compile.log",
    threads: lambda wildcards: controller.compile_threads
    resources:
        runtime=lambda wildcards, attempt: 30 * attempt,
        mem_mb=lambda wildcards, threads, attempt: 1500 * threads * attempt,
    message:
        "Compiling what is not in the cache yet"
    run:
        compute.compile_kernels(Path(input[0]), threads, log[0])
        Path(output[0]).touch()


# One run. --lint misses a log here and in `pack`, but that would be 140,000 empty files: a run
# prints nothing, its errors reach Snakemake's log, and on a cluster each pack has Slurm's log.
rule run:
    input:
        compiled,
    output:
        project.store.root / "{record}.json",
    localrule: True
    resources:
        tmpdir=tempfile.gettempdir(),  # the default is an expression, evaluated for every job
    run:
        project.store.compute(*controller.plan.jobs.singles[output[0]])


# Several runs. Their records are not outputs, so a failure does not delete those that are done.
rule pack:
    input:
        rules.compile.output,
    output:
        INVOCATION / "pack{number}.done",
    resources:
        runtime=lambda wildcards, attempt: pack_of(wildcards).minutes(attempt),
        mem_mb=lambda wildcards, attempt: pack_of(wildcards).megabytes(attempt),
    run:
        compute.run_job(pack_of(wildcards), Path(output[0]), project.store, controller.stop)


# A few hundred jobs of `run` or `pack`. As a checkpoint it keeps later waves out of the graph.
checkpoint wave:
    input:
        jobs_of_wave,
    output:
        touch(INVOCATION / "wave{number}.done"),
    localrule: True


rule track:
    input:
        waves_of_track,
    output:
        touch(INVOCATION / "track{number}.done"),
    localrule: True
