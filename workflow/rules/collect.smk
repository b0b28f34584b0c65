# From the records to a study's files. These steps run in Snakemake's process, whose code made the
# records, even if the source has been edited since.

from bbolab.plan import hashes
from bbolab.records import columns, export
from bbolab.steps import collect
from bbolab.steps.process import call_here
from bbolab.studies.figures import Snapshot


rule collect:
    input:
        runs_of_study,
    output:
        [STUDY / name for name in columns.FILES],
        STUDY / hashes.file("runs"),
    log:
        LOGS / "collect_{build}_{study}.log",
    wildcard_constraints:
        build=WITH_RUNS,
    localrule: True
    resources:
        local_cores=1,
    message:
        "{wildcards.study}: collecting the runs"
    run:
        scaled = scaled_of(wildcards)
        call_here(log[0], collect.collect_and_warn, scaled, project.store, project.reused)
        write_hash("runs", wildcards)


rule population:
    input:
        STUDY / hashes.file("runs"),
    output:
        STUDY / Snapshot.file,
        STUDY / hashes.file("population"),
    log:
        LOGS / "population_{build}_{study}.log",
    wildcard_constraints:
        build=WITH_RUNS,
    localrule: True
    resources:
        local_cores=1,
    run:
        call_here(log[0], collect.snapshots, scaled_of(wildcards))
        write_hash("population", wildcards)


rule curves:
    input:
        runs_of_export,
    output:
        STUDY / export.FILE,
        [directory(STUDY / name) for name in export.FOLDERS],
        STUDY / hashes.file("export"),
    log:
        LOGS / "curves_{build}_{study}.log",
    wildcard_constraints:
        build=WITH_RUNS,
    localrule: True
    resources:
        local_cores=1,
    message:
        "{wildcards.study}: exporting the curves"
    run:
        call_here(log[0], collect.export, scaled_of(wildcards), project.store)
        write_hash("export", wildcards)
